//! From a point of the unit box, in which the search moves, to doses that can be given.

mod blend;
mod crossover;
mod drug;
mod lattice;
mod mutation;
mod rounding;

use std::ops::Range;

use crate::model::{Infusion, Rows};
use crate::scenario::Scenario;
use crate::search::Random;
use drug::DrugCoding;

/// How far above nothing a drug's first dose is kept by a local solver.
const TRACE: f64 = 1e-6;

/// One variable for each dose's amount, drug by drug, and then one for each day that may move.
pub struct Encoding {
    /// Every dose that can occur, at its largest: what an evaluator is made ready for.
    pub slots: Vec<Infusion>,
    codings: Vec<DrugCoding>,
    first_dose_matters: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Amounts {
    /// Rounded to the drug's step, as they are given.
    Real,
    /// Not rounded, so that the refinement can take differences.
    Smooth,
}

impl Encoding {
    pub fn new(scenario: &Scenario) -> Self {
        let slots = scenario.slots();
        let first_slot_of = |drug: usize| slots.partition_point(|slot| slot.drug < drug);
        let last_day = scenario.treatment().last_day;
        let mut next_amount = 0;
        let mut next_shift = scenario.dose_count();
        let mut codings = Vec::new();
        for (index, drug) in scenario.drugs().iter().enumerate() {
            let drug_slots = first_slot_of(index)..first_slot_of(index + 1);
            let mut coding = DrugCoding::new(drug, last_day, next_amount, next_shift, drug_slots);
            coding.takes_small_steps = scenario.description().has_cusps && !drug.dose.is_round();
            next_amount = coding.amount_variables.end;
            next_shift = coding.shift_variables.end;
            codings.push(coding);
        }
        Self {
            slots,
            codings,
            first_dose_matters: scenario.description().first_dose_matters,
        }
    }

    /// How many variables a point has.
    pub fn variables(&self) -> usize {
        self.groups().last().map_or(0, |group| group.end)
    }

    /// The variables that belong together: each drug's amounts, and then each drug's shifts.
    pub fn groups(&self) -> Vec<Range<usize>> {
        let mut groups = Vec::new();
        for coding in &self.codings {
            groups.push(coding.amount_variables.clone());
        }
        for coding in &self.codings {
            groups.push(coding.shift_variables.clone());
        }
        groups.retain(|group| !group.is_empty());
        groups
    }

    /// Calls `give` with the slot and the amount of each dose.
    fn decode(&self, x: &[f64], amounts: Amounts, mut give: impl FnMut(usize, f64)) {
        for coding in &self.codings {
            let drug = &coding.drug;
            let drug_slots = &self.slots[coding.slots.clone()];
            let negligible = match amounts {
                Amounts::Real => coding.negligible(x),
                Amounts::Smooth => 0.0,
            };
            let mut earliest = drug.first_day;
            for (dose, &variable) in x[coding.amount_variables.clone()].iter().enumerate() {
                let smooth = coding.smooth_amount(variable);
                let amount = match amounts {
                    Amounts::Real if smooth < negligible => 0.0,
                    Amounts::Real => coding.rounded(smooth),
                    Amounts::Smooth => smooth,
                };
                let slot = if drug.window > 0 {
                    let day = coding.day(x, dose, earliest);
                    earliest = day + drug.min_gap;
                    drug_slots.partition_point(|slot| slot.day < day)
                } else {
                    dose
                };
                give(coding.slots.start + slot, amount);
            }
        }
    }

    pub fn infusions(&self, x: &[f64]) -> Vec<Infusion> {
        let mut infusions = Vec::with_capacity(x.len());
        self.decode(x, Amounts::Real, |slot, amount| {
            infusions.push(Infusion {
                amount,
                ..self.slots[slot]
            });
        });
        infusions
    }

    /// The doses with every variable at the same level.
    pub fn even(&self, level: f64) -> Vec<Infusion> {
        self.infusions(&vec![level; self.variables()])
    }

    /// Puts each point into its lane of `rows`, which has a row for each slot. They repeat to fill
    /// the lanes, so that no lane has further to go than theirs.
    pub fn fill(&self, points: &[impl AsRef<[f64]>], amounts: Amounts, rows: &mut Rows) {
        rows.values.fill(0.0);
        for (lane, x) in points.iter().cycle().take(rows.width()).enumerate() {
            self.decode(x.as_ref(), amounts, |slot, amount| {
                rows[slot][lane] = amount;
            });
        }
    }

    /// The amount in each slot.
    pub fn slotted(&self, x: &[f64]) -> Vec<f64> {
        let mut amounts = vec![0.0; self.slots.len()];
        self.decode(x, Amounts::Real, |slot, amount| amounts[slot] = amount);
        amounts
    }

    /// The gradient by the variables of `x`, given that by each slot's amount in one lane.
    pub fn gradient(&self, x: &[f64], by_amount: &Rows, lane: usize) -> Vec<f64> {
        let mut gradient = Vec::with_capacity(x.len());
        self.decode(x, Amounts::Smooth, |slot, _| {
            let coding = &self.codings[self.slots[slot].drug];
            let derivative = by_amount[slot][lane] * coding.amount_per_variable();
            gradient.push(if derivative.is_finite() {
                derivative
            } else {
                0.0
            });
        });
        gradient.resize(x.len(), 0.0);
        gradient
    }

