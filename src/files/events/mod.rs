//! Event tables as NONMEM, rxode2 and mrgsolve take them, and schedules, which are the plain case.
//!
//! The reader knows no model. Its rule is that whatever could change the doses is honoured or
//! refused, and never passed over with a note.

mod columns;
mod evid;
mod record;
#[cfg(test)]
mod tests;
mod unread;

pub use columns::NAMES as HEADINGS;
pub use record::{Compartment, Dose, Infusion, Observation};
pub use unread::{check_cycles, check_headings};

use super::list::on_lines;
use super::sheet::{Layout, Respell, Sheet, SheetRow, Subjects, has_other_time};
use super::{InputError, Notes, TimeUnit, date};
use crate::number::without_noise;
use columns::Columns;
use record::{Event, EventRecord, MAX_DOSES};

pub const MAX_ROWS: usize = 500_000;

pub struct EventTable {
    sheet: Sheet,
    columns: Columns,
    time_unit: TimeUnit,
    subjects: Subjects,
}

/// One subject's events, each kind in the order of the file.
#[derive(Debug, Default, PartialEq)]
pub struct Subject {
    pub doses: Vec<Dose>,
    pub observations: Vec<Observation>,
    /// The lines that reset the model.
    pub resets: Vec<usize>,
}

impl EventTable {
    /// `covariates` are the plain headings of any columns that hold doses, and that the caller reads.
    pub fn parse(text: &str, covariates: &[&str], notes: &mut Notes) -> Result<Self, InputError> {
        let table = Self::parse_with(text, covariates, None, notes)?;
        table.require_doses(covariates)?;
        table.sheet.add_notes(notes);
        Ok(table)
    }

    /// `others` are the plain headings of further columns, which the caller reads. It also tells
    /// of the sheet's units, and of what is not read.
    pub fn parse_with(
        text: &str,
        others: &[&str],
        respell: Option<Respell>,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let hint = "day, drug, amount; or ID, TIME, AMT, CMT, EVID";
        let layout = Layout {
            columns: &[columns::NAMES, others].concat(),
            hint,
            max_rows: MAX_ROWS,
            respell,
        };
        let mut sheet = Sheet::parse(text, &layout)?;
        let columns = Columns::of(&sheet)?;
        drop_ignored(&mut sheet, notes)?;
        sheet.drop_summaries(Some(columns.time));
        Ok(Self {
            subjects: Subjects::of(&sheet),
            sheet,
            columns,
            time_unit: TimeUnit::DAY,
        })
    }

    /// Refuses a table with neither amounts nor any of the columns `instead`.
    pub fn require_doses(&self, instead: &[&str]) -> Result<(), InputError> {
        if instead
            .iter()
            .any(|heading| self.sheet.column(heading).is_some())
        {
            return Ok(());
        }
        self.columns.require_amount(&self.sheet)
    }

    /// Of a sheet that has no other columns than [`HEADINGS`].
    pub fn of_sheet(sheet: Sheet) -> Result<Self, InputError> {
        Ok(Self {
            columns: Columns::of(&sheet)?,
            subjects: Subjects::of(&sheet),
            sheet,
            time_unit: TimeUnit::DAY,
        })
    }

    /// Takes TIME to be in `unit`, and refuses a table that states another. Returns the unit of
    /// the table's times, which are days if they stand under `day`.
    pub fn count_time_in(&mut self, unit: TimeUnit) -> Result<TimeUnit, InputError> {
        if self.time_heading() != "day" {
            self.time_unit = unit;
        }
        let times = [
            Some(self.columns.time),
            self.columns.interval,
            self.columns.duration,
        ];
        let times: Vec<usize> = times.into_iter().flatten().collect();
        let known = columns::NAMES
            .iter()
            .filter_map(|name| self.sheet.column(name));
        self.sheet
            .require_time(&known.collect::<Vec<_>>(), &times, self.time_unit)?;
        for column in times {
            self.read_clock_times(column)?;
        }
        Ok(self.time_unit)
    }

    /// Whether any time is written as `hh:mm`. None is once the times have been counted.
    pub fn has_clock_times(&self) -> bool {
        let mut rows = self.sheet.rows.iter();
        rows.any(|row| date::elapsed(row.cell(self.columns.time)).is_some())
    }

    /// Turns each `hh:mm` of a column into a number. Beside those, a plain number could be hours or
    /// the table's unit, so it is refused unless the two are the same.
    fn read_clock_times(&mut self, column: usize) -> Result<(), InputError> {
        let mut times = Vec::new();
        let mut plain = None;
        for row in self.sheet.rows.iter().filter(|row| !row.is_missing(column)) {
            match date::elapsed(row.cell(column)) {
                Some(days) => times.push((row.line, without_noise(days * self.time_unit.per_day))),
                None if self.sheet.number(row, column) == Ok(0.0) => {}
                None => plain = plain.or(Some(row)),
            }
        }
        if let Some(row) = plain.filter(|_| !times.is_empty() && self.time_unit.per_day != 24.0) {
            let problem = "is not written as hh:mm, as others of its column are; write all one way";
            return Err(self.sheet.error(row, column, problem));
        }
        for (line, time) in times {
            self.sheet.set_number(line, column, time);
        }
        Ok(())
    }

