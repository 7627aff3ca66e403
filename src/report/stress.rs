//! A regimen's trial in a cohort, as sentences, tables, charts and a page.

use serde::Serialize;

use super::page::{Block, Page, with_scenario};
use super::pages::main_figures;
use super::plots::bands::charts;
use super::sentences::figures::{Tone, USUAL_SAFETY};
use super::sentences::patient;
use crate::files::table::{Cell, Table};
use crate::model::Limit;
use crate::number::{counted, grouped, percent};
use crate::report::sentences::figures;
use crate::scenario::{Regimen, Scenario};
use crate::store::json;
use crate::study::stress::{CORRELATED, Stress};

/// Who the patients are.
pub fn cohort_line(scenario: &Scenario, stress: &Stress) -> String {
    let count = stress.patients;
    if !scenario.cohort.listed.is_empty() {
        return counted(count, "listed patient");
    }
    if scenario.data.is_some() {
        return format!("{} from this patient's posterior", counted(count, "draw"));
    }
    match &scenario.description().variation {
        Some(variation) => format!("{}, {variation}", counted(count, "virtual patient")),
        None => format!(
            "{}, all the typical one: nothing varies",
            counted(count, "patient")
        ),
    }
}

/// Bad only if the share who must be safe is out of reach of the sample.
pub fn verdict(scenario: &Scenario, stress: &Stress) -> (Tone, String) {
    let [low, high] = stress.confidence_interval;
    let bearable = 1.0 - scenario.cohort.safety.unwrap_or(USUAL_SAFETY);
    let tone = if stress.crossing_share <= bearable + 1e-12 {
        Tone::Good
    } else if low <= bearable {
        Tone::Caution
    } else {
        Tone::Bad
    };
    let has_failures = stress.failed.is_some_and(|count| count > 0);
    let description = scenario.description();
    let is_on_statistic = |limit: &Limit| description.figure(limit.figure).is_statistic;
    if description.limits.iter().all(is_on_statistic) && !has_failures {
        let whose = if description.limits.is_empty() {
            ""
        } else {
            " for one patient"
        };
        return (
            Tone::Caution,
            format!("The scenario sets no limits{whose} to cross"),
        );
    }
    let or_fail = if has_failures {
        " or cannot be solved"
    } else {
        ""
    };
    let text = format!(
        "{} of patients cross a limit{or_fail} (95% CI {} to {})",
        percent(stress.crossing_share),
        percent(low),
        percent(high)
    );
    (tone, text)
}

pub fn spread_table(scenario: &Scenario, stress: &Stress) -> Table {
    let mut table = Table::new("Across the patients", ["", "5%", "median", "95%"]);
    let listed = &scenario.description().listings.cohort;
    for (&id, &spread) in listed.iter().zip(stress.spreads.values()) {
        let figure = scenario.figure(id);
        let cell = |value: f64| Cell::number(value, figure.brief(value));
        table.row(figure.heading.as_str(), spread.map(cell));
    }
    table
}

pub fn influence_table(scenario: &Scenario, stress: &Stress) -> Table {
    let mut header = vec![""];
    let listed = scenario
        .description()
        .listings
        .cohort
        .iter()
        .take(CORRELATED)
        .rev();
    header.extend(listed.map(|&id| scenario.figure(id).word.as_str()));
    let mut table = Table::new("What matters most, by rank correlation", header);
    for influence in &stress.influences {
        let correlations = influence.correlations.values();
        let cells = correlations.map(|&rho| Cell::number(rho, format!("{rho:+.2}")));
        table.row(influence.parameter.as_str(), cells);
    }
    table
}

/// How many patients cross each group of limits.
pub fn limits_line(scenario: &Scenario, stress: &Stress) -> String {
    let groups = scenario.description().limit_groups.iter();
    let mut sentences = Vec::new();
    for (group, &count) in groups.zip(stress.crossing_by_group.values()) {
        sentences.push(format!("{}: {}.", group.label, grouped(count as u64)));
    }
    if let Some(count @ 1..) = stress.failed {
        let count = grouped(count as u64);
        sentences.push(format!("Not solved, and so in no band or table: {count}."));
    }
    sentences.join(" ")
}

pub fn page(scenario: &Scenario, regimen: &Regimen, stress: &Stress) -> Page {
    let (tone, verdict) = verdict(scenario, stress);
    let mut blocks = vec![
        Block::Text(cohort_line(scenario, stress)),
        Block::Verdict(tone, verdict),
    ];
    let description = scenario.description();
    let is_on_statistic = |limit: &Limit| description.figure(limit.figure).is_statistic;
    if description.limits.iter().any(is_on_statistic) {
        blocks.extend(Block::verdicts(figures::verdict(scenario, regimen)));
    }
    blocks.extend(Block::verdicts(patient::warnings(scenario)));
    let limits = limits_line(scenario, stress);
    if !limits.is_empty() {
        blocks.push(Block::Text(limits));
    }
    blocks.extend(main_figures("", scenario, charts(scenario, stress)));
    blocks.push(Block::Table(
        "spread".to_owned(),
        spread_table(scenario, stress),
    ));
    if !stress.influences.is_empty() {
        let table = influence_table(scenario, stress);
        blocks.push(Block::Table("influences".to_owned(), table));
    }
    with_scenario(scenario, blocks)
}

pub fn document(scenario: &Scenario, regimen: &Regimen, stress: &Stress) -> String {
    #[derive(Serialize)]
    struct Body<'a> {
        scenario: &'a Scenario,
        #[serde(flatten)]
        regimen: &'a Regimen,
        #[serde(flatten)]
        stress: &'a Stress,
        #[serde(skip_serializing_if = "<[String]>::is_empty")]
        warnings: &'a [String],
    }
    json::document(
        scenario,
        &Body {
            scenario,
            regimen,
            stress,
            warnings: scenario.warnings(),
        },
    )
}
