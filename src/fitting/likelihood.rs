//! How well some etas explain a patient's measurements.

use crate::model::{Censoring, Observation, Prediction};
use crate::model::{Precision, Predictor, Sampling};
use crate::numerics::normal;

pub struct Likelihood<'a> {
    pub predictor: &'a dyn Predictor,
    pub observations: &'a [Observation],
    sampling: Box<dyn Sampling + 'a>,
}

/// A patient who has been tried.
#[derive(Clone, Debug)]
pub struct Trial {
    /// Minus twice the logarithm of the posterior's density, but for a constant. Infinite if the
    /// model cannot be solved, and there are then no predictions.
    pub objective: f64,
    /// One for each observation, used or not.
    pub predictions: Vec<Prediction>,
}

impl<'a> Likelihood<'a> {
    pub fn new(predictor: &'a dyn Predictor, observations: &'a [Observation]) -> Self {
        Self {
            predictor,
            observations,
            sampling: predictor.sampling_of(observations),
        }
    }

    pub fn directions(&self) -> usize {
        self.predictor.population().directions()
    }

    /// Each patient is given by their whitened etas.
    pub fn try_all(&self, patients: &[Vec<f64>], precision: Precision) -> Vec<Trial> {
        let predicted = self.sampling.predict(patients, precision);
        let trial = |(whitened, predictions): (&Vec<f64>, Option<Vec<Prediction>>)| Trial {
            objective: match &predictions {
                Some(predictions) => self.objective(whitened, predictions),
                None => f64::INFINITY,
            },
            predictions: predictions.unwrap_or_default(),
        };
        patients.iter().zip(predicted).map(trial).collect()
    }

    pub fn try_precisely(&self, whitened: &[f64]) -> Trial {
        self.try_all(&[whitened.to_vec()], Precision::Fine)
            .remove(0)
    }

    fn objective(&self, whitened: &[f64], predictions: &[Prediction]) -> f64 {
        let mut objective: f64 = whitened.iter().map(|z| z * z).sum();
        for (observation, prediction) in self.observations.iter().zip(predictions) {
            if observation.is_used {
                objective += misfit(observation, prediction);
            }
        }
        objective
    }
}

/// A censored value counts by the probability of lying beyond its limit: method M3 of Beal (J
/// Pharmacokinet Pharmacodyn 2001, 28:481). With a truncation, the error's distribution is cut off
/// there, which is his M2 for a measured value and M4 for a censored one.
fn misfit(observation: &Observation, prediction: &Prediction) -> f64 {
    if let Some(stated) = prediction.misfit {
        return stated;
    }
    let room = room_beyond_limit(observation, prediction);
    let measured = prediction.residual(observation.value).powi(2) + libm::log(prediction.variance);
    let Some(truncation) = observation.truncation else {
        return room.map_or(measured, |room| -2.0 * normal::log_share_below(room));
    };
    // Mirrored if need be, so that what is cut off lies below.
    let side = if truncation <= observation.value {
        1.0
    } else {
        -1.0
    };
    let cut = side * prediction.residual(truncation);
    let kept = normal::log_share_below(-cut);
    room.map_or(measured, |room| -2.0 * normal::log_share_between(cut, room)) + 2.0 * kept
}

/// For a censored value: by how many standard deviations the prediction is on its side.
fn room_beyond_limit(observation: &Observation, prediction: &Prediction) -> Option<f64> {
    let residual = prediction.residual(observation.value);
    match observation.censoring? {
        Censoring::Below => Some(residual),
        Censoring::Above => Some(-residual),
    }
}

/// How much an observation says about its prediction, from 0 to 1. A censored one says nothing
/// once the prediction is well beyond its limit.
pub fn informativeness(observation: &Observation, prediction: &Prediction) -> f64 {
    if !observation.is_used {
        return 0.0;
    }
    let Some(room) = room_beyond_limit(observation, prediction) else {
        return 1.0;
    };
    let hazard = libm::exp(normal::log_density(room) - normal::log_share_below(room));
    (hazard * (hazard + room)).clamp(0.0, 1.0)
}
