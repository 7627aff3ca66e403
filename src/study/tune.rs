//! The Taguchi design over iterations, population and the penalty factor (section 4.3).
//!
//! The L16 orthogonal array tries 16 of the 64 settings. Any two factors meet at each pair of
//! levels once, so the mean at one factor's level is even in the other two.

use serde::Serialize;

use super::replicates::{Arm, Design, Facts, Replicate};
use crate::files::InputError;
use crate::numerics::statistics::Summary;
use crate::planning::Options;
use crate::scenario::Scenario;
use crate::search::Algorithm;

/// Of each factor.
pub const LEVELS: usize = 4;
/// The rows of the array.
const EXPERIMENTS: usize = LEVELS * LEVELS;

pub struct Factor {
    pub key: &'static str,
    levels: [f64; LEVELS],
    /// The factor's column of the array: its level, from 0, in a row.
    level_in: fn(row: usize) -> usize,
}

const ITERATIONS: Factor = Factor {
    key: "iterations",
    levels: [100.0, 200.0, 300.0, 400.0],
    level_in: |row| row / LEVELS,
};
const POPULATION: Factor = Factor {
    key: "population",
    levels: [50.0, 100.0, 150.0, 200.0],
    level_in: |row| row % LEVELS,
};
const PENALTY: Factor = Factor {
    key: "penalty_factor",
    levels: [0.1, 0.2, 0.3, 0.5],
    // The exclusive or of the other two columns makes a Latin square with them.
    level_in: |row| (row / LEVELS) ^ (row % LEVELS),
};
/// The paper's Table 2.
pub const FACTORS: [Factor; 3] = [ITERATIONS, POPULATION, PENALTY];

#[derive(Serialize)]
pub struct Tuning {
    #[serde(flatten)]
    pub facts: Facts,
    pub algorithm: Algorithm,
    pub experiments: Vec<Experiment>,
    /// Empty until every experiment has had a run.
    pub response: Vec<Response>,
}

#[derive(Serialize)]
pub struct Experiment {
    #[serde(flatten)]
    pub setting: Setting,
    pub hypervolume: Option<Summary>,
    pub runs: Vec<Replicate>,
}

/// The factors' values in one experiment.
#[derive(Clone, Copy, Serialize)]
pub struct Setting {
    pub iterations: f64,
    pub population: f64,
    pub penalty_factor: f64,
}

/// How the hypervolume answers to one factor.
#[derive(Serialize)]
pub struct Response {
    pub factor: &'static str,
    pub levels: [f64; LEVELS],
    /// The mean hypervolume of the four experiments at each level.
    pub means: [f64; LEVELS],
    /// The greatest mean less the least.
    pub delta: f64,
    /// 1 for the factor with the greatest delta.
    pub rank: usize,
    pub best_level: f64,
}

impl Factor {
    fn value_in(&self, row: usize) -> f64 {
        self.levels[(self.level_in)(row)]
    }

    /// The mean of the `results` of the experiments that have this factor at `level`.
    fn mean_at(&self, level: usize, results: &[f64]) -> f64 {
        let rows = (0..EXPERIMENTS).filter(|&row| (self.level_in)(row) == level);
        let sum: f64 = rows.map(|row| results[row]).sum();
        sum / (EXPERIMENTS / LEVELS) as f64
    }

    /// Its rank is left at 0, since that takes the other factors.
    fn response(&self, results: &[f64]) -> Response {
        let means: [f64; LEVELS] = std::array::from_fn(|level| self.mean_at(level, results));
        let mut best = 0;
        for level in 1..LEVELS {
            if means[level].total_cmp(&means[best]).is_gt() {
                best = level;
            }
        }
        let least = means.iter().copied().fold(f64::MAX, f64::min);
        Response {
            factor: self.key,
            levels: self.levels,
            means,
            delta: means[best] - least,
            rank: 0,
            best_level: self.levels[best],
        }
    }
}

impl Setting {
    fn in_row(row: usize) -> Self {
        Self {
            iterations: ITERATIONS.value_in(row),
            population: POPULATION.value_in(row),
            penalty_factor: PENALTY.value_in(row),
        }
    }
}

/// The sixteen scenarios. They use the paper's penalty, without which its factor would do nothing.
pub fn experiments(scenario: &Scenario) -> Result<Vec<Scenario>, InputError> {
    let mut scenarios = Vec::new();
    for row in 0..EXPERIMENTS {
        let setting = Setting::in_row(row);
        let changes = [
            ("/optimizer/iterations", (setting.iterations as u64).into()),
            ("/optimizer/population", (setting.population as u64).into()),
            ("/optimizer/evaluations", serde_json::Value::Null),
            ("/optimizer/penalty_factor", setting.penalty_factor.into()),
            ("/optimizer/limits", "penalty".into()),
        ];
        scenarios.push(scenario.changed(&changes)?);
    }
    Ok(scenarios)
}

/// Runs the `scenarios` that [`experiments`] made.
pub fn tune(design: &Design, scenarios: &[Scenario]) -> Tuning {
    let mut arms = Vec::new();
    for scenario in scenarios {
        let options = Options {
            evaluations: None,
            ..design.options.clone()
        };
        arms.push(Arm { scenario, options });
    }
    let mut experiments = Vec::new();
    for (row, sample) in design.run(&arms).into_iter().enumerate() {
        experiments.push(Experiment {
            setting: Setting::in_row(row),
            hypervolume: sample.hypervolume,
            runs: sample.runs,
        });
    }
    let means: Option<Vec<f64>> = experiments
        .iter()
        .map(|experiment| Some(experiment.hypervolume?.mean))
        .collect();
    let response = match means {
        Some(means) => response(&means),
        None => Vec::new(),
    };
    Tuning {
        facts: design.facts(),
        algorithm: design.options.algorithm,
        experiments,
        response,
    }
}

/// The paper's Table 4, from the sixteen results of its Table 3.
pub fn response(results: &[f64]) -> Vec<Response> {
    let mut responses: Vec<Response> = FACTORS
        .iter()
        .map(|factor| factor.response(results))
        .collect();
    let deltas: Vec<f64> = responses.iter().map(|response| response.delta).collect();
    for response in &mut responses {
        let greater = deltas.iter().filter(|&&delta| delta > response.delta);
        response.rank = 1 + greater.count();
    }
    responses
}
