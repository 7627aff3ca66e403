//! Mutation: small random changes to a regimen, of the kinds that a planner would try.

use std::ops::Range;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::drug::DrugCoding;
use crate::search::Random;

/// An amount that need not be round changes by multiples of its range over this.
const GRAINS: f64 = 12.0;
/// A small step is from this share of a grain up to a whole one, evenly on a log scale.
const SMALLEST_STEP: f64 = 0.01;
/// How many changes one mutation makes is drawn from these.
const CHANGES: [usize; 6] = [1, 1, 1, 2, 2, 3];
/// By how many days doses move is drawn from these.
const DAYS: [f64; 6] = [-2.0, -1.0, -1.0, 1.0, 1.0, 2.0];

#[derive(Clone, Copy)]
enum Change {
    /// One amount goes up or down.
    Amount,
    /// One dose gives some of its amount to another.
    Transfer,
    Swap,
    /// A dose that is given is left out, or the reverse.
    Toggle,
    /// Consecutive doses all get one amount.
    Block,
    Days,
}

/// Each change, with how often it is drawn.
const WEIGHTS: [(Change, u32); 6] = [
    (Change::Amount, 4),
    (Change::Transfer, 4),
    (Change::Swap, 1),
    (Change::Toggle, 1),
    (Change::Block, 1),
    (Change::Days, 4),
];

/// Changes of amounts alternate up and down, which trades one dose for another.
pub fn mutated(codings: &[DrugCoding], x: &[f64], rng: &mut Random) -> Vec<f64> {
    let mut mutated = x.to_vec();
    let mut direction = if rng.random() { 1.0 } else { -1.0 };
    for _ in 0..CHANGES[rng.random_range(0..CHANGES.len())] {
        let coding = &codings[rng.random_range(0..codings.len())];
        coding.mutate(&mut mutated, direction, rng);
        direction = -direction;
    }
    mutated
}

impl DrugCoding {
    fn mutate(&self, x: &mut [f64], direction: f64, rng: &mut Random) {
        let doses = &self.amount_variables;
        let dose = rng.random_range(doses.clone());
        let other = match rng.random_range(0..4) {
            0 => dose.saturating_sub(1).max(doses.start),
            1 => (dose + 1).min(doses.end - 1),
            _ => rng.random_range(doses.clone()),
        };
        let amount = self.amount_of(x[dose]);
        match self.random_kind_of_change(rng) {
            Change::Amount => {
                x[dose] = self.variable_near(amount + direction * self.random_step(rng), amount);
            }
            Change::Transfer => {
                x[dose] = self.variable_near(amount - self.random_step(rng), amount);
                let freed = amount - self.amount_of(x[dose]);
                let before = self.amount_of(x[other]);
                x[other] = self.variable_near(before + freed, before);
            }
            Change::Swap => x.swap(dose, other),
            Change::Toggle if amount > 0.0 => x[dose] = 0.0,
            Change::Toggle => x[dose] = rng.random_range(self.given_from..1.0),
            Change::Block => {
                let level = if rng.random() { 0.0 } else { x[other] };
                x[random_run(doses, rng)].fill(level);
            }
            Change::Days => {
                let days = DAYS[rng.random_range(0..DAYS.len())];
                self.move_days(x, random_run(&self.shift_variables, rng), days);
            }
        }
    }

    fn random_kind_of_change(&self, rng: &mut Random) -> Change {
        let weight = |&(change, weight): &(Change, u32)| match change {
            Change::Days if self.drug.window == 0 => 0,
            _ => weight,
        };
        let chosen = WEIGHTS.choose_weighted(rng, weight);
        chosen.map_or(Change::Amount, |&(change, _)| change)
    }

    /// Within their windows.
    fn move_days(&self, x: &mut [f64], variables: Range<usize>, days: f64) {
        let half = self.one_day() / 2.0;
        for variable in &mut x[variables] {
            *variable = (*variable + days * self.one_day()).clamp(half, 1.0 - half);
        }
        self.snap_days(x);
    }

    fn amount_of(&self, variable: f64) -> f64 {
        self.rounded(self.smooth_amount(variable))
    }

    fn random_step(&self, rng: &mut Random) -> f64 {
        let Self { least, most, .. } = *self;
        let grain = self
            .drug
            .dose
            .finest_step()
            .unwrap_or((most - least) / GRAINS);
        if !self.amount_can_vary() {
            return most;
        }
        if self.takes_small_steps && rng.random() {
            return grain * libm::pow(SMALLEST_STEP, rng.random());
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

/// One of `variables`, perhaps with all before it or all after it.
fn random_run(variables: &Range<usize>, rng: &mut Random) -> Range<usize> {
    let one = rng.random_range(variables.clone());
    match rng.random_range(0..3) {
        0 => one..one + 1,
        1 => one..variables.end,
        _ => variables.start..one + 1,
    }
}
