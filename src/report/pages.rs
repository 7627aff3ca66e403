//! The pages of a run and of a regimen.

use super::explorer::explorer;
use super::labelled::{self, Labelled};
use super::page::{Block, Page, with_scenario};
use super::plots::charts::{self, Plane};
use super::plots::{bands, course};
use super::references::{self, Reference};
use super::sentences::figures::Tone;
use super::sentences::protocol::Instructions;
use super::sentences::{patient, rules, summary};
use super::trial_tables::{DOSE_GRID, dose_shares, instruction_lines};
use super::{fit, tables};
use crate::chart::{Chart, Glyph, Ink};
use crate::files::capitalized;
use crate::model::{Role, Trajectory};
use crate::planning::Run;
use crate::scenario::{Regimen, Scenario};
use crate::store::json::Origin;
use crate::study::forecast::forecast;
use crate::study::stress::stress;

pub fn run(run: &Run) -> Page {
    let scenario = &run.scenario;
    let highlights = labelled::highlights(run);
    let references = references::checked(scenario);
    let mut blocks = lead(scenario, &highlights, summary::run_warnings(run));
    blocks.extend(about_patient(scenario, &highlights));

    blocks.push(Block::Heading("The front".to_owned()));
    let chart_of = |plane| front(run, plane, &highlights, &references);
    let main_front = chart_of(Plane::of(scenario));
    if run.front.is_empty() {
        blocks.push(Block::Figure("front".to_owned(), main_front));
    } else {
        blocks.push(Block::Explorer(Box::new(explorer(run, main_front))));
    }
    for plane in Plane::all(scenario).into_iter().skip(1) {
        let name = format!("front-{}", scenario.figure(plane.x).key);
        blocks.push(Block::Figure(name, chart_of(plane)));
    }

    let mut regimens = highlights.clone();
    regimens.extend(references::labelled(&references));
    blocks.push(Block::Heading(format!("{}s", capitalized(scenario.noun()))));
    blocks.extend(verdicts_and_tables(scenario, &regimens));
    for (label, regimen) in &highlights {
        if let Some(instructions) = Instructions::of(scenario, regimen) {
            blocks.push(Block::Heading(format!("The {label} protocol")));
            blocks.extend(protocol_blocks(
                scenario,
                regimen,
                &instructions,
                &format!("{}-", label.replace(' ', "-")),
            ));
        }
    }
    if scenario.protocol().is_some() {
        blocks.push(Block::Heading("In the typical patient".to_owned()));
    }
    let mut courses = Vec::new();
    for (label, regimen) in &regimens {
        courses.push((label.clone(), regimen.trajectory(scenario)));
    }
    blocks.extend(overlay_figures("", scenario, &courses));
    for (label, regimen) in &highlights {
        let name = format!("schedule-{}", label.replace(' ', "-"));
        blocks.push(Block::Figure(name, schedule(scenario, label, regimen)));
    }
    // A name of the user's may be unfit for a file.
    for (index, (label, regimen)) in references::labelled(&references).enumerate() {
        let name = format!("schedule-reference-{}", index + 1);
        blocks.push(Block::Figure(name, schedule(scenario, &label, regimen)));
    }
    blocks.push(Block::Heading("The search".to_owned()));
    let mut statistics = summary::run_statistics(run);
    statistics.extend(references::standing_lines(run, &references));
    blocks.extend(statistics.into_iter().map(Block::Text));
    let convergence = charts::hypervolume(&run.history, run.budget);
    blocks.push(Block::Figure("convergence".to_owned(), convergence));
    with_scenario(scenario, blocks)
}

/// What a page opens with: a real patient's next dose under each regimen, and the `warnings`.
fn lead(scenario: &Scenario, regimens: &[Labelled], warnings: Vec<(Tone, String)>) -> Vec<Block> {
    let mut blocks = Vec::from_iter(patient::patient_line(scenario).map(Block::Text));
    let [headlines, warnings] = summary::headlines_apart(warnings);
    blocks.extend(Block::verdicts(headlines));
    if let Some(table) = patient::next_dose_table(scenario, regimens) {
        blocks.push(Block::Table("next-dose".to_owned(), table));
    }
    blocks.extend(Block::verdicts(warnings));
    blocks
}

