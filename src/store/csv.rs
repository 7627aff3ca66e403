//! Regimens and fronts as CSV.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::files::table::{Cell, Table};
use crate::model::{FigureId, Place};
use crate::number::without_noise;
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
    if value.is_nan() {
        String::new()
    } else if value == 0.0 || PLAIN_SIZES.contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// `day,drug,amount`, in order of day. After a real patient's past, a `status` tells the two apart.
pub fn schedule(scenario: &Scenario, regimen: &Regimen) -> Table {
    let given = &scenario.description().history.doses;
    let name = |drug: usize| Cell::from(scenario.drugs()[drug].name.to_string());
    let mut table = Table::new("", ["day", "drug", "amount"]);
    for dose in given {
        table.row(
            without_noise(dose.day),
            [name(dose.drug), dose.amount.into(), "given".into()],
        );
    }
    let status = (!given.is_empty()).then(|| Cell::from("planned"));
    table
        .header
        .extend(status.as_ref().map(|_| "status".to_owned()));
    for dose in regimen.by_day(scenario) {
        let cells = [name(dose.drug), dose.amount.into()];
        table.row(u64::from(dose.day), cells.into_iter().chain(status.clone()));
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

/// One row for each regimen: its figures, the intervals of those that are statistics, and then its
/// choices or else its doses.
pub fn front(scenario: &Scenario, front: &[Regimen]) -> Table {
    let description = scenario.description();
    let listed = &description.listings.saved;
    let late_breaches = description
        .limits
        .iter()
        .filter_map(|limit| limit.late_breach.as_ref());
    let flags: Vec<FigureId> = late_breaches.map(|late| late.flag).collect();
    let mut statistics = listed.clone();
    statistics.retain(|&id| description.figure(id).is_statistic);
    let fixed = front.iter().filter(|regimen| regimen.protocol().is_none());
    let doses = fixed.flat_map(|regimen| regimen.infusions(scenario));
    let slots: BTreeSet<(usize, u32)> = doses.map(|dose| (dose.drug, dose.day)).collect();

    let key = |&id: &FigureId| description.figure(id).key.clone();
    let mut header = vec!["point".to_owned()];
    header.extend(listed.iter().map(key));
    header.push("feasible".to_owned());
    header.extend(flags.iter().map(key));
    header.push("safe_share".to_owned());
    for id in &statistics {
        header.extend(["low", "high"].map(|end| format!("{}_{end}", key(id))));
    }
    let choices = scenario.choices().iter();
    header.extend(choices.map(|choice| format!("choice_{}", choice.name)));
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
        for &id in &statistics {
            cells.extend(
                regimen
                    .interval(id)
                    .unwrap_or([f64::NAN; 2])
                    .map(Cell::from),
            );
        }
        if let Some((choices, _)) = regimen.protocol() {
            cells.extend(choices.iter().copied().map(Cell::from));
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
