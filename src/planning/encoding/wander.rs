//! The random moves of an annealing chain.

use rand::RngExt;

use super::drug::DrugCoding;
use crate::search::Random;

/// An amount that need not be round moves by multiples of its range over this.
const GRAINS: f64 = 12.0;

/// A point one to three random moves away. Changes of amounts alternate up and down, which trades
/// one dose for another.
pub fn neighbour(codings: &[DrugCoding], x: &[f64], rng: &mut Random) -> Vec<f64> {
    let mut neighbour = x.to_vec();
    let mut direction = if rng.random() { 1.0 } else { -1.0 };
    for _ in 0..[1, 1, 1, 2, 2, 3][rng.random_range(0..6)] {
        let coding = &codings[rng.random_range(0..codings.len())];
        coding.wander(&mut neighbour, direction, rng);
        direction = -direction;
    }
    neighbour
}

impl DrugCoding {
    fn wander(&self, x: &mut [f64], direction: f64, rng: &mut Random) {
        let doses = &self.amount_variables;
        let dose = rng.random_range(doses.clone());
        let other = match rng.random_range(0..4) {
            0 => dose.saturating_sub(1).max(doses.start),
            1 => (dose + 1).min(doses.end - 1),
            _ => rng.random_range(doses.clone()),
        };
        let amount = self.amount_of(x[dose]);
        match rng.random_range(0..12) {
            0..3 if self.drug.window > 0 => self.wander_in_days(x, rng),
            3 => x.swap(dose, other),
            4 if amount > 0.0 => x[dose] = 0.0,
            4 => x[dose] = rng.random_range(self.given_from..1.0),
            0 | 5..8 => {
                x[dose] = self.variable_near(amount - self.random_change(rng), amount);
                let freed = amount - self.amount_of(x[dose]);
                let before = self.amount_of(x[other]);
                x[other] = self.variable_near(before + freed, before);
            }
            _ => x[dose] = self.variable_near(amount + direction * self.random_change(rng), amount),
        }
    }

    /// One dose, perhaps with all before it or all after it.
    fn wander_in_days(&self, x: &mut [f64], rng: &mut Random) {
        let doses = &self.shift_variables;
        let dose = rng.random_range(doses.clone());
        let moved = match rng.random_range(0..3) {
            0 => dose..dose + 1,
            1 => dose..doses.end,
            _ => doses.start..dose + 1,
        };
        self.move_days(x, moved, [-2.0, -1.0, 1.0, 2.0][rng.random_range(0..4)]);
    }

    fn amount_of(&self, variable: f64) -> f64 {
        self.rounded(self.smooth_amount(variable))
    }

    fn random_change(&self, rng: &mut Random) -> f64 {
        let Self { least, most, .. } = *self;
        let grain = self.drug.dose.step.unwrap_or((most - least) / GRAINS);
        if !self.amount_can_vary() {
            return most;
        }
        let longest = ((most - least) / grain / 2.0).max(1.0) as u64;
        let grains = if rng.random() {
            1
        } else {
            rng.random_range(1..=longest)
        };
        grain * grains as f64
    }

    /// For an amount that was `before`. Only the least one falls further, to be skipped.
    fn variable_near(&self, amount: f64, before: f64) -> f64 {
        if amount <= 0.0 || (amount < before && before <= self.least) {
            0.0
        } else if self.amount_can_vary() {
            self.variable_for(amount)
        } else {
            1.0
        }
    }
}
