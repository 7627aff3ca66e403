//! For a real patient in whom the next dose is not safe: how long it would have to wait.

use serde::{Deserialize, Serialize};

use super::encoding::Encoding;
use super::safety::recheck::risk_of_any;
use super::safety::sample::{IfUnsafe, SafetySample};
use crate::model::{Drug, Infusion};
use crate::scenario::{Purpose, Regimen, Scenario};

/// The delays that are tried first, in days. Those between follow.
const DELAYS: [u32; 8] = [0, 1, 3, 5, 7, 14, 21, 28];
/// The even doses that are tried after the next one. A limit may demand an effect.
const LEVELS: [f64; 3] = [0.0, 0.5, 1.0];
/// Where any amount may be given, this share of the largest is the least that counts as a dose.
const LEAST_SHARE: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SafeDelay {
    /// What `--delay` should be. None if no delay will do that was tried.
    pub days: Option<u32>,
    pub longest_tried: u32,
}

/// None if the scenario has no patient, or if the next dose can be given as planned.
pub fn safe_delay(scenario: &Scenario, front: &[Regimen]) -> Option<SafeDelay> {
    let planned = scenario.data.as_ref()?.calendar.delay;
    let first_day = next_dose_day(scenario);
    let gives_it = |regimen: &Regimen| {
        let next = regimen.next_doses();
        regimen.is_sound() && next.first().is_some_and(|dose| dose.day <= first_day)
    };
    if front.iter().any(gives_it) {
        return None;
    }
    let safety = scenario.cohort.safety;
    let sample = safety.map(|safety| SafetySample::large(scenario, Purpose::Check, safety));
    let is_enough = |&more: &u32| {
        let delayed = scenario.changed(&[("/data/delay", (planned + more).into())]);
        delayed.is_ok_and(|delayed| has_safe_plan(&delayed, sample.as_ref()))
    };
    let longest_tried = planned + DELAYS[DELAYS.len() - 1];
    let days = match DELAYS.iter().position(is_enough) {
        Some(0) => return None,
        Some(place) => {
            let mut between = DELAYS[place - 1] + 1..DELAYS[place];
            Some(planned + between.find(is_enough).unwrap_or(DELAYS[place]))
        }
        None => None,
    };
    Some(SafeDelay {
        days,
        longest_tried,
    })
}

/// The latest day to which the first of the scenario's doses may move.
pub fn next_dose_day(scenario: &Scenario) -> u32 {
    let first_day = |drug: &Drug| Some(drug.days.first()? + drug.window);
    scenario
        .drugs()
        .iter()
        .filter_map(first_day)
        .min()
        .unwrap_or(0)
}

fn has_safe_plan(scenario: &Scenario, sample: Option<&SafetySample>) -> bool {
    let encoding = Encoding::new(scenario);
    LEVELS.into_iter().any(|level| {
        let doses = with_next_dose(scenario, encoding.even(level));
        scenario.model.outcome(&doses).feasible
            && sample.is_none_or(|sample| {
                let risk = risk_of_any(scenario, sample, &doses, IfUnsafe::Verdict);
                risk.is_some_and(|risk| risk.safety.enough)
            })
    })
}

/// `doses`, with those of the first day not skipped.
fn with_next_dose(scenario: &Scenario, mut doses: Vec<Infusion>) -> Vec<Infusion> {
    let first_day = doses.iter().map(|dose| dose.day).min();
    for dose in &mut doses {
        if Some(dose.day) == first_day && dose.amount == 0.0 {
            let range = &scenario.drugs()[dose.drug].dose;
            let [least, most] = range.reachable();
            let smallest = range
                .values
                .get(1)
                .copied()
                .or(range.step)
                .unwrap_or(LEAST_SHARE * most);
            dose.amount = if least > 0.0 { least } else { smallest };
        }
    }
    doses
}
