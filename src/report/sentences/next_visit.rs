//! What a protocol says to do next for a real patient, and why.

use super::dosing::with_and;
use super::protocol::{Instructions, amount};
use crate::files::in_words;
use crate::model::equations::protocol::Protocol;
use crate::model::equations::trial::{Course, Decision, RuleSet, Visit};
use crate::scenario::{Regimen, Scenario};

/// A dose that waits for tests is named only if it is at least this likely.
const LIKELY: f64 = 0.5;

/// None without a patient, a protocol, or anything left to do.
pub fn action(scenario: &Scenario, regimen: &Regimen) -> Option<String> {
    let (data, protocol) = (scenario.data.as_ref()?, scenario.protocol()?);
    let instructions = Instructions::of(scenario, regimen)?;
    let trial = regimen.trial.as_ref()?;
    let course = &trial.course;
    let since = |fired: RuleSet| match instructions.reasons(fired) {
        reasons if reasons.is_empty() => reasons,
        reasons => format!(", since {reasons}"),
    };
    let on = |day: u32| data.day_with_date(f64::from(day));
    let doses_on = |day: f64| {
        let date = data.day_with_date(day.floor());
        format!("{} on {date}", doses_of(scenario, course, day))
    };

    let resumption = regimen.resumption()?;
    if let Some(stop) = resumption.stop {
        let date = data.day_with_date(stop.day as f64);
        return Some(format!("none; stopped on {date}{}", since(1 << stop.rule)));
    }
    if let Some(day) = resumption.unrecorded_skip {
        return Some(format!(
            "not known until the data have the cycle of day {day}"
        ));
    }
    let first_day = course.administrations.first().map(|given| given.day);
    let is_before =
        |visit: Option<&Visit>, day: f64| visit.is_none_or(|visit| day < f64::from(visit.day));
    if let Some(day) = first_day.filter(|&day| is_before(course.visits.first(), day)) {
        let proviso = if data.hold.is_some() {
            ", if recovered"
        } else {
            ""
        };
        return Some(format!(
            "{}{}, to finish this cycle{proviso}{}",
            doses_on(day),
            left_out(scenario, |drug| resumption.skipped >> drug & 1 == 1),
            since(resumption.fired)
        ));
    }

    let visit = course.visits.first()?;
    let day_in_cycle = first_day.filter(|&day| is_before(course.visits.get(1), day));
    let action = match (&visit.decision, day_in_cycle) {
        (Decision::Stop, _) => format!("none; stop on {}", on(visit.day)),
        (Decision::Delay(days), _) => format!("none yet; test again on {}", on(visit.day + days)),
        (Decision::Cycle(cycle), Some(day)) => {
            doses_on(day) + &left_out(scenario, |drug| cycle.given(drug) == 0.0)
        }
        _ => format!("none in the cycle of {}", on(visit.day)),
    };
    let today = scenario.description().history.today();
    if !protocol.awaits_tests(visit.day, today, resumption.waited_since) {
        let earlier = earlier_results(protocol, visit, resumption.waited_since);
        return Some(action + &since(visit.fired) + &earlier);
    }
    let is_final = day_in_cycle.is_some() || visit.decision == Decision::Stop;
    let is_likely = is_final && trial.findings.same_first_dose >= LIKELY;
    Some(if is_likely {
        format!("{action}, unless the tests to come change it")
    } else {
        format!(
            "not known before the tests for the visit of {}",
            on(visit.day)
        )
    })
}

fn doses_of(scenario: &Scenario, course: &Course, day: f64) -> String {
    let of_day = course
        .administrations
        .iter()
        .filter(|given| given.day == day);
    let doses = of_day.map(|given| {
        let drug = &scenario.drugs()[given.drug];
        format!("{} {}", drug.name, amount(given.amount, drug))
    });
    with_and(&doses.collect::<Vec<_>>())
}

/// `, and no cisplatin`, or nothing.
fn left_out(scenario: &Scenario, is_left_out: impl Fn(usize) -> bool) -> String {
    let drugs = scenario.drugs().iter().enumerate();
    let drugs = drugs.filter(|&(place, _)| is_left_out(place));
    let phrases: Vec<String> = drugs
        .map(|(_, drug)| format!(", and no {}", drug.name))
        .collect();
    phrases.concat()
}

/// Names each result that stands for a test of the visit, but is of another day.
fn earlier_results(protocol: &Protocol, visit: &Visit, waited_since: Option<i64>) -> String {
    let day = f64::from(visit.day);
    let mut results = Vec::new();
    for (place, test) in protocol.tests.iter().enumerate() {
        let taken = protocol.past.result_for(place, day, waited_since);
        if let Some(taken) = taken.filter(|&taken| test.day.is_none() && taken != day) {
            results.push(format!("the {} of day {taken}", in_words(&test.name)));
        }
    }
    if results.is_empty() {
        return String::new();
    }
    format!(", going by {}", with_and(&results))
}
