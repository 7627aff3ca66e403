//! A short proof that a regimen is not safe: too many of a sample's frailest patients break a limit.
//!
//! Regimens near the edge of safety fail in much the same patients. Those who fail in a part of the
//! sample fail in the whole, so a refusal here is the verdict that the whole sample would give.

use super::sample::SafetySample;
use crate::model::GROUP;
use crate::numerics::weighted::rising_order;
use crate::planning::simulator::Simulator;

/// Patients are ranked by how they fare under so many regimens.
const RANKING_REGIMENS: usize = 3;
/// So many patients are tried at a time.
const STAGE: usize = 2 * GROUP;
/// The proof is given up when a smaller share of a stage fails.
const LEAST_FAILING: f64 = 0.05;

pub struct Frailest {
    /// The frailest first.
    sample: SafetySample,
    /// The weight of the patients who may break a limit.
    tolerated: f64,
}

impl Frailest {
    /// Ranks the sample under some of the regimens that it has `refused`, if there are any.
    pub fn of(simulator: &Simulator, sample: &SafetySample, refused: &[&[f64]]) -> Option<Self> {
        if refused.is_empty() {
            return None;
        }
        let spacing = refused.len().div_ceil(RANKING_REGIMENS);
        let regimens: Vec<&[f64]> = refused.iter().copied().step_by(spacing).collect();
        let size = sample.patients.len();
        let mut sturdiness = vec![0.0; size];
        for outcomes in sample.outcomes(simulator, &regimens, 0..size) {
            let (ranked, _) = sample.ranked(&outcomes);
            for (rank, patient) in ranked.into_iter().rev().enumerate() {
                // By the logarithm, to be among the frailest under one regimen counts for much.
                sturdiness[patient] += (rank as f64).ln_1p();
            }
        }
        let total: f64 = sample.weights.iter().sum();
        Some(Self {
            sample: sample.reordered(&rising_order(&sturdiness)),
            tolerated: (1.0 - sample.needed_share(size)) * total,
        })
    }

    /// For each regimen, whether it is proven unsafe. The others may still be.
    pub fn refuse(&self, simulator: &Simulator, regimens: &[&[f64]]) -> Vec<bool> {
        /// A sum that only rounding puts above what is tolerated proves nothing.
        const ROUNDING: f64 = 1.0 + 1e-9;
        let weights = &self.sample.weights;
        let mut failing = vec![0.0; regimens.len()];
        let is_refused = |failing: f64| failing > ROUNDING * self.tolerated;
        let mut in_doubt: Vec<usize> = (0..regimens.len()).collect();
        for first in (0..weights.len()).step_by(STAGE) {
            if in_doubt.is_empty() {
                break;
            }
            let stage = first..weights.len().min(first + STAGE);
            let weights = &weights[stage.clone()];
            let running: Vec<&[f64]> = in_doubt.iter().map(|&index| regimens[index]).collect();
            let outcomes = self.sample.outcomes(simulator, &running, stage);
            let least = LEAST_FAILING * weights.iter().sum::<f64>();
            for (index, outcomes) in std::mem::take(&mut in_doubt).into_iter().zip(outcomes) {
                let weighted = outcomes.iter().zip(weights);
                let failed = weighted.filter(|(outcome, _)| outcome.constraint_ratio > 1.0);
                let more: f64 = failed.map(|(_, weight)| weight).sum();
                failing[index] += more;
                if more >= least && !is_refused(failing[index]) {
                    in_doubt.push(index);
                }
            }
        }
        failing.into_iter().map(is_refused).collect()
    }
}
