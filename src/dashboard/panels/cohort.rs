//! The regimen on screen in a cohort of patients.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{columns, figures, front, stack};
use crate::dashboard::widgets::{Screen, plot, wrap};
use crate::dashboard::{State, theme};
use crate::files::table::Table;
use crate::report::stress;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let Some(trial) = &state.views.stress else {
        return;
    };
    let [left, right] = columns(area, [Length((area.width / 2 - 1).clamp(39, 56)), Fill(1)]);
    let charts = stress::charts(&state.scenario, trial);
    for (chart, area) in charts
        .iter()
        .zip(stack::above_each_other(right, charts.len()))
    {
        plot(screen, chart, area);
    }

    let body = screen.heading(left, &state.subject_title(), "in a cohort");
    let faint = |text: &str| {
        wrap(text, body.width)
            .into_iter()
            .map(|line| Line::styled(line, theme::FAINT))
    };
    let mut lines: Vec<Line> =
        figures::signed(stress::verdict(&state.scenario, trial), body.width).collect();
    lines.extend(
        faint(&format!("{}.", stress::cohort_line(&state.scenario, trial)))
            .chain(faint(&stress::limits_line(&state.scenario, trial))),
    );
    for (corner, mut table) in [
        ("", stress::spread_table(&state.scenario, trial)),
        (
            "Rank correlation with",
            stress::influence_table(&state.scenario, trial),
        ),
    ] {
        corner.clone_into(&mut table.header[0]);
        lines.push(Line::default());
        lines.extend(styled(&table));
    }
    let used = (lines.len() as u16 + 1).min(body.height);
    lines
        .into_iter()
        .enumerate()
        .for_each(|(row, line)| screen.line(body, row, line));
    if body.height >= used + 10 {
        front::render(
            screen,
            state,
            Rect {
                y: body.y + used,
                height: body.height - used,
                ..body
            },
        );
    }
}

fn styled(table: &Table) -> impl Iterator<Item = Line<'static>> + use<> {
    table.lines().into_iter().enumerate().map(|(row, line)| {
        Line::styled(
            line,
            if row == 0 {
                theme::STRONG
            } else {
                theme::PLAIN
            },
        )
    })
}
