//! Algorithms against each other at equal evaluations (section 4.4.1).
//!
//! The first is held against each other by a rank-sum test, which assumes nothing of how a measure
//! is distributed. Holm's correction then allows for the number of tests.

use rayon::prelude::*;
use serde::Serialize;
use strum::VariantArray;

use super::replicates::{Arm, CURVE_POINTS, Design, Facts, Replicate, Sample};
use crate::numerics::statistics::{Summary, holm, rank_sum};
use crate::planning::{Options, Scale};
use crate::search::archives::diversity;
use crate::search::{Algorithm, Score, Solution, indicators};

/// The most points in the front that IGD+ is measured from.
const REFERENCE_POINTS: usize = 500;
/// A corrected p-value below this counts as a difference.
pub const SIGNIFICANCE: f64 = 0.05;

#[derive(Serialize)]
pub struct Comparison {
    #[serde(flatten)]
    pub facts: Facts,
    pub evaluations: u64,
    pub algorithms: Vec<Entrant>,
    /// The first algorithm against each of the others.
    pub tests: Vec<Test>,
    /// The best points of all runs and of one refined run.
    pub reference_front: Vec<Vec<f64>>,
}

#[derive(Serialize)]
pub struct Entrant {
    pub algorithm: Algorithm,
    pub igd_plus: Option<Summary>,
    /// Evaluations, and the median hypervolume after them.
    pub convergence: Vec<[f64; 2]>,
    #[serde(flatten)]
    pub sample: Sample,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, VariantArray)]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    Hypervolume,
    Spacing,
    IgdPlus,
}

#[derive(Serialize)]
pub struct Test {
    pub measure: Measure,
    pub against: Algorithm,
    pub p_value: f64,
    /// Corrected over all the tests of this measure.
    pub holm_p_value: f64,
    /// The chance that a run of the first algorithm beats a run of the other.
    pub win_chance: f64,
}

impl Measure {
    /// More is better, and a run without a front is the worst.
    fn merit(self, replicate: &Replicate) -> f64 {
        match self {
            Self::Hypervolume => replicate.hypervolume,
            Self::Spacing => -replicate.spacing.unwrap_or(f64::MAX),
            Self::IgdPlus => -replicate.igd_plus.unwrap_or(f64::MAX),
        }
    }

    pub fn summary(self, entrant: &Entrant) -> Option<Summary> {
        match self {
            Self::Hypervolume => entrant.sample.hypervolume,
            Self::Spacing => entrant.sample.spacing,
            Self::IgdPlus => entrant.igd_plus,
        }
    }
}

pub fn compare(design: &Design, algorithms: &[Algorithm]) -> Comparison {
    let scenario = design.scenario;
    let evaluations = design.options.budget_for(scenario);
    let refining = Options {
        algorithm: Algorithm::TaMossa,
        refine: true,
        ..design.options.clone()
    };
    let refined = design.replicate(scenario, &refining);

    let mut arms = Vec::new();
    for &algorithm in algorithms {
        let options = Options {
            algorithm,
            ..design.options.clone()
        };
        arms.push(Arm { scenario, options });
    }
    let samples = design.run(&arms);

    let replicates = samples.iter().flat_map(|sample| &sample.runs);
    let solutions: Vec<Solution> = replicates
        .chain(&refined)
        .flat_map(|replicate| &replicate.points)
        .map(|point| Solution::new(&[], Score::new(point, 0.0)))
        .collect();
    let best = diversity::update(&[], &solutions, REFERENCE_POINTS);
    let reference: Vec<&[f64]> = best.iter().map(Solution::objectives).collect();

    let mut entrants = Vec::new();
    for (&algorithm, sample) in algorithms.iter().zip(samples) {
        entrants.push(entrant(algorithm, sample, &reference, evaluations));
    }
    let mut tests = Vec::new();
    for &measure in Measure::VARIANTS {
        tests.extend(tests_of(&entrants, measure));
    }
    let scale = Scale::new(scenario);
    let unscaled = reference.iter().map(|point| scale.undo(point).to_vec());
    Comparison {
        facts: design.facts(),
        evaluations,
        algorithms: entrants,
        tests,
        reference_front: unscaled.collect(),
    }
}

/// Measures an algorithm's runs against the `reference` front.
fn entrant(
    algorithm: Algorithm,
    mut sample: Sample,
    reference: &[&[f64]],
    evaluations: u64,
) -> Entrant {
    let distances: Vec<Option<f64>> = sample
        .runs
        .par_iter()
        .map(|replicate| indicators::igd_plus(&replicate.points, reference))
        .collect();
    for (replicate, distance) in sample.runs.iter_mut().zip(distances) {
        replicate.igd_plus = distance;
    }
    Entrant {
        algorithm,
        igd_plus: Summary::of(
            sample
                .runs
                .iter()
                .filter_map(|replicate| replicate.igd_plus),
        ),
        convergence: median_curve(&sample.runs, evaluations),
        sample,
    }
}

fn median_curve(replicates: &[Replicate], evaluations: u64) -> Vec<[f64; 2]> {
    let mut curve = Vec::new();
    for (index, step) in (1..=CURVE_POINTS).enumerate() {
        if let Some(summary) =
            Summary::of(replicates.iter().map(|replicate| replicate.curve[index]))
        {
            let spent = (evaluations * step) as f64 / CURVE_POINTS as f64;
            curve.push([spent, summary.median]);
        }
    }
    curve
}

fn merits(entrant: &Entrant, measure: Measure) -> Vec<f64> {
    let replicates = entrant.sample.runs.iter();
    replicates
        .map(|replicate| measure.merit(replicate))
        .collect()
}

/// Tests the first entrant against each other one. An interruption may have left some without runs.
fn tests_of(entrants: &[Entrant], measure: Measure) -> Vec<Test> {
    let Some((first, others)) = entrants.split_first() else {
        return Vec::new();
    };
    if first.sample.runs.is_empty() {
        return Vec::new();
    }
    let mut tests = Vec::new();
    for other in others {
        if other.sample.runs.is_empty() {
            continue;
        }
        let result = rank_sum(&merits(first, measure), &merits(other, measure));
        tests.push(Test {
            measure,
            against: other.algorithm,
            p_value: result.p_value,
            // Corrected below, once all are known.
            holm_p_value: result.p_value,
            win_chance: result.win_chance,
        });
    }
    let p_values: Vec<f64> = tests.iter().map(|test| test.p_value).collect();
    for (test, corrected) in tests.iter_mut().zip(holm(&p_values)) {
        test.holm_p_value = corrected;
    }
    tests
}