    /// `x` with every dose moved `share` of the way to the least that is allowed.
    pub fn lessened(&self, x: &[f64], share: f64) -> Vec<f64> {
        let mut lessened = x.to_vec();
        for coding in &self.codings {
            for variable in &mut lessened[coding.amount_variables.clone()] {
                if share < 1.0 {
                    let above_least = (*variable - coding.given_from).max(0.0);
                    *variable -= share * above_least;
                } else {
                    // Doses are skipped only when lessening them has not been enough.
                    *variable = 0.0;
                }
            }
        }
        lessened
    }

    /// How far each variable of `x` can move smoothly. Days and skipped doses cannot move at all,
    /// nor can it change which dose is the first, where that matters.
    pub fn bounds(&self, x: &[f64]) -> Vec<[f64; 2]> {
        let mut bounds: Vec<[f64; 2]> = x.iter().map(|&fixed| [fixed, fixed]).collect();
        for coding in &self.codings {
            for index in coding.amount_variables.clone() {
                if coding.amount_can_vary() && x[index] >= coding.given_from {
                    bounds[index] = [coding.given_from, 1.0];
                }
            }
            if self.first_dose_matters && coding.smooth_amount(coding.given_from) == 0.0 {
                let doses = &coding.amount_variables;
                let first = coding.first_given(x).unwrap_or(doses.end);
                for index in doses.start..first {
                    bounds[index] = [x[index]; 2];
                }
                if first < doses.end {
                    bounds[first][0] = x[first].min(coding.given_from + TRACE);
                }
            }
        }
        bounds
    }

    /// Whether every amount is round or fixed, so that no variable moves smoothly.
    pub fn is_lattice(&self) -> bool {
        self.codings.iter().all(|coding| coding.levels().is_some())
    }

    /// How many points a lattice has. None for what is no lattice, or has too many to count.
    pub fn count_points(&self) -> Option<u64> {
        let mut count: u64 = 1;
        for coding in &self.codings {
            let amounts = coding.levels()? + usize::from(coding.drug.skippable);
            let choices = (amounts * coding.days_in_window()) as u64;
            count = count.checked_mul(choices.checked_pow(coding.drug.days.len() as u32)?)?;
        }
        Some(count)
    }

    /// One of those, by its number from 0. Neighbours in that order differ in their last doses.
    pub fn nth_point(&self, mut number: u64) -> Vec<f64> {
        let mut next_digit = |base: usize| {
            let digit = number % base as u64;
            number /= base as u64;
            digit as usize
        };
        let mut x = vec![0.0; self.variables()];
        for coding in &self.codings {
            let levels = coding.levels().unwrap_or(1);
            for variable in coding.amount_variables.clone().rev() {
                let level = next_digit(levels + usize::from(coding.drug.skippable));
                if level < levels {
                    x[variable] = coding.variable_at(level);
                }
            }
            for variable in coding.shift_variables.clone() {
                x[variable] = coding.shift_at(next_digit(coding.days_in_window()));
            }
        }
        x
    }

    /// The one point that stands for all with the doses of `x`.
    pub fn snapped(&self, x: &[f64]) -> Vec<f64> {
        let mut snapped = x.to_vec();
        for coding in &self.codings {
            coding.snap(&mut snapped);
        }
        snapped
    }

    /// The points of a lattice that have another amount or another day for one dose of `x`.
    pub fn neighbours(&self, x: &[f64]) -> Vec<Vec<f64>> {
        let of_drugs = self.codings.iter().map(|coding| coding.neighbours(x));
        of_drugs.flatten().collect()
    }

    /// Whether a dose can be left out or moved. Either changes a regimen by a jump.
    pub fn has_jumps(&self) -> bool {
        let jumps =
            |coding: &DrugCoding| coding.smooth_amount(0.0) == 0.0 || coding.drug.window > 0;
        self.codings.iter().any(jumps)
    }

    /// A point a few random changes away.
    pub fn mutated(&self, x: &[f64], rng: &mut Random) -> Vec<f64> {
        mutation::mutated(&self.codings, x, rng)
    }

    /// `x` with the doses of `donor` in a random stretch of days.
    pub fn crossed(&self, x: &[f64], donor: &[f64], rng: &mut Random) -> Vec<f64> {
        crossover::crossed(&self.codings, x, donor, rng)
    }

    /// The share `share` of the way from one point to another.
    pub fn blended(&self, from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
        blend::blended(&self.codings, from, to, share)
    }

    /// Points around `x` whose amounts can be given.
    pub fn roundings(&self, mut x: Vec<f64>) -> Vec<Vec<f64>> {
        for coding in &self.codings {
            let negligible = coding.negligible(&x);
            for variable in &mut x[coding.amount_variables.clone()] {
                if coding.smooth_amount(*variable) < negligible {
                    *variable = variable.min(coding.given_from);
                }
            }
        }
        rounding::roundings(&self.codings, x)
    }
}
