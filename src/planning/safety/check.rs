//! The last word on safety: the front is tried on many patients that the optimizer never saw, and
//! what fails is repaired.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::sample::{IfUnsafe, Risk, SafetySample};
use super::sifting::sift;
use crate::planning::encoding::Amounts;
use crate::planning::problem::DosingProblem;
use crate::scenario::{LimitHandling, Purpose, Regimen};
use crate::search::Solution;

/// How often a regimen is repaired. The last repair goes as far as it can.
const REPAIRS: i32 = 7;
/// Regimens between two words to the observer.
const CHUNK: usize = 50;
/// Halvings in the search for the least repair that is enough.
const BISECTIONS: usize = 16;

/// A point, and how it fared.
type Checked = (Vec<f64>, Risk);

/// The regimens that pass, each with its figure; or, if none can be made to, one that does not.
/// Breaking off leaves those that have passed so far.
pub fn check(
    problem: &DosingProblem,
    front: &[Solution],
    safety: f64,
    observer: &mut dyn FnMut(f64) -> ControlFlow<()>,
) -> Vec<Regimen> {
    let sample = SafetySample::large(problem.scenario, Purpose::Check, safety);
    let is_strict = problem.scenario.optimizer.limits != LimitHandling::Penalty;
    let mut passed = Vec::new();
    if problem.encoding.is_lattice() && is_strict {
        passed = sift(problem, front, &sample, observer);
    }
    if passed.is_empty() {
        passed = repair(problem, front, &sample, observer);
    }
    let mut regimens = problem.regimens(passed.iter().map(|(x, _)| &x[..]));
    for (regimen, (_, risk)) in regimens.iter_mut().zip(&passed) {
        risk.report(problem.scenario, regimen);
    }
    regimens
}

fn repair(
    problem: &DosingProblem,
    front: &[Solution],
    sample: &SafetySample,
    observer: &mut dyn FnMut(f64) -> ControlFlow<()>,
) -> Vec<Checked> {
    let mut waiting: Vec<Vec<f64>> = front
        .iter()
        .map(|point| point.variables().to_vec())
        .collect();
    let mut passed = Vec::new();
    let mut last_failure = None;
    let mut safest = Safest::default();
    'rounds: for round in 0..=REPAIRS {
        let mut failed = Vec::new();
        for chunk in waiting.chunks(CHUNK) {
            let regimens: Vec<_> = chunk.iter().map(|x| problem.encoding.slotted(x)).collect();
            let wanted = if round == REPAIRS {
                IfUnsafe::Share
            } else {
                IfUnsafe::Verdict
            };
            for (x, risk) in chunk
                .iter()
                .zip(sample.risks(&problem.simulator, &regimens, wanted))
            {
                safest.offer(x, risk.excess);
                if risk.safety.enough {
                    passed.push((x.clone(), risk));
                } else if round == REPAIRS {
                    last_failure = Some((x.clone(), risk));
                } else {
                    failed.push((x, risk.excess));
                }
            }
            if observer(passed.len() as f64 / front.len() as f64).is_break() {
                break 'rounds;
            }
        }
        let repair = |&(x, excess): &(&Vec<f64>, f64)| {
            repaired(problem, x, &safest.x, wanted_fall(excess, round))
        };
        waiting = failed.par_iter().map(repair).collect();
        waiting.dedup();
    }
    if passed.is_empty() {
        passed.extend(last_failure);
    }
    passed
}

/// The point of the least risk so far.
#[derive(Default)]
struct Safest {
    x: Vec<f64>,
    excess: f64,
}

impl Safest {
    fn offer(&mut self, x: &[f64], excess: f64) {
        if self.x.is_empty() || excess < self.excess {
            self.x = x.to_vec();
            self.excess = excess;
        }
    }
}

/// By how much a repair should lower the logarithm of the typical patient's constraint ratio. A frail patient's
/// falls more, so the first try asks for less than the excess, and each later one for more.
fn wanted_fall(excess: f64, round: i32) -> f64 {
    if round + 1 == REPAIRS {
        return f64::MAX;
    }
    (excess + 1e-3) * 0.7 * 1.6_f64.powi(round)
}

/// Moves `x` towards safety until the logarithm of the typical patient's constraint ratio has fallen by `fall`.
/// That is towards the least doses if the model vouches for them, and otherwise towards `safest`.
fn repaired(problem: &DosingProblem, x: &[f64], safest: &[f64], fall: f64) -> Vec<f64> {
    let moved = |share: f64| {
        if problem.scenario.description().less_is_safer {
            return problem.encoding.lessened(x, share);
        }
        let between = |(from, to): (&f64, &f64)| (1.0 - share) * from + share * to;
        x.iter().zip(safest).map(between).collect()
    };
    let mut batch = problem.simulator.batch();
    let mut log_ratio = |share: f64| {
        problem.simulate(&[moved(share)], Amounts::Real, &mut batch);
        problem.simulator.constraint_ratio(&batch, 0).ln()
    };
    let target = log_ratio(0.0) - fall;
    let mut too_little = 0.0;
    let mut enough = 1.0;
    for _ in 0..BISECTIONS {
        let share = f64::midpoint(too_little, enough);
        if log_ratio(share) <= target {
            enough = share;
        } else {
            too_little = share;
        }
    }
    moved(enough)
}
