//! One patient who stands in for a share of a cohort.
//!
//! A share is not smooth, and takes many simulations. The surrogate is the mean of those who only
//! just keep the limits or only just miss them, shifted so that it agrees with the whole sample on
//! one regimen.

use super::sample::SafetySample;
use crate::model::{Batch, Evaluator, Limit, Patient, Task};
use crate::planning::encoding::{Amounts, Encoding};
use crate::planning::simulator::Simulator;

/// It is made of one in so many patients on either side of the last that is needed.
const BAND: usize = 60;

pub struct Surrogate {
    pub evaluator: Box<dyn Evaluator>,
    /// For each group of limits. Only the one that binds is shifted.
    shifts: Vec<f64>,
}

impl Surrogate {
    /// Exact for the regimen with these amounts in its slots.
    pub fn at(simulator: &Simulator, sample: &SafetySample, amounts: &[f64]) -> Self {
        let description = simulator.description;
        let everyone = 0..sample.patients.len();
        let outcomes = sample.outcomes(simulator, &[amounts], everyone).concat();
        let (ranked, edge) = sample.ranked(&outcomes);
        let band = (ranked.len() / BAND).min(ranked.len() - 1 - edge).min(edge);
        let around = ranked[edge - band..=edge + band].iter();
        let around: Vec<&Patient> = around.map(|&index| &sample.patients[index]).collect();
        let patient = Patient::mean(&around, &description.parameters);
        let evaluator = simulator.typical.for_patients(&[patient]).remove(0);

        let mut batch = simulator.batch();
        batch.give_all(amounts);
        evaluator.evaluate(Task::Limits, &mut batch);
        let ratio = |limit: &Limit| {
            Some((
                limit.group?,
                limit.constraint_ratio(batch.figures[limit.figure.0][0]),
            ))
        };
        let ratios = description.limits.iter().filter_map(ratio);
        let mut shifts = vec![0.0; description.limit_groups.len()];
        let binding = ratios.filter(|(_, ratio)| !ratio.is_nan());
        if let Some((group, ratio)) = binding.max_by(|a, b| a.1.total_cmp(&b.1)) {
            let shift = (outcomes[ranked[edge]].constraint_ratio / ratio).ln();
            // Where so many fail that the edge is among them, the surrogate speaks for itself.
            shifts[group] = if shift.abs() < 1.0 { shift } else { 0.0 };
        }
        Self { evaluator, shifts }
    }

    /// Before any regimen is known, it is fitted to even doses at the edge of the limits.
    pub fn for_search(simulator: &Simulator, sample: &SafetySample, encoding: &Encoding) -> Self {
        let amounts = first_refused(simulator, encoding, &*simulator.typical);
        let rough = Self::at(simulator, sample, &amounts);
        let amounts = first_refused(simulator, encoding, &*rough.evaluator);
        Self::at(simulator, sample, &amounts)
    }

    pub fn simulate(&self, batch: &mut Batch) {
        self.evaluator.evaluate(Task::Limits, batch);
    }

    /// What is added to the excess of a limit of this group.
    pub fn shift(&self, group: usize) -> f64 {
        self.shifts[group]
    }

    /// How far the regimen in one lane of its batch is from being safe. Negative if it is.
    pub fn excess(&self, simulator: &Simulator, batch: &Batch, lane: usize) -> f64 {
        if batch.failed[lane] {
            return f64::MAX;
        }
        let excess = |limit: &Limit| {
            Some(limit.excess(batch.figures[limit.figure.0][lane]) + self.shift(limit.group?))
        };
        let limits = simulator.description.limits.iter();
        limits.filter_map(excess).fold(f64::MIN, f64::max)
    }
}

/// The even doses just above the largest that keep the limits, or else the nearest to keeping them.
fn first_refused(
    simulator: &Simulator,
    encoding: &Encoding,
    evaluator: &dyn Evaluator,
) -> Vec<f64> {
    let last = simulator.width() - 1;
    let even = |lane: usize| vec![lane as f64 / last as f64; encoding.variables()];
    let points: Vec<Vec<f64>> = (0..=last).map(even).collect();
    let mut batch = simulator.batch();
    encoding.fill(&points, Amounts::Real, &mut batch.amounts);
    evaluator.evaluate(Task::Limits, &mut batch);
    let ratio = |lane: usize| simulator.constraint_ratio(&batch, lane);
    let lane = match (0..=last).rfind(|&lane| ratio(lane) <= 1.0) {
        Some(kept) => last.min(kept + 1),
        None => (0..=last)
            .min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))
            .unwrap_or(0),
    };
    encoding.slotted(&points[lane])
}
