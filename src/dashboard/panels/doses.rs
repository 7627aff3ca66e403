//! The schedule: amounts by drug and day where they fit, and bars over time where there is room.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::dashboard::widgets::{Screen, ellipsis, plot};
use crate::dashboard::{State, theme};
use crate::model::Infusion;
use crate::number::trimmed;
use crate::report::course;

/// The least height of the bar chart, when the amounts are written out too.
const BARS: u16 = 6;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let Some(subject) = &state.subject else {
        return;
    };
    let grid = grid(state, area.width)
        .filter(|grid| grid.len() < usize::from(area.height))
        .unwrap_or_default();
    let above = area.height - grid.len() as u16;
    let body = if above >= BARS || grid.is_empty() {
        plot(
            screen,
            &course::schedule(&state.scenario, &subject.regimen),
            Rect {
                height: above,
                ..area
            },
        );
        Rect {
            y: area.y + above,
            height: area.height - above,
            ..area
        }
    } else {
        screen.heading(area, "Doses", &state.scenario.description().dose_unit())
    };
    grid.into_iter()
        .enumerate()
        .for_each(|(row, line)| screen.line(body, row, line));
}

/// The rows that the amounts take, if they fit in `width`.
pub fn grid_height(state: &State, width: u16) -> Option<u16> {
    grid(state, width).map(|grid| grid.len() as u16)
}

/// For each drug a row of amounts over a row of days. Its size follows from the scenario, so it holds still.
fn grid(state: &State, width: u16) -> Option<Vec<Line<'static>>> {
    let drugs = state.scenario.drugs();
    let infusions = state.subject.as_ref()?.regimen.infusions(&state.scenario);
    let margin = drugs
        .iter()
        .map(|drug| drug.name.to_string().width())
        .max()?
        .clamp(3, 14);
    let most = drugs.iter().map(|drug| drug.days.len()).max()?;
    let cell = (usize::from(width).checked_sub(margin)? / most).min(8);
    let mut lines = Vec::new();
    for (index, drug) in drugs.iter().enumerate() {
        let row = |text: &dyn Fn(&Infusion) -> String| {
            let texts = infusions
                .iter()
                .filter(|infusion| infusion.drug == index)
                .map(text);
            texts
                .map(|text| (text.len() < cell).then(|| format!("{text:>cell$}")))
                .collect::<Option<String>>()
        };
        let amounts = row(&|i| trimmed(i.amount, 3)).or_else(|| row(&|i| trimmed(i.amount, 2)))?;
        let name = ellipsis(&drug.name.to_string(), margin);
        let padding = " ".repeat(margin - name.width());
        lines.push(Line::from(vec![
            Span::styled(name + &padding, theme::ink(course::drug_ink(index))),
            Span::raw(amounts),
        ]));
        lines.push(Line::styled(
            format!("{:>margin$}{}", "day", row(&|i| i.day.to_string())?),
            theme::FAINT,
        ));
    }
    Some(lines)
}
