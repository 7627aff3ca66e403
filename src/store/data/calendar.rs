//! When each row of a clinic's sheet was: by its `day`, by its `date`, or by both.

use chrono::NaiveDate;

use super::cells::{checked_day, holds_nothing};
use crate::files::date::{self, Moment, Order};
use crate::files::sheet::{Revision, Sheet, SheetRow};
use crate::files::{InputError, TimeUnit};
use crate::number::without_noise;

pub const DAY_HEADINGS: [&str; 6] = ["day", "days", "study_day", "treatment_day", "tag", "jour"];
pub const DATE_HEADINGS: [&str; 11] = [
    "date",
    "visit_date",
    "sample_date",
    "collection_date",
    "date_collected",
    "collected",
    "lbdtc",
    "datetime",
    "date_time",
    "datum",
    "fecha",
];
/// Beside a date it is the time of day, and alone it is in the model's unit.
pub const TIME_HEADING: &str = "time";

/// An order of the fields that spreads one patient's dates over more days than this is not the
/// one meant, if another does not.
const LONGEST_PLAUSIBLE: f64 = 5.0 * 365.0;

/// So many days between two dates that follow each other in time may be a slip in the year.
const NEARLY_A_YEAR: f64 = 270.0;

pub struct Calendar {
    pub day: Option<usize>,
    pub date: Option<usize>,
    pub time: Option<usize>,
    pub model_unit: TimeUnit,
    order: Order,
}

/// The days of some rows.
pub struct Days {
    pub of_rows: Vec<f64>,
    /// That of day 0, if there are dates.
    pub first_date: Option<NaiveDate>,
    /// Of the dates that may be wrong.
    pub warnings: Vec<String>,
}

impl Calendar {
    pub fn column_of_dates(sheet: &Sheet) -> Option<usize> {
        DATE_HEADINGS
            .iter()
            .find_map(|heading| sheet.column(heading))
    }

    pub fn of(sheet: &Sheet, model_unit: TimeUnit) -> Result<Self, InputError> {
        let is_filled = |&column: &usize| sheet.rows.iter().any(|row| !holds_nothing(row, column));
        let day = DAY_HEADINGS
            .iter()
            .find_map(|heading| sheet.column(heading));
        let date = Self::column_of_dates(sheet).filter(|column| day.is_none() || is_filled(column));
        let time = sheet.column(TIME_HEADING);
        match (day, date, time) {
            (Some(day), ..) => sheet.require_time(&[day], &[day], TimeUnit::DAY)?,
            (None, None, Some(time)) => sheet.require_time(&[time], &[time], model_unit)?,
            (None, None, None) => {
                return Err(InputError::new(
                    "has no `day` or `date` column; add one that says when each row was",
                ));
            }
            _ => {}
        }
        Ok(Self {
            day,
            date,
            time,
            model_unit,
            order: date.map_or(Ok(Order::DayMonthYear), |column| order_of(sheet, column))?,
        })
    }

    /// The cells that put a new row on `day`. `first_date` is that of day 0.
    pub fn cells_on(
        &self,
        day: f64,
        first_date: Option<NaiveDate>,
        revision: &Revision,
    ) -> Result<Vec<(usize, String)>, InputError> {
        let clock = (day.fract() != 0.0).then(|| date::as_elapsed(day.rem_euclid(1.0)));
        let mut cells = Vec::new();
        if let Some(column) = self.day {
            let in_column = if self.time.or(self.date).is_some() {
                day.floor()
            } else {
                day
            };
            cells.push((column, revision.number(in_column)));
        }
        if let (Some(column), Some(first)) = (self.date, first_date) {
            if day < 0.0 && self.day.is_none() {
                return Err(InputError::new(
                    "goes by dates, so the day must be from 0 up",
                ));
            }
            let mut text = date::after(first, day.floor()).unwrap_or(first).to_string();
            if let (Some(clock), None) = (&clock, self.time) {
                text = format!("{text} {clock}");
            }
            cells.push((column, text));
        }
        let time = match self.day.or(self.date) {
            Some(_) => clock,
            None => Some(revision.number(without_noise(day * self.model_unit.per_day))),
        };
        cells.extend(self.time.zip(time));
        Ok(cells)
    }

