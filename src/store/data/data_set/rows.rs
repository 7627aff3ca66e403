//! One patient's lines as numbers, with the items that NM-TRAN would add, and when each row is.

use super::lines::{self, Line};
use super::table::Table;
use super::times;
use crate::files::InputError;
use crate::model::Turn;
use crate::number::written;
use crate::scenario::keys::MAX_DAY;
use crate::scenario::record::{ResetEntry, SAME_DAY};
use crate::store::data::cells::MAX_TIME;

/// What says what happens on a row, as an event table heads it. The first two are worked out.
pub const EVENT: [&str; 8] = ["time", "evid", "amt", "rate", "ss", "ii", "addl", "cmt"];

pub struct Row<'t> {
    pub line: &'t Line<'t>,
    /// In the record.
    pub day: f64,
    pub turn: Turn,
    /// One for each of [`EVENT`].
    pub event: [f64; 8],
    pub is_observation: bool,
    /// One for each item of the layout. It is NaN where the cell is no number.
    pub cells: Vec<f64>,
}

impl Row<'_> {
    pub fn time(&self) -> f64 {
        self.event[0]
    }

    pub fn evid(&self) -> f64 {
        self.event[1]
    }

    pub fn is_dose(&self) -> bool {
        matches!(self.evid(), 1.0 | 4.0)
    }

    fn resets(&self) -> bool {
        matches!(self.evid(), 3.0 | 4.0)
    }
}

/// In the order of the file. Their days are still to be given.
pub fn of<'t>(table: &Table, lines: &'t [Line]) -> Result<Vec<Row<'t>>, InputError> {
    let mut rows = lines
        .iter()
        .map(|line| row(table, line))
        .collect::<Result<Vec<Row>, _>>()?;
    let resets: Vec<bool> = rows.iter().map(Row::resets).collect();
    for (place, (row, time)) in rows
        .iter_mut()
        .zip(times::of(table, lines, &resets)?)
        .enumerate()
    {
        row.event[0] = time;
        let starts = f64::from(place == 0 || row.resets());
        let implied = [
            ("MDV", f64::from(!row.is_observation)),
            ("NEWIND", 2.0 - f64::from(place == 0)),
            ("A_0FLG", starts),
        ];
        for (name, value) in EVENT.into_iter().zip(row.event).chain(implied) {
            if let Some(item) = table.data_set.place_of(name) {
                row.cells[item] = value;
            }
        }
    }
    Ok(rows)
}

fn row<'t>(table: &Table, line: &'t Line) -> Result<Row<'t>, InputError> {
    let is_missing = |item: usize| lines::is_missing(table.cell(line, item));
    let stated = |name: &str| {
        table
            .layout
            .item_called(name)
            .filter(|&item| !is_missing(item))
    };
    let number = |name: &str| {
        stated(name)
            .map(|item| table.number(line, item))
            .transpose()
    };
    let mut event = [0.0; 8];
    for (value, name) in event.iter_mut().zip(EVENT).skip(2) {
        *value = match stated(name) {
            Some(item) if name == "ii" => times::scaled(
                times::hours(table, line, item)?,
                table.data_set.interval_scale,
            ),
            _ => number(name)?.unwrap_or(0.0),
        };
    }
    let is_marked_missing = number("MDV")?.map(|mdv| mdv != 0.0);
    let has_dose = event[2..5].iter().any(|&value| value != 0.0)
        && !table.specification.definition.states.is_empty();
    let usual = if has_dose {
        1.0
    } else if is_marked_missing == Some(true) {
        2.0
    } else {
        0.0
    };
    event[1] = number("EVID")?.unwrap_or(usual);
    let cells =
        (0..table.layout.items.len()).map(|item| table.number(line, item).unwrap_or(f64::NAN));
    Ok(Row {
        line,
        day: 0.0,
        turn: 0,
        event,
        is_observation: event[1] == 0.0
            && is_marked_missing != Some(true)
            && stated("DV").is_some(),
        cells: cells.collect(),
    })
}

/// Gives the rows their days and turns, and returns the resets among them. The model starts at the first.
pub fn place_in_time(rows: &mut [Row], table: &Table) -> Result<Vec<ResetEntry>, InputError> {
    let specification = table.specification;
    let most = if specification.has_time_unit {
        MAX_DAY
    } else {
        MAX_TIME
    };
    let mut resets = Vec::new();
    let mut clock_start = 0.0;
    let mut latest: Option<(f64, Turn)> = None;
    for row in rows {
        let refusal =
            |problem: String| InputError::at("TIME", problem).on_line(Some(row.line.number));
        let stated = row.time() / specification.units_per_day;
        let mut day = stated + clock_start;
        if let Some((before, _)) = latest.filter(|&(before, _)| day < before - SAME_DAY) {
            if !row.resets() {
                return Err(refusal(format!(
                    "runs back to {}; put the rows in order of time, or start again with EVID 3 or 4",
                    row.time()
                )));
            }
            clock_start = before - stated;
            day = before;
        }
        if day.abs() > most {
            return Err(refusal(format!(
                "is {}, past the limit of {} from 0; check it, and the unit of time",
                row.time(),
                written(most * specification.units_per_day)
            )));
        }
        (row.day, row.turn) = match latest {
            Some((before, turn)) if day <= before + SAME_DAY => (before, turn + 1),
            _ => (day, 0),
        };
        if (latest.is_none() && day != 0.0) || (latest.is_some() && row.resets()) {
            resets.push(ResetEntry {
                day: row.day,
                turn: row.turn,
                clock_start,
                line: row.line.number,
            });
        }
        latest = Some((row.day, row.turn));
    }
    Ok(resets)
}
