//! The charts of a regimen over time: its doses, and the plots that its model asks for.

use super::charts::nth_ink;
use crate::chart::{Axis, Chart, Dash, Ink, Mark, Series};
use crate::model::equations::trial::Administration;
use crate::model::{Curve, Level, Plot, Role, Trajectory};
use crate::report::sentences::dosing;
use crate::scenario::Scenario;

/// A level more than this many times above the curves would only flatten them.
const FAR_ABOVE: f64 = 6.0;
/// A drug that decays without end is followed down by so many decades.
const TELLING_DECADES: i32 = 4;
/// On a log axis, the room for the parts of a whole: down to its least value over this.
const ROOM_FOR_PARTS: f64 = 5.0;

/// The day to which a course is followed up: day 300, or half a year past a longer treatment.
pub fn follow_up_day(scenario: &Scenario) -> f64 {
    let watched = scenario.treatment().watched();
    if watched <= 270.0 {
        300.0
    } else {
        watched + 180.0
    }
}

pub fn drug_ink(drug: usize) -> Ink {
    nth_ink(Curve::hue_of_drug(drug))
}

/// An empty chart over the days up to `until`.
pub fn over_days(scenario: &Scenario, title: &str, y: Axis, until: f64) -> Chart {
    let history = &scenario.description().history;
    let chart = Chart::new(
        title,
        Axis::linear("day").including(&[history.start, until]),
        y,
    );
    let now = scenario
        .data
        .as_ref()
        .map(|_| Series::upright("", Ink::Plain, history.now));
    chart.with(now)
}

pub fn schedule(scenario: &Scenario, doses: &[Administration]) -> Chart {
    let largest = scenario
        .drugs()
        .iter()
        .map(|drug| drug.dose.max)
        .fold(0.0, f64::max);
    let y = Axis::linear(dosing::caption(scenario)).including(&[0.0, largest]);
    let mut chart = over_days(scenario, "Doses", y, scenario.treatment().watched());
    let given = scenario.description().history.doses.iter();
    let pattern = scenario.drugs().len();
    chart.series.push(Series::new(
        "given",
        Mark::Bars(pattern),
        Ink::Faint,
        given.map(|dose| [dose.day, dose.amount]),
    ));
    chart.with(dose_series(scenario, doses))
}

/// One for each drug, the first on top.
pub fn dose_series(scenario: &Scenario, doses: &[Administration]) -> Vec<Series> {
    let mut series = Vec::new();
    for (index, drug) in scenario.drugs().iter().enumerate().rev() {
        let name = dosing::label(scenario, drug);
        let bars = bars(doses, index);
        series.push(Series::new(name, Mark::Bars(index), drug_ink(index), bars));
    }
    series
}

/// The day and the amount, for each day on which one of `doses` of a drug is given.
pub fn bars(doses: &[Administration], drug: usize) -> Vec<[f64; 2]> {
    let of_drug = doses.iter().filter(|dose| dose.drug == drug);
    let mut bars: Vec<_> = of_drug
        .map(|dose| [dose.day.floor(), dose.amount])
        .collect();
    bars.dedup();
    bars
}

fn level(scenario: &Scenario, level: &Level, until: f64) -> Series {
    let ends = [scenario.description().history.start, until];
    Series::line(
        &level.name,
        Dash::Dashed,
        Ink::Alarm,
        &ends,
        &[level.value; 2],
    )
}

/// A plot's axes. A main plot also has its levels, and marks the day on which outcomes are read.
pub fn empty(scenario: &Scenario, plot: &Plot, until: f64) -> Chart {
    let y = Axis {
        logarithmic: plot.logarithmic,
        whole: plot.whole,
        decades: (plot.role != Role::Main).then_some(TELLING_DECADES),
        ..Axis::linear(&plot.unit).including(&plot.include)
    };
    let mut chart = over_days(scenario, &plot.title, y, until);
    if plot.role != Role::Main {
        return chart;
    }
    let end = scenario.treatment().end();
    if until > end {
        // One legend is enough for it.
        let first = scenario.description().plots_in(Role::Main).next();
        let is_first = first.is_some_and(|first| first.key == plot.key);
        let name = if is_first { "treatment ends" } else { "" };
        chart.series.push(Series::upright(name, Ink::Faint, end));
    }
    chart.with(
        plot.levels
            .iter()
            .map(|drawn| level(scenario, drawn, until)),
    )
}

pub fn chart(scenario: &Scenario, plot: &Plot, course: &Trajectory) -> Chart {
    let until = course.last_day();
    let mut chart = empty(scenario, plot, until);
    if plot.role != Role::Main {
        let values = plot
            .curves
            .iter()
            .flat_map(|curve| &course.columns[curve.output]);
        let highest = values.copied().fold(0.0, f64::max);
        let near = plot
            .levels
            .iter()
            .filter(|level| level.value <= FAR_ABOVE * highest);
        chart
            .series
            .extend(near.map(|drawn| level(scenario, drawn, until)));
    }
    for curve in plot.curves.iter().rev() {
        let values = &course.columns[curve.output];
        let line = Series::line(
            &curve.name,
            Dash::nth(curve.dash),
            nth_ink(curve.hue),
            &course.day,
            values,
        );
        chart
            .series
            .push(if curve.is_part { line.clipped() } else { line });
    }
    if plot.curves.iter().any(|curve| curve.is_part) {
        let whole = course.columns[plot.leading_output()].iter().copied();
        chart
            .y
            .include
            .push(whole.fold(f64::MAX, f64::min) / ROOM_FOR_PARTS);
    }
    chart
}

/// A plot of its leading curve alone, without that curve's parts.
pub fn without_parts(plot: &Plot) -> Plot {
    let mut whole = plot.clone();
    whole.curves.retain(|curve| !curve.is_part);
    if let [only] = &mut whole.curves[..] {
        only.name.clear();
    }
    whole
}

/// A plot of the drugs in the body as one for each, since their curves rise and fall together.
pub fn drug_by_drug(plot: &Plot) -> Vec<Plot> {
    if plot.role != Role::Exposure || plot.curves.len() == 1 {
        return vec![plot.clone()];
    }
    let mut plots = Vec::new();
    for (place, curve) in plot.curves.iter().enumerate() {
        // There is a level for each drug, or one for all.
        let level = plot.levels.get(place).or(plot.levels.first());
        plots.push(Plot {
            title: curve.name.clone(),
            curves: vec![Curve::new(curve.output, "", curve.hue, 0)],
            levels: Vec::from_iter(level.map(|level| Level::new("limit", level.value))),
            ..plot.clone()
        });
    }
    plots
}

/// Each main plot under several regimens, told apart by dash as well as colour.
pub fn overlay(scenario: &Scenario, courses: &[(&str, &Trajectory)]) -> Vec<Chart> {
    let until = courses
        .iter()
        .map(|(_, course)| course.last_day())
        .fold(0.0, f64::max);
    let mut charts = Vec::new();
    for plot in scenario.description().plots_in(Role::Main) {
        let mut chart = empty(scenario, plot, until);
        for (index, &(name, course)) in courses.iter().enumerate().rev() {
            let values = &course.columns[plot.leading_output()];
            chart.series.push(Series::line(
                name,
                Dash::nth(index),
                nth_ink(index),
                &course.day,
                values,
            ));
        }
        charts.push(chart);
    }
    charts
}
