//! A patient's doses and measurements, one to a row.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::state::{DataEntry, Patients};
use crate::dashboard::commands::Command;
use crate::dashboard::panels::layout::{row_of, scroll};
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::fitting::{Assessment, Checked};
use crate::model::Censoring;
use crate::number::trimmed;
use crate::report::plots::course::drug_ink;
use crate::report::sentences::figures::Tone;
use crate::store::data::Item;

const NAME_WIDTH: usize = 9;

pub fn render(screen: &mut Screen, state: &State, assessment: &Assessment, area: Rect) {
    let title = assessment
        .id
        .as_ref()
        .map_or("Data".to_owned(), |id| format!("Patient {id}"));
    let has_changes = state.patients.as_ref().is_some_and(Patients::has_changes);
    let body = screen.heading(
        area,
        &title,
        if has_changes { "not saved" } else { "by day" },
    );
    let entries = state.entries();
    let cursor = state.entry_row(entries.len());
    for (row, place) in scroll(cursor, entries.len(), usize::from(body.height)).enumerate() {
        screen.line(
            body,
            row,
            entry_line(&entries[place], assessment, place == cursor),
        );
        screen.button(
            row_of(body, row),
            Command::Row(place as isize - cursor as isize),
        );
    }
}

fn entry_line(entry: &DataEntry, assessment: &Assessment, has_cursor: bool) -> Line<'static> {
    let checked = entry
        .observation
        .map(|place| &assessment.observations[place]);
    let value = Censoring::shown(entry.value, checked.and_then(|checked| checked.censored));
    let name = ellipsis(&entry.name, NAME_WIDTH);
    let text = format!(
        "{:>5} {name:<NAME_WIDTH$} {value:>6}",
        trimmed(entry.day, 4)
    );
    let style = match entry.item {
        _ if has_cursor => theme::CHOSEN,
        _ if entry.left_out => theme::FAINT.crossed_out(),
        Item::Drug(drug) => theme::ink(drug_ink(drug)),
        Item::Output(_) => theme::PLAIN,
    };
    let remark = if entry.left_out {
        Span::styled(" out", theme::FAINT)
    } else if checked.is_some_and(Checked::is_far_outside) {
        Span::styled(" odd", theme::tone(Tone::Caution))
    } else {
        Span::raw("")
    };
    Line::from(vec![Span::styled(text, style), remark])
}
