//! A sheet that has been read: its columns, its rows, and the numbers in their cells.

use super::column::{self, Column, Unit};
use super::heading::plain_heading;
use super::layout::Layout;
use super::number::{Notation, is_number};
use super::split::{Separator, SheetRow};
use super::{body, header, summary, units};
use crate::files::list::{listed, on_lines};
use crate::files::{InputError, Notes, TimeUnit};

/// The headings under which tables name their subjects, the most telling first.
const ID_COLUMNS: &[&str] = &[
    "id",
    "subject_id",
    "subjid",
    "usubjid",
    "subject",
    "subj",
    "patient_id",
    "patient",
    "pid",
];

pub struct Sheet {
    pub columns: Vec<Column>,
    pub rows: Vec<SheetRow>,
    pub(super) notation: Notation,
    pub(super) separator: Separator,
    pub(super) header_line: usize,
    /// What was assumed or left out so far.
    remarks: Vec<String>,
}

/// The plain headings of the row that has the most of the layout's columns.
pub fn headings_in(text: &str, layout: &Layout) -> Vec<String> {
    let cells = header::find(text, layout).map(|header| header.row.cells);
    cells
        .iter()
        .flatten()
        .map(|cell| plain_heading(&layout.heading(cell)))
        .collect()
}

impl Sheet {
    /// Finds the header that has the most of the layout's columns, and reads the rows under it.
    pub fn parse(text: &str, layout: &Layout) -> Result<Self, InputError> {
        let Some(header) = header::find(text, layout) else {
            return Err(InputError::new(format!(
                "has no header row; start the table with its columns' names: {}",
                layout.hint
            )));
        };
        let mut columns = column::columns_of(&header.row, layout)?;
        let mut remarks = Vec::new();
        let mut rows = body::rows_under(text, &header, &columns, layout.max_rows, &mut remarks)?;
        if rows
            .first()
            .is_some_and(|row| column::holds_units(row, &columns))
        {
            column::add_units(&rows.remove(0), &mut columns);
        }
        let cells = rows
            .iter()
            .flat_map(|row| column::known_cells(row, &columns));
        let notation = Notation::of(cells, header.separator == Separator::Character(b';'));
        Ok(Self {
            columns,
            rows,
            notation,
            separator: header.separator,
            header_line: header.row.line,
            remarks,
        })
    }

