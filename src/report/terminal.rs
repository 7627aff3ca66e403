//! What the commands print about a run, a regimen and a scenario.

use super::labelled::{Labelled, highlights};
use super::sentences::figures::{Tone, verdict};
use super::sentences::protocol::Instructions;
use super::sentences::{dosing, patient, rules, summary};
use super::trial_tables::{choice_label, choice_value};
use super::{references, tables};
use crate::files::printable;
use crate::files::table::Table;
use crate::model::Drug;
use crate::model::equations::trial::Prescription;
use crate::number::{counted, grouped, trimmed};
use crate::planning::{Restriction, Run};
use crate::scenario::{Regimen, Scenario};
use crate::store::NOTICE;
use crate::store::json::Origin;

pub fn run_text(run: &Run) -> String {
    let references = references::checked(&run.scenario);
    let mut statistics = summary::run_statistics(run);
    statistics.extend(references::standing_lines(run, &references));
    let mut regimens = highlights(run);
    regimens.extend(references::labelled(&references));
    let warnings = summary::run_warnings(run);
    account(&run.scenario, &regimens, warnings, &statistics)
}

/// `details` follow its verdict.
pub fn regimen_text(
    scenario: &Scenario,
    regimen: &Regimen,
    origin: Origin,
    details: &[Table],
) -> String {
    let alone = [(String::new(), regimen)];
    let mut origin = Vec::from_iter(summary::origin_line(scenario, origin));
    origin.extend(details.iter().map(Table::to_string));
    let mut warnings = patient::warnings(scenario);
    let idle = rules::idle_rules(scenario, std::slice::from_ref(regimen));
    warnings.extend(idle.into_iter().map(|line| (Tone::Caution, line)));
    account(scenario, &alone, warnings, &origin)
}

/// The next dose and the `warnings`, then the tables and verdicts of some regimens, and last the
/// lines on their `origin`.
fn account(
    scenario: &Scenario,
    regimens: &[Labelled],
    warnings: Vec<(Tone, String)>,
    origin: &[String],
) -> String {
    let mut heading = vec![scenario.name.to_string()];
    heading.extend(patient::patient_line(scenario));
    let next_dose = patient::next_dose_table(scenario, regimens);
    let [headlines, warnings] = summary::headlines_apart(warnings);
    let doses = tables::dose_table(scenario, regimens);
    let has_nothing_to_choose = scenario.protocol().is_some() && doses.rows.is_empty();
    let doses = if has_nothing_to_choose {
        String::new()
    } else {
        doses.to_string()
    };
    // What bears on a protocol's next dose stands beside it.
    let verdicts = summary::signed(&summary::verdicts(scenario, regimens)).join("\n");
    let [early_verdicts, verdicts] = if next_dose.is_some() && scenario.protocol().is_some() {
        [verdicts, String::new()]
    } else {
        [String::new(), verdicts]
    };
    let paragraphs = [
        heading.join("\n"),
        summary::signed(&headlines).join("\n"),
        next_dose.map(|table| table.to_string()).unwrap_or_default(),
        summary::signed(&warnings).join("\n"),
        early_verdicts,
        protocols_text(scenario, regimens),
        tables::figure_table(scenario, regimens).to_string(),
        doses,
        verdicts,
        origin.join("\n"),
        NOTICE.to_owned(),
    ];
    let mut paragraphs: Vec<&str> = paragraphs.iter().map(|text| text.trim_end()).collect();
    paragraphs.retain(|text| !text.is_empty());
    paragraphs.join("\n\n") + "\n"
}

/// A paragraph for each of `regimens` that is a protocol, and then what they have in common.
fn protocols_text(scenario: &Scenario, regimens: &[Labelled]) -> String {
    const WIDTH: usize = 100;
    let indented = textwrap::Options::new(WIDTH)
        .initial_indent("  ")
        .subsequent_indent("  ");
    let mut lines = Vec::new();
    let mut particulars = Vec::new();
    for (label, regimen) in regimens {
        let Some(instructions) = Instructions::of(scenario, regimen) else {
            continue;
        };
        lines.push(if label.is_empty() {
            "Protocol".to_owned()
        } else {
            format!("Protocol: {label}")
        });
        lines.push(textwrap::fill(&instructions.paragraph(), &indented));
        particulars = instructions.particulars();
    }
    lines.push(textwrap::fill(&particulars.join(" "), WIDTH));
    lines.join("\n")
}

/// What a scenario asks for, and whether even its `mildest` regimen keeps the limits.
pub fn scenario_text(scenario: &Scenario, mildest: &Regimen) -> String {
    let mut lines = vec![
        scenario.name.to_string(),
        "The scenario is valid.".to_owned(),
        String::new(),
    ];
    if scenario.format() == 1 {
        lines.extend(scenario.drugs().iter().map(drug_line));
        lines.push(objectives_line(scenario));
    } else {
        for drug in scenario.drugs() {
            lines.push(match scenario.protocol() {
                Some(_) => format!("{}: doses of {}", drug.name, dose_range(drug)),
                None => drug_line(drug),
            });
            lines.push(route_line(drug));
        }
        lines.extend(protocol_lines(scenario));
        lines.extend(formula_lines(scenario));
    }
    if !scenario.references.is_empty() {
        let names = scenario
            .references
            .iter()
            .map(|reference| reference.name.to_string());
        lines.push(format!(
            "References: {}",
            names.collect::<Vec<_>>().join("; ")
        ));
    }

    let budget = grouped(scenario.optimizer.budget());
    let seed = scenario.optimizer.seed;
    lines.push(format!("Search: {budget} evaluations, seed {seed}"));

    if scenario.cohort.is_stated {
        lines.push(cohort_line(scenario));
    }
    // No one protocol is the mildest.
    let verdict = verdict(scenario, mildest);
    let is_telling = scenario.protocol().is_none() || mildest.outcome.failure.is_some();
    if let Some((tone, text)) = verdict.first().filter(|_| is_telling) {
        lines.push(String::new());
        // Where a limit may demand an effect, larger doses may keep it.
        let may_need_more = !scenario.description().less_is_safer
            && *tone == Tone::Bad
            && mildest.outcome.failure.is_none();
        let tone = if may_need_more { Tone::Caution } else { *tone };
        lines.push(format!("{} With the smallest doses: {text}", tone.sign()));
    }
    lines.join("\n") + "\n"
}

