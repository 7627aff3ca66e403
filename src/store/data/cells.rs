//! What single cells of a patient's data hold, in either form of table.

use super::vocabulary::Vocabulary;
use crate::files::InputError;
use crate::files::sheet::{Row, Sheet, plain_heading};
use crate::model::Censoring;
use crate::model::equations::definition::Endpoint;
use crate::number::written;
use crate::scenario::format2::keys::MAX_VALUE;
use crate::scenario::keys::MAX_DAY;
use crate::scenario::record::{CovariateEntry, ObservationEntry};

/// What clinics write where nothing was measured or given, as plain headings are spelt. Dashes and
/// question marks come out empty.
const NOTHING: &[&str] = &[
    "",
    "nd",
    "n_d",
    "n_a",
    "not_done",
    "not_given",
    "not_measured",
    "missing",
    "pending",
    "none",
    "null",
    "held",
    "hold",
    "withheld",
    "skipped",
    "omitted",
    "delayed",
];
const YES: [&str; 6] = ["1", "x", "y", "yes", "true", "all"];
const NO: [&str; 4] = ["0", "n", "no", "false"];

pub fn holds_nothing(row: &Row, column: usize) -> bool {
    let cell = row.cell(column);
    let has_digits = cell.contains(|c: char| c.is_ascii_digit());
    row.is_missing(column) || (!has_digits && NOTHING.contains(&plain_heading(cell).as_str()))
}

/// Whether a drug's cell says that a dose was dropped for good, as a 0 does.
pub fn says_skipped(cell: &str) -> bool {
    ["skipped", "skip", "omitted"].contains(&plain_heading(cell).as_str())
}

/// None if the cell says neither.
pub fn yes_or_no(row: &Row, column: usize) -> Option<bool> {
    let cell = row.cell(column).to_lowercase();
    if holds_nothing(row, column) || NO.contains(&cell.as_str()) {
        return Some(false);
    }
    YES.contains(&cell.as_str()).then_some(true)
}

/// The number in `text`, which is all or part of a cell.
pub fn number(sheet: &Sheet, row: &Row, column: usize, text: &str) -> Result<f64, InputError> {
    let number = sheet
        .read_number(text.trim())
        .map_err(|problem| sheet.error(row, column, problem))?;
    if number.abs() <= MAX_VALUE {
        return Ok(number);
    }
    let problem = format!(
        "is {text}; it must be a number within {}",
        written(MAX_VALUE)
    );
    Err(sheet.error(row, column, problem))
}

/// Refuses a time that is too far from day 0.
pub fn checked_day(sheet: &Sheet, row: &Row, column: usize, day: f64) -> Result<f64, InputError> {
    if day.abs() <= MAX_DAY {
        return Ok(day);
    }
    let problem = format!(
        "is day {}, past the limit of {MAX_DAY} days from day 0; check it, and the unit of time",
        written(day.round())
    );
    Err(sheet.error(row, column, problem))
}

/// A measurement, which may be only a limit: `<0.1`.
pub fn observation(
    sheet: &Sheet,
    row: &Row,
    column: usize,
    endpoint: &Endpoint,
    day: f64,
) -> Result<ObservationEntry, InputError> {
    let cell = row.cell(column);
    let censored = match cell.chars().next() {
        Some('<' | '≤' | '＜') => Some(Censoring::Below),
        Some('>' | '≥' | '＞') => Some(Censoring::Above),
        _ => None,
    };
    let digits = cell.trim_start_matches(['<', '≤', '＜', '>', '≥', '＞', '=']);
    if ["blq", "bql", "lloq", "loq"].contains(&digits.trim().to_lowercase().as_str()) {
        let problem = format!("`{cell}` does not say what the limit is; write it, as in `<0.1`");
        return Err(sheet.error(row, column, problem));
    }
    let value = number(sheet, row, column, digits)?;
    if endpoint.is_log_normal() && value <= 0.0 {
        let problem = format!(
            "is {cell}, which the log-normal error of {} cannot explain; write the least that the \
             laboratory reports, as in `<0.1`, or empty the cell",
            endpoint.name
        );
        return Err(sheet.error(row, column, problem));
    }
    Ok(ObservationEntry {
        output: endpoint.name.clone(),
        day,
        value,
        censored,
        line: row.line,
        ..ObservationEntry::default()
    })
}

/// Those that the rows, each on its day, give a value.
pub fn covariates(
    sheet: &Sheet,
    vocabulary: &Vocabulary,
    rows: &[(&Row, f64)],
) -> Result<Vec<CovariateEntry>, InputError> {
    let mut entries = Vec::new();
    for (name, column) in vocabulary.covariate_columns(sheet) {
        for &(row, day) in rows.iter().filter(|(row, _)| !holds_nothing(row, column)) {
            entries.push(CovariateEntry {
                name: name.to_owned(),
                day,
                value: number(sheet, row, column, row.cell(column))?,
            });
        }
    }
    Ok(entries)
}
