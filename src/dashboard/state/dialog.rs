//! What takes the keyboard for a while.

use crossterm::event::{KeyCode, KeyEvent};

use super::restricting::Restricting;
use super::saving::Saving;
use super::{Field, State};

pub enum Dialog {
    Help,
    Save(Box<Saving>),
    Restrict(Restricting),
    Entry(Entry),
}

/// The prompt for one value.
pub struct Entry {
    pub title: String,
    pub field: Field,
    pub allowed: String,
    pub error: Option<String>,
    accept: fn(&mut State, &str) -> Result<(), String>,
}

impl Entry {
    pub fn amount(title: String, field: Field) -> Self {
        let accept = |state: &mut State, text: &str| {
            state.set_dose(
                None,
                text.parse().map_err(|_| "Type a number, such as 12.5.")?,
            )
        };
        Self {
            title,
            field,
            allowed: "any amount from 0 up".to_owned(),
            error: None,
            accept,
        }
    }

    pub fn setting(title: String, field: Field, allowed: String) -> Self {
        Self {
            title,
            field,
            allowed,
            error: None,
            accept: State::set_setting,
        }
    }
}

impl State {
    /// Gives a key to the open dialog, and returns the dialog that is open afterwards.
    pub(super) fn answer(&mut self, dialog: Dialog, key: KeyEvent) -> Option<Dialog> {
        match dialog {
            Dialog::Help => {
                // A key does what the help says of it, and Esc, Enter or `?` only closes.
                if !matches!(
                    key.code,
                    KeyCode::Esc | KeyCode::Enter | KeyCode::Char('?') | KeyCode::F(1)
                ) {
                    self.press(key);
                }
                self.dialog.take()
            }
            Dialog::Save(saving) => self.answer_saving(saving, key).map(Dialog::Save),
            Dialog::Restrict(form) => self.answer_restricting(form, key).map(Dialog::Restrict),
            Dialog::Entry(mut entry) => {
                entry.error = None;
                match key.code {
                    KeyCode::Esc => return None,
                    // An untouched suggestion is rounded, and must not replace the exact value.
                    KeyCode::Enter if entry.field.suggested => return None,
                    KeyCode::Enter => {
                        let accepted = (entry.accept)(self, &entry.field.text());
                        self.reselect();
                        entry.error = Some(accepted.err()?);
                    }
                    _ => entry.field.press(key),
                }
                Some(Dialog::Entry(entry))
            }
        }
    }
}