/// The fit, with a forecast under the first regimen. Nothing without data.
fn about_patient(scenario: &Scenario, regimens: &[Labelled]) -> Vec<Block> {
    let Some(data) = &scenario.data else {
        return Vec::new();
    };
    let mut blocks = vec![Block::Heading("The patient".to_owned())];
    let bands = match regimens.first() {
        Some((label, regimen)) => {
            let which = if label.is_empty() {
                "this".to_owned()
            } else {
                format!("the {label}")
            };
            let noun = scenario.noun();
            blocks.push(Block::Text(format!(
                "The forecast is under {which} {noun}."
            )));
            forecast(scenario, &data.fit, regimen)
        }
        None => data.fit.bands(&[], scenario.treatment().watched()),
    };
    blocks.extend(fit::details(Some(scenario), &data.fit, &bands));
    blocks
}

fn schedule(scenario: &Scenario, label: &str, regimen: &Regimen) -> Chart {
    Chart {
        title: match regimen.protocol() {
            Some(_) => format!("Typical patient's doses, {label}"),
            None => format!("Doses, {label}"),
        },
        ..course::schedule(scenario, &regimen.administrations(scenario))
    }
}

/// The front on one plane, with a letter on each of the `marked` regimens.
fn front(run: &Run, plane: Plane, marked: &[Labelled], references: &[Reference]) -> Chart {
    let mut infeasible = Vec::new();
    let mut excluded = Vec::new();
    let mut allowed = Vec::new();
    for regimen in &run.front {
        if !regimen.outcome.feasible {
            infeasible.push(regimen);
        } else if run.decisions.restriction.allows(&regimen.outcome) {
            allowed.push(regimen);
        } else {
            excluded.push(regimen);
        }
    }
    let scenario = &run.scenario;
    let mut series = vec![
        plane.backdrop("without safety", Ink::Hue(1), scenario, &run.nominal_front),
        plane.fixed_front(scenario, run.fixed_front.as_deref()),
        plane.series("infeasible", Glyph::Cross, Ink::Alarm, infeasible),
        plane.series("excluded", Glyph::Dot, Ink::Faint, excluded),
        plane.series("", Glyph::Disc, Ink::Hue(0), allowed),
    ];
    series.extend(references::marks(plane, references, str::to_owned));
    // Backwards, so that the first is drawn on top.
    for (label, regimen) in marked.iter().rev() {
        let Some(letter) = labelled::letter(label) else {
            continue;
        };
        let ink = if regimen.outcome.feasible {
            Ink::Plain
        } else {
            Ink::Alarm
        };
        series.push(plane.series(label, Glyph::Letter(letter), ink, [*regimen]));
    }
    plane.chart(scenario, "Front").with(series)
}

/// Each main plot under several regimens.
pub fn overlay_figures(
    prefix: &str,
    scenario: &Scenario,
    courses: &[(String, Trajectory)],
) -> Vec<Block> {
    let courses: Vec<_> = courses
        .iter()
        .map(|(label, course)| (label.as_str(), course))
        .collect();
    main_figures(prefix, scenario, course::overlay(scenario, &courses))
}

/// Names a chart for each main plot after that plot.
pub fn main_figures(prefix: &str, scenario: &Scenario, charts: Vec<Chart>) -> Vec<Block> {
    let plots = scenario.description().plots_in(Role::Main);
    let mut blocks = Vec::new();
    for (plot, chart) in plots.zip(charts) {
        blocks.push(Block::Figure(format!("{prefix}{}", plot.key), chart));
    }
    blocks
}

