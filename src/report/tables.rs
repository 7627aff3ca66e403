//! Regimens side by side, as tables of their figures and doses.

use std::collections::BTreeSet;

use super::labelled::Labelled;
use super::sentences::dosing;
use super::sentences::figures::{Reading, brief_verdict, figures, patients_behind};
use super::trial_tables::choice_table;
use crate::files::table::{Cell, Table};
use crate::model::Infusion;
use crate::number::{counted, trimmed};
use crate::scenario::{Regimen, Scenario};

/// A comparison shows so many figures above the doses, each with its differences.
const MAIN_FIGURES: usize = 3;
/// Of a real patient's past doses, so many are listed.
const MAX_GIVEN: usize = 12;

/// A regimen in a table, with the scenario that it is judged in.
pub struct RegimenColumn<'a> {
    pub label: String,
    pub scenario: &'a Scenario,
    pub regimen: &'a Regimen,
}

/// For each figure, its reading in each regimen.
fn readings_by_figure<'a>(regimens: impl Iterator<Item = &'a Regimen>) -> Vec<Vec<Reading>> {
    let mut rows: Vec<Vec<Reading>> = Vec::new();
    for regimen in regimens {
        let readings = figures(regimen);
        rows.resize_with(readings.len(), Vec::new);
        for (row, reading) in rows.iter_mut().zip(readings) {
            row.push(reading);
        }
    }
    rows
}

/// One column of figures for each regimen. The last row says whether the limits hold.
pub fn figure_table_of(title: &str, columns: &[RegimenColumn]) -> Table {
    let mut header = vec![""];
    header.extend(columns.iter().map(|column| column.label.as_str()));
    let mut table = Table::new(title, header);
    for row in readings_by_figure(columns.iter().map(|column| column.regimen)) {
        let cells = row
            .iter()
            .map(|reading| Cell::number(reading.value, reading.shown()));
        table.row(row[0].label_with_bound(), cells);
        add_intervals(&mut table, &row);
    }
    let verdict = |column: &RegimenColumn| brief_verdict(column.scenario, column.regimen).1;
    let verdicts = columns.iter().map(verdict);
    table.row("Limits", verdicts);
    table
}

/// A row under a figure's, if that is an estimate.
fn add_intervals(table: &mut Table, readings: &[Reading]) {
    if readings.iter().any(|reading| reading.interval.is_some()) {
        let intervals = readings
            .iter()
            .map(|reading| reading.interval.as_deref().unwrap_or("-"));
        table.row("  95% interval", intervals);
    }
}

/// The figures of regimens that share a scenario.
pub fn figure_table(scenario: &Scenario, regimens: &[Labelled]) -> Table {
    let mut columns = Vec::new();
    for (label, regimen) in regimens {
        columns.push(RegimenColumn {
            label: label.clone(),
            scenario,
            regimen,
        });
    }
    let day = scenario.treatment().end();
    let units = &scenario.description().listings.units;
    let behind = |(_, regimen): &Labelled| patients_behind(scenario, regimen);
    if let Some(patients) = regimens.first().and_then(behind) {
        return figure_table_of(&format!("Figures, in {patients}"), &columns);
    }
    if units.is_empty() {
        return figure_table_of("Figures", &columns);
    }
    figure_table_of(&format!("Figures on day {day} ({units})"), &columns)
}

/// The figures of one regimen, each with its interval beside it.
pub fn estimate_table(scenario: &Scenario, regimen: &Regimen) -> Table {
    let title = match patients_behind(scenario, regimen) {
        Some(patients) => format!("Figures, in {patients}"),
        None => "Figures".to_owned(),
    };
    let readings = figures(regimen);
    let has_intervals = readings.iter().any(|reading| reading.interval.is_some());
    let mut table = Table::new(
        title,
        ["", "", if has_intervals { "95% interval" } else { "" }],
    );
    for reading in readings {
        let interval = Cell::from(reading.interval.clone().unwrap_or_default());
        table.row(
            reading.label_with_bound(),
            [Cell::number(reading.value, reading.brief()), interval],
        );
    }
    table
}

