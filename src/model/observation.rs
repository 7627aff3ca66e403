//! A measurement of a real patient, and what a model expects of it.

use serde::{Deserialize, Serialize};

use super::Turn;
use crate::number::trimmed;

#[derive(Clone, Copy, Debug)]
pub struct Observation {
    /// In the scenario's days.
    pub day: f64,
    /// Its place among the model's endpoints.
    pub endpoint: usize,
    /// The limit, if it is censored.
    pub value: f64,
    pub censoring: Option<Censoring>,
    /// A value that no measurement can pass, such as 0 for a concentration.
    pub truncation: Option<f64>,
    pub turn: Turn,
    /// Whether a fit takes it into account. Any other is only forecast.
    pub is_used: bool,
    /// In the file that it came from.
    pub line: usize,
}

/// On which side of its limit a value lies that could not be measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Censoring {
    Below,
    Above,
}

impl Censoring {
    /// A measurement, after the sign of any censoring.
    pub fn shown(value: f64, censoring: Option<Self>) -> String {
        let sign = match censoring {
            Some(Self::Below) => "<",
            Some(Self::Above) => ">",
            None => "",
        };
        format!("{sign}{}", trimmed(value, 4))
    }
}

/// The distribution of a measurement in one patient: normal, on a scale of its own.
#[derive(Clone, Copy, Debug)]
pub struct Prediction {
    /// The model's value, without any error.
    pub value: f64,
    /// Of the residual error, on that scale.
    pub variance: f64,
    pub is_log_normal: bool,
    /// Minus twice the logarithm of the measurement's likelihood, if the model states that itself.
    /// There is no such distribution then.
    pub misfit: Option<f64>,
}

impl Prediction {
    /// A value on the scale on which the error is normal.
    pub fn scaled(&self, value: f64) -> f64 {
        if self.is_log_normal {
            libm::log(value.max(f64::MIN_POSITIVE))
        } else {
            value
        }
    }

    pub fn unscaled(&self, scaled: f64) -> f64 {
        if self.is_log_normal {
            libm::exp(scaled)
        } else {
            scaled
        }
    }

    pub fn mean(&self) -> f64 {
        self.scaled(self.value)
    }

    /// By how many standard deviations `value` is above it.
    pub fn residual(&self, value: f64) -> f64 {
        (self.scaled(value) - self.mean()) / self.variance.sqrt()
    }
}
