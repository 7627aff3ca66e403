//! What if, under a protocol: its choices, one to a row, and changing one.

use std::sync::Arc;

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::dashboard::commands::{Change, Command};
use crate::dashboard::dialogs::entry::Entry;
use crate::dashboard::dialogs::field::Field;
use crate::dashboard::panels::layout::{row_of, scroll};
use crate::dashboard::state::{Dialog, State};
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::report::sentences::figures::Tone;
use crate::report::trial_tables::{choice_label, choice_value};
use crate::scenario::Regimen;

const NAME_WIDTH: usize = 20;

impl State {
    fn choices_shown(&self) -> &[f64] {
        let protocol = self.regimen_shown().and_then(Regimen::protocol);
        protocol.map_or(&[], |(choices, _)| choices)
    }

    pub fn change_choice(&mut self, change: Change) {
        let row = self.editing.row;
        let Some(&value) = self.choices_shown().get(row) else {
            self.tell(
                Tone::Caution,
                "This protocol has no choices; Setup changes its rules.",
            );
            return;
        };
        let choice = &self.scenario.choices()[row];
        let Change::Amount(steps) = change else {
            let field = Field::suggesting(choice_value(value));
            self.dialog = Some(Dialog::Entry(Entry::choice(choice_label(choice), field)));
            return;
        };
        let next = choice.values.next(value, steps > 0);
        if next == value {
            self.tell(
                Tone::Caution,
                "That is the end of its range. Enter types any value.",
            );
        } else if let Err(problem) = self.set_choice(next) {
            self.tell(Tone::Caution, problem);
        }
    }

    /// Gives the choice under the cursor this value, and tries the protocol on fresh patients.
    pub fn set_choice(&mut self, value: f64) -> Result<(), String> {
        let Some(subject) = &self.subject else {
            return Ok(());
        };
        let current = Arc::clone(&subject.regimen);
        let mut choices = self.choices_shown().to_vec();
        choices[self.editing.row] = value;
        let protocol = self
            .scenario
            .prescribe(&choices)
            .map_err(|error| error.to_string())?;
        let changed = Regimen::try_fresh(&self.scenario, &[protocol]).remove(0);
        if changed.gives_the_same(&current) {
            return Ok(());
        }
        if changed.outcome == current.outcome {
            self.tell(Tone::Caution, "That changed nothing in any patient.");
        }
        self.record_edit(current, changed);
        Ok(())
    }
}

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let body = screen.heading(area, "Choices", "");
    let values = state.choices_shown();
    let edit = state.editing.edit.as_ref();
    let before = edit
        .and_then(|edit| edit.original.protocol())
        .map_or(values, |(values, _)| values);
    let cursor = state.editing.row;
    for (row, place) in scroll(cursor, values.len(), usize::from(body.height)).enumerate() {
        let name = ellipsis(&choice_label(&state.scenario.choices()[place]), NAME_WIDTH);
        let text = format!("{name:<NAME_WIDTH$} {:>7}", choice_value(values[place]));
        let style = if place == cursor {
            theme::CHOSEN
        } else {
            theme::PLAIN
        };
        let mut line = Line::from(Span::styled(text, style));
        if before[place] != values[place] {
            line.push_span(Span::styled(
                format!(" was {}", choice_value(before[place])),
                theme::FAINT,
            ));
        }
        screen.line(body, row, line);
        screen.button(
            row_of(body, row),
            Command::Row(place as isize - cursor as isize),
        );
    }
}
