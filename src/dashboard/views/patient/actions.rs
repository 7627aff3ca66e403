//! Changing a real patient's data, so that the fit and the front follow.

use crossterm::event::{KeyCode, KeyEvent};

use super::state::{DataEntry, Patients};
use super::visit_form::{VisitField, Visiting};
use crate::dashboard::dialogs::field::Field;
use crate::dashboard::reload::state::Files;
use crate::dashboard::state::{Dialog, State};
use crate::dashboard::tab::Tab;
use crate::files::{InputError, Notes, printable};
use crate::fitting::Fit;
use crate::number::trimmed;
use crate::planning::Options;
use crate::report::references;
use crate::report::sentences::figures::Tone;
use crate::report::sentences::patient;
use crate::scenario::Scenario;
use crate::scenario::format2::keys::MAX_DELAY;
use crate::store::data::{DataFile, Item, Planning, Reader};

/// So many changes can be undone.
const MAX_UNDO: usize = 20;
/// In moving to the next patient, so many are tried who cannot be planned for.
const MAX_PASSED_OVER: usize = 50;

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

    pub fn list_warnings(&mut self) {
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
    pub fn planning(&mut self) -> Option<Planning> {
        if self.patients.is_none() {
            self.tell(
                Tone::Caution,
                "These data are fixed. Start with --data to change them.",
            );
        }
        Some(self.patients.as_ref()?.planning.clone())
    }

    pub fn revised(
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
    pub fn plan_for(&mut self, planning: Planning) -> Result<(), InputError> {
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

    pub fn toggle_entry(&mut self) {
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

    pub fn undo_data(&mut self) {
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

    pub fn change_delay(&mut self, days: i32) {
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
    pub fn turn_patient(&mut self, step: isize) {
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
    pub fn for_patient(&self, base: &Scenario) -> Result<Scenario, InputError> {
        match &self.patients {
            Some(patients) => patients.planning.scenario(base, &mut Notes::new()),
            None => Ok(base.clone()),
        }
    }

    /// A reference without its probability would look safer than it is.
    pub fn check_references(&mut self) {
        if self.scenario.data.is_some() && !self.scenario.has_trials() {
            self.references = references::checked(&self.scenario);
        }
    }

    /// In the order in which they are shown.
    pub fn tabs(&self) -> Vec<Tab> {
        let patient = self.scenario.data.as_ref().map(|_| Tab::Patient);
        patient.into_iter().chain(Tab::NUMBERED).collect()
    }

    pub fn offer_visit(&mut self) {
        let (Some(_), Some(data)) = (self.planning(), &self.scenario.data) else {
            return;
        };
        let predictor = &data.fit.predictor;
        let field = |label: String, item| VisitField {
            label: printable(&label),
            field: Field::default(),
            item,
        };
        let when = if data.record.date.is_some() {
            "Day, or date"
        } else {
            "Day"
        };
        let mut fields = vec![field(when.to_owned(), None)];
        fields[0].field = Field::suggesting(trimmed(predictor.history().now, 9));
        for (place, endpoint) in predictor.endpoints().iter().enumerate() {
            let column = self
                .scenario
                .columns
                .iter()
                .find(|column| column.name == endpoint.name);
            let unit = column
                .and_then(|column| column.unit.as_deref())
                .unwrap_or_default();
            fields.push(field(
                format!("{} {unit}", endpoint.name),
                Some(Item::Output(place)),
            ));
        }
        for (place, drug) in self.scenario.drugs().iter().enumerate() {
            fields.push(field(
                format!("{} {}", drug.name, drug.unit),
                Some(Item::Drug(place)),
            ));
        }
        self.dialog = Some(Dialog::Visit(Visiting {
            fields,
            row: 0,
            error: None,
        }));
    }

    /// Gives a key to the form, and returns the form if it stays open.
    pub fn answer_visiting(&mut self, mut form: Visiting, key: KeyEvent) -> Option<Visiting> {
        let count = form.fields.len();
        form.error = None;
        match key.code {
            KeyCode::Esc => return None,
            KeyCode::Enter => match self.add_visit(&form) {
                Ok(()) => return None,
                Err(problem) => form.error = Some(problem),
            },
            KeyCode::Down | KeyCode::Tab => form.row = (form.row + 1) % count,
            KeyCode::Up | KeyCode::BackTab => form.row = (form.row + count - 1) % count,
            _ => form.fields[form.row].field.press(key),
        }
        Some(form)
    }

    pub fn add_visit(&mut self, form: &Visiting) -> Result<(), String> {
        let (Some(planning), Some(data)) = (self.planning(), &self.scenario.data) else {
            return Ok(());
        };
        let visit = form.visit(data)?;
        let id = data.record.id.as_ref().map(|id| id.raw().to_owned());
        let revised = self.revised(&planning, |reader| reader.with_visit(id.as_deref(), &visit));
        let mut revised = revised.map_err(|error| error.to_string())?;
        revised.until = planning.until.map(|until| until.max(visit.day));
        self.plan_for(revised).map_err(|error| error.to_string())?;
        self.views.entry = None;
        self.refresh();
        Ok(())
    }
}
