//! The pages of a run and of a regimen.

use super::charts::{self, Plane};
use super::page::{Block, Page};
use super::summary::{self, Labelled};
use crate::chart::{Chart, Glyph, Ink};
use crate::model::{Regimen, Scenario, Trajectory};
use crate::planning::Run;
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
            format!("front-{}", plane.0[0].key())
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
            ..charts::schedule(scenario, regimen)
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
        .chart("Front")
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

/// The tumor and the marrow under several regimens.
pub fn overlay_figures(
    prefix: &str,
    scenario: &Scenario,
    courses: &[(String, Trajectory)],
) -> [Block; 2] {
    let [tumor, marrow] = charts::overlay(
        scenario,
        courses
            .iter()
            .map(|(label, course)| (label.as_str(), course)),
    );
    [
        Block::Figure(format!("{prefix}tumor"), tumor),
        Block::Figure(format!("{prefix}marrow"), marrow),
    ]
}

pub fn regimen(scenario: &Scenario, regimen: &Regimen, origin: Origin) -> Page {
    let course = regimen.trajectory(scenario);
    let mut blocks: Vec<Block> = summary::origin_line(origin)
        .into_iter()
        .map(Block::Text)
        .collect();
    blocks.extend(account(scenario, &[(String::new(), regimen)]));
    let figures = [
        ("schedule", charts::schedule(scenario, regimen)),
        ("concentration", charts::concentration(scenario, &course)),
        ("tumor", charts::tumor(scenario, &course)),
        ("marrow", charts::marrow(scenario, &course)),
    ];
    blocks.extend(figures.map(|(name, chart)| Block::Figure(name.to_owned(), chart)));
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
