//! The check on safety for round doses, whose front is sifted from all the regimens that were met.
//!
//! A round regimen cannot be repaired by a little, and a surrogate may have refused the best one by
//! a little. So whatever would be on the front is tried, and if it fails, what it hid comes next.

use std::collections::HashMap;
use std::ops::ControlFlow;

use super::frailest::Frailest;
use super::sample::{IfUnsafe, Risk, SafetySample};
use crate::planning::problem::DosingProblem;
use crate::planning::simulator::Simulator;
use crate::search::archives::diversity;
use crate::search::dominance::covers;
use crate::search::{Score, Solution};

/// Of the regimens that were refused for the cohort's sake alone, so many get a second chance.
const SECOND_CHANCES: usize = 150;
const MAX_ROUNDS: usize = 40;

/// The points that pass, each with its risk. Breaking off leaves those that have passed so far.
pub fn sift(
    problem: &DosingProblem,
    front: &[Solution],
    sample: &SafetySample,
    observer: &mut dyn FnMut(f64) -> ControlFlow<()>,
) -> Vec<(Vec<f64>, Risk)> {
    let capacity = problem.scenario.optimizer.population;
    let mut candidates = candidates(problem, front);
    let mut verdicts: HashMap<usize, bool> = HashMap::new();
    let mut passed = Vec::new();
    let mut frailest = None;
    // The variables of a candidate stay at one address while it is in the list.
    let address = |candidate: &Solution| candidate.variables().as_ptr().addr();
    for round in 1..=MAX_ROUNDS {
        let mut untried = diversity::update(&[], &candidates, capacity);
        untried.retain(|candidate| !verdicts.contains_key(&address(candidate)));
        if untried.is_empty() {
            break;
        }
        let slotted = |candidate: &Solution| problem.encoding.slotted(candidate.variables());
        let regimens: Vec<_> = untried.iter().map(slotted).collect();
        let regimens: Vec<&[f64]> = regimens.iter().map(Vec::as_slice).collect();
        let risks = risks_of_safe(&problem.simulator, sample, frailest.as_ref(), &regimens);
        if frailest.is_none() {
            let tried = regimens.iter().zip(&risks);
            let refused = tried.filter(|(_, risk)| risk.is_none());
            let refused: Vec<&[f64]> = refused.map(|(&regimen, _)| regimen).collect();
            frailest = Frailest::of(&problem.simulator, sample, &refused);
        }
        for (candidate, risk) in untried.iter().zip(risks) {
            verdicts.insert(address(candidate), risk.is_some());
            passed.extend(risk.map(|risk| (candidate.variables().to_vec(), risk)));
        }
        candidates.retain(|candidate| verdicts.get(&address(candidate)) != Some(&false));
        verdicts.retain(|_, &mut has_passed| has_passed);
        if observer(1.0 - 0.5_f64.powi(round as i32)).is_break() {
            break;
        }
    }
    passed
}

/// For each regimen, its risk if it is safe.
fn risks_of_safe(
    simulator: &Simulator,
    sample: &SafetySample,
    frailest: Option<&Frailest>,
    regimens: &[&[f64]],
) -> Vec<Option<Risk>> {
    let refused = match frailest {
        Some(frailest) => frailest.refuse(simulator, regimens),
        None => vec![false; regimens.len()],
    };
    let open: Vec<usize> = (0..regimens.len())
        .filter(|&index| !refused[index])
        .collect();
    let running: Vec<Vec<f64>> = open.iter().map(|&index| regimens[index].to_vec()).collect();
    let mut risks = vec![None; regimens.len()];
    for (index, risk) in open
        .into_iter()
        .zip(sample.risks(simulator, &running, IfUnsafe::Verdict))
    {
        risks[index] = risk.safety.enough.then_some(risk);
    }
    risks
}

/// All count as feasible.
fn candidates(problem: &DosingProblem, front: &[Solution]) -> Vec<Solution> {
    let encoding = &problem.encoding;
    let mut nearby = Vec::new();
    for point in front {
        let point = encoding.snapped(point.variables());
        nearby.extend(encoding.neighbours(&point));
        nearby.push(point);
    }
    let mut met = problem.all_met_with(&nearby);
    met.retain(DosingProblem::holds_in_typical_patient);
    let (mut candidates, mut refused): (Vec<_>, Vec<_>) =
        met.into_iter().partition(Solution::is_feasible);

    let best = diversity::update(&[], &candidates, usize::MAX);
    refused.retain(|refusal| !best.iter().any(|other| covers(&other.f, &refusal.f)));
    refused.sort_by(|a, b| a.violation.total_cmp(&b.violation));
    let forgiven =
        |refusal: &Solution| Solution::new(refusal.variables(), Score::new(&refusal.f, 0.0));
    candidates.extend(refused.iter().take(SECOND_CHANCES).map(forgiven));
    candidates
}
