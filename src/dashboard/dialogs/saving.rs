//! Writing files from the dashboard, without losing any.

use crossterm::event::{KeyCode, KeyEvent};

use super::save_prompt::Saving;
use crate::dashboard::state::{Dialog, State};
use crate::files::{printable, write};
use crate::report::export::{Form, Source};
use crate::report::sentences::figures::Tone;
use crate::store::json::Origin;

impl State {
    /// Opens the prompt, with the first of `forms` chosen.
    pub fn offer_saving(&mut self, forms: &'static [Form]) {
        let form = forms[0];
        if form == Form::Data && self.planning().is_none() {
            return;
        }
        if !matches!(form, Form::Scenario | Form::Data) && self.subject.is_none() {
            self.tell(Tone::Caution, "There is nothing to write yet.");
            return;
        }
        let title = self.saving_title(form);
        let stem = self.file_stem(form);
        let saving = Saving::new(title, stem, forms, self.source(form));
        self.dialog = Some(Dialog::Save(Box::new(saving)));
    }

    fn saving_title(&self, form: Form) -> String {
        match form {
            Form::Scenario => "Save the scenario".to_owned(),
            Form::Data => "Save the data".to_owned(),
            Form::Run => "Save the run".to_owned(),
            _ => format!("Export the {}", self.subject_title().to_lowercase()),
        }
    }

    fn file_stem(&self, form: Form) -> String {
        let noun = self.scenario.noun();
        match form {
            Form::Scenario => "scenario".to_owned(),
            Form::Data => "patient".to_owned(),
            Form::Run => "run".to_owned(),
            _ if self.editing.edit.is_some() => format!("{noun}-edited"),
            _ => match self.pick_shown() {
                Some(pick) => format!("{noun}-{pick}"),
                None => noun.to_owned(),
            },
        }
    }

    /// A copy of all that may be written. A scenario is saved as Setup has it.
    fn source(&self, form: Form) -> Source {
        let scenario = if form == Form::Scenario {
            self.scenario_as_set()
        } else {
            self.scenario.clone()
        };
        Source {
            scenario,
            run: self.run(),
            data: self
                .patients
                .as_ref()
                .map(|patients| patients.planning.file.clone()),
            regimen: self.regimen_shown().cloned(),
            origin: Origin {
                algorithm: Some(self.options.algorithm),
                seed: Some(self.options.seed_for(&self.scenario)),
                pick: self.pick_shown(),
                edited: self.editing.edit.is_some(),
            },
        }
    }

    /// Gives a key to the prompt, and returns the prompt if it stays open.
    pub fn answer_saving(&mut self, mut saving: Box<Saving>, key: KeyEvent) -> Option<Box<Saving>> {
        saving.error = None;
        if saving.confirming {
            saving.confirming = false;
            return match key.code {
                KeyCode::Char('y' | 'Y') => self.write(saving),
                _ => Some(saving),
            };
        }
        match key.code {
            KeyCode::Esc => return None,
            KeyCode::Enter => return self.accept_name(saving),
            KeyCode::Down | KeyCode::Tab => saving.next_form(),
            KeyCode::Up | KeyCode::BackTab => saving.previous_form(),
            _ => saving.name.press(key),
        }
        Some(saving)
    }

    /// Writes the file, unless its name is refused or the user must first be asked.
    fn accept_name(&mut self, mut saving: Box<Saving>) -> Option<Box<Saving>> {
        let path = saving.path();
        if path.as_os_str().is_empty() {
            saving.error = Some("Type a file name.".to_owned());
        } else if self.would_lose_input(&saving) {
            let refusal = match &saving.source.data {
                Some(data) if data.is_workbook && data.path == path => {
                    "A workbook is never written over. Choose a name that ends in .csv."
                }
                Some(data) if saving.form() == Form::Data && data.path == path => {
                    "That file has changed since it was read. Choose another name."
                }
                _ => "That is an input file, which would be lost. Choose another name.",
            };
            saving.error = Some(refusal.to_owned());
        } else if path.is_file() {
            saving.confirming = true;
        } else {
            return self.write(saving);
        }
        Some(saving)
    }

    /// A run that was opened may be saved back to its file, and so may data. Nothing else replaces a
    /// file that was read.
    fn would_lose_input(&self, saving: &Saving) -> bool {
        let path = saving.path();
        let saves_back = match saving.form() {
            Form::Run => self.opened_from.contains(&path),
            Form::Data => self
                .patients
                .as_ref()
                .is_some_and(|patients| patients.is_unchanged_at(&path)),
            _ => false,
        };
        self.inputs.contains(&path) && !saves_back
    }

    /// A failure keeps the prompt open, with everything in it.
    fn write(&mut self, mut saving: Box<Saving>) -> Option<Box<Saving>> {
        let contents = saving.form().render(&saving.source)?;
        if let Err(error) = write::atomically(&saving.path(), &contents) {
            saving.error = Some(error.to_string());
            return Some(saving);
        }
        if let (Form::Data, Some(patients)) = (saving.form(), &mut self.patients) {
            patients.note_saved(saving.path());
            self.inputs.add(&saving.path());
        }
        self.note_saved(saving.form(), &saving.source);
        let name = printable(&saving.name.text());
        self.tell(Tone::Good, format!("Wrote {name}"));
        if !self.written.contains(&name) {
            self.written.push(name);
        }
        None
    }
}
