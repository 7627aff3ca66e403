//! The times of an event table whose TIME is a time of day beside a date or a day, and their order.

use std::collections::HashMap;
use std::hash::Hash;

use chrono::NaiveDate;

use super::calendar::Calendar;
use crate::files::events::EventTable;
use crate::files::{InputError, TimeUnit};
use crate::number::{trimmed, without_noise};

/// How a table writes its times.
pub enum Clock {
    Numbers,
    /// As `hh:mm` from the start.
    Elapsed,
    /// As `hh:mm` within a date or a day, with the date of day 0 by the line of each patient's
    /// first row.
    Calendar(Calendar, HashMap<usize, NaiveDate>),
}

impl Clock {
    /// Leaves the table with times that count in `unit`, or are to be read as elapsed ones.
    pub fn of(table: &mut EventTable, unit: TimeUnit) -> Result<Self, InputError> {
        if table.time_heading() != "time" || !table.has_clock_times() {
            return Ok(Self::Numbers);
        }
        let calendar = Calendar::of(table.sheet(), unit)?;
        if calendar.day.or(calendar.date).is_none() {
            return Ok(Self::Elapsed);
        }
        let mut ids: Vec<Option<String>> = table.ids().into_iter().map(Some).collect();
        if ids.is_empty() {
            ids.push(None);
        }
        let mut times = Vec::new();
        let mut first_dates = HashMap::new();
        for id in ids {
            let rows = table.rows_of(id.as_deref())?;
            let days = calendar.days(table.sheet(), &rows)?;
            first_dates.extend(rows.first().map(|row| row.line).zip(days.first_date));
            for (row, day) in rows.iter().zip(days.of_rows) {
                times.push((row.line, without_noise(day * unit.per_day)));
            }
        }
        table.set_times(&times, calendar.date);
        Ok(Self::Calendar(calendar, first_dates))
    }

    pub fn reads(&self, column: usize) -> bool {
        matches!(self, Self::Calendar(calendar, _) if calendar.reads(column))
    }

    /// That of day 0 for the patient whose first row is on `line`.
    pub fn first_date(&self, line: usize) -> Option<NaiveDate> {
        match self {
            Self::Calendar(_, first_dates) => first_dates.get(&line).copied(),
            Self::Numbers | Self::Elapsed => None,
        }
    }
}

/// Refuses a time that is before an earlier row's of the same drug or output. Two courses or two
/// patients under one ID would otherwise be laid over each other.
///
/// `events` are each a name, a line and a time, in the order of the file.
pub fn check_order<Name: Eq + Hash>(
    kind: &str,
    events: impl Iterator<Item = (Name, usize, f64)>,
) -> Result<(), InputError> {
    let mut latest = HashMap::new();
    for (name, line, time) in events {
        if let Some((earlier_line, earlier)) = latest.insert(name, (line, time))
            && time < earlier
        {
            let problem = format!(
                "runs back to {} from {} in the {kind} of line {earlier_line}; put the rows in order \
                 of time, or give another course an ID of its own",
                trimmed(time, 8),
                trimmed(earlier, 8)
            );
            return Err(InputError::at("time", problem).on_line(Some(line)));
        }
    }
    Ok(())
}
