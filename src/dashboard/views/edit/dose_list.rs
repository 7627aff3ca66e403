//! The doses to edit, one to a row, each with what it was before.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::dashboard::commands::Command;
use crate::dashboard::panels::layout::{row_of, scroll};
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::model::Infusion;
use crate::number::trimmed;
use crate::report::plots::course::drug_ink;
use crate::report::sentences::dosing;

const DRUG_WIDTH: usize = 10;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let doses = state.dose_rows();
    let cursor = doses
        .iter()
        .position(|&(index, _)| index == state.editing.row);
    let cursor = cursor.unwrap_or(0);
    let mut note = format!("{} of {}", cursor + 1, doses.len());
    if let Some((_, dose)) = doses.get(cursor) {
        let unit = &state.scenario.drugs()[dose.drug].unit;
        if !unit.is_empty() {
            note = format!("{unit}, {note}");
        }
    }
    let body = screen.heading(area, "Doses", &note);

    let shown = scroll(cursor, doses.len(), usize::from(body.height));
    for (row, place) in shown.enumerate() {
        let (index, dose) = doses[place];
        screen.line(body, row, dose_line(state, index, &dose));
        let steps = place as isize - cursor as isize;
        screen.button(row_of(body, row), Command::Row(steps));
    }
}

/// `index` is the dose's among the regimen's.
fn dose_line(state: &State, index: usize, dose: &Infusion) -> Line<'static> {
    let drug = &state.scenario.drugs()[dose.drug];
    let name = ellipsis(&drug.name.to_string(), DRUG_WIDTH);
    let amount = if dose.amount > 0.0 {
        trimmed(dose.amount, 4)
    } else {
        "skip".to_owned()
    };
    let times = if dose.amount > 0.0 {
        dosing::times(drug)
    } else {
        String::new()
    };
    let text = format!("day {:>3} {name:<DRUG_WIDTH$} {amount:>5}{times}", dose.day);
    let style = if index == state.editing.row {
        theme::CHOSEN
    } else {
        theme::ink(drug_ink(dose.drug))
    };
    let before = before_editing(state, index, dose).unwrap_or_default();
    Line::from(vec![
        Span::styled(text, style),
        Span::styled(before, theme::FAINT),
    ])
}

/// The amount and the day that the dose had, as far as they have changed.
fn before_editing(state: &State, index: usize, dose: &Infusion) -> Option<String> {
    let edit = state.editing.edit.as_ref()?;
    let original = edit.original.doses.get(index)?;
    let mut changes = Vec::new();
    if original.amount != dose.amount {
        changes.push(trimmed(original.amount, 3));
    }
    if original.day != dose.day {
        changes.push(format!("d{}", original.day));
    }
    if changes.is_empty() {
        return None;
    }
    Some(format!(" was {}", changes.join(" ")))
}
