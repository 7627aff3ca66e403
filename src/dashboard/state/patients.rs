//! Changing a real patient's data, so that the fit and the front follow.

use std::path::{Path, PathBuf};

use super::reloading::Files;
use super::{Dialog, State, Tab};
use crate::files::{InputError, Notes, printable, text};
use crate::fitting::Fit;
use crate::planning::Options;
use crate::report::references;
use crate::report::sentences::figures::Tone;
use crate::report::sentences::patient;
use crate::scenario::Scenario;
use crate::scenario::format2::keys::MAX_DELAY;
use crate::store::data::{DataFile, Item, MAX_MEGABYTES, Planning, Reader};

/// So many changes can be undone.
const MAX_UNDO: usize = 20;
/// In moving to the next patient, so many are tried who cannot be planned for.
const MAX_PASSED_OVER: usize = 50;

/// The file that the data came from.
pub struct Patients {
    pub planning: Planning,
    pub ids: Vec<String>,
    /// As it was read or last saved.
    saved_text: String,
    undo: Vec<Planning>,
}

impl Patients {
    pub fn has_changes(&self) -> bool {
        self.planning.file.text != self.saved_text
    }

    pub(super) fn note_saved(&mut self, path: PathBuf) {
        self.saved_text.clone_from(&self.planning.file.text);
        self.planning.file.path = path;
        self.planning.file.is_workbook = false;
    }

    /// Whether writing to `path` replaces only what was read from it.
    pub(super) fn is_unchanged_at(&self, path: &Path) -> bool {
        text::read(path, MAX_MEGABYTES, &mut Notes::new()).is_ok_and(|text| text == self.saved_text)
    }
}

/// A dose or a measurement, as a line of the list.
pub struct DataEntry {
    /// In the scenario's days.
    pub day: f64,
    pub item: Item,
    pub name: String,
    pub value: f64,
    pub left_out: bool,
    line: usize,
    /// Its place among the fit's observations.
    pub observation: Option<usize>,
}

impl State {
    /// A dashboard about to plan for a patient, who is the file's first unless one is named.
    pub fn for_data(
        base: &Scenario,
        options: Options,
        mut planning: Planning,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let ids = planning.file.parse(base, notes)?.ids();
        planning.id = planning.id.or(ids.first().cloned());
        let mut state = Self::new(planning.scenario(base, notes)?, options);
        state.files = Files::holding(base.clone());
        state.patients = Some(Patients {
            saved_text: planning.file.text.clone(),
            planning,
            ids,
            undo: Vec::new(),
        });
        Ok(state)
    }

    /// In order of day, with the measurements of a day before its doses.
    pub fn entries(&self) -> Vec<DataEntry> {
        let Some(data) = &self.scenario.data else {
            return Vec::new();
        };
        let origin = self.scenario.description().history.origin;
        let mut entries = Vec::new();
        for (place, (entry, fitted)) in data
            .record
            .observations
            .iter()
            .zip(&data.fit.observations)
            .enumerate()
        {
            entries.push(DataEntry {
                day: fitted.day,
                item: Item::Output(fitted.endpoint),
                name: printable(&entry.output),
                value: entry.value,
                left_out: entry.left_out,
                line: entry.line,
                observation: Some(place),
            });
        }
        for dose in &data.record.doses {
            entries.push(DataEntry {
                day: dose.day - origin,
                item: Item::Drug(self.scenario.drug_index(&dose.drug).unwrap_or(0)),
                name: printable(&dose.drug),
                value: self.scenario.in_unit_of_drug(dose),
                left_out: dose.left_out,
                line: dose.line,
                observation: None,
            });
        }
        entries.sort_by(|a, b| a.day.total_cmp(&b.day));
        entries
    }

    /// All that could change the patient's plan. It never waits for the fit.
    pub fn warnings(&self) -> Vec<(Tone, String)> {
        let fit = self.scenario.data.as_ref().map(|data| &data.fit);
        if fit.and_then(Fit::assessment_so_far).is_none() {
            return Vec::new();
        }
        let run = self.playback.result.as_ref().map(|(run, _)| run);
        let delay = run.and_then(|run| {
            patient::delay_line(run, |_| "> in the Patient view adds a day".to_owned())
        });
        let mut warnings = patient::warnings(&self.scenario);
        let holds = warnings.partition_point(|(tone, _)| *tone == Tone::Bad);
        warnings.splice(holds..holds, delay.map(|line| (Tone::Caution, line)));
        warnings
    }

    pub(super) fn list_warnings(&mut self) {
        if self.warnings().is_empty() {
            self.tell(
                Tone::Caution,
                "There are no warnings about a patient's data.",
            );
        } else {
            self.dialog = Some(Dialog::Warnings(0));
        }
    }

    /// The entry under the cursor, which starts on the latest.
    pub fn entry_row(&self, count: usize) -> usize {
        self.views
            .entry
            .unwrap_or(usize::MAX)
            .min(count.saturating_sub(1))
    }

    /// Says why, if there is no file to change.
    pub(super) fn planning(&mut self) -> Option<Planning> {
        if self.patients.is_none() {
            self.tell(
                Tone::Caution,
                "These data are fixed. Start with --data to change them.",
            );
        }
        Some(self.patients.as_ref()?.planning.clone())
    }

