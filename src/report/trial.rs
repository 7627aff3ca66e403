//! One protocol's virtual trial, with some of its patients in full, as JSON and as text.

use indexmap::IndexMap;
use serde::Serialize;

use super::sentences::protocol::Instructions;
use super::terminal;
use super::trial_tables::{DOSE_GRID, dose_shares, rule_table, visit_table};
use crate::model::equations::trial::{Course, Decision, Visit};
use crate::scenario::{Dose, Regimen, Scenario};
use crate::store::json::{self, Origin};

#[derive(Serialize)]
struct SavedPatient<'a> {
    doses: Vec<Dose>,
    visits: Vec<SavedVisit<'a>>,
    cycles: u32,
    days_delayed: u32,
    reductions: u32,
    stopped: u8,
    /// Whether the model could not be solved to the end of their course.
    failed: bool,
}

#[derive(Serialize)]
struct SavedVisit<'a> {
    day: u32,
    cycle: u32,
    tests: IndexMap<&'a str, f64>,
    /// The numbers of those that fired, from 1.
    rules: Vec<usize>,
    action: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    delay: Option<u32>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    doses: IndexMap<&'a str, f64>,
}

fn saved_visit<'a>(scenario: &'a Scenario, visit: &Visit) -> SavedVisit<'a> {
    let tests = scenario
        .protocol()
        .into_iter()
        .flat_map(|protocol| &protocol.tests);
    let mut saved = SavedVisit {
        day: visit.day,
        cycle: visit.cycle,
        tests: tests
            .map(|test| test.name.as_str())
            .zip(visit.tests.iter().copied())
            .collect(),
        rules: visit.rules().map(|rule| rule + 1).collect(),
        action: "stop",
        delay: None,
        doses: IndexMap::new(),
    };
    if let Decision::Delay(days) = visit.decision {
        saved.action = "delay";
        saved.delay = Some(days);
    } else if let Decision::Cycle(cycle) = &visit.decision {
        saved.action = "cycle";
        let drugs = scenario.drugs().iter().enumerate();
        saved
            .doses
            .extend(drugs.map(|(place, drug)| (drug.name.raw(), cycle.given(place))));
    }
    saved
}

/// It can also be read back as the protocol.
pub fn document(scenario: &Scenario, protocol: &Regimen, shown: &[Course]) -> String {
    #[derive(Serialize)]
    struct Body<'a> {
        scenario: &'a Scenario,
        #[serde(flatten)]
        protocol: &'a Regimen,
        #[serde(skip_serializing_if = "<[String]>::is_empty")]
        warnings: &'a [String],
        patients: Vec<SavedPatient<'a>>,
    }
    let patient = |course: &Course| SavedPatient {
        doses: scenario.named(&course.doses()),
        visits: course
            .visits
            .iter()
            .map(|visit| saved_visit(scenario, visit))
            .collect(),
        cycles: course.cycles,
        days_delayed: course.days_delayed,
        reductions: course.reductions,
        stopped: course.is_stopped.into(),
        failed: course.figures.is_none(),
    };
    let body = Body {
        scenario,
        protocol,
        warnings: scenario.warnings(),
        patients: shown.iter().map(patient).collect(),
    };
    json::document(scenario, &body)
}

/// The doses by cycle are of all `courses`, of which the first `shown` are also given in full.
pub fn text(scenario: &Scenario, protocol: &Regimen, courses: &[Course], shown: usize) -> String {
    let mut tables = Vec::new();
    if let Some(instructions) = Instructions::of(scenario, protocol).filter(|_| courses.len() > 1) {
        tables.push(rule_table(&instructions, protocol));
        let drugs = 0..scenario.drugs().len();
        tables.extend(drugs.map(|drug| dose_shares(scenario, courses, drug, DOSE_GRID)));
    }
    for (number, course) in (1..).zip(courses.iter().take(shown)) {
        let mut visits = visit_table(scenario, course);
        let failure = if course.figures.is_none() {
            ", who could not be solved"
        } else {
            ""
        };
        visits.title = format!("Patient {number}{failure}");
        tables.push(visits);
    }
    tables.retain(|table| !table.rows.is_empty());
    terminal::regimen_text(scenario, protocol, Origin::default(), &tables)
}
