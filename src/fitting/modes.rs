//! Finding the modes of the posterior.
//!
//! The mode that is nearest to the typical patient need not be the best: a marrow that oscillates
//! can match the counts in more than one rhythm. So many patients are screened, and descents start
//! from the best of them that are well apart.

use nalgebra::DVector;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::likelihood::Likelihood;
use super::scoring::{Laplace, descend};
use crate::model::Precision;
use crate::numerics::weighted::rising_order;

/// Patients are screened for each direction, within these bounds in all.
const SCREENED_PER_DIRECTION: usize = 128;
const MAX_SCREENED: usize = 512;
/// They are drawn from a population that is so many times as wide as the real one.
const SCREENING_WIDTH: f64 = 1.5;
/// With the typical patient.
const STARTS: usize = 16;
/// In whitened etas.
const LEAST_DISTANCE_OF_STARTS: f64 = 1.5;
/// A descent stops when a step promises less than this of the objective.
const ROUGH_GAIN: f64 = 0.01;
const PRECISE_GAIN: f64 = 1e-6;
/// A mode that is this much worse than the best has too little weight to matter.
const NEGLIGIBLE: f64 = 12.0;
/// One that is within this of the best may prove better once it is polished.
const CONTENDING: f64 = 0.6;
/// The mode follows from the data alone, so no seed of the user's comes into it.
const SEED: u64 = 1;

/// The maximum a posteriori (MAP) estimate: the best mode, as it is saved.
#[derive(Clone, Debug)]
pub struct MapEstimate {
    pub etas: Vec<f64>,
    pub objective: f64,
}

/// The modes that matter, the best first. There are none if the model cannot be solved.
pub fn modes(likelihood: &Likelihood) -> Vec<Laplace> {
    let descents = descend(likelihood, starts(likelihood), Precision::Rough, ROUGH_GAIN);
    let Some(best) = descents.first().map(|descent| descent.laplace.objective) else {
        return Vec::new();
    };
    let mut contenders = Vec::new();
    let mut others = Vec::new();
    for descent in descents {
        if descent.laplace.objective <= best + CONTENDING {
            contenders.push(descent.laplace.whitened);
        } else if descent.has_settled && descent.laplace.objective <= best + NEGLIGIBLE {
            others.push(descent.laplace);
        }
    }
    let polished = descend(likelihood, contenders, Precision::Fine, PRECISE_GAIN);
    let polished = polished.into_iter().map(|descent| descent.laplace);
    polished.chain(others).collect()
}

fn starts(likelihood: &Likelihood) -> Vec<DVector<f64>> {
    let n = likelihood.directions();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(SEED);
    let mut screened = Vec::new();
    for _ in 0..(SCREENED_PER_DIRECTION * n).min(MAX_SCREENED) {
        let deviation = |_| SCREENING_WIDTH * rng.sample::<f64, _>(StandardNormal);
        screened.push((0..n).map(deviation).collect::<Vec<f64>>());
    }
    let trials = likelihood.try_all(&screened, Precision::Rough);
    let objectives: Vec<f64> = trials.iter().map(|trial| trial.objective).collect();

    let mut starts = vec![DVector::zeros(n)];
    for index in rising_order(&objectives) {
        let start = DVector::from_column_slice(&screened[index]);
        let is_apart = |other: &DVector<f64>| (other - &start).norm() >= LEAST_DISTANCE_OF_STARTS;
        if starts.len() < STARTS && objectives[index].is_finite() && starts.iter().all(is_apart) {
            starts.push(start);
        }
    }
    starts
}
