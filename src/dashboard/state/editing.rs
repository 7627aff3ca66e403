//! What if: changing, skipping or moving a dose of the regimen on screen.

use std::sync::Arc;

use super::{Dialog, Entry, Field, State};
use crate::dashboard::commands::Change;
use crate::model::Infusion;
use crate::report::figures::Tone;
use crate::scenario::Regimen;

const MAX_UNDO: usize = 200;

/// An edited regimen, and the one that it started as. Their doses match one for one, in order of drug and day.
#[derive(Clone)]
pub struct Edit {
    pub original: Arc<Regimen>,
    pub regimen: Arc<Regimen>,
}

#[derive(Default)]
pub struct Editing {
    pub edit: Option<Edit>,
    undo: Vec<Option<Edit>>,
    /// The dose under the cursor, as an index into the regimen's.
    pub dose: usize,
}

impl Editing {
    /// Whatever is replaced can be brought back, even an edit left by moving along the front.
    pub fn replace(&mut self, edit: Option<Edit>) {
        if edit.is_some() || self.edit.is_some() {
            self.undo.push(std::mem::replace(&mut self.edit, edit));
            self.undo.drain(..self.undo.len().saturating_sub(MAX_UNDO));
        }
    }
}

impl State {
    /// The doses on screen with their indices, in order of day.
    pub fn dose_rows(&self) -> Vec<(usize, Infusion)> {
        let infusions = self
            .subject
            .iter()
            .flat_map(|subject| subject.regimen.infusions(&self.scenario));
        let mut rows: Vec<_> = infusions.enumerate().collect();
        rows.sort_by_key(|(_, infusion)| (infusion.day, infusion.drug));
        rows
    }

    pub(super) fn move_to_dose(&mut self, steps: isize) {
        let rows = self.dose_rows();
        let row = rows
            .iter()
            .position(|row| row.0 == self.editing.dose)
            .unwrap_or(0);
        self.editing.dose = rows
            .get(super::stepped(row, steps, rows.len()))
            .map_or(0, |row| row.0);
    }

    pub(super) fn undo(&mut self) {
        match self.editing.undo.pop() {
            Some(edit) => self.editing.edit = edit,
            None => self.tell(Tone::Caution, "There is nothing to undo."),
        }
    }

    pub(super) fn change_dose(&mut self, change: Change) {
        let Some(subject) = &self.subject else { return };
        let (infusions, index) = (subject.regimen.infusions(&self.scenario), self.editing.dose);
        let Some(&Infusion { drug, day, amount }) = infusions.get(index) else {
            return;
        };
        let range = &self.scenario.drugs()[drug].dose;
        let (day, amount) = match change {
            Change::Amount(steps) => {
                let step = range
                    .step
                    .unwrap_or_else(|| 10_f64.powf((range.max.max(1e-6) / 20.0).log10().floor()));
                let on_grid = if steps > 0 {
                    (amount / step + 1e-6).floor()
                } else {
                    (amount / step - 1e-6).ceil()
                };
                (
                    day,
                    range.rounded(((on_grid + f64::from(steps)) / step.recip()).max(0.0)),
                )
            }
            Change::Skip if amount > 0.0 => (day, 0.0),
            Change::Skip => {
                let original = self
                    .editing
                    .edit
                    .as_ref()
                    .and_then(|edit| edit.original.doses.get(index));
                (
                    day,
                    original
                        .map(|dose| dose.amount)
                        .filter(|&amount| amount > 0.0)
                        .unwrap_or(range.max),
                )
            }
            Change::Day(days) => (day.saturating_add_signed(days), amount),
            Change::Type => {
                let title = format!("{} on day {day}", self.scenario.drugs()[drug].name);
                let field = Field::suggesting(crate::number::trimmed(amount, 4));
                self.dialog = Some(Dialog::Entry(Entry::amount(title, field)));
                return;
            }
        };
        if let Err(problem) = self.set_dose(Some(day), amount) {
            self.tell(Tone::Caution, problem);
        }
    }

    /// Gives the dose under the cursor this amount and, if there is one, this day.
    pub(super) fn set_dose(&mut self, day: Option<u32>, amount: f64) -> Result<(), String> {
        let Some(current) = self
            .subject
            .as_ref()
            .map(|subject| Arc::clone(&subject.regimen))
        else {
            return Ok(());
        };
        let mut doses = current.doses.clone();
        let Some(dose) = doses.get_mut(self.editing.dose) else {
            return Ok(());
        };
        (dose.day, dose.amount) = (day.unwrap_or(dose.day), amount);
        let regimen = Regimen::of_doses(&self.scenario, &doses).map_err(|error| {
            let field = error.field().rsplit('.').next().unwrap_or_default();
            format!("The {field} {}", error.problem())
        })?;
        if regimen.doses != current.doses {
            let original = self
                .editing
                .edit
                .as_ref()
                .map_or(current, |edit| Arc::clone(&edit.original));
            self.editing
                .replace((regimen.doses != original.doses).then(|| Edit {
                    original,
                    regimen: Arc::new(regimen),
                }));
        }
        Ok(())
    }
}
