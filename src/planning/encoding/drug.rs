//! The variables of one drug, and the amounts and days that they stand for.

use std::ops::Range;

use crate::model::{Drug, Rounding};

/// A dose that may be skipped is skipped in this lowest part of its variable's range.
const SKIPPED_SHARE: f64 = 0.2;
/// Where amounts go down to zero, one below this share of the largest allowed is too small to
/// give. So is a smaller share still, even if none of the drug's other doses is much larger.
const NEGLIGIBLE: f64 = 0.01;
const ALWAYS_NEGLIGIBLE: f64 = 1e-4;

pub struct DrugCoding {
    pub drug: Drug,
    /// One for each dose.
    pub amount_variables: Range<usize>,
    /// One for each dose, or none if the days are fixed.
    pub shift_variables: Range<usize>,
    pub slots: Range<usize>,
    /// An amount's variable skips the dose below this value, and gives the least amount at it.
    pub given_from: f64,
    /// The smallest and the largest amount that can be given.
    pub least: f64,
    pub most: f64,
    /// Whether mutations also take small steps, which gradients otherwise see to.
    pub takes_small_steps: bool,
    rounding: Option<Rounding>,
    /// For each dose, the last day that leaves time for those after it.
    latest_days: Vec<u32>,
}

impl DrugCoding {
    /// `first_amount` and `first_shift` are where its variables of each kind begin.
    pub fn new(
        drug: &Drug,
        last_day: u32,
        first_amount: usize,
        first_shift: usize,
        slots: Range<usize>,
    ) -> Self {
        let doses = drug.days.len();
        let shifts = if drug.window > 0 { doses } else { 0 };
        let [least, most] = drug.dose.reachable();
        Self {
            drug: drug.clone(),
            amount_variables: first_amount..first_amount + doses,
            shift_variables: first_shift..first_shift + shifts,
            slots,
            given_from: if drug.skippable { SKIPPED_SHARE } else { 0.0 },
            least,
            most,
            takes_small_steps: false,
            rounding: drug.dose.rounding(),
            latest_days: latest_days(drug, last_day),
        }
    }

    pub fn amount_can_vary(&self) -> bool {
        self.least < self.most
    }

    /// The amount that a variable stands for, before rounding.
    pub fn smooth_amount(&self, variable: f64) -> f64 {
        if variable < self.given_from {
            return 0.0;
        }
        let share = (variable - self.given_from) / (1.0 - self.given_from);
        (self.least + share * (self.most - self.least)).min(self.most)
    }

    pub fn rounded(&self, amount: f64) -> f64 {
        self.rounding
            .as_ref()
            .map_or(amount, |rounding| rounding.apply(amount))
    }

    /// What an amount gains for each unit of its variable.
    pub fn amount_per_variable(&self) -> f64 {
        (self.most - self.least) / (1.0 - self.given_from)
    }

    /// Below this, an amount at the point `x` counts as none.
    pub fn negligible(&self, x: &[f64]) -> f64 {
        if self.least > 0.0 || self.drug.dose.is_round() {
            return 0.0;
        }
        let variables = x[self.amount_variables.clone()].iter();
        let largest = self.smooth_amount(variables.copied().fold(0.0, f64::max));
        (largest / 10.0).clamp(ALWAYS_NEGLIGIBLE * self.most, NEGLIGIBLE * self.most)
    }

    /// The variable of the first dose above zero.
    pub fn first_given(&self, x: &[f64]) -> Option<usize> {
        let mut variables = self.amount_variables.clone();
        variables.find(|&variable| self.smooth_amount(x[variable]) > 0.0)
    }

    /// The variable that stands for `amount`.
    pub fn variable_for(&self, amount: f64) -> f64 {
        let share = (amount - self.least) / (self.most - self.least);
        self.given_from + (1.0 - self.given_from) * share.clamp(0.0, 1.0)
    }

    /// How much of a shift's range stands for one day.
    pub fn one_day(&self) -> f64 {
        1.0 / f64::from(2 * self.drug.window + 1)
    }

    /// The day to which the point `x` moves a dose, kept from being before `earliest` or too late.
    pub fn day(&self, x: &[f64], dose: usize, earliest: u32) -> u32 {
        let window = self.drug.window;
        let variable = x[self.shift_variables.start + dose];
        let days_into_window = ((variable / self.one_day()) as u32).min(2 * window);
        let wanted = (self.drug.days[dose] + days_into_window).saturating_sub(window);
        wanted.max(earliest).min(self.latest_days[dose])
    }
}

fn latest_days(drug: &Drug, last_day: u32) -> Vec<u32> {
    let end_of_window = |day: &u32| (day + drug.window).min(last_day);
    let mut latest: Vec<u32> = drug.days.iter().map(end_of_window).collect();
    for next in (1..latest.len()).rev() {
        latest[next - 1] = latest[next - 1].min(latest[next] - drug.min_gap);
    }
    latest
}
