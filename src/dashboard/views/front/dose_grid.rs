//! The amounts of the regimen on screen, by drug and day.

use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::ellipsis;
use crate::model::Infusion;
use crate::number::trimmed;
use crate::report::plots::course;

/// Heads each row of days, in the column of the drugs' names.
const DAY_LABEL: &str = "day";
const MAX_NAME_WIDTH: usize = 14;
const MAX_CELL_WIDTH: usize = 8;

/// For each drug a row of amounts over a row of days, if they fit in `width`.
///
/// Its size follows from the scenario, so it holds still.
pub fn lines(state: &State, width: u16) -> Option<Vec<Line<'static>>> {
    let drugs = state.scenario.drugs();
    let infusions = state.subject.as_ref()?.regimen.infusions(&state.scenario);
    let longest_name = drugs
        .iter()
        .map(|drug| drug.name.to_string().width())
        .max()?;
    let name_width = longest_name.clamp(DAY_LABEL.len(), MAX_NAME_WIDTH);
    let most_days = drugs.iter().map(|drug| drug.days.len()).max()?;
    let cells_width = usize::from(width).checked_sub(name_width)?;
    let cell_width = (cells_width / most_days.max(1)).min(MAX_CELL_WIDTH);

    let mut lines = Vec::new();
    for (index, drug) in drugs.iter().enumerate() {
        let given: Vec<&Infusion> = infusions.iter().filter(|dose| dose.drug == index).collect();
        let name = padded(&drug.name.to_string(), name_width);
        let amounts = amounts_row(&given, cell_width)?;
        let days = cells(given.iter().map(|dose| dose.day.to_string()), cell_width)?;
        lines.push(Line::from(vec![
            Span::styled(name, theme::ink(course::drug_ink(index))),
            Span::raw(amounts),
        ]));
        lines.push(Line::styled(
            format!("{DAY_LABEL:>name_width$}{days}"),
            theme::FAINT,
        ));
    }
    Some(lines)
}

/// Pads by columns, where `format!` would count letters.
fn padded(name: &str, width: usize) -> String {
    let name = ellipsis(name, width);
    let padding = " ".repeat(width - name.width());
    name + &padding
}

/// To three digits, or to two if only those fit.
fn amounts_row(doses: &[&Infusion], cell_width: usize) -> Option<String> {
    for digits in [3, 2] {
        let amounts = doses.iter().map(|dose| trimmed(dose.amount, digits));
        if let Some(row) = cells(amounts, cell_width) {
            return Some(row);
        }
    }
    None
}

/// Each text at the right of its cell, if every one leaves a space before it.
fn cells(texts: impl Iterator<Item = String>, cell_width: usize) -> Option<String> {
    let mut cells = Vec::new();
    for text in texts {
        if text.len() >= cell_width {
            return None;
        }
        cells.push(format!("{text:>cell_width$}"));
    }
    Some(cells.concat())
}
