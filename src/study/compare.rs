//! Algorithms against each other at equal evaluations (section 4.4.1).

use rayon::prelude::*;
use serde::Serialize;

use super::statistics::{Summary, holm, rank_sum};
use super::trials::{CURVE_POINTS, Design, Facts, Sample, Trial};
use crate::planning::{Options, Scale};
use crate::search::archives::diversity;
use crate::search::{Algorithm, Score, Solution, indicators};

/// The most points in the front that IGD+ is measured from.
const REFERENCE_POINTS: usize = 500;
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

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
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
    pub const ALL: [Self; 3] = [Self::Hypervolume, Self::Spacing, Self::IgdPlus];

    /// More is better, and a run without a front is the worst.
    fn merit(self, trial: &Trial) -> f64 {
        match self {
            Self::Hypervolume => trial.hypervolume,
            Self::Spacing => -trial.spacing.unwrap_or(f64::MAX),
            Self::IgdPlus => -trial.igd_plus.unwrap_or(f64::MAX),
        }
    }

    pub fn summary(self, entrant: &Entrant) -> Option<Summary> {
        [
            entrant.sample.hypervolume,
            entrant.sample.spacing,
            entrant.igd_plus,
        ][self as usize]
    }
}

pub fn compare(design: &Design, algorithms: &[Algorithm]) -> Comparison {
    let (scenario, evaluations) = (design.scenario, design.options.budget_for(design.scenario));
    let refined = design.trial(
        scenario,
        &Options {
            algorithm: Algorithm::TaMossa,
            refine: true,
            ..design.options.clone()
        },
    );
    let arms: Vec<_> = algorithms
        .iter()
        .map(|&algorithm| {
            (
                scenario,
                Options {
                    algorithm,
                    ..design.options.clone()
                },
            )
        })
        .collect();
    let samples = design.run(&arms);

    let all = samples
        .iter()
        .flat_map(|sample| &sample.runs)
        .chain(&refined)
        .flat_map(|trial| &trial.points);
    let all: Vec<Solution> = all
        .map(|point| Solution::new(&[], Score::new(point, 0.0)))
        .collect();
    let reference = diversity::update(&[], &all, REFERENCE_POINTS);
    let reference: Vec<&[f64]> = reference.iter().map(Solution::objectives).collect();

    let entrant = |(&algorithm, mut sample): (&Algorithm, Sample)| {
        sample
            .runs
            .par_iter_mut()
            .for_each(|trial| trial.igd_plus = indicators::igd_plus(&trial.points, &reference));
        let median_after = |share: u64| {
            let median = Summary::of(
                sample
                    .runs
                    .iter()
                    .map(|trial| trial.curve[share as usize - 1]),
            )?
            .median;
            Some([(evaluations * share) as f64 / CURVE_POINTS as f64, median])
        };
        let convergence = (1..=CURVE_POINTS).filter_map(median_after).collect();
        Entrant {
            algorithm,
            igd_plus: Summary::of(sample.runs.iter().filter_map(|trial| trial.igd_plus)),
            convergence,
            sample,
        }
    };
    let (algorithms, scale): (Vec<Entrant>, _) = (
        algorithms.iter().zip(samples).map(entrant).collect(),
        Scale::new(scenario),
    );
    Comparison {
        facts: design.facts(),
        evaluations,
        tests: Measure::ALL
            .into_iter()
            .flat_map(|measure| tests(&algorithms, measure))
            .collect(),
        algorithms,
        reference_front: reference
            .iter()
            .map(|point| scale.undo(point).to_vec())
            .collect(),
    }
}

fn tests(entrants: &[Entrant], measure: Measure) -> Vec<Test> {
    let merits = |entrant: &Entrant| {
        entrant
            .sample
            .runs
            .iter()
            .map(|trial| measure.merit(trial))
            .collect::<Vec<f64>>()
    };
    let Some((first, others)) = entrants
        .split_first()
        .filter(|(first, _)| !first.sample.runs.is_empty())
    else {
        return Vec::new();
    };
    let others: Vec<&Entrant> = others
        .iter()
        .filter(|other| !other.sample.runs.is_empty())
        .collect();
    let (p_values, chances): (Vec<f64>, Vec<f64>) = others
        .iter()
        .map(|other| rank_sum(&merits(first), &merits(other)))
        .unzip();
    let test = |(i, holm_p_value): (usize, f64)| Test {
        measure,
        against: others[i].algorithm,
        p_value: p_values[i],
        holm_p_value,
        win_chance: chances[i],
    };
    holm(&p_values).into_iter().enumerate().map(test).collect()
}