    /// Gives rows, by their lines, the times that the caller has taken from the column `dates`.
    pub fn set_times(&mut self, times: &[(usize, f64)], dates: Option<usize>) {
        for &(line, time) in times {
            self.sheet.set_number(line, self.columns.time, time);
        }
        if let Some(column) = dates {
            self.sheet.columns[column].known = true;
        }
    }

    /// Whether it has a schedule's `day` and `amount`, and not TIME or AMT.
    pub fn is_schedule(&self) -> bool {
        self.columns.is_schedule
    }

    pub fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    pub fn time_column(&self) -> usize {
        self.columns.time
    }

    pub fn time_heading(&self) -> &str {
        &self.sheet.columns[self.columns.time].name
    }

    pub fn amount_heading(&self) -> &str {
        self.columns
            .amount
            .map_or("amt", |column| &self.sheet.columns[column].name)
    }

    /// The subjects, in the order of their first rows. A table without IDs has none.
    pub fn ids(&self) -> Vec<String> {
        self.subjects.ids()
    }

    /// The subject `id`, or the only one. Other subjects' rows are not checked.
    pub fn subject(&self, id: Option<&str>, notes: &mut Notes) -> Result<Subject, InputError> {
        let rows = self.rows_of(id)?;
        let mut subject = Subject::default();
        let mut dose_rows = Vec::new();
        for row in rows {
            let record = EventRecord {
                sheet: &self.sheet,
                columns: &self.columns,
                row,
            };
            match record.event(MAX_DOSES - subject.doses.len())? {
                Event::Doses(doses) => {
                    subject.doses.extend(doses);
                    dose_rows.push(row);
                }
                Event::Reset(doses) => {
                    dose_rows.extend(doses.first().map(|_| row));
                    subject.doses.extend(doses);
                    subject.resets.push(row.line);
                }
                Event::Observation(observation) => subject.observations.push(observation),
                Event::Other => {}
            }
        }
        unread::check(&self.sheet, &self.columns, &dose_rows, self.time_unit)?;
        self.check_unit(&dose_rows, notes)?;
        Ok(subject)
    }

    /// Those of the subject `id`, or of the only one.
    pub fn rows_of(&self, id: Option<&str>) -> Result<Vec<&SheetRow>, InputError> {
        self.subjects.rows(&self.sheet, id)
    }

    /// A column of units is taken like a unit in the heading, so all doses must have the same.
    fn check_unit(&self, dose_rows: &[&SheetRow], notes: &mut Notes) -> Result<(), InputError> {
        let Some(column) = self.columns.unit else {
            return Ok(());
        };
        let mut stated = dose_rows.iter().filter(|row| !row.is_missing(column));
        let Some(first) = stated.next() else {
            return Ok(());
        };
        let unit = first.cell(column);
        if has_other_time(unit, self.time_unit) {
            let time = self.time_unit.plural();
            let problem = format!("`{unit}` is not in {time}; convert the table, and its unit");
            return Err(self.sheet.error(first, column, problem));
        }
        if let Some(row) = stated.find(|row| !row.cell(column).eq_ignore_ascii_case(unit)) {
            let problem = format!(
                "is `{}`, but `{unit}` on line {}; units are not converted, so give every amount \
                 in the scenario's",
                row.cell(column),
                first.line
            );
            return Err(self.sheet.error(row, column, problem));
        }
        notes.push(format!(
            "units are not converted, but taken as the scenario's: {unit}"
        ));
        Ok(())
    }
}

/// Drops the rows that a `C` column marks, as NONMEM's `IGNORE=C` does.
fn drop_ignored(sheet: &mut Sheet, notes: &mut Notes) -> Result<(), InputError> {
    let Some(column) = sheet.column("c") else {
        return Ok(());
    };
    let mut ignored = Vec::new();
    for row in std::mem::take(&mut sheet.rows) {
        let mark = row.cell(column);
        let first_word = mark
            .split(|c: char| !c.is_alphabetic())
            .next()
            .unwrap_or_default();
        if first_word.eq_ignore_ascii_case("c") {
            ignored.push(row.line);
        } else if row.is_missing(column) || mark == "0" {
            sheet.rows.push(row);
        } else {
            let problem = format!(
                "`{mark}` is no known mark; write C to leave the row out and `.` to keep it, or \
                 rename the column"
            );
            return Err(sheet.error(&row, column, problem));
        }
    }
    if !ignored.is_empty() {
        notes.push(format!(
            "left out as the C column says: {}",
            on_lines(&ignored)
        ));
    }
    Ok(())
}
