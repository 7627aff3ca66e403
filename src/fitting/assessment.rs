//! All that is reported of a fit, as it is saved.

use indexmap::IndexMap;
use serde::Serialize;

use super::backtest::{Backtest, backtests};
use super::likelihood::Likelihood;
use super::modes::MapEstimate;
use super::posterior::Draws;
use crate::files::Name;
use crate::model::{Censoring, Eta, Observation, Prediction, Predictor};
use crate::number::{trimmed, without_noise};
use crate::numerics::{normal, statistics, weighted};

/// The ends of an interval of 90%.
const ENDS: [f64; 2] = [0.05, 0.95];
/// The 95th percentile of the standard normal distribution.
const UPPER_END: f64 = 1.644_853_626_951_472;
const NEWTON_STEPS: usize = 30;
const SETTLED_SHARE: f64 = 1e-4;

type ByName = IndexMap<String, f64>;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Assessment {
    pub id: Option<Name>,
    /// The mode.
    pub eta: ByName,
    pub objective: f64,
    /// The model's constants that depend on an eta, at the mode.
    pub parameters: ByName,
    pub prior: Marginals,
    /// It is empty if only the mode was asked for.
    #[serde(skip_serializing_if = "Marginals::is_empty")]
    pub posterior: Marginals,
    /// How many independent draws the posterior's sample is worth.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub effective_size: Option<f64>,
    pub observations: Vec<Checked>,
    pub backtests: Vec<Backtest>,
    /// Each reason not to trust it, in a sentence.
    pub warnings: Vec<String>,
}

/// Of each eta. `low` and `high` bound 90%.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Marginals {
    pub mean: ByName,
    pub sd: ByName,
    pub low: ByName,
    pub high: ByName,
}

/// An observation, beside what the model makes of it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Checked {
    /// The data's time, in the model's unit.
    pub time: f64,
    /// The scenario's day. None if the model's unit of time is not known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub day: Option<f64>,
    pub output: String,
    pub value: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub censored: Option<Censoring>,
    /// In the typical patient, and in the fitted one.
    pub population: f64,
    pub individual: f64,
    /// Where 90% of measurements would fall, with their residual error. They are NaN without a
    /// posterior, and where the model gives only a likelihood.
    #[serde(skip_serializing_if = "is_unknown")]
    pub low: f64,
    #[serde(skip_serializing_if = "is_unknown")]
    pub high: f64,
    pub used: bool,
    pub line: usize,
    /// The share of measurements that would be as far out on its side, or further.
    #[serde(skip)]
    pub surprise: f64,
}

#[expect(clippy::trivially_copy_pass_by_ref, reason = "serde passes it so")]
fn is_unknown(value: &f64) -> bool {
    value.is_nan()
}

impl Checked {
    /// Its day, or else its time.
    pub fn moment(&self) -> f64 {
        self.day.unwrap_or(self.time)
    }

    /// `on day 14`.
    pub fn when(&self) -> String {
        let words = if self.day.is_some() {
            "on day"
        } else {
            "at time"
        };
        format!("{words} {}", trimmed(self.moment(), 4))
    }
}

impl Assessment {
    pub fn has_posterior(&self) -> bool {
        self.effective_size.is_some()
    }

    /// Without its warnings. With no `draws`, it is of the mode alone.
    pub(super) fn new(
        id: Option<Name>,
        likelihood: &Likelihood,
        mode: &MapEstimate,
        draws: Option<&Draws>,
    ) -> Self {
        let predictor = likelihood.predictor;
        let whitened = predictor.whitened(&mode.etas);
        let individual = likelihood.try_precisely(&whitened).predictions;
        let typical = vec![0.0; whitened.len()];
        let population = likelihood.try_precisely(&typical).predictions;

        let value_of =
            |all: &[Prediction], place: usize| all.get(place).map(|prediction| prediction.value);
        let mut observations = Vec::new();
        for (place, observation) in likelihood.observations.iter().enumerate() {
            let forecast = draws
                .map(|draws| Forecast::of(draws, place))
                .unwrap_or_default();
            let [low, high] = ENDS.map(|share| forecast.quantile(share));
            observations.push(Checked {
                time: without_noise(predictor.time_of(observation)),
                day: predictor.has_days().then(|| without_noise(observation.day)),
                output: predictor.endpoints()[observation.endpoint].name.clone(),
                value: observation.value,
                censored: observation.censoring,
                population: value_of(&population, place).unwrap_or(f64::NAN),
                individual: value_of(&individual, place).unwrap_or(f64::NAN),
                low,
                high,
                used: observation.is_used,
                line: observation.line,
                surprise: forecast.surprise(observation),
            });
        }
        let names = predictor.etas().iter().map(|eta| eta.name.clone());
        Self {
            id,
            eta: names.zip(mode.etas.iter().copied()).collect(),
            objective: mode.objective,
            parameters: predictor.parameters(&whitened).into_iter().collect(),
            prior: prior(predictor.etas()),
            posterior: draws
                .map(|draws| posterior(predictor, draws))
                .unwrap_or_default(),
            effective_size: draws.map(|draws| draws.effective_size().round()),
            observations,
            backtests: draws
                .map(|_| backtests(likelihood, &population))
                .unwrap_or_default(),
            warnings: Vec::new(),
        }
    }
}

