//! What fitting needs of a model: its endpoints in one real patient, for any values of the etas.
//!
//! A patient is given by their *whitened etas*: the etas on axes along which the population is
//! standard normal.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use super::{Drug, History, Infusion, Observation, Patient, Population, Prediction};

/// A model with one patient's doses and covariates so far.
pub trait Predictor: Debug + Send + Sync + RefUnwindSafe {
    fn etas(&self) -> &[Eta];

    fn population(&self) -> &Population;

    /// How many more whitened etas a patient may have, for the cycles to come. Any that are left out are 0.
    fn directions_to_come(&self) -> usize;

    fn endpoints(&self) -> &[Endpoint];

    fn drugs(&self) -> &[Drug];

    fn history(&self) -> &History;

    /// On the clock of the data, in the model's unit.
    fn time_of(&self, observation: &Observation) -> f64;

    /// Whether the model's unit of time is known. If not, each unit counts as a day.
    fn has_days(&self) -> bool;

    /// Of simulating one patient up to `day`, as [`Evaluator::cost`](super::Evaluator::cost) counts.
    fn cost_until(&self, day: f64) -> f64;

    /// The patient as a cohort has them.
    fn patient(&self, whitened: &[f64]) -> Patient;

    /// Each of the model's constants that depends on an eta, with its value now.
    fn parameters(&self, whitened: &[f64]) -> Vec<(String, f64)>;

    fn sampling_of(&self, observations: &[Observation]) -> Box<dyn Sampling + '_>;

    /// After the history and the doses of `plan`. `wanted` are days, each with the place of an
    /// endpoint.
    fn sampling(&self, wanted: Vec<(f64, usize)>, plan: &[Infusion]) -> Box<dyn Sampling + '_>;

    /// Why the typical patient cannot be solved up to these observations, if the solver knows.
    fn failure(&self, observations: &[Observation]) -> Option<String>;

    /// Makes [`Precision::Rough`] as cheap as these observations allow in most of `patients`.
    fn take_shortcut(&mut self, observations: &[Observation], patients: &[Vec<f64>]);

    fn unwhitened(&self, whitened: &[f64]) -> Vec<f64> {
        self.population().etas(&means(self.etas()), whitened)
    }

    fn whitened(&self, etas: &[f64]) -> Vec<f64> {
        self.population().whitened(&means(self.etas()), etas)
    }
}

fn means(etas: &[Eta]) -> Vec<f64> {
    etas.iter().map(|eta| eta.mean).collect()
}

/// Some days on which some endpoints are wanted.
pub trait Sampling: Sync {
    /// For each patient, all of those. None if the model cannot be solved for that patient.
    fn predict(&self, patients: &[Vec<f64>], precision: Precision) -> Vec<Option<Vec<Prediction>>>;
}

#[derive(Clone, Copy)]
pub enum Precision {
    /// For a mode as it is reported.
    Fine,
    /// For any doses and days.
    Usual,
    /// For exploring and sampling what explains the observations.
    Rough,
}

/// A random effect, with its distribution in the population.
#[derive(Debug)]
pub struct Eta {
    pub name: String,
    pub mean: f64,
    pub standard_deviation: f64,
}

/// What can be observed, and which residual errors it has in the typical patient.
#[derive(Debug)]
#[expect(clippy::struct_excessive_bools, reason = "each is a fact of its own")]
pub struct Endpoint {
    pub name: String,
    pub is_log_normal: bool,
    pub has_additive_error: bool,
    pub has_proportional_error: bool,
    /// Whether the model gives the likelihood of a measurement, and no prediction of it.
    pub is_likelihood: bool,
    /// If it is a logarithm, the place of the endpoint that it is the logarithm of.
    pub antilog: Option<usize>,
}
