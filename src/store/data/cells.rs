//! What single cells of a patient's data hold, in either form of table.

use crate::files::sheet::{Sheet, SheetRow, is_number, plain_heading};
use crate::files::{InputError, unit};
use crate::model::Censoring;
use crate::number::written;
use crate::scenario::format2::keys::MAX_VALUE;
use crate::scenario::keys::MAX_DAY;

/// Of a time whose unit is not known.
pub const MAX_TIME: f64 = 1e8;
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
    "hemolyzed",
    "haemolysed",
    "clotted",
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

pub fn holds_nothing(row: &SheetRow, column: usize) -> bool {
    let cell = row.cell(column);
    let has_digits = cell.contains(|c: char| c.is_ascii_digit());
    row.is_missing(column) || (!has_digits && NOTHING.contains(&plain_heading(cell).as_str()))
}

/// The same for a cell of values, where -99 is no day but a code.
pub fn holds_no_value(row: &SheetRow, column: usize) -> bool {
    holds_nothing(row, column) || row.lacks_value(column)
}

/// Whether a drug's cell says that a dose was dropped for good, as a 0 does.
pub fn says_skipped(cell: &str) -> bool {
    ["skipped", "skip", "omitted"].contains(&plain_heading(cell).as_str())
}

/// None if the cell says neither.
pub fn yes_or_no(row: &SheetRow, column: usize) -> Option<bool> {
    let cell = row.cell(column).to_lowercase();
    if holds_nothing(row, column) || NO.contains(&cell.as_str()) {
        return Some(false);
    }
    YES.contains(&cell.as_str()).then_some(true)
}

/// The number in `text`, which is all or part of a cell.
pub fn number(sheet: &Sheet, row: &SheetRow, column: usize, text: &str) -> Result<f64, InputError> {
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
pub fn checked_day(
    sheet: &Sheet,
    row: &SheetRow,
    column: usize,
    day: f64,
) -> Result<f64, InputError> {
    if day.abs() <= MAX_DAY {
        return Ok(day);
    }
    let problem = format!(
        "is day {}, past the limit of {MAX_DAY} days from day 0; check it, and the unit of time",
        written(day.round())
    );
    Err(sheet.error(row, column, problem))
}

/// The side of its limit on which a value lies, if it says, and the rest of the cell.
pub fn without_censoring(cell: &str) -> (Option<Censoring>, &str) {
    let censored = match cell.chars().next() {
        Some('<' | '≤' | '＜') => Some(Censoring::Below),
        Some('>' | '≥' | '＞') => Some(Censoring::Above),
        _ => None,
    };
    let rest = cell.trim_start_matches(['<', '≤', '＜', '>', '≥', '＞', '=']);
    (censored, rest.trim())
}

/// Whether it says that a value is below a limit, without giving that.
pub fn says_below_limit(text: &str) -> bool {
    ["blq", "bql", "lloq", "loq"].contains(&text.to_lowercase().as_str())
}

/// The longest beginning of `text` that is written like a number, and the rest.
pub fn digits_and_rest(text: &str) -> (&str, &str) {
    const LONGEST_NUMBER: usize = 40;
    if is_number(text) {
        return (text, "");
    }
    let ends: Vec<usize> = text
        .char_indices()
        .map(|(end, _)| end)
        .take(LONGEST_NUMBER)
        .collect();
    let is_digits = |&end: &usize| {
        text[..end].ends_with(|c: char| c.is_ascii_digit()) && is_number(&text[..end])
    };
    let (digits, rest) = text.split_at(ends.into_iter().rfind(is_digits).unwrap_or(0));
    (digits, rest.trim())
}

/// Whether a cell is a number, with or without a `<` before it and a word after it.
pub fn holds_number(cell: &str) -> bool {
    let (digits, rest) = digits_and_rest(without_censoring(cell).1);
    !digits.is_empty() && (rest.is_empty() || unit::is_known(rest))
}