impl Marginals {
    fn is_empty(&self) -> bool {
        self.mean.is_empty()
    }

    fn add(&mut self, name: &str, mean: f64, sd: f64, [low, high]: [f64; 2]) {
        self.mean.insert(name.to_owned(), mean);
        self.sd.insert(name.to_owned(), sd);
        self.low.insert(name.to_owned(), low);
        self.high.insert(name.to_owned(), high);
    }
}

fn prior(etas: &[Eta]) -> Marginals {
    let mut marginals = Marginals::default();
    for eta in etas {
        let reach = UPPER_END * eta.standard_deviation;
        let ends = [eta.mean - reach, eta.mean + reach];
        marginals.add(&eta.name, eta.mean, eta.standard_deviation, ends);
    }
    marginals
}

fn posterior(predictor: &dyn Predictor, draws: &Draws) -> Marginals {
    let Draws {
        whitened, weights, ..
    } = draws;
    let etas: Vec<_> = whitened
        .iter()
        .map(|draw| predictor.unwhitened(draw))
        .collect();
    let resampled = weighted::resampled(weights, weights.len());
    let mut marginals = Marginals::default();
    for (place, eta) in predictor.etas().iter().enumerate() {
        let values: Vec<f64> = etas.iter().map(|draw| draw[place]).collect();
        let mut unweighted: Vec<f64> = resampled.iter().map(|&draw| values[draw]).collect();
        marginals.add(
            &eta.name,
            weighted::mean(&values, weights),
            weighted::standard_deviation(&values, weights),
            statistics::quantiles(&mut unweighted, ENDS),
        );
    }
    marginals
}

/// What one measurement could be: a mixture of its distributions in the draws. Its numbers are on
/// the scale on which each of those is normal.
#[derive(Default)]
struct Forecast {
    scale: Option<Prediction>,
    means: Vec<f64>,
    deviations: Vec<f64>,
    weights: Vec<f64>,
}

impl Forecast {
    fn of(draws: &Draws, observation: usize) -> Self {
        let all = draws.predictions.iter();
        let predictions: Vec<&Prediction> =
            all.filter_map(|of_draw| of_draw.get(observation)).collect();
        Self {
            scale: predictions
                .first()
                .map(|&&first| first)
                .filter(|first| first.misfit.is_none()),
            means: predictions
                .iter()
                .map(|prediction| prediction.mean())
                .collect(),
            deviations: predictions
                .iter()
                .map(|prediction| prediction.variance.sqrt())
                .collect(),
            weights: draws.weights[..predictions.len()].to_vec(),
        }
    }

    /// The weighted mean of a function of each draw's residual and standard deviation.
    fn mean_at(&self, scaled: f64, of: impl Fn(f64, f64) -> f64) -> f64 {
        let draws = self.means.iter().zip(&self.deviations);
        let values: Vec<f64> = draws
            .map(|(mean, &sd)| of((scaled - mean) / sd, sd))
            .collect();
        weighted::mean(&values, &self.weights)
    }

    fn share_below(&self, scaled: f64) -> f64 {
        self.mean_at(scaled, |residual, _| normal::share_below(residual))
    }

    /// By Newton's method, kept within a bracket.
    fn quantile(&self, share: f64) -> f64 {
        let Some(scale) = self.scale else {
            return f64::NAN;
        };
        let draws = self.means.iter().zip(&self.deviations);
        let side = UPPER_END.copysign(share - 0.5);
        let of_draws: Vec<f64> = draws.map(|(mean, sd)| mean + side * sd).collect();
        let mut low = of_draws.iter().copied().fold(f64::MAX, f64::min);
        let mut high = of_draws.iter().copied().fold(f64::MIN, f64::max);
        let mut scaled = weighted::mean(&of_draws, &self.weights);
        for _ in 0..NEWTON_STEPS {
            let excess = self.share_below(scaled) - share;
            if excess.abs() < SETTLED_SHARE {
                break;
            }
            if excess > 0.0 {
                high = scaled;
            } else {
                low = scaled;
            }
            let density = |residual, sd| libm::exp(normal::log_density(residual)) / sd;
            scaled -= excess / self.mean_at(scaled, density);
            if !(low..=high).contains(&scaled) {
                scaled = f64::midpoint(low, high);
            }
        }
        scale.unscaled(scaled)
    }

    fn surprise(&self, observation: &Observation) -> f64 {
        let Some(scale) = self.scale else {
            return f64::NAN;
        };
        let scaled = scale.scaled(observation.value);
        let below = self.share_below(scaled);
        let above = self.mean_at(scaled, |residual, _| normal::share_below(-residual));
        match observation.censoring {
            Some(Censoring::Below) => below,
            Some(Censoring::Above) => above,
            None => below.min(above),
        }
    }
}
