//! Giving a key to the dialog that is open.

use crossterm::event::{KeyCode, KeyEvent};

use super::entry::{Entry, Purpose};
use crate::dashboard::state::{Dialog, State, stepped};
use crate::report::sentences::figures::Tone;
use crate::scenario::format2::choices;

impl State {
    /// Pasted text is never taken for keys.
    pub fn paste(&mut self, text: &str) {
        match self.dialog.as_mut().and_then(Dialog::field) {
            Some(field) => field.paste(text),
            None => self.tell(Tone::Caution, "Pasted text goes only into a prompt."),
        }
    }

    /// Gives a key to the open dialog, and returns the dialog that is open afterwards.
    pub fn answer(&mut self, dialog: Dialog, key: KeyEvent) -> Option<Dialog> {
        match dialog {
            Dialog::Help => self.answer_help(key),
            Dialog::Warnings(first) => self.answer_warnings(first, key).map(Dialog::Warnings),
            Dialog::Save(saving) => self.answer_saving(saving, key).map(Dialog::Save),
            Dialog::Restrict(form) => self.answer_restricting(form, key).map(Dialog::Restrict),
            Dialog::Visit(form) => self.answer_visiting(form, key).map(Dialog::Visit),
            Dialog::Entry(entry) => self.answer_entry(entry, key).map(Dialog::Entry),
            Dialog::Choose(chooser) => self.answer_chooser(chooser, key),
            Dialog::Leave(leaving) => self.answer_leaving(leaving, key),
        }
    }

    /// Any key closes the help. Most also do what it says of them, which may open another dialog.
    fn answer_help(&mut self, key: KeyEvent) -> Option<Dialog> {
        let only_closes = matches!(
            key.code,
            KeyCode::Esc | KeyCode::Enter | KeyCode::Char('?') | KeyCode::F(1)
        );
        if !only_closes {
            self.press(key);
        }
        self.dialog.take()
    }

    fn answer_warnings(&self, first: usize, key: KeyEvent) -> Option<usize> {
        let steps = match key.code {
            KeyCode::Up => -1,
            KeyCode::Down => 1,
            _ => return None,
        };
        Some(stepped(first, steps, self.warnings().len()))
    }

    fn answer_entry(&mut self, mut entry: Entry, key: KeyEvent) -> Option<Entry> {
        entry.error = None;
        match key.code {
            KeyCode::Esc => return None,
            // An untouched suggestion is rounded, and must not replace the exact value.
            KeyCode::Enter if entry.field.suggested => return None,
            KeyCode::Enter => {
                let accepted = self.accept_entry(&entry);
                self.reselect();
                match accepted {
                    Ok(()) => return None,
                    Err(problem) => entry.error = Some(problem),
                }
            }
            _ => entry.field.press(key),
        }
        Some(entry)
    }

    fn accept_entry(&mut self, entry: &Entry) -> Result<(), String> {
        let text = entry.field.text();
        match entry.purpose {
            Purpose::Amount => {
                let amount = text.parse().map_err(|_| "Type a number, such as 12.5.")?;
                self.set_dose(None, amount)
            }
            Purpose::Choice => {
                let value = choices::parsed(&text).map_err(|_| "Type a number, such as 12.5.")?;
                self.set_choice(value)
            }
            Purpose::Setting => self.set_setting(&text),
        }
    }
}