fn objectives_line(scenario: &Scenario) -> String {
    let mut objectives = Vec::new();
    for &id in scenario.objectives() {
        objectives.push(scenario.figure(id).label.as_str());
    }
    format!("Objectives: {}", objectives.join(", "))
}

/// The choices with their ranges, and the protocol as it reads in the middle of those.
fn protocol_lines(scenario: &Scenario) -> Vec<String> {
    let middle: Vec<f64> = scenario
        .choices()
        .iter()
        .map(|choice| choice.values.at(0.5))
        .collect();
    let Ok(Prescription::Protocol { timetable, .. }) = scenario.prescribe(&middle) else {
        return Vec::new();
    };
    let Some(instructions) = Instructions::new(scenario, &middle, &timetable) else {
        return Vec::new();
    };
    let mut lines = Vec::from_iter((!middle.is_empty()).then(|| "Choices:".to_owned()));
    for choice in scenario.choices() {
        let [least, most] = [0.0, 1.0].map(|end| choice_value(choice.values.at(end)));
        let count = choice
            .values
            .count()
            .map_or("any value".to_owned(), |count| counted(count, "value"));
        lines.push(format!(
            "  {}: {count} from {least} to {most}",
            choice_label(choice)
        ));
    }
    let heading = if middle.is_empty() {
        "Protocol:"
    } else {
        "Protocol, with each choice in the middle of its range:"
    };
    lines.push(heading.to_owned());
    let sentences = instructions.sentences().into_iter();
    lines.extend(
        sentences
            .chain(instructions.particulars())
            .map(|text| format!("  {text}")),
    );
    lines
}

/// The objectives, limits and figures, each with its formula as it is written.
fn formula_lines(scenario: &Scenario) -> Vec<String> {
    let entries = |table: &str| scenario.tree()[table].as_object().into_iter().flatten();
    let mut lines = vec!["Objectives:".to_owned()];
    for (name, objective) in entries("objectives") {
        for sense in ["minimize", "maximize"] {
            if let Some(formula) = objective[sense].as_str() {
                lines.push(format!("  {name}: {sense} {formula}"));
            }
        }
    }
    if entries("objectives").count() == 1 {
        lines.push("  against the total dose".to_owned());
    }
    let has_limits = !scenario.description().limits.is_empty();
    lines.push(
        if has_limits {
            "Limits:"
        } else {
            "Limits: none"
        }
        .to_owned(),
    );
    for (name, limit) in entries("limits") {
        lines.push(format!("  {name}: {}", limit.as_str().unwrap_or_default()));
    }
    let bounds = Restriction::limits_of(scenario);
    if let Some(line) = summary::restriction_line(scenario, &bounds) {
        lines.push(format!("  {line}"));
    }
    if entries("figures").count() > 0 {
        lines.push("Figures:".to_owned());
    }
    for (name, figure) in entries("figures") {
        let formula = figure["value"].as_str().or(figure.as_str());
        lines.push(format!("  {name}: {}", formula.unwrap_or_default()));
    }
    lines.iter().map(|line| printable(line)).collect()
}

/// Where a drug goes, and how.
fn route_line(drug: &Drug) -> String {
    let mut parts = Vec::new();
    if !drug.unit.is_empty() {
        parts.push(format!("in {}", drug.unit));
    }
    if drug.amount_per_dose != 1.0 {
        parts.push(format!("times {}", trimmed(drug.amount_per_dose, 6)));
    }
    let compartment = drug.compartment_name.as_deref().unwrap_or(drug.name.raw());
    parts.push(match &drug.sets {
        Some(covariate) => format!("sets {covariate} {}", drug.delivery()),
        None => format!("into {compartment} {}", drug.delivery()),
    });
    if drug.repeat.times > 1 {
        parts.push(format!("each {}", dosing::repeats(drug.repeat)));
    }
    printable(&format!("  {}", parts.join(", ")))
}

fn drug_line(drug: &Drug) -> String {
    let (Some(first), Some(last)) = (drug.days.first(), drug.days.last()) else {
        return format!("{}: no dose is left", drug.name);
    };
    let doses = counted(drug.days.len(), "dose");
    let range = dose_range(drug);
    format!(
        "{}: {doses} of {range}, from day {first} to {last}",
        drug.name
    )
}

fn dose_range(drug: &Drug) -> String {
    if !drug.dose.values.is_empty() {
        return drug.dose.listed();
    }
    let [least, most] = drug.dose.reachable();
    format!("{} to {}", trimmed(least, 6), trimmed(most, 6))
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
