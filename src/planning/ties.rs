//! A difference within the solver's error is no gain, and buys no dose.

use super::safety::recheck::check_safety;
use super::scale::Scale;
use crate::model::Outcome;
use crate::scenario::{Regimen, Scenario};

/// Two values are the same within this share of their size, or within this of their scale.
const OF_SIZE: f64 = 1e-7;
const OF_SCALE: f64 = 1e-12;

/// Whether `a` is worse than `b` in any objective, by more than the solver's error.
fn is_worse(a: &Outcome, b: &Outcome, scale: &Scale) -> bool {
    let objectives = a.description().objectives.iter();
    objectives.enumerate().any(|(place, &id)| {
        let loss = scale.scaled(place, a[id]) - scale.scaled(place, b[id]);
        loss > OF_SCALE && (a[id] - b[id]).abs() > OF_SIZE * a[id].abs().max(b[id].abs())
    })
}

/// Drops each regimen that another is better than in one objective, and no worse than in any.
pub fn drop_needless(front: &mut Vec<Regimen>, scale: &Scale) {
    for place in (0..front.len()).rev() {
        let outcome = &front[place].outcome;
        let beats = |other: &Regimen| {
            is_worse(outcome, &other.outcome, scale) && !is_worse(&other.outcome, outcome, scale)
        };
        if front.iter().any(beats) {
            front.remove(place);
        }
    }
}

/// `regimen`, with each drug's last doses as small as may be, as far as that loses nothing. None if
/// no dose can be made smaller, or if that would not be as safe.
pub fn without_idle_doses(
    scenario: &Scenario,
    regimen: &Regimen,
    scale: &Scale,
) -> Option<Regimen> {
    let mut doses = regimen.infusions(scenario);
    let mut is_leaner = false;
    for (place, drug) in scenario.drugs().iter().enumerate() {
        let least = if drug.skippable {
            0.0
        } else {
            drug.dose.reachable()[0]
        };
        for dose in (0..doses.len()).rev() {
            if doses[dose].drug != place || doses[dose].amount <= least {
                continue;
            }
            let mut fewer = doses.clone();
            fewer[dose].amount = least;
            let outcome = scenario.model.outcome(&fewer);
            if !outcome.feasible || is_worse(&outcome, &regimen.outcome, scale) {
                break;
            }
            doses = fewer;
            is_leaner = true;
        }
    }
    if !is_leaner {
        return None;
    }
    let mut leaner = Regimen::simulate(scenario, &doses);
    if regimen.safety.is_some() {
        check_safety(scenario, &mut [&mut leaner]);
    }
    let is_as_safe = leaner.is_sound() && leaner.safety.is_some() == regimen.safety.is_some();
    is_as_safe.then_some(leaner)
}
