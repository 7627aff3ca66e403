//! The pages of a run and of a regimen.

use super::charts::{self, Plane};
use super::course;
use super::page::{Block, Page};
use super::summary::{self, Labelled};
use crate::chart::{Chart, Glyph, Ink};
use crate::model::{Plot, Role, Trajectory};
use crate::planning::Run;
use crate::scenario::{Regimen, Scenario};
use crate::store::json::Origin;

pub fn run(run: &Run) -> Page {
    let (scenario, regimens) = (&run.scenario, summary::highlights(run));
    let mut blocks: Vec<Block> = summary::run_lines(run)
        .into_iter()
        .map(Block::Text)
        .collect();
    blocks.push(Block::Heading("The search".to_owned()));
    for (index, plane) in Plane::all(scenario).into_iter().enumerate() {
        let name = if index == 0 {
            "front".to_owned()
        } else {
            format!("front-{}", scenario.figure(plane.x).key)
        };
        blocks.push(Block::Figure(name, front(run, plane, &regimens)));
    }
    blocks.push(Block::Figure(
        "convergence".to_owned(),
        charts::hypervolume(&run.history, run.budget),
    ));
    blocks.push(Block::Heading("Regimens".to_owned()));
    blocks.extend(account(scenario, &regimens));
    let courses: Vec<(String, Trajectory)> = regimens
        .iter()
        .map(|(label, r)| (label.clone(), r.trajectory(scenario)))
        .collect();
    blocks.extend(overlay_figures("", scenario, &courses));
    for (label, regimen) in &regimens {
        let chart = Chart {
            title: format!("Doses, {label}"),
            ..course::schedule(scenario, regimen)
        };
        blocks.push(Block::Figure(
            format!("schedule-{}", label.replace(' ', "-")),
            chart,
        ));
    }
    with_scenario(scenario, blocks)
}

fn front(run: &Run, plane: Plane, marked: &[Labelled]) -> Chart {
    let (feasible, infeasible): (Vec<_>, Vec<_>) = run
        .front
        .iter()
        .partition(|regimen| regimen.outcome.feasible);
    let (allowed, excluded): (Vec<_>, Vec<_>) = feasible
        .into_iter()
        .partition(|r| run.decisions.restriction.allows(&r.outcome));
    let letters = marked.iter().rev().filter_map(|(label, regimen)| {
        let letter = label.strip_prefix("pin ").unwrap_or(label).chars().next()?;
        Some(plane.series(
            label,
            Glyph::Letter(letter),
            if regimen.outcome.feasible {
                Ink::Plain
            } else {
                Ink::Alarm
            },
            [*regimen],
        ))
    });
    plane
        .chart(&run.scenario, "Front")
        .with([plane.backdrop(
            "without safety",
            Ink::Hue(1),
            &run.scenario,
            &run.nominal_front,
        )])
        .with([plane.series("infeasible", Glyph::Cross, Ink::Alarm, infeasible)])
        .with([
            plane.series("excluded", Glyph::Dot, Ink::Faint, excluded),
            plane.series("", Glyph::Disc, Ink::Hue(0), allowed),
        ])
        .with(letters)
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
    let figure =
        |(plot, chart): (&Plot, Chart)| Block::Figure(format!("{prefix}{}", plot.key), chart);
    plots.zip(charts).map(figure).collect()
}

pub fn regimen(scenario: &Scenario, regimen: &Regimen, origin: Origin) -> Page {
    let trajectory = regimen.trajectory(scenario);
    let mut blocks: Vec<Block> = summary::origin_line(origin)
        .into_iter()
        .map(Block::Text)
        .collect();
    blocks.extend(account(scenario, &[(String::new(), regimen)]));
    blocks.push(Block::Figure(
        "schedule".to_owned(),
        course::schedule(scenario, regimen),
    ));
    let description = scenario.description();
    for plot in description
        .plots_in(Role::Exposure)
        .chain(description.plots_in(Role::Main))
    {
        blocks.push(Block::Figure(
            plot.key.clone(),
            course::chart(scenario, plot, &trajectory),
        ));
    }
    with_scenario(scenario, blocks)
}

fn account(scenario: &Scenario, regimens: &[Labelled]) -> Vec<Block> {
    let verdicts = summary::verdicts(scenario, regimens)
        .into_iter()
        .map(|(tone, text)| Block::Verdict(tone, text));
    let tables = ["figures", "doses"]
        .into_iter()
        .zip(summary::regimen_tables(scenario, regimens));
    verdicts
        .chain(tables.map(|(name, table)| Block::Table(name.to_owned(), table)))
        .collect()
}

/// Ends a page with all that is needed to repeat it.
pub fn with_scenario(scenario: &Scenario, mut blocks: Vec<Block>) -> Page {
    blocks.extend([
        Block::Heading("Scenario".to_owned()),
        Block::Listing("Every value, as TOML".to_owned(), scenario.to_toml()),
    ]);
    Page {
        title: scenario.name.to_string(),
        blocks,
    }
}
