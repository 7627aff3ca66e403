//! Measurements of an event table that lie beyond a limit: CENS or BLQ, LLOQ, ULOQ and LIMIT.

use super::cells::{self, holds_no_value, says_below_limit};
use super::values::{Source, Values};
use crate::files::InputError;
use crate::files::sheet::{Sheet, SheetRow};
use crate::model::Censoring;
use crate::scenario::record::ObservationEntry;

const FLAG_HEADINGS: [&str; 3] = ["cens", "blq", "bql"];
pub const HEADINGS: [&str; 7] = ["cens", "blq", "bql", "lloq", "loq", "uloq", "limit"];

/// The side of its limit that a row's flags put it on.
pub fn flagged(sheet: &Sheet, row: &SheetRow) -> Result<Option<Censoring>, InputError> {
    for column in FLAG_HEADINGS
        .iter()
        .filter_map(|heading| sheet.column(heading))
    {
        let cell = row.cell(column);
        let code = match (cells::yes_or_no(row, column), sheet.number(row, column)) {
            _ if row.lacks_value(column) => 0.0,
            _ if says_below_limit(cell) => 1.0,
            (Some(is_below), _) => f64::from(is_below),
            (None, code) => code.unwrap_or(f64::NAN),
        };
        match code {
            0.0 => {}
            1.0 => return Ok(Some(Censoring::Below)),
            -1.0 => return Ok(Some(Censoring::Above)),
            _ => {
                let problem =
                    format!("is {cell}; use 1 for below the limit, -1 for above it, or else 0");
                return Err(sheet.error(row, column, problem));
            }
        }
    }
    Ok(None)
}

/// The measurement of the output at `place` that `source` has, or the limit that it lies beyond.
pub fn observation(
    sheet: &Sheet,
    source: &Source,
    place: usize,
    values: &mut Values,
) -> Result<ObservationEntry, InputError> {
    let row = source.row;
    let under = |heading: &str| {
        let column = sheet
            .column(heading)
            .filter(|&column| !holds_no_value(row, column))?;
        Some(Source {
            column,
            ..source.clone()
        })
    };
    let number = |source: &Source| {
        sheet
            .number(row, source.column)
            .ok()
            .filter(|_| !row.lacks_value(source.column))
    };
    let lower = under("lloq").or(under("loq"));
    let other_end = under("limit").filter(|limit| number(limit).is_none_or(f64::is_finite));

    let has_flags = FLAG_HEADINGS
        .iter()
        .any(|heading| sheet.column(heading).is_some());
    let is_under = |limit: &Source| {
        number(source)
            .zip(number(limit))
            .is_some_and(|(value, limit)| value < limit)
    };
    let is_said = says_below_limit(row.cell(source.column))
        || (!has_flags && lower.as_ref().is_some_and(is_under));
    let censored = flagged(sheet, row)?.or(is_said.then_some(Censoring::Below));

    // LIMIT is the far end of the interval, unless it cannot be: then it is the only limit there is.
    let is_far_end = |limit: &&Source| match (censored, number(source), number(limit)) {
        (None, ..) => true,
        (Some(_), None, _) => false,
        (Some(Censoring::Below), value, limit) => limit < value,
        (Some(Censoring::Above), value, limit) => limit > value,
    };
    let stated = match censored {
        Some(Censoring::Below) => lower,
        Some(Censoring::Above) => under("uloq"),
        None => None,
    };
    let (bound, far_end) = match (&stated, &other_end) {
        (Some(stated), far_end) => (stated, far_end.as_ref()),
        (None, Some(limit)) if !is_far_end(&limit) => (limit, None),
        (None, far_end) => (source, far_end.as_ref()),
    };
    if holds_no_value(row, bound.column) {
        let problem =
            "is empty in a row that is beyond a limit; give that limit here, or under LLOQ";
        return Err(sheet.error(row, bound.column, problem));
    }
    let mut entry = values.observation(bound, place)?;
    entry.censored = censored.or(entry.censored);
    if let Some(far_end) = far_end {
        let limit = values.number(far_end)?;
        let is_interval = match entry.censored {
            Some(Censoring::Below) => limit < entry.value,
            Some(Censoring::Above) => limit > entry.value,
            None => true,
        };
        entry.limit = is_interval.then_some(limit);
    }
    Ok(entry)
}
