//! How well the model would have forecast this patient: fitted to the first half of their
//! measurements, and held against the second.

use serde::Serialize;

use super::likelihood::Likelihood;
use super::modes::modes;
use crate::files::printable;
use crate::model::{Observation, Prediction};
use crate::number::short;
use crate::numerics::statistics::quantile;
use crate::numerics::weighted;

/// With fewer measurements to forecast, or to forecast from, a comparison says nothing.
const LEAST_ON_EACH_SIDE: usize = 2;
/// A true model loses to the earlier mean in up to half of its patients, by chance. So a forecast
/// is called poor only from so many measurements, at this ratio of errors, and at this t.
const LEAST_TO_JUDGE: usize = 5;
const POOR_RATIO: f64 = 1.1;
const POOR_T: f64 = 2.5;

/// For one output. The errors are medians of absolute differences, in its unit.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Backtest {
    pub output: String,
    /// How many of its measurements were fitted, and how many forecast.
    pub fitted: usize,
    pub forecast: usize,
    /// Of the fitted patient, the typical one, and the mean of the first half carried forward.
    pub model_error: f64,
    pub population_error: f64,
    pub naive_error: f64,
    /// For each measurement that was forecast, those three errors.
    #[serde(skip)]
    errors: Vec<[f64; 3]>,
}

impl Backtest {
    fn new(output: String, fitted: usize, errors: Vec<[f64; 3]>) -> Self {
        let median_of = |kind: usize| {
            let mut of_kind: Vec<f64> = errors.iter().map(|of_kinds| of_kinds[kind]).collect();
            quantile(&mut of_kind, 0.5)
        };
        Self {
            output,
            fitted,
            forecast: errors.len(),
            model_error: median_of(0),
            population_error: median_of(1),
            naive_error: median_of(2),
            errors,
        }
    }

    /// Whether the model forecasts clearly worse than the earlier mean: by a margin that matters,
    /// and by more than chance explains in a paired t-test of the absolute errors.
    pub fn is_poor(&self) -> bool {
        let excesses: Vec<f64> = self
            .errors
            .iter()
            .map(|[model, _, naive]| model - naive)
            .collect();
        let weights = vec![1.0; excesses.len()];
        let spread = weighted::standard_deviation(&excesses, &weights);
        let standard_error = spread / (excesses.len() as f64 - 1.0).sqrt();
        self.forecast >= LEAST_TO_JUDGE
            && self.model_error > POOR_RATIO * self.naive_error
            && weighted::mean(&excesses, &weights) > POOR_T * standard_error
    }

    /// If it is poor. `whose` measurements they are comes before the output's name.
    pub fn warning(&self, whose: &str) -> Option<String> {
        self.is_poor().then(|| {
            format!(
                "The model forecasts {whose} {} worse than their own earlier mean does: a median \
                 error of {} against {}.",
                printable(&self.output),
                short(self.model_error),
                short(self.naive_error)
            )
        })
    }

    /// Those of several patients together, output by output.
    pub fn pooled<'a>(all: impl Iterator<Item = &'a Self>) -> Vec<Self> {
        let mut all: Vec<&Self> = all.collect();
        all.sort_by_key(|backtest| &backtest.output);
        let pool = |same: &[&Self]| {
            let fitted = same.iter().map(|backtest| backtest.fitted).sum();
            let errors = same
                .iter()
                .flat_map(|backtest| backtest.errors.clone())
                .collect();
            Self::new(same[0].output.clone(), fitted, errors)
        };
        all.chunk_by(|a, b| a.output == b.output)
            .map(pool)
            .collect()
    }
}

/// One for each output that has measurements enough. `population` predicts each observation.
pub fn backtests(whole: &Likelihood, population: &[Prediction]) -> Vec<Backtest> {
    let mut first_half = whole.observations.to_vec();
    first_half.retain(|observation| observation.is_used);
    let Some(last_day) = end_of_first_half(&first_half) else {
        return Vec::new();
    };
    first_half.retain(|observation| observation.day <= last_day);
    let found = modes(&Likelihood::new(whole.predictor, &first_half));
    let Some(mode) = found.first() else {
        return Vec::new();
    };
    let forecasts = whole.try_precisely(mode.whitened.as_slice()).predictions;

    let endpoints = whole.predictor.endpoints();
    let mut backtests = Vec::new();
    for (place, endpoint) in endpoints
        .iter()
        .enumerate()
        .filter(|(_, endpoint)| !endpoint.is_likelihood)
    {
        let is_of_endpoint =
            |observation: &Observation| observation.endpoint == place && observation.is_used;
        let past = first_half
            .iter()
            .filter(|observation| is_of_endpoint(observation));
        let past: Vec<f64> = past.map(|observation| observation.value).collect();
        let naive = past.iter().sum::<f64>() / past.len() as f64;
        let mut errors = Vec::new();
        for ((observation, forecast), typical) in
            whole.observations.iter().zip(&forecasts).zip(population)
        {
            if is_of_endpoint(observation)
                && observation.day > last_day
                && observation.censoring.is_none()
            {
                let guesses = [forecast.value, typical.value, naive];
                errors.push(guesses.map(|guess| (observation.value - guess).abs()));
            }
        }
        if past.len().min(errors.len()) >= LEAST_ON_EACH_SIDE {
            backtests.push(Backtest::new(endpoint.name.clone(), past.len(), errors));
        }
    }
    backtests
}

/// Going by the output that was measured most often.
fn end_of_first_half(used: &[Observation]) -> Option<f64> {
    let days_of = |endpoint: usize| -> Vec<f64> {
        let of_endpoint = used
            .iter()
            .filter(|observation| observation.endpoint == endpoint);
        of_endpoint.map(|observation| observation.day).collect()
    };
    let last_endpoint = used.iter().map(|observation| observation.endpoint).max()?;
    let days = (0..=last_endpoint)
        .rev()
        .map(days_of)
        .max_by_key(Vec::len)?;
    let half = days.len() / 2;
    (half >= LEAST_ON_EACH_SIDE).then(|| days[half - 1])
}
