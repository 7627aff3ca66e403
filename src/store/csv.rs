//! Regimens and fronts as CSV.

use crate::files::Name;
use crate::files::table::{Cell, Table};
use crate::model::{Objective, Regimen, Scenario};

/// Text that a spreadsheet will not take for a formula.
pub fn inert(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// Numbers are written in full, whatever the table shows of them.
pub fn write(table: &Table) -> String {
    let mut writer = csv::WriterBuilder::new()
        .flexible(true)
        .from_writer(Vec::new());
    let exact = |value: f64| {
        if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
            value.to_string()
        } else {
            format!("{value:e}")
        }
    };
    let header = table.header.iter().map(|heading| inert(heading)).collect();
    let rows = table.rows.iter().map(|row| {
        row.iter()
            .map(|cell| cell.value.map_or_else(|| inert(&cell.shown), exact))
            .collect()
    });
    for record in std::iter::once::<Vec<String>>(header).chain(rows) {
        writer.write_record(record).expect("memory takes any write");
    }
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}

/// `day,drug,amount`, in order of day.
pub fn schedule(scenario: &Scenario, regimen: &Regimen) -> Table {
    let mut table = Table::new("", ["day", "drug", "amount"]);
    for infusion in regimen.by_day(scenario) {
        table.row(
            u64::from(infusion.day),
            [
                Cell::from(scenario.drugs[infusion.drug].name.to_string()),
                infusion.amount.into(),
            ],
        );
    }
    table
}

/// A row of an event table, for the one subject that a regimen has.
struct Event {
    time: f64,
    amount: f64,
    rate: f64,
    compartment: u32,
    evid: u32,
}

impl Event {
    const COLUMNS: [&str; 6] = ["ID", "TIME", "AMT", "RATE", "CMT", "EVID"];
    const ID: u64 = 1;

    /// The cells after the ID.
    fn cells(&self) -> Vec<f64> {
        vec![
            self.time,
            self.amount,
            self.rate,
            f64::from(self.compartment),
            f64::from(self.evid),
        ]
    }
}

/// The doses above zero, in order of time.
fn dose_events(scenario: &Scenario, regimen: &Regimen) -> Vec<Event> {
    let mut events = Vec::new();
    for infusion in regimen.by_day(scenario) {
        if infusion.amount > 0.0 {
            events.push(Event {
                time: infusion.start(),
                amount: infusion.amount,
                rate: infusion.amount / scenario.drugs[infusion.drug].infusion_days(),
                compartment: scenario.compartment(infusion.drug),
                evid: 1,
            });
        }
    }
    events
}

/// Dosing events as NONMEM, rxode2 and mrgsolve take them. Time is in days.
pub fn events(scenario: &Scenario, regimen: &Regimen) -> Table {
    let mut table = Table::new("", Event::COLUMNS);
    for event in dose_events(scenario, regimen) {
        table.row(Event::ID, event.cells());
    }
    table
}

/// The dosing events, and an observation on each day of the watched period.
///
/// Every cell is a number, since R reads a column that holds a `.` as text.
pub fn events_with_observations(scenario: &Scenario, regimen: &Regimen) -> Table {
    let mut events = Vec::new();
    for day in 0..=scenario.treatment.watched() as u32 {
        // A simulation reports every state, so any compartment that the model has will do.
        let compartment = scenario.compartment(0);
        events.push(Event {
            time: f64::from(day),
            amount: 0.0,
            rate: 0.0,
            compartment,
            evid: 0,
        });
    }
    events.extend(dose_events(scenario, regimen));
    // The sort is stable, so a day's observation stays before its doses.
    events.sort_by(|a, b| a.time.total_cmp(&b.time));

    let mut table = Table::new("", Event::COLUMNS.into_iter().chain(["DV", "MDV"]));
    for event in events {
        let dv = 0.0;
        let mdv = if event.evid == 0 { 0.0 } else { 1.0 };
        table.row(Event::ID, event.cells().into_iter().chain([dv, mdv]));
    }
    table
}

/// What a clone resists, joined by `and`.
pub fn clone_name(scenario: &Scenario, clone: usize, and: &str) -> String {
    let resisted = scenario
        .drugs
        .iter()
        .enumerate()
        .filter(|(drug, _)| clone & (1 << drug) != 0);
    resisted
        .map(|(_, drug)| drug.name.to_string())
        .collect::<Vec<_>>()
        .join(and)
}

pub fn trajectory(scenario: &Scenario, regimen: &Regimen) -> Table {
    let course = regimen.trajectory(scenario);
    let mut columns = vec![
        ("tumor_cells".to_owned(), &course.tumor_cells),
        ("resistant_cells".to_owned(), &course.resistant_cells),
    ];
    columns.extend(
        course
            .clone_cells
            .iter()
            .enumerate()
            .map(|(clone, cells)| match clone {
                0 => ("sensitive_cells".to_owned(), cells),
                _ => (
                    format!("resists_{}", clone_name(scenario, clone, "_and_")),
                    cells,
                ),
            }),
    );
    columns.push(("marrow".to_owned(), &course.marrow));
    columns.extend(
        scenario
            .drugs
            .iter()
            .zip(&course.concentration)
            .map(|(drug, levels)| (format!("concentration_{}", drug.name), levels)),
    );
    let mut table = Table::new(
        "",
        std::iter::once("day").chain(columns.iter().map(|column| column.0.as_str())),
    );
    for (row, &day) in course.day.iter().enumerate() {
        table.row(day, columns.iter().map(|column| column.1[row]));
    }
    table
}

/// One row for each regimen: its figures, then its doses.
pub fn front(scenario: &Scenario, front: &[Regimen]) -> Table {
    let slot = |name: &Name, day: u32| format!("dose_{name}_day_{day}");
    let mut slots: Vec<(usize, u32)> = front
        .iter()
        .flat_map(|r| r.infusions(scenario))
        .map(|i| (i.drug, i.day))
        .collect();
    slots.sort_unstable();
    slots.dedup();
    let figures = Objective::KEYS;
    let header = ["point"]
        .iter()
        .chain(figures)
        .chain(&["feasible", "crosses_floor_later", "safe_share"])
        .map(ToString::to_string);
    let mut table = Table::new(
        "",
        header.chain(
            slots
                .iter()
                .map(|&(drug, day)| slot(&scenario.drugs[drug].name, day)),
        ),
    );
    for (index, regimen) in front.iter().enumerate() {
        let (outcome, mut amounts) = (&regimen.outcome, vec![0.0; slots.len()]);
        for infusion in regimen.infusions(scenario) {
            amounts[slots.partition_point(|&slot| slot < (infusion.drug, infusion.day))] =
                infusion.amount;
        }
        let figures = Objective::ALL.map(|figure| Cell::from(figure.of(outcome)));
        let safe = regimen
            .safety
            .map_or_else(|| Cell::from(""), |safety| safety.safe_share.into());
        let flags = [outcome.feasible, outcome.crosses_floor_later]
            .map(|flag| Cell::from(flag.to_string()));
        table.row(
            index as u64 + 1,
            figures
                .into_iter()
                .chain(flags)
                .chain([safe])
                .chain(amounts.into_iter().map(Cell::from)),
        );
    }
    table
}