    /// Of numbers that another reader has found. Each row comes with its line.
    pub fn of_numbers(
        headings: &[&str],
        rows: impl Iterator<Item = (usize, Vec<f64>)>,
    ) -> Result<Self, InputError> {
        let notation = Notation::of(std::iter::empty(), false);
        let header = SheetRow {
            line: 0,
            cells: headings.iter().map(|&heading| heading.to_owned()).collect(),
        };
        let row = |(line, numbers): (usize, Vec<f64>)| SheetRow {
            line,
            cells: numbers
                .into_iter()
                .map(|number| notation.write(number))
                .collect(),
        };
        Ok(Self {
            columns: column::columns_of(&header, &Layout::of(headings))?,
            rows: rows.map(row).collect(),
            notation,
            separator: Separator::Space,
            header_line: 0,
            remarks: Vec::new(),
        })
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name)
    }

    /// `line` is that of one of its rows.
    pub fn row_on(&self, line: usize) -> &SheetRow {
        &self.rows[self.rows.partition_point(|row| row.line < line)]
    }

    pub fn id_column(&self) -> Option<usize> {
        ID_COLUMNS.iter().find_map(|name| self.column(name))
    }

    /// The subject that a cell names. NONMEM's `1.0000E+00` is the subject `1`.
    pub fn id(&self, cell: &str) -> String {
        // Past 15 digits, different whole numbers can be one float.
        let is_whole = |number: &f64| number.fract() == 0.0 && number.abs() < 1e15;
        let number = self.notation.read(cell).ok().filter(is_whole);
        number.map_or_else(|| cell.to_owned(), |number| number.to_string())
    }

    /// The number in a cell. An error is about that cell.
    pub fn number(&self, row: &SheetRow, column: usize) -> Result<f64, InputError> {
        self.notation
            .read(row.cell(column))
            .map_err(|problem| self.error(row, column, problem))
    }

    /// The number in part of a cell, or what is wrong with it.
    pub fn read_number(&self, text: &str) -> Result<f64, String> {
        self.notation.read(text)
    }

    /// A number as it was typed, after any sign such as `<`, with the sheet's decimal mark.
    pub fn respelt(&self, typed: &str) -> String {
        let (sign, digits) =
            typed.split_at(typed.len() - typed.trim_start_matches(['<', '>', ' ']).len());
        match digits.replace(',', ".").parse() {
            Ok(number) => format!("{}{}", sign.trim(), self.notation.write(number)),
            Err(_) => typed.to_owned(),
        }
    }

    /// Puts a number in the place of what a cell has. `line` is that of one of its rows.
    pub fn set_number(&mut self, line: usize, column: usize, number: f64) {
        let place = self.rows.partition_point(|row| row.line < line);
        let cells = &mut self.rows[place].cells;
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = self.notation.write(number);
    }

    /// A problem with one cell.
    pub fn error(&self, row: &SheetRow, column: usize, problem: impl Into<String>) -> InputError {
        InputError::at(&self.columns[column].name, problem).on_line(Some(row.line))
    }

    /// Refuses a unit of time other than days in any known column. `times` are columns of time.
    pub fn require_days(&self, times: &[usize]) -> Result<(), InputError> {
        let known: Vec<usize> = (0..self.columns.len())
            .filter(|&column| self.columns[column].known)
            .collect();
        self.require_time(&known, times, TimeUnit::DAY)
    }

    /// The same for any unit of time, in the columns `checked`. One called `day` is in days all the
    /// same.
    pub fn require_time(
        &self,
        checked: &[usize],
        times: &[usize],
        time: TimeUnit,
    ) -> Result<(), InputError> {
        for &index in checked {
            let column = &self.columns[index];
            let time = if column.name == "day" {
                TimeUnit::DAY
            } else {
                time
            };
            for Unit { text, line } in &column.units {
                let fits = if times.contains(&index) {
                    units::counts_in(text, time)
                } else {
                    !units::has_other_time(text, time)
                };
                if !fits {
                    let time = time.plural();
                    let problem =
                        format!("`{text}` is not in {time}; convert the column, and its unit");
                    return Err(InputError::at(&column.name, problem).on_line(Some(*line)));
                }
            }
        }
        Ok(())
    }

    /// Drops means, totals and the like. A row with a number in the column `unless` is none.
    pub fn drop_summaries(&mut self, unless: Option<usize>) {
        let id = self.id_column();
        let found = summary::find(&self.rows, id);
        let mut dropped = Vec::new();
        for (row, is_summary) in std::mem::take(&mut self.rows).into_iter().zip(found) {
            if is_summary && !unless.is_some_and(|column| is_number(row.cell(column))) {
                dropped.push(format!("{} (line {})", summary::label(&row, id), row.line));
            } else {
                self.rows.push(row);
            }
        }
        if !dropped.is_empty() {
            self.remarks
                .push(format!("summary rows not read: {}", listed(&dropped)));
        }
    }

    /// Drops some rows, with a remark that calls them `kind`.
    pub fn drop_rows(&mut self, kind: &str, is_dropped: impl Fn(&Self, &SheetRow) -> bool) {
        let rows = std::mem::take(&mut self.rows).into_iter();
        let (dropped, kept): (Vec<SheetRow>, Vec<SheetRow>) =
            rows.partition(|row| is_dropped(self, row));
        self.rows = kept;
        if !dropped.is_empty() {
            let lines: Vec<usize> = dropped.iter().map(|row| row.line).collect();
            self.remarks.push(format!("{kind}: {}", on_lines(&lines)));
        }
    }

    /// Tells which rows were left out.
    pub fn note_rows(&self, notes: &mut Notes) {
        notes.extend(self.remarks.iter().cloned());
    }

    /// Tells that, and also of the units and the columns that are not read.
    pub fn add_notes(&self, notes: &mut Notes) {
        self.note_rows(notes);
        let id = self.id_column();
        let mut units = Vec::new();
        let mut unread = Vec::new();
        for (index, column) in self.columns.iter().enumerate() {
            if column.known {
                units.extend(
                    column
                        .units
                        .iter()
                        .map(|unit| format!("{} ({})", column.name, unit.text)),
                );
            } else if !column.name.is_empty() && id != Some(index) {
                unread.push(column.name.as_str());
            }
        }
        if !units.is_empty() {
            let units = units.join(", ");
            notes.push(format!(
                "units are not converted, but taken as the scenario's: {units}"
            ));
        }
        if !unread.is_empty() {
            notes.push(format!("columns not read: {}", unread.join(", ")));
        }
    }
}
