//! Going down the objective to the nearest mode, by Fisher scoring with Marquardt's damping.
//!
//! The expected information needs only first derivatives and is never indefinite. Where the model
//! fits badly it misjudges the curvature, which the last step's secant then corrects.
//!
//! Descents go in step with each other, so that their differences fill the solver's lanes.

use nalgebra::{DMatrix, DVector};

use super::likelihood::{Likelihood, Trial, informativeness};
use crate::model::Precision;
use crate::numerics::bfgs;

/// The step of a forward difference, in whitened etas.
const DIFFERENCE: f64 = 1e-6;
const LONGEST_STEP: f64 = 1.5;
const MAX_ITERATIONS: usize = 60;
/// After a step that failed, the damping is at least this, and grows by this factor.
const FIRST_DAMPING: f64 = 0.5;
const DAMPING_FACTOR: f64 = 4.0;
/// Two descents that are this near, in squared standard deviations, end at the same mode.
const SAME_BASIN: f64 = 1.0;

/// The Laplace approximation: the objective around one patient, to the second order.
#[derive(Clone, Debug)]
pub struct Laplace {
    pub whitened: DVector<f64>,
    pub objective: f64,
    gradient: DVector<f64>,
    /// Half the expected Hessian: the inverse of the posterior's covariance, were that normal.
    pub information: DMatrix<f64>,
}

impl Laplace {
    /// `trials` are of the patient, and of a small move in each direction. None if any failed.
    fn new(likelihood: &Likelihood, whitened: DVector<f64>, trials: &[Trial]) -> Option<Self> {
        if trials.iter().any(|trial| !trial.objective.is_finite()) {
            return None;
        }
        let (here, moved) = trials.split_first()?;
        let n = moved.len();
        let gradient_of = |of: &dyn Fn(&Trial) -> f64| {
            DVector::from_fn(n, |axis, _| (of(&moved[axis]) - of(here)) / DIFFERENCE)
        };
        let mut information = DMatrix::identity(n, n);
        for (place, observation) in likelihood.observations.iter().enumerate() {
            let prediction = &here.predictions[place];
            if prediction.misfit.is_some() {
                // The square of the score stands in for its expectation (Berndt et al. 1974).
                let score =
                    gradient_of(&|trial| -0.5 * trial.predictions[place].misfit.unwrap_or(0.0));
                information.ger(f64::from(observation.is_used), &score, &score, 1.0);
                continue;
            }
            let weight = informativeness(observation, prediction) / prediction.variance;
            let of_mean = gradient_of(&|trial| trial.predictions[place].mean());
            let of_variance = gradient_of(&|trial| trial.predictions[place].variance);
            information.ger(weight, &of_mean, &of_mean, 1.0);
            let weight = 0.5 * weight / prediction.variance;
            information.ger(weight, &of_variance, &of_variance, 1.0);
        }
        // A forward difference is off by half a step's curvature, which a very precise measurement makes large.
        let gradient = gradient_of(&|trial| trial.objective) - information.diagonal() * DIFFERENCE;
        information
            .iter()
            .all(|entry| entry.is_finite())
            .then_some(Self {
                whitened,
                objective: here.objective,
                gradient,
                information,
            })
    }

    /// The squared distance to another patient, in this approximation's standard deviations.
    pub fn distance_to(&self, other: &Self) -> f64 {
        let apart = &other.whitened - &self.whitened;
        apart.dot(&(&self.information * &apart))
    }
}

fn approximations_at(
    likelihood: &Likelihood,
    places: Vec<DVector<f64>>,
    precision: Precision,
) -> Vec<Option<Laplace>> {
    let n = likelihood.directions();
    let mut patients = Vec::new();
    for place in &places {
        patients.push(place.as_slice().to_vec());
        for axis in 0..n {
            let mut moved = place.as_slice().to_vec();
            moved[axis] += DIFFERENCE;
            patients.push(moved);
        }
    }
    let trials = likelihood.try_all(&patients, precision);
    let laplace = |(place, trials)| Laplace::new(likelihood, place, trials);
    places
        .into_iter()
        .zip(trials.chunks(n + 1))
        .map(laplace)
        .collect()
}

pub struct FisherScoring {
    pub laplace: Laplace,
    /// The approximation's information, corrected along the last step.
    curvature: DMatrix<f64>,
    damping: f64,
    /// Whether it has come to rest, rather than run out of iterations.
    pub has_settled: bool,
}

impl FisherScoring {
    fn from(laplace: Laplace) -> Self {
        Self {
            curvature: laplace.information.clone(),
            laplace,
            damping: 0.0,
            has_settled: false,
        }
    }

    /// Where to try next, unless that promises less than `least_gain`.
    fn next_place(&self, least_gain: f64) -> Option<DVector<f64>> {
        let mut damped = self.curvature.clone();
        damped.set_diagonal(&(self.curvature.diagonal() * (1.0 + self.damping)));
        let step = damped.cholesky()?.solve(&self.laplace.gradient) * -0.5;
        let step = step.cap_magnitude(LONGEST_STEP);
        let gain = -0.5 * self.laplace.gradient.dot(&step);
        (gain > least_gain).then(|| &self.laplace.whitened + step)
    }

    fn take(&mut self, tried: Option<Laplace>) {
        let Some(next) = tried.filter(|next| next.objective < self.laplace.objective) else {
            self.damping = (DAMPING_FACTOR * self.damping).max(FIRST_DAMPING);
            return;
        };
        let step = &next.whitened - &self.laplace.whitened;
        let change = (&next.gradient - &self.laplace.gradient) * 0.5;
        self.curvature = next.information.clone();
        bfgs::update(
            self.curvature.as_mut_slice(),
            step.as_slice(),
            change.as_slice(),
        );
        self.damping /= DAMPING_FACTOR * DAMPING_FACTOR;
        self.laplace = next;
    }
}

/// The distinct ends of descents from `starts`, the best first.
pub fn descend(
    likelihood: &Likelihood,
    starts: Vec<DVector<f64>>,
    precision: Precision,
    least_gain: f64,
) -> Vec<FisherScoring> {
    let approximations = approximations_at(likelihood, starts, precision).into_iter();
    let mut descents: Vec<FisherScoring> =
        approximations.flatten().map(FisherScoring::from).collect();
    for _ in 0..MAX_ITERATIONS {
        descents = distinct(descents);
        let mut moving = Vec::new();
        let mut places = Vec::new();
        for descent in descents.iter_mut().filter(|descent| !descent.has_settled) {
            match descent.next_place(least_gain) {
                Some(place) => {
                    places.push(place);
                    moving.push(descent);
                }
                None => descent.has_settled = true,
            }
        }
        if moving.is_empty() {
            break;
        }
        for (descent, tried) in moving
            .into_iter()
            .zip(approximations_at(likelihood, places, precision))
        {
            descent.take(tried);
        }
    }
    distinct(descents)
}

/// From the best down, without those that follow a better one into its basin.
fn distinct(mut descents: Vec<FisherScoring>) -> Vec<FisherScoring> {
    descents.sort_by(|a, b| a.laplace.objective.total_cmp(&b.laplace.objective));
    let mut kept: Vec<FisherScoring> = Vec::new();
    for descent in descents {
        let is_apart =
            |better: &FisherScoring| better.laplace.distance_to(&descent.laplace) > SAME_BASIN;
        if kept.iter().all(is_apart) {
            kept.push(descent);
        }
    }
    kept
}