    pub fn reads(&self, column: usize) -> bool {
        [self.day, self.date, self.time].contains(&Some(column))
    }

    pub fn days(&self, sheet: &Sheet, rows: &[&SheetRow]) -> Result<Days, InputError> {
        let mut days = match self.date {
            Some(column) => self.by_dates(sheet, rows, column)?,
            None => self.by_numbers(sheet, rows)?,
        };
        let column = self.date.or(self.day).or(self.time).unwrap_or(0);
        for (row, day) in rows.iter().zip(&mut days.of_rows) {
            *day = checked_day(sheet, row, column, *day)?;
        }
        Ok(days)
    }

    fn by_numbers(&self, sheet: &Sheet, rows: &[&SheetRow]) -> Result<Days, InputError> {
        let day_of = |row: &&SheetRow| match self.day {
            Some(column) => Ok(day_in(sheet, row, column)? + self.clock_of(sheet, row)?),
            None => Ok(sheet.number(row, self.time.unwrap_or(0))? / self.model_unit.per_day),
        };
        Ok(Days {
            of_rows: rows.iter().map(day_of).collect::<Result<_, InputError>>()?,
            first_date: None,
            warnings: Vec::new(),
        })
    }

    fn clock_of(&self, sheet: &Sheet, row: &SheetRow) -> Result<f64, InputError> {
        let Some(column) = self.time.filter(|&column| !holds_nothing(row, column)) else {
            return Ok(0.0);
        };
        let cell = row.cell(column);
        date::clock(cell).ok_or_else(|| {
            let problem =
                format!("`{cell}` is no time of day; write it as 14:30, or rename the column");
            sheet.error(row, column, problem)
        })
    }

    fn by_dates(
        &self,
        sheet: &Sheet,
        rows: &[&SheetRow],
        column: usize,
    ) -> Result<Days, InputError> {
        let mut moments = Vec::new();
        for row in rows {
            let mut moment = date::read(row.cell(column), self.order)
                .ok_or_else(|| no_date(sheet, row, column))?;
            moment.clock += self.clock_of(sheet, row)?;
            moments.push(moment);
        }
        let earliest = moments
            .iter()
            .min_by(|a, b| a.days_since(**b).total_cmp(&0.0));
        let Some(&earliest) = earliest else {
            return self.by_numbers(sheet, &[]);
        };
        let origins = self.dates_of_day_0(sheet, rows, &moments);
        let date = match origins[..] {
            [(only, _)] => only,
            _ => earliest.date,
        };
        // Beside a column of cycles, the days start again in each.
        let stray = origins.get(1).filter(|_| sheet.column("cycle").is_none());
        let warning = stray.map(|(_, line)| {
            format!("The days do not keep step with the dates from line {line} on, so the dates count. Check that one.")
        });
        let origin = Moment { date, clock: 0.0 };
        let of_rows: Vec<f64> = moments
            .iter()
            .map(|moment| moment.days_since(origin))
            .collect();
        let of_year = check_years(sheet, rows, column, &of_rows)?;
        Ok(Days {
            of_rows,
            first_date: Some(date),
            warnings: warning.into_iter().chain(of_year).collect(),
        })
    }

    /// As the `day` column has it, with the line from which that holds. There is only one if the
    /// days keep step with the dates.
    fn dates_of_day_0(
        &self,
        sheet: &Sheet,
        rows: &[&SheetRow],
        moments: &[Moment],
    ) -> Vec<(NaiveDate, usize)> {
        let origin_of = |(row, moment): (&&SheetRow, &Moment)| {
            let day = day_in(sheet, row, self.day?).ok()?;
            Some((date::after(moment.date, -day.floor())?, row.line))
        };
        let mut origins: Vec<_> = rows.iter().zip(moments).filter_map(origin_of).collect();
        origins.dedup_by_key(|&mut (date, _)| date);
        origins
    }
}

