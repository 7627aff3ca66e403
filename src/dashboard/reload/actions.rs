//! Following the scenario's files: running what was saved, or showing what is wrong with it.

use std::path::Path;

use super::merge::merge;
use super::state::Mistake;
use super::watch::{Reading, Watch};
use crate::dashboard::state::{Dialog, Request, State};
use crate::files::list::listed;
use crate::files::{InputError, printable};
use crate::report::sentences::figures::Tone;
use crate::scenario::Scenario;

impl State {
    /// Follows the scenario at `path` and the other inputs, in place of any followed so far.
    pub fn follow(&mut self, path: &Path) {
        self.files.path = Some(path.to_owned());
        self.requests.push(Request::Watch);
    }

    pub fn watch(&self) -> Option<Watch> {
        Watch::new(self.files.path.as_ref()?, &self.inputs)
    }

    /// Takes in what the files hold now, and returns whether the screen has changed.
    pub fn reload(&mut self, reading: Reading) -> bool {
        for path in reading.notes.inputs.paths() {
            if !self.inputs.paths().any(|known| known == path) {
                self.inputs.add(path);
            }
        }
        // A prompt is about the run on screen.
        if !matches!(self.dialog, None | Some(Dialog::Help)) {
            self.files.waiting = Some(reading);
            return false;
        }
        let had_mistake = self.files.mistake.take().is_some();
        if reading.scenario.as_ref() == Ok(&self.files.scenario) {
            return had_mistake;
        }
        let remarks = &reading.notes.remarks;
        if let Err(error) = reading
            .scenario
            .and_then(|file| self.run_file(file, remarks))
        {
            self.files.mistake = Some(Mistake {
                text: error.to_string(),
                is_dismissed: false,
            });
        }
        true
    }

    pub fn reload_if_waiting(&mut self) {
        if let Some(reading) = self.files.waiting.take() {
            self.reload(reading);
        }
    }

    /// Like every new run, this one takes the changes made in Setup, as far as they still fit.
    fn run_file(&mut self, file: Scenario, remarks: &[String]) -> Result<(), InputError> {
        let draft = match self.patients {
            Some(_) => self.draft.without_data(),
            None => self.draft.clone(),
        };
        let merged = merge(&self.files.scenario, &draft, &file);
        let next = self.for_patient(&merged.scenario)?;
        let mut cautions = Vec::new();
        if !merged.lost.is_empty() {
            let keys = printable(&listed(&merged.lost));
            cautions.push(format!("The file replaces what Setup had for {keys}."));
        }
        if merged.scenario != file || self.next_options != self.options {
            cautions.push("This run also has the changes made in Setup.".to_owned());
        }
        self.files.scenario = file;
        self.files.reloads += 1;
        self.adopt_limits(&next);
        self.draft = next;

        let edit = self.editing.edit.take();
        cautions.extend(self.start_draft().into_iter().map(str::to_owned));
        if let Some(edit) = edit {
            self.editing.edit = edit.in_scenario(&self.scenario);
            if self.editing.edit.is_none() {
                cautions.push("The edit does not fit the new scenario, and is gone.".to_owned());
            }
        }
        cautions.extend(
            remarks
                .iter()
                .map(|remark| format!("Note: {}.", printable(remark))),
        );
        self.message = None;
        if !cautions.is_empty() {
            self.tell(Tone::Caution, cautions.join(" "));
        }
        self.setup_row = self.setup_row.min(self.settings().len() - 1);
        self.refresh();
        Ok(())
    }
}
