//! Trying every regimen, where they are few enough. The front is then proven.

use std::ops::ControlFlow;

use crate::planning::problem::DosingProblem;
use crate::scenario::LimitHandling;
use crate::search::Solution;
use crate::search::archives::knees;
use crate::search::dominance::non_dominated;
use crate::search::refine::Round;

/// The most regimens, and the most that they may cost in all, which is a second or two.
const MAX_REGIMENS: u64 = 600_000;
const MAX_COST: u64 = 190_000_000;
/// Regimens between two words to the observer.
const CHUNK: u64 = 8192;

/// How many regimens there are, if all can be tried.
pub fn regimens_to_try(problem: &DosingProblem) -> Option<u64> {
    let count = problem.encoding.count_points()?;
    // Under the penalty, a score does not say whether the limits hold.
    let is_strict = problem.scenario.optimizer.limits != LimitHandling::Penalty;
    let is_affordable = count <= MAX_REGIMENS && count * problem.cost() <= MAX_COST;
    (is_strict && is_affordable).then_some(count)
}

/// The whole front of `count` regimens, or as much as is known when the observer breaks off.
pub fn try_all(
    problem: &DosingProblem,
    count: u64,
    found: &[Solution],
    observer: &mut dyn FnMut(&Round) -> ControlFlow<()>,
) -> Vec<Solution> {
    let capacity = problem.scenario.optimizer.population;
    let mut best = found.to_vec();
    let mut evaluations = 0;
    while evaluations < count {
        let end = count.min(evaluations + CHUNK);
        let numbers = evaluations..end;
        let points: Vec<_> = numbers
            .map(|number| problem.encoding.nth_point(number))
            .collect();
        best = non_dominated(best.iter().chain(&Solution::evaluate_all(problem, &points)));
        evaluations = end;
        let round = Round {
            front: &knees::thinned(&best, capacity),
            evaluations,
            done: evaluations as f64 / count as f64,
        };
        if observer(&round).is_break() {
            break;
        }
    }
    best
}

/// The harm on either side of the widest gap in a front of two objectives.
pub fn widest_gap_in(problem: &DosingProblem, front: &[Solution]) -> Option<[f64; 2]> {
    let feasible = front
        .iter()
        .filter(|point| point.is_feasible() && point.f.len() == 2);
    let mut harms: Vec<f64> = feasible
        .map(|point| problem.scale.undo(&point.f)[1])
        .collect();
    harms.sort_by(f64::total_cmp);
    widest_gap(&harms)
}

/// The two neighbours that are furthest apart, among values that are in order.
pub fn widest_gap(values: &[f64]) -> Option<[f64; 2]> {
    let width = |[from, to]: &[f64; 2]| (to - from).abs();
    let gaps = values.windows(2).map(|pair| [pair[0], pair[1]]);
    gaps.max_by(|a, b| width(a).total_cmp(&width(b)))
}
