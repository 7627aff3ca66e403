//! The Taguchi design over iterations, population and the penalty factor (section 4.3).

use serde::Serialize;

use super::statistics::Summary;
use super::trials::{Design, Facts, Trial};
use crate::files::InputError;
use crate::planning::Options;
use crate::scenario::Scenario;
use crate::search::Algorithm;

/// Each factor's key and its levels: the paper's Table 2.
pub const FACTORS: [(&str, [f64; 4]); 3] = [
    ("iterations", [100.0, 200.0, 300.0, 400.0]),
    ("population", [50.0, 100.0, 150.0, 200.0]),
    ("penalty_factor", [0.1, 0.2, 0.3, 0.5]),
];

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
    pub iterations: f64,
    pub population: f64,
    pub penalty_factor: f64,
    pub hypervolume: Option<Summary>,
    pub runs: Vec<Trial>,
}

#[derive(Serialize)]
pub struct Response {
    pub factor: &'static str,
    pub levels: [f64; 4],
    /// The mean hypervolume of the four experiments at each level.
    pub means: [f64; 4],
    pub delta: f64,
    pub rank: usize,
    pub best_level: f64,
}

/// The levels, from 0, in one row of the L16 array. Any two columns hold each pair of levels once.
fn levels(row: usize) -> [usize; 3] {
    [row / 4, row % 4, (row / 4) ^ (row % 4)]
}

fn values(row: usize) -> [f64; 3] {
    std::array::from_fn(|factor| FACTORS[factor].1[levels(row)[factor]])
}

/// The sixteen scenarios. They use the paper's penalty, without which its factor would do nothing.
pub fn experiments(scenario: &Scenario) -> Result<Vec<Scenario>, InputError> {
    let experiment = |row: usize| {
        let [iterations, population, penalty] = values(row);
        scenario.changed(&[
            ("/optimizer/iterations", (iterations as u64).into()),
            ("/optimizer/population", (population as u64).into()),
            ("/optimizer/evaluations", serde_json::Value::Null),
            ("/optimizer/penalty_factor", penalty.into()),
            ("/optimizer/limits", "penalty".into()),
        ])
    };
    (0..16).map(experiment).collect()
}

pub fn tune(design: &Design, scenarios: &[Scenario]) -> Tuning {
    let options = Options {
        evaluations: None,
        ..design.options.clone()
    };
    let samples = design.run(
        &scenarios
            .iter()
            .map(|scenario| (scenario, options.clone()))
            .collect::<Vec<_>>(),
    );
    let means: Option<Vec<f64>> = samples
        .iter()
        .map(|sample| Some(sample.hypervolume?.mean))
        .collect();
    let experiments = samples.into_iter().enumerate().map(|(row, sample)| {
        let [iterations, population, penalty_factor] = values(row);
        Experiment {
            iterations,
            population,
            penalty_factor,
            hypervolume: sample.hypervolume,
            runs: sample.runs,
        }
    });
    let response = means.as_deref().map(response).unwrap_or_default();
    Tuning {
        facts: design.facts(),
        algorithm: options.algorithm,
        experiments: experiments.collect(),
        response,
    }
}

/// The paper's Table 4, from the sixteen results of its Table 3.
pub fn response(results: &[f64]) -> Vec<Response> {
    let factor = |(index, &(factor, values)): (usize, &(&'static str, [f64; 4]))| {
        let at_level = |level: usize| {
            (0..16)
                .filter(|&row| levels(row)[index] == level)
                .map(|row| results[row])
                .sum::<f64>()
                / 4.0
        };
        let means: [f64; 4] = std::array::from_fn(at_level);
        let best = (0..4)
            .rev()
            .max_by(|&a, &b| means[a].total_cmp(&means[b]))
            .unwrap_or(0);
        let delta = means[best] - means.iter().copied().fold(f64::MAX, f64::min);
        Response {
            factor,
            levels: values,
            means,
            delta,
            rank: 0,
            best_level: values[best],
        }
    };
    let mut factors: Vec<Response> = FACTORS.iter().enumerate().map(factor).collect();
    let deltas: Vec<f64> = factors.iter().map(|factor| factor.delta).collect();
    for factor in &mut factors {
        factor.rank = 1 + deltas.iter().filter(|&&delta| delta > factor.delta).count();
    }
    factors
}