    pub(super) fn revised(
        &self,
        planning: &Planning,
        change: impl FnOnce(&Reader) -> Result<DataFile, InputError>,
    ) -> Result<Planning, InputError> {
        let reader = planning.file.parse(&self.draft, &mut Notes::new())?;
        Ok(Planning {
            file: change(&reader)?,
            ..planning.clone()
        })
    }

    /// Fits and plans again. Nothing changes if that fails.
    pub(super) fn plan_for(&mut self, planning: Planning) -> Result<(), InputError> {
        self.draft = planning.scenario(&self.draft, &mut Notes::new())?;
        if let Some(patients) = &mut self.patients {
            patients
                .undo
                .push(std::mem::replace(&mut patients.planning, planning));
            if patients.undo.len() > MAX_UNDO {
                patients.undo.remove(0);
            }
        }
        self.run_patient();
        Ok(())
    }

    /// The front follows at once, since it is the answer to what was just typed.
    fn run_patient(&mut self) {
        let cautions: Vec<&str> = self.start_draft().into_iter().collect();
        self.pace.hurry();
        if !cautions.is_empty() {
            self.tell(Tone::Caution, cautions.join(" "));
        }
    }

    pub(super) fn toggle_entry(&mut self) {
        let entries = self.entries();
        let (Some(entry), Some(planning)) =
            (entries.get(self.entry_row(entries.len())), self.planning())
        else {
            return;
        };
        let revised = self.revised(&planning, |reader| {
            reader.with_toggled(entry.line, entry.item)
        });
        if let Err(error) = revised.and_then(|revised| self.plan_for(revised)) {
            self.tell(Tone::Bad, error.to_string());
        }
    }

    pub(super) fn undo_data(&mut self) {
        let Some(earlier) = self
            .patients
            .as_mut()
            .and_then(|patients| patients.undo.pop())
        else {
            self.tell(Tone::Caution, "There is nothing to undo.");
            return;
        };
        match (
            earlier.scenario(&self.draft, &mut Notes::new()),
            &mut self.patients,
        ) {
            (Ok(scenario), Some(patients)) => {
                patients.planning = earlier;
                self.draft = scenario;
                self.run_patient();
            }
            (Err(error), _) => self.tell(Tone::Bad, error.to_string()),
            (_, None) => {}
        }
    }

    pub(super) fn change_delay(&mut self, days: i32) {
        let Some(data) = &self.draft.data else { return };
        let in_force = data.calendar.delay;
        let delay = in_force.saturating_add_signed(days).min(MAX_DELAY);
        let is_least = days < 0 && data.timing.delay < in_force;
        if delay == data.timing.delay || is_least {
            return;
        }
        match self.draft.changed(&[("/data/delay", delay.into())]) {
            Ok(scenario) => {
                if let Some(patients) = &mut self.patients {
                    patients.planning.timing.delay = delay;
                }
                self.draft = scenario;
                self.run_patient();
            }
            Err(error) => self.tell(Tone::Bad, error.to_string()),
        }
    }

    /// Passes over those for whom nothing can be planned.
    pub(super) fn turn_patient(&mut self, step: isize) {
        let Some(planning) = self.planning() else {
            return;
        };
        let ids = self
            .patients
            .as_ref()
            .map(|patients| patients.ids.clone())
            .unwrap_or_default();
        let shown = self
            .scenario
            .data
            .as_ref()
            .and_then(|data| data.record.id.as_ref());
        let current = ids
            .iter()
            .position(|id| shown.is_some_and(|shown| shown.raw() == id))
            .unwrap_or(0);
        let mut refusal = None;
        for distance in 1..ids.len().min(MAX_PASSED_OVER) {
            let place =
                (current as isize + step * distance as isize).rem_euclid(ids.len() as isize);
            let id = &ids[place as usize];
            let other = Planning {
                id: Some(id.clone()),
                ..planning.clone()
            };
            match self.plan_for(other) {
                Ok(()) => {
                    // What was made of one patient's front says nothing of another's.
                    self.ghost.clear();
                    self.pins.clear();
                    self.views.entry = None;
                    break;
                }
                Err(error) => {
                    refusal = refusal.or(Some(format!("Passed over {}. {error}", printable(id))));
                }
            }
        }
        if ids.len() < 2 {
            refusal = Some("The file has only this patient.".to_owned());
        }
        if let Some(refusal) = refusal {
            self.tell(Tone::Caution, refusal);
        }
    }

    /// `base` is without data. So is the result, unless a file of them is followed.
    pub(super) fn for_patient(&self, base: &Scenario) -> Result<Scenario, InputError> {
        match &self.patients {
            Some(patients) => patients.planning.scenario(base, &mut Notes::new()),
            None => Ok(base.clone()),
        }
    }

    /// A reference without its probability would look safer than it is.
    pub(super) fn check_references(&mut self) {
        if self.scenario.data.is_some() {
            self.references = references::checked(&self.scenario);
        }
    }

    /// In the order in which they are shown.
    pub fn tabs(&self) -> Vec<Tab> {
        let patient = self.scenario.data.as_ref().map(|_| Tab::Patient);
        patient.into_iter().chain(Tab::NUMBERED).collect()
    }
}