/// One column for each regimen: its amounts day by day or, among protocols, its choices.
pub fn dose_table(scenario: &Scenario, regimens: &[Labelled]) -> Table {
    if regimens
        .iter()
        .any(|(_, regimen)| regimen.protocol().is_some())
    {
        return choice_table(scenario, regimens);
    }
    let mut header = vec![""];
    let mut schedules = Vec::new();
    for (label, regimen) in regimens {
        header.push(label);
        schedules.push(regimen.infusions(scenario));
    }
    let mut slots = BTreeSet::new();
    for infusion in schedules.iter().flatten() {
        if infusion.amount > 0.0 {
            slots.insert((infusion.day, infusion.drug));
        }
    }
    let mut table = Table::new(dose_title(scenario), header);
    add_given(scenario, &mut table);
    for (day, drug) in slots {
        let name = dosing::label(scenario, &scenario.drugs()[drug]);
        let cells = schedules
            .iter()
            .map(|schedule| dose_cell(schedule, day, drug));
        table.row(format!("day {day:>3} {name}"), cells);
    }
    table
}

/// A real patient's latest doses, which are the same in every column.
fn add_given(scenario: &Scenario, table: &mut Table) {
    let given = &scenario.description().history.doses;
    let columns = table.header.len() - 1;
    let (earlier, latest) = given.split_at(given.len().saturating_sub(MAX_GIVEN));
    if !earlier.is_empty() {
        table.row(
            format!("{} before", counted(earlier.len(), "dose")),
            vec![""; columns],
        );
    }
    for dose in latest {
        let name = &scenario.drugs()[dose.drug].name;
        table.row(
            format!("day {:>3} {name}, given", trimmed(dose.day, 5)),
            vec![dose.amount; columns],
        );
    }
}

fn dose_title(scenario: &Scenario) -> String {
    let caption = dosing::caption(scenario);
    if caption.is_empty() {
        "Doses".to_owned()
    } else {
        format!("Doses, {caption}")
    }
}

fn dose_cell(schedule: &[Infusion], day: u32, drug: usize) -> Cell {
    let found = schedule
        .iter()
        .find(|infusion| infusion.day == day && infusion.drug == drug);
    match found {
        Some(infusion) if infusion.amount > 0.0 => Cell::from(infusion.amount),
        _ => Cell::from("-"),
    }
}

/// The verdicts, the main figures with their differences from the first regimen, the doses, and
/// the other figures.
pub fn comparison_table(scenario: &Scenario, regimens: &[Labelled]) -> Table {
    let doses = dose_table(scenario, regimens);
    let mut table = Table::new(doses.title, doses.header);
    let verdicts = regimens
        .iter()
        .map(|(_, regimen)| brief_verdict(scenario, regimen).1);
    table.row("Limits", verdicts);
    let rows = readings_by_figure(regimens.iter().map(|&(_, regimen)| regimen));
    let main_figures = MAIN_FIGURES.min(rows.len());
    for (index, row) in rows.iter().enumerate() {
        let cells = row
            .iter()
            .map(|reading| Cell::number(reading.value, reading.brief()));
        table.row(row[0].label_with_bound(), cells);
        add_intervals(&mut table, row);
        if index < main_figures {
            table.row("  difference", differences(row));
        }
        if index + 1 == main_figures {
            table.rows.extend_from_slice(&doses.rows);
        }
    }
    table
}

/// How each value differs from the first, whose own cell is blank.
fn differences(readings: &[Reading]) -> Vec<String> {
    let mut cells = vec![String::new()];
    cells.extend(
        readings[1..]
            .iter()
            .map(|reading| reading.change_from(&readings[0])),
    );
    cells
}
