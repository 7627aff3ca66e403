//! What if: changing, skipping or moving a dose of the regimen on screen.

use std::sync::Arc;

use super::state::Edit;
use crate::dashboard::commands::Change;
use crate::dashboard::dialogs::entry::Entry;
use crate::dashboard::dialogs::field::Field;
use crate::dashboard::run::subject::Subject;
use crate::dashboard::state::{Dialog, State, stepped};
use crate::model::Infusion;
use crate::number::trimmed;
use crate::planning::check_safety;
use crate::planning::standing;
use crate::report::sentences::figures::Tone;
use crate::scenario::Regimen;

/// A drug without a step of its own takes at least so many key presses to its largest dose.
const MIN_STEPS: f64 = 20.0;
/// Stands in for a largest dose of zero, which has no logarithm.
const TINY_DOSE: f64 = 1e-6;
/// An amount within this share of a step from a multiple of the step counts as that multiple.
const STEP_TOLERANCE: f64 = 1e-6;
/// The precision of the amount that the prompt suggests.
const SUGGESTED_DIGITS: usize = 4;

/// The power of ten by which the keys change the doses of a drug that has no step of its own.
fn default_step(largest_dose: f64) -> f64 {
    let rough_step = largest_dose.max(TINY_DOSE) / MIN_STEPS;
    10_f64.powf(rough_step.log10().floor())
}

/// The multiple of `step` that lies so many `steps` from `amount`, but not below zero.
fn stepped_amount(amount: f64, step: f64, steps: i32) -> f64 {
    let start = if steps > 0 {
        (amount / step + STEP_TOLERANCE).floor()
    } else {
        (amount / step - STEP_TOLERANCE).ceil()
    };
    let multiple = start + f64::from(steps);
    // 3 / 10 is 0.3, where 3 * 0.1 is not.
    (multiple / step.recip()).max(0.0)
}

impl State {
    /// The doses on screen with their indices, in order of day.
    pub fn dose_rows(&self) -> Vec<(usize, Infusion)> {
        let mut rows: Vec<_> = self.infusions_shown().into_iter().enumerate().collect();
        rows.sort_by_key(|(_, infusion)| (infusion.day, infusion.drug));
        rows
    }

    fn infusions_shown(&self) -> Vec<Infusion> {
        match self.regimen_shown() {
            Some(regimen) => regimen.infusions(&self.scenario),
            None => Vec::new(),
        }
    }

    pub fn move_in_edit(&mut self, steps: isize) {
        if self.scenario.protocol().is_some() {
            self.editing.row = stepped(self.editing.row, steps, self.scenario.choices().len());
            return;
        }
        let order: Vec<usize> = self.dose_rows().iter().map(|&(dose, _)| dose).collect();
        let row = order.iter().position(|&dose| dose == self.editing.row);
        let next_row = stepped(row.unwrap_or(0), steps, order.len());
        self.editing.row = order.get(next_row).copied().unwrap_or(0);
    }

    pub fn undo(&mut self) {
        match self.editing.undo.pop() {
            Some(edit) => self.editing.edit = edit,
            None => self.tell(Tone::Caution, "There is nothing to undo."),
        }
    }

    pub fn change_dose(&mut self, change: Change) {
        let Some(mut dose) = self.infusions_shown().get(self.editing.row).copied() else {
            return;
        };
        let range = &self.scenario.drugs()[dose.drug].dose;
        match change {
            Change::Amount(steps) if !range.values.is_empty() => {
                dose.amount = listed_amount(&range.values, dose.amount, steps);
            }
            Change::Amount(steps) => {
                let step = range.step.unwrap_or_else(|| default_step(range.max));
                dose.amount = range.rounded(stepped_amount(dose.amount, step, steps));
            }
            Change::Skip if dose.amount > 0.0 => dose.amount = 0.0,
            // A dose that is skipped already comes back.
            Change::Skip => {
                dose.amount = match self.editing.original_amount() {
                    Some(amount) if amount > 0.0 => amount,
                    _ => range.max,
                };
            }
            Change::Day(days) => dose.day = dose.day.saturating_add_signed(days),
            Change::Type => {
                self.ask_for_amount(dose);
                return;
            }
        }
        if let Err(problem) = self.set_dose(Some(dose.day), dose.amount) {
            self.tell(Tone::Caution, problem);
        }
    }

    fn ask_for_amount(&mut self, dose: Infusion) {
        let drug = &self.scenario.drugs()[dose.drug];
        let title = format!("{} on day {}", drug.name, dose.day);
        let field = Field::suggesting(trimmed(dose.amount, SUGGESTED_DIGITS));
        self.dialog = Some(Dialog::Entry(Entry::amount(title, field)));
    }

    /// Gives the dose under the cursor this amount and, if there is one, this day.
    pub fn set_dose(&mut self, day: Option<u32>, amount: f64) -> Result<(), String> {
        let Some(subject) = &self.subject else {
            return Ok(());
        };
        let current = Arc::clone(&subject.regimen);
        let mut doses = current.doses.clone();
        let Some(dose) = doses.get_mut(self.editing.row) else {
            return Ok(());
        };
        dose.amount = amount;
        if let Some(day) = day {
            dose.day = day;
        }
        let mut changed = Regimen::of_doses(&self.scenario, &doses).map_err(|error| {
            let field = error.field().rsplit('.').next().unwrap_or_default();
            format!("The {field} {}", error.problem())
        })?;
        if changed.doses != current.doses {
            if self.scenario.data.is_some() {
                check_safety(&self.scenario, &mut [&mut changed]);
            }
            self.record_edit(current, changed);
        }
        Ok(())
    }

    /// A change that leads back to the original ends the edit.
    pub(super) fn record_edit(&mut self, current: Arc<Regimen>, changed: Regimen) {
        let original = match &self.editing.edit {
            Some(edit) => Arc::clone(&edit.original),
            None => current,
        };
        if changed.gives_the_same(&original) {
            self.editing.replace(None);
        } else {
            let regimen = Arc::new(changed);
            self.editing.replace(Some(Edit { original, regimen }));
        }
    }

    pub fn refresh_edit(&mut self, regimen: &Regimen) {
        let front = self.playback.front().iter().map(|point| &point.outcome);
        self.views.standing = Some(standing(&self.scale, front, regimen));
        let edit = self.editing.edit.as_ref();
        self.views.original =
            edit.map(|edit| Subject::new(&self.scenario, Arc::clone(&edit.original)));
    }
}

/// So many of the rising `values` away from `amount`. Below the first is no dose.
fn listed_amount(values: &[f64], amount: f64, steps: i32) -> f64 {
    let below = values.partition_point(|&value| value < amount) as i32;
    let up_to = values.partition_point(|&value| value <= amount) as i32;
    let place = if steps > 0 {
        up_to - 1 + steps
    } else {
        below + steps
    };
    usize::try_from(place).map_or(0.0, |place| values[place.min(values.len() - 1)])
}