/// Warns of a gap of nearly a year, and refuses one that runs against the order of the other rows.
fn check_years(
    sheet: &Sheet,
    rows: &[&SheetRow],
    column: usize,
    days: &[f64],
) -> Result<Option<String>, InputError> {
    let mut in_time: Vec<usize> = (0..days.len()).collect();
    in_time.sort_by(|&a, &b| days[a].total_cmp(&days[b]));
    let is_long = |pair: &&[usize]| days[pair[1]] - days[pair[0]] > NEARLY_A_YEAR;
    let Some(&[earlier, later]) = in_time.windows(2).find(is_long) else {
        return Ok(None);
    };
    let gap = (days[later] - days[earlier]).round();
    let rises = days.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let falls = days.windows(2).filter(|pair| pair[0] > pair[1]).count();
    if earlier > later && rises >= falls {
        let problem = format!(
            "is {gap} days before line {}; check the year, or put the rows in order",
            rows[later].line
        );
        return Err(sheet.error(rows[earlier], column, problem));
    }
    Ok(Some(format!(
        "{gap} days lie between lines {} and {}. Check their years.",
        rows[earlier].line, rows[later].line
    )))
}

/// Also as `Day 21` or `D21`.
fn day_in(sheet: &Sheet, row: &SheetRow, column: usize) -> Result<f64, InputError> {
    let cell = row.cell(column).to_lowercase();
    let digits = cell
        .strip_prefix("day")
        .or(cell.strip_prefix('d'))
        .unwrap_or(&cell);
    sheet
        .read_number(digits.trim())
        .map_err(|problem| sheet.error(row, column, problem))
}

fn no_date(sheet: &Sheet, row: &SheetRow, column: usize) -> InputError {
    let problem = match row.cell(column) {
        "" => "is empty; give every row its date, as 2025-03-04".to_owned(),
        cell => format!("`{cell}` is no date; write it as 2025-03-04"),
    };
    sheet.error(row, column, problem)
}

/// The one order of day, month and year that all of a column's dates can have.
fn order_of(sheet: &Sheet, column: usize) -> Result<Order, InputError> {
    let mut patterns = sheet.columns[column].units();
    if let Some(order) = patterns.find_map(Order::of_pattern) {
        return Ok(order);
    }
    let read = |row: &SheetRow, order| date::read(row.cell(column), order);
    let is_dated = |row: &&SheetRow| {
        Order::ALL
            .into_iter()
            .any(|order| read(row, order).is_some())
    };
    let rows: Vec<&SheetRow> = sheet.rows.iter().filter(is_dated).collect();
    let mut orders = Order::ALL.to_vec();
    for row in &rows {
        orders.retain(|&order| read(row, order).is_some());
        if orders.is_empty() {
            let problem = format!(
                "`{}` has its day and month in another order than the dates above; write all as 2025-03-04",
                row.cell(column)
            );
            return Err(sheet.error(row, column, problem));
        }
    }
    let span = |order: Order| {
        let dates = || rows.iter().filter_map(|row| Some(read(row, order)?.date));
        dates()
            .max()
            .zip(dates().min())
            .map_or(0.0, |(last, first)| (last - first).num_days() as f64)
    };
    if orders.iter().any(|&order| span(order) <= LONGEST_PLAUSIBLE) {
        orders.retain(|&order| span(order) <= LONGEST_PLAUSIBLE);
    }
    let differs = |row: &SheetRow| {
        orders
            .iter()
            .map(|&order| read(row, order))
            .find(|&other| other != read(row, orders[0]))
    };
    for row in rows {
        // Whoever writes points between the fields puts the day first.
        let is_conventional =
            orders[0] == Order::DayMonthYear && row.cell(column).matches('.').count() >= 2;
        if let (Some(one), Some(Some(other)), false) =
            (read(row, orders[0]), differs(row), is_conventional)
        {
            let problem = format!(
                "`{}` could be {} or {}; write dates like those, or head the column `date (dd/mm/yyyy)` \
                 or `date (mm/dd/yyyy)`",
                row.cell(column),
                one.date,
                other.date
            );
            return Err(sheet.error(row, column, problem));
        }
    }
    Ok(orders[0])
}
