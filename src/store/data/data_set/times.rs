//! The TIME of one patient's lines. With clock times or dates, NM-TRAN counts hours from the first.

use super::lines::{self, Line};
use super::table::Table;
use crate::files::InputError;
use crate::files::date::{self, Order};
use crate::model::equations::data_set::Scale;

const HOURS_PER_DAY: f64 = 24.0;
/// Each name of a column of dates, with the places of the day, the month and the year in it.
const DATES: [(&str, [usize; 3]); 4] = [
    ("DATE", [1, 0, 2]),
    ("DAT1", [0, 1, 2]),
    ("DAT2", [2, 1, 0]),
    ("DAT3", [1, 2, 0]),
];
/// Stands in for a year that a date leaves out. It has no 29 February.
const ANY_YEAR: &str = "2001";

/// One for each line. They are all 0 in a table without TIME.
pub fn of(table: &Table, lines: &[Line], resets: &[bool]) -> Result<Vec<f64>, InputError> {
    let Some(item) = table.layout.item_called("TIME") else {
        return Ok(vec![0.0; lines.len()]);
    };
    let dates = DATES
        .iter()
        .find_map(|&(name, order)| Some((table.layout.any_called(name)?, order)));
    let is_by_clock = dates.is_some()
        || lines
            .iter()
            .any(|line| table.cell(line, item).contains(':'));
    let mut origin = None;
    let mut times = Vec::new();
    for (line, &resets) in lines.iter().zip(resets) {
        let mut time = hours(table, line, item)?;
        if let Some((column, order)) = dates {
            let cell = table.cell(line, column);
            let problem =
                format!("`{cell}` is no date in the order that this column's name stands for");
            time += HOURS_PER_DAY
                * day_of(cell, order).ok_or_else(|| table.error(line, column, &problem))?;
        }
        if is_by_clock {
            // NM-TRAN keeps two decimals.
            time = rounded(
                time - *origin.insert(origin.filter(|_| !resets).unwrap_or(time)),
                2,
            );
        }
        times.push(scaled(time, table.data_set.time_scale));
    }
    Ok(times)
}

/// A number, or `hh:mm` in hours.
pub fn hours(table: &Table, line: &Line, item: usize) -> Result<f64, InputError> {
    match date::elapsed(table.cell(line, item)) {
        Some(days) => Ok(days * HOURS_PER_DAY),
        None => table.number(line, item),
    }
}

pub fn scaled(time: f64, scale: Option<Scale>) -> f64 {
    scale.map_or(time, |scale| rounded(time / scale.divisor, scale.decimals))
}

fn rounded(value: f64, decimals: i32) -> f64 {
    let unit = 10_f64.powi(decimals);
    (value * unit).round() / unit
}

/// From any one day. A single number counts days itself.
fn day_of(cell: &str, [day, month, year]: [usize; 3]) -> Option<f64> {
    let mut fields: Vec<&str> = cell
        .trim_start_matches('-')
        .split(|c: char| !c.is_ascii_digit())
        .collect();
    match fields.len() {
        1 => return lines::number(cell),
        2 => fields.insert(year, ANY_YEAR),
        3 => {}
        _ => return None,
    }
    let moment = date::read(
        &[fields[day], fields[month], fields[year]].join("/"),
        Order::DayMonthYear,
    )?;
    Some((moment.date - chrono::NaiveDate::default()).num_days() as f64)
}