pub fn regimen(scenario: &Scenario, regimen: &Regimen, origin: Origin) -> Page {
    let alone = [(String::new(), regimen)];
    let mut blocks = lead(scenario, &alone, patient::warnings(scenario));
    blocks.extend(summary::origin_line(scenario, origin).map(Block::Text));
    if let Some(instructions) = Instructions::of(scenario, regimen) {
        blocks.extend(sheet(scenario, regimen, &instructions));
        return with_scenario(scenario, blocks);
    }
    blocks.extend(verdicts_and_tables(scenario, &alone));
    let schedule = course::schedule(scenario, &regimen.administrations(scenario));
    blocks.push(Block::Figure("schedule".to_owned(), schedule));
    let trajectory = regimen.trajectory(scenario);
    // The charts of a model from a file are the user's own, so all are shown, in their order.
    let roles: &[Role] = match scenario.format() {
        1 => &[Role::Exposure, Role::Main],
        _ => &[Role::Main, Role::Exposure, Role::Detail],
    };
    for &role in roles {
        for plot in scenario.description().plots_in(role) {
            let chart = course::chart(scenario, plot, &trajectory);
            blocks.push(Block::Figure(plot.key.clone(), chart));
        }
    }
    blocks.extend(about_patient(scenario, &alone));
    with_scenario(scenario, blocks)
}

/// What fits on one printed page: the instructions, the verdict, the figures, and the cohort.
fn sheet(scenario: &Scenario, protocol: &Regimen, instructions: &Instructions) -> Vec<Block> {
    let alone = [(String::new(), protocol)];
    let mut about = Block::verdicts(summary::verdicts(scenario, &alone));
    let idle = rules::idle_rules(scenario, std::slice::from_ref(protocol));
    about.extend(
        idle.into_iter()
            .map(|line| Block::Verdict(Tone::Caution, line)),
    );
    about.push(Block::Table(
        "figures".to_owned(),
        tables::estimate_table(scenario, protocol),
    ));
    let mut blocks = protocol_blocks(scenario, protocol, instructions, "");
    let after_instructions = 2;
    blocks.splice(after_instructions..after_instructions, about);
    blocks
}

/// The instructions and their particulars, and then the doses and the courses of a cohort. `prefix`
/// begins the names of their files.
fn protocol_blocks(
    scenario: &Scenario,
    protocol: &Regimen,
    instructions: &Instructions,
    prefix: &str,
) -> Vec<Block> {
    let mut blocks = vec![
        Block::Instructions(instruction_lines(instructions, protocol)),
        Block::Text(instructions.particulars().join(" ")),
    ];
    let patients = scenario.patients_on_show();
    if let [_] = patients[..] {
        let doses = course::schedule(scenario, &protocol.administrations(scenario));
        blocks.push(Block::Figure(format!("{prefix}doses"), doses));
        let courses = [(String::new(), protocol.trajectory(scenario))];
        blocks.extend(overlay_figures(prefix, scenario, &courses));
        return blocks;
    }
    let cohort = stress(scenario, protocol, &patients, &|_| {});
    for drug in 0..scenario.drugs().len() {
        let shares = dose_shares(scenario, &cohort.courses, drug, DOSE_GRID);
        blocks.push(Block::Table(format!("{prefix}doses-{}", drug + 1), shares));
    }
    blocks.extend(main_figures(
        prefix,
        scenario,
        bands::charts(scenario, &cohort),
    ));
    blocks
}

fn verdicts_and_tables(scenario: &Scenario, regimens: &[Labelled]) -> Vec<Block> {
    let mut blocks = Block::verdicts(summary::verdicts(scenario, regimens));
    let figures = tables::figure_table(scenario, regimens);
    blocks.push(Block::Table("figures".to_owned(), figures));
    let doses = tables::dose_table(scenario, regimens);
    if scenario.protocol().is_none() || !doses.rows.is_empty() {
        blocks.push(Block::Table("doses".to_owned(), doses));
    }
    blocks
}
