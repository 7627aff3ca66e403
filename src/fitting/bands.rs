//! The course of each endpoint in many patients, as a band. It is of the true values, without the
//! error of measuring them.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::model::Infusion;
use crate::model::{Precision, Predictor};
use crate::numerics::statistics::quantiles;

/// About so many days are drawn.
const DAYS: usize = 160;
const SHARES: [f64; 3] = [0.05, 0.5, 0.95];

#[derive(Clone, Debug)]
pub struct Band {
    pub days: Vec<f64>,
    /// On each, the 5th, 50th and 95th percentiles.
    pub spreads: Vec<[f64; 3]>,
}

/// The whitened etas of some patients who are drawn from the population.
pub fn population(directions: usize, count: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let patient = |_| {
        (0..directions)
            .map(|_| rng.sample(StandardNormal))
            .collect()
    };
    (0..count).map(patient).collect()
}

/// From the model's initial state to the day `until`.
pub fn of(
    predictor: &dyn Predictor,
    patients: &[Vec<f64>],
    plan: &[Infusion],
    until: f64,
) -> Vec<Band> {
    let history = predictor.history();
    let span = until - history.start;
    let mut days: Vec<f64> = (0..=DAYS)
        .map(|step| history.start + span * step as f64 / DAYS as f64)
        .collect();
    days.push(history.now.min(until));
    days.sort_by(f64::total_cmp);
    days.dedup();

    let endpoints = predictor.endpoints().len();
    let mut wanted = Vec::new();
    for endpoint in 0..endpoints {
        wanted.extend(days.iter().map(|&day| (day, endpoint)));
    }
    let sampling = predictor.sampling(wanted, plan);
    let courses = sampling.predict(patients, Precision::Usual);
    let courses: Vec<_> = courses.into_iter().flatten().collect();
    let band = |endpoint: usize| {
        let spread = |day: usize| {
            let place = endpoint * days.len() + day;
            let mut values: Vec<f64> = courses.iter().map(|course| course[place].value).collect();
            values.retain(|value| value.is_finite());
            quantiles(&mut values, SHARES)
        };
        Band {
            days: days.clone(),
            spreads: (0..days.len()).map(spread).collect(),
        }
    };
    (0..endpoints).map(band).collect()
}
