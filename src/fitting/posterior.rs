//! Sampling the posterior by adaptive importance sampling.
//!
//! Draws are independent of each other, so they fill the solver's lanes and all cores, which a
//! Markov chain would not. Their weights also say how good the sample is.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::likelihood::Likelihood;
use super::proposal::Proposal;
use super::scoring::Laplace;
use crate::model::Precision;
use crate::model::Prediction;
use crate::numerics::weighted::effective_size;

/// The first sample is this much smaller than the main one, but has at least so many draws.
const EARLY_DIVISOR: usize = 4;
const MIN_EARLY: usize = 192;
/// The proposal is adapted again while a sample is worth less than this share of its draws.
const GOOD_EFFICIENCY: f64 = 0.2;
const MAX_ADAPTATIONS: usize = 4;
/// Draws are tried so many at a time, and the predictions of the first chunk are kept.
const CHUNK: usize = 512;
/// A draw with less than this share of the mean weight is not worth simulating again.
const NEGLIGIBLE: f64 = 1e-3;

/// Patients from the posterior, in no order.
#[derive(Debug, Default)]
pub struct Draws {
    pub whitened: Vec<Vec<f64>>,
    pub weights: Vec<f64>,
    /// For some of the first draws, a prediction of each observation.
    pub predictions: Vec<Vec<Prediction>>,
}

/// Two samples that have no draw in common.
#[derive(Debug)]
pub struct Posterior {
    /// What the proposal was adapted to. A search may use it.
    pub early: Draws,
    /// For all that is reported.
    pub main: Draws,
}

impl Posterior {
    /// The main sample is of `size` draws, less those without weight.
    pub fn sample(likelihood: &Likelihood, modes: &[Laplace], size: usize, seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut proposal = Proposal::around(modes, likelihood.directions());
        let early_size = (size / EARLY_DIVISOR).max(MIN_EARLY);
        let mut early = Draws::default();
        for _ in 0..MAX_ADAPTATIONS {
            early = Draws::from(&proposal, likelihood, early_size, &mut rng);
            proposal = proposal.adapted(&early.whitened, &early.weights);
            if early.effective_size() >= GOOD_EFFICIENCY * early_size as f64 {
                break;
            }
        }
        let mut main = Draws::from(&proposal, likelihood, size, &mut rng);
        for draws in [&mut early, &mut main] {
            draws.fall_back_on(likelihood, modes);
            for whitened in &mut draws.whitened {
                whitened.extend(
                    (0..likelihood.predictor.directions_to_come())
                        .map(|_| rng.sample::<f64, _>(StandardNormal)),
                );
            }
        }
        Self { early, main }
    }
}

impl Draws {
    fn from(
        proposal: &Proposal,
        likelihood: &Likelihood,
        size: usize,
        rng: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let pairs = (0..size / 2).map(|_| proposal.draw_pair(rng));
        let drawn: Vec<Vec<f64>> = pairs.flatten().collect();
        let mut log_weights = Vec::with_capacity(size);
        let mut predictions = Vec::new();
        for chunk in drawn.chunks(CHUNK) {
            for (whitened, trial) in chunk
                .iter()
                .zip(likelihood.try_all(chunk, Precision::Rough))
            {
                log_weights.push(-0.5 * trial.objective - proposal.log_density(whitened));
                if predictions.len() < CHUNK {
                    predictions.push(trial.predictions);
                }
            }
        }
        let largest = log_weights.iter().copied().fold(f64::MIN, f64::max);
        let weights: Vec<f64> = log_weights
            .iter()
            .map(|log_weight| libm::exp(log_weight - largest))
            .collect();
        let least = NEGLIGIBLE * weights.iter().sum::<f64>() / size as f64;

        let mut draws = Self::default();
        let mut predictions = predictions.into_iter();
        for (whitened, weight) in drawn.into_iter().zip(weights) {
            let of_draw = predictions.next();
            if weight > least {
                draws.whitened.push(whitened);
                draws.weights.push(weight);
                draws.predictions.extend(of_draw);
            }
        }
        draws
    }

    /// Where next to no draw could be solved, the mode stands alone, and the effective size says so.
    fn fall_back_on(&mut self, likelihood: &Likelihood, modes: &[Laplace]) {
        if !self.predictions.is_empty() {
            return;
        }
        let whitened = match modes.first() {
            Some(mode) => mode.whitened.as_slice().to_vec(),
            None => vec![0.0; likelihood.directions()],
        };
        *self = Self {
            predictions: vec![likelihood.try_precisely(&whitened).predictions],
            whitened: vec![whitened],
            weights: vec![1.0],
        };
    }

    pub fn effective_size(&self) -> f64 {
        effective_size(&self.weights)
    }
}
