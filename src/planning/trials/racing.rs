//! Successive halving (Jamieson and Talwalkar 2016): the candidates nearest to the front go on to
//! more patients, and the others drop out.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::problem::{Candidate, TrialProblem};
use crate::scenario::Purpose;
use crate::search::Solution;
use crate::search::dominance::non_dominated;

/// For each stage: so many candidates go on, to so many new patients.
const STAGES: [(usize, usize); 2] = [(400, 768), (120, 1536)];
/// A candidate past a limit by some share is as far behind as this much of that, in the box.
const WEIGHT_OF_VIOLATION: f64 = 0.2;

/// Those that are left at the end. `observer` is shown their front after each stage.
pub fn race(
    problem: &TrialProblem,
    observer: &mut dyn FnMut(&[Solution], f64) -> ControlFlow<()>,
) -> Vec<Arc<Candidate>> {
    let scenario = problem.scenario;
    let mut running = problem.all_met();
    if scenario.search_cohort().size() == 1 {
        return running;
    }
    let patients: usize = STAGES.iter().map(|&(_, patients)| patients).sum();
    let mut waiting = scenario.trial_cohort(Purpose::Refinement, patients, true);
    for (stage, (most, patients)) in (1..).zip(STAGES) {
        let cohort = waiting.take_first(patients);
        if cohort.size() == 0 {
            break;
        }
        running = problem.try_further(&nearest_to_front(running, most), &cohort);
        let done = f64::from(stage) / STAGES.len() as f64;
        if observer(&front_of(&running), done).is_break() {
            break;
        }
    }
    running
}

pub fn front_of(candidates: &[Arc<Candidate>]) -> Vec<Solution> {
    non_dominated(candidates.iter().map(|candidate| &candidate.point))
}

/// At least `most` of them, and all that are on the front. Of those with the very same scores, which
/// do the same in every patient so far, only the first goes on.
fn nearest_to_front(mut candidates: Vec<Arc<Candidate>>, most: usize) -> Vec<Arc<Candidate>> {
    let front = front_of(&candidates);
    let mut seen = HashSet::new();
    candidates.retain(|candidate| {
        let point = &candidate.point;
        let score = point.objectives().iter().chain([&point.violation]);
        seen.insert(score.map(|value| value.to_bits()).collect::<Vec<_>>())
    });
    let lag = |candidate: Arc<Candidate>| (lag(&candidate.point, &front), candidate);
    let mut ranked: Vec<(f64, Arc<Candidate>)> = candidates.into_iter().map(lag).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    ranked.truncate(most.max(front.len()));
    ranked.into_iter().map(|(_, candidate)| candidate).collect()
}

/// By how much `point` would have to gain in every objective to reach the front, or to be feasible.
fn lag(point: &Solution, front: &[Solution]) -> f64 {
    let behind = |leader: &Solution| {
        let pairs = point.objectives().iter().zip(leader.objectives());
        pairs
            .map(|(value, leading)| value - leading)
            .fold(f64::INFINITY, f64::min)
    };
    let feasible = front.iter().filter(|leader| leader.is_feasible());
    feasible
        .map(behind)
        .fold(WEIGHT_OF_VIOLATION * point.violation, f64::max)
}
