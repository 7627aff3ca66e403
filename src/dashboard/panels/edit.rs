//! What if: the doses to change, and at once the verdict, the place against the front and the course.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{columns, figures, front, rows, scroll};
use crate::chart::Ink;
use crate::dashboard::commands::Command;
use crate::dashboard::widgets::{Screen, ellipsis, plot, wrap};
use crate::dashboard::{State, theme};
use crate::number::{change, short, trimmed};
use crate::report::course;
use crate::report::figures::{figures, standing_line};

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let Some(subject) = &state.subject else {
        return;
    };
    let [left, right] = columns(area, [Length((area.width / 2 - 1).clamp(39, 46)), Fill(1)]);
    let [list, result] = rows(
        left,
        [
            Length((state.dose_rows().len() as u16 + 1).min(left.height - 9)),
            Fill(1),
        ],
    );
    doses(screen, state, list);
    effect(screen, state, result);

    let original = state
        .views
        .original
        .iter()
        .map(|original| ("original", &original.course));
    let name = if state.views.original.is_some() {
        "edited"
    } else {
        ""
    };
    let courses: Vec<_> = std::iter::once((name, &subject.course))
        .chain(original)
        .collect();
    let mut charts = course::overlay(&state.scenario, &courses);
    let [top, middle, bottom] = rows(right, [Fill(8), Fill(6), Fill(6)]);
    front::render(screen, state, top);
    // The first legend serves for all.
    for series in charts
        .iter_mut()
        .skip(1)
        .flat_map(|chart| &mut chart.series)
    {
        if series.ink != Ink::Alarm {
            series.name.clear();
        }
    }
    let areas = if charts.len() == 1 {
        [middle.union(bottom); 2]
    } else {
        [middle, bottom]
    };
    for (chart, area) in charts.iter().zip(areas) {
        plot(screen, chart, area);
    }
}

fn doses(screen: &mut Screen, state: &State, area: Rect) {
    let doses = state.dose_rows();
    let chosen = doses
        .iter()
        .position(|row| row.0 == state.editing.dose)
        .unwrap_or(0);
    let body = screen.heading(
        area,
        "Doses",
        &format!(
            "{}, {} of {}",
            state.scenario.description().dose_unit(),
            chosen + 1,
            doses.len()
        ),
    );
    let first = scroll(chosen, doses.len(), usize::from(body.height));
    for (row, &(index, dose)) in doses
        .iter()
        .skip(first)
        .enumerate()
        .take(usize::from(body.height))
    {
        let original = state
            .editing
            .edit
            .as_ref()
            .and_then(|edit| edit.original.doses.get(index));
        let amount = original
            .filter(|was| was.amount != dose.amount)
            .map(|was| format!(" {}", trimmed(was.amount, 3)));
        let day = original
            .filter(|was| was.day != dose.day)
            .map(|was| format!(" d{}", was.day));
        let was: String = amount.into_iter().chain(day).collect();
        let drug = ellipsis(&state.scenario.drugs()[dose.drug].name.to_string(), 10);
        let amount = if dose.amount > 0.0 {
            trimmed(dose.amount, 4)
        } else {
            "skip".to_owned()
        };
        let style = if index == state.editing.dose {
            theme::CHOSEN
        } else {
            theme::ink(course::drug_ink(dose.drug))
        };
        let was = Span::styled(
            if was.is_empty() {
                was
            } else {
                format!(" was{was}")
            },
            theme::FAINT,
        );
        screen.line(
            body,
            row,
            vec![
                Span::styled(format!("day {:>3} {drug:<10} {amount:>5}", dose.day), style),
                was,
            ],
        );
        screen.button(
            Rect {
                y: body.y + row as u16,
                height: 1,
                ..body
            },
            Command::Row((first + row) as isize - chosen as isize),
        );
    }
}

fn effect(screen: &mut Screen, state: &State, area: Rect) {
    let Some(subject) = &state.subject else {
        return;
    };
    let body = screen.heading(area, &state.subject_title(), "");
    let mut lines = figures::verdict_lines(state, body.width);
    let standing =
        state.views.standing.iter().map(|standing| {
            standing_line(&state.scenario, standing, subject.regimen.outcome.feasible)
        });
    lines.extend(
        standing
            .flat_map(|text| wrap(&text, body.width))
            .map(Line::raw),
    );
    let before = state
        .views
        .original
        .as_ref()
        .map(|original| figures(&original.regimen.outcome));
    for (index, figure) in figures(&subject.regimen.outcome).iter().enumerate() {
        let change = before
            .as_ref()
            .map(|before| change(figure.value, before[index].value))
            .unwrap_or_default();
        let text = format!(
            "{:<17}{:>9}",
            ellipsis(&figure.label, 17),
            short(figure.value)
        );
        lines.push(Line::from(vec![
            Span::raw(text),
            Span::styled(format!("{change:>8}"), theme::STRONG),
        ]));
    }
    lines
        .into_iter()
        .enumerate()
        .for_each(|(row, line)| screen.line(body, row, line));
}
