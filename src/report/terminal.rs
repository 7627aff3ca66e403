//! What the commands print about a run, a regimen and a scenario.

use super::figures::verdict;
use super::labelled::{Labelled, highlights};
use super::{summary, tables};
use crate::model::Drug;
use crate::number::{counted, grouped, trimmed};
use crate::planning::Run;
use crate::scenario::{Regimen, Scenario};
use crate::store::NOTICE;
use crate::store::json::Origin;

pub fn run_text(run: &Run) -> String {
    account(&run.scenario, &summary::run_lines(run), &highlights(run))
}

pub fn regimen_text(scenario: &Scenario, regimen: &Regimen, origin: Origin) -> String {
    let origin = summary::origin_line(origin);
    account(scenario, origin.as_slice(), &[(String::new(), regimen)])
}

/// The tables and verdicts of some regimens, under the scenario's name and `lines`.
fn account(scenario: &Scenario, lines: &[String], regimens: &[Labelled]) -> String {
    let mut heading = vec![scenario.name.to_string()];
    heading.extend_from_slice(lines);
    let heading = heading.join("\n");
    let figures = tables::figure_table(scenario, regimens);
    let doses = tables::dose_table(scenario, regimens);
    let verdicts = summary::verdict_lines(scenario, regimens).join("\n");
    format!("{heading}\n\n{figures}\n{doses}\n{verdicts}\n\n{NOTICE}\n")
}

/// What a scenario asks for, and whether even its `mildest` regimen keeps the limits.
pub fn scenario_text(scenario: &Scenario, mildest: &Regimen) -> String {
    let mut lines = vec![
        scenario.name.to_string(),
        "The scenario is valid.".to_owned(),
        String::new(),
    ];
    lines.extend(scenario.drugs().iter().map(drug_line));

    let mut objectives = Vec::new();
    for &id in scenario.objectives() {
        objectives.push(scenario.figure(id).label.as_str());
    }
    lines.push(format!("Objectives: {}", objectives.join(", ")));

    let budget = grouped(scenario.optimizer.budget());
    let seed = scenario.optimizer.seed;
    lines.push(format!("Search: {budget} evaluations, seed {seed}"));

    if scenario.cohort.is_stated {
        lines.push(cohort_line(scenario));
    }
    if let Some((tone, text)) = verdict(scenario, mildest).first() {
        lines.push(String::new());
        lines.push(format!("{} With the smallest doses: {text}", tone.sign()));
    }
    lines.join("\n") + "\n"
}

fn drug_line(drug: &Drug) -> String {
    let [least, most] = drug.dose.reachable();
    format!(
        "{}: {} of {} to {}, from day {} to {}",
        drug.name,
        counted(drug.days.len(), "dose"),
        trimmed(least, 6),
        trimmed(most, 6),
        drug.days[0],
        drug.days[drug.days.len() - 1]
    )
}

fn cohort_line(scenario: &Scenario) -> String {
    let cohort = &scenario.cohort;
    let patients = if cohort.listed.is_empty() {
        counted(cohort.size, "drawn patient")
    } else {
        counted(cohort.size, "listed patient")
    };
    match cohort.safety {
        Some(safety) => format!("Cohort: {patients}, safety {}", trimmed(safety, 4)),
        None => format!("Cohort: {patients}"),
    }
}
