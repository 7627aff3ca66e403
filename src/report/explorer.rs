//! Every regimen of a front, for the reader of a page to pick from.

use rayon::prelude::*;

use super::page::{Block, Choice, Explorer};
use super::plots::charts::{Plane, nth_ink};
use super::plots::course;
use super::sentences::figures::Tone;
use super::sentences::protocol::Instructions;
use super::sentences::{answer, dosing, patient, rules, summary};
use super::tables;
use crate::chart::{Chart, Dash, Series};
use crate::files::capitalized;
use crate::model::equations::trial::Administration;
use crate::model::{Outcome, Role};
use crate::number::trimmed;
use crate::planning::{Pick, Run};
use crate::scenario::{Regimen, Scenario};

const AMOUNT_DIGITS: usize = 3;

/// `front` is the chart of the run's front, which must not be empty.
pub fn explorer(run: &Run, front: Chart) -> Explorer {
    let untreated = Regimen::simulate(&run.scenario, &[]).outcome;
    let indices = (0..run.front.len()).into_par_iter();
    let choices: Vec<Choice> = indices
        .map(|index| choice(run, index, &untreated))
        .collect();
    Explorer {
        front,
        backdrops: backdrops(&run.scenario, &choices),
        choices,
        chosen: picked(run, Pick::Balanced).unwrap_or(0),
    }
}

fn picked(run: &Run, pick: Pick) -> Option<usize> {
    run.decisions.restriction.pick(pick, &run.front)
}

/// The doses, and then each main plot.
fn backdrops(scenario: &Scenario, choices: &[Choice]) -> Vec<Chart> {
    // A dose of no amount keeps each drug in the legend.
    let nothing = |drug| Administration {
        drug,
        day: 0.0,
        amount: 0.0,
        is_repeat: false,
    };
    let nothing: Vec<Administration> = (0..scenario.drugs().len()).map(nothing).collect();
    let mut charts = vec![course::schedule(scenario, &nothing)];
    for plot in scenario.description().plots_in(Role::Main) {
        let mut chart = course::empty(scenario, plot, scenario.treatment().watched());
        let curves = choices
            .iter()
            .flat_map(|choice| &choice.series[charts.len()]);
        chart
            .y
            .include
            .extend(curves.flat_map(|curve| &curve.points).map(|&[_, y]| y));
        charts.push(chart);
    }
    if scenario.protocol().is_some() {
        for chart in &mut charts {
            chart.title = format!("{}, in the typical patient", chart.title);
        }
    }
    charts
}

fn choice(run: &Run, index: usize, untreated: &Outcome) -> Choice {
    let scenario = &run.scenario;
    let regimen = &run.front[index];
    let mut title = format!(
        "{} {} of {}",
        capitalized(scenario.noun()),
        index + 1,
        run.front.len()
    );
    if let Some(pick) = Pick::ALL
        .into_iter()
        .find(|&pick| picked(run, pick) == Some(index))
    {
        title = format!("{title}: {pick}");
    }
    let alone = [(String::new(), regimen)];
    let trade_off = answer::trade_off(scenario, regimen, untreated);
    let mut blocks = vec![Block::Text(format!("With it, {trade_off}"))];
    blocks.extend(Block::verdicts(summary::verdicts(scenario, &alone)));
    blocks.extend(Block::verdicts(patient::warnings(scenario)));
    if regimen.outcome.feasible && !run.decisions.restriction.allows(&regimen.outcome) {
        blocks.push(Block::Verdict(
            Tone::Caution,
            "Outside the restriction".to_owned(),
        ));
    }
    match Instructions::of(scenario, regimen) {
        Some(instructions) => blocks.insert(0, Block::Instructions(instructions.sentences())),
        None => blocks.extend(dose_lines(scenario, regimen).into_iter().map(Block::Text)),
    }
    let fixed = run.fixed_front.as_ref();
    blocks.extend(fixed.map(|fixed| Block::Text(rules::worth(scenario, fixed, regimen))));
    Choice {
        title,
        point: Plane::of(scenario).point(&regimen.outcome),
        blocks,
        figures: tables::figure_table(scenario, &alone),
        series: series(scenario, regimen),
    }
}

/// `cisplatin, mg/mL: 50 on day 0, 26.3 on day 21`, for each drug.
fn dose_lines(scenario: &Scenario, regimen: &Regimen) -> Vec<String> {
    let doses = regimen.by_day(scenario);
    let mut lines = Vec::new();
    for (index, drug) in scenario.drugs().iter().enumerate() {
        let given = doses
            .iter()
            .filter(|dose| dose.drug == index && dose.amount > 0.0);
        let given = given.map(|dose| {
            format!(
                "{} on day {}",
                trimmed(dose.amount, AMOUNT_DIGITS),
                dose.day
            )
        });
        let mut amounts = given.collect::<Vec<_>>().join(", ");
        if amounts.is_empty() {
            "none".clone_into(&mut amounts);
        }
        let name = format!("{}{} {}", drug.name, dosing::times(drug), drug.unit);
        lines.push(format!("{}: {amounts}", name.trim_end()));
    }
    lines
}

/// For each backdrop.
fn series(scenario: &Scenario, regimen: &Regimen) -> Vec<Vec<Series>> {
    let trajectory = regimen.trajectory(scenario);
    let mut all = vec![course::dose_series(
        scenario,
        &regimen.administrations(scenario),
    )];
    for plot in scenario.description().plots_in(Role::Main) {
        let values = &trajectory.columns[plot.leading_output()];
        let ink = nth_ink(plot.curves[0].hue);
        all.push(vec![Series::line(
            "",
            Dash::Solid,
            ink,
            &trajectory.day,
            values,
        )]);
    }
    all
}
