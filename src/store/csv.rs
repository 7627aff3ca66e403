//! Regimens and fronts as CSV.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::files::table::{Cell, Table};
use crate::model::{FigureId, Place};
use crate::scenario::{Regimen, Scenario};

/// Numbers of these sizes are written without an exponent.
const PLAIN_SIZES: Range<f64> = 1e-5..1e16;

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
    let header = table.header.iter().map(|heading| inert(heading));
    writer.write_record(header).expect("memory takes any write");
    for row in &table.rows {
        let fields = row.iter().map(field);
        writer.write_record(fields).expect("memory takes any write");
    }
    let bytes = writer.into_inner().unwrap_or_default();
    String::from_utf8(bytes).unwrap_or_default()
}

fn field(cell: &Cell) -> String {
    let Some(value) = cell.value else {
        return inert(&cell.shown);
    };
    if value == 0.0 || PLAIN_SIZES.contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// `day,drug,amount`, in order of day.
pub fn schedule(scenario: &Scenario, regimen: &Regimen) -> Table {
    let mut table = Table::new("", ["day", "drug", "amount"]);
    for infusion in regimen.by_day(scenario) {
        let drug = Cell::from(scenario.drugs()[infusion.drug].name.to_string());
        let amount = Cell::from(infusion.amount);
        table.row(u64::from(infusion.day), [drug, amount]);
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
    // The values of EVID.
    const OBSERVATION: u32 = 0;
    const DOSE: u32 = 1;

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
            let drug = &scenario.drugs()[infusion.drug];
            events.push(Event {
                time: infusion.start(),
                amount: infusion.amount,
                rate: if drug.is_bolus() {
                    0.0
                } else {
                    infusion.amount / drug.infusion_days()
                },
                compartment: drug.compartment,
                evid: Event::DOSE,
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
    for day in 0..=scenario.treatment().watched() as u32 {
        // A simulation reports every state, so any compartment that the model has will do.
        let compartment = scenario.drugs()[0].compartment;
        events.push(Event {
            time: f64::from(day),
            amount: 0.0,
            rate: 0.0,
            compartment,
            evid: Event::OBSERVATION,
        });
    }
    events.extend(dose_events(scenario, regimen));
    // The sort is stable, so a day's observation stays before its doses.
    events.sort_by(|a, b| a.time.total_cmp(&b.time));

    let mut table = Table::new("", Event::COLUMNS.into_iter().chain(["DV", "MDV"]));
    for event in events {
        let dv = 0.0;
        let mdv = if event.evid == Event::OBSERVATION {
            0.0
        } else {
            1.0
        };
        table.row(Event::ID, event.cells().into_iter().chain([dv, mdv]));
    }
    table
}

/// One row for each time, and a column for each output.
pub fn trajectory(scenario: &Scenario, regimen: &Regimen) -> Table {
    let course = regimen.trajectory(scenario);
    let mut header = vec!["day"];
    let mut columns = Vec::new();
    for (output, values) in scenario.description().outputs.iter().zip(&course.columns) {
        if !matches!(output.place, Place::Nowhere) {
            header.push(&output.key);
            columns.push(values);
        }
    }
    let mut table = Table::new("", header);
    for (row, &day) in course.day.iter().enumerate() {
        table.row(day, columns.iter().map(|column| column[row]));
    }
    table
}

/// One row for each regimen: its figures, then its doses.
pub fn front(scenario: &Scenario, front: &[Regimen]) -> Table {
    let description = scenario.description();
    let listed = &description.listings.saved;
    let late_breaches = description
        .limits
        .iter()
        .filter_map(|limit| limit.late_breach.as_ref());
    let flags: Vec<FigureId> = late_breaches.map(|late| late.flag).collect();
    let doses = front.iter().flat_map(|regimen| regimen.infusions(scenario));
    let slots: BTreeSet<(usize, u32)> = doses.map(|dose| (dose.drug, dose.day)).collect();

    let key = |&id: &FigureId| description.figure(id).key.clone();
    let mut header = vec!["point".to_owned()];
    header.extend(listed.iter().map(key));
    header.push("feasible".to_owned());
    header.extend(flags.iter().map(key));
    header.push("safe_share".to_owned());
    for &(drug, day) in &slots {
        header.push(format!("dose_{}_day_{day}", scenario.drugs()[drug].name));
    }

    let mut table = Table::new("", header);
    for (index, regimen) in front.iter().enumerate() {
        let outcome = &regimen.outcome;
        let mut cells: Vec<Cell> = listed.iter().map(|&id| outcome[id].into()).collect();
        cells.push(outcome.feasible.to_string().into());
        for &flag in &flags {
            let is_raised = outcome[flag] != 0.0;
            cells.push(is_raised.to_string().into());
        }
        match regimen.safety {
            Some(safety) => cells.push(safety.safe_share.into()),
            None => cells.push("".into()),
        }
        let mut given = BTreeMap::new();
        for dose in regimen.infusions(scenario) {
            given.insert((dose.drug, dose.day), dose.amount);
        }
        for slot in &slots {
            let amount = given.get(slot).copied().unwrap_or(0.0);
            cells.push(amount.into());
        }
        table.row(index as u64 + 1, cells);
    }
    table
}
