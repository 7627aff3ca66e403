//! The columns of a sheet, with the units that their headings or a row under them state.

use super::heading::{name_and_unit, plain_heading};
use super::split::SheetRow;
use super::{Layout, units};
use crate::files::{InputError, unit};

pub struct Column {
    /// The plain heading.
    pub name: String,
    /// The whole heading as the file has it.
    pub written: String,
    /// The name in its heading, with its letter case.
    pub spelling: String,
    /// Whether the reader looks for it.
    pub known: bool,
    /// From the heading's brackets, and from a row of units.
    pub(super) units: Vec<Unit>,
}

impl Column {
    pub fn units(&self) -> impl Iterator<Item = &str> {
        self.units.iter().map(|unit| unit.text.as_str())
    }
}

pub struct Unit {
    pub text: String,
    pub line: usize,
}

pub fn columns_of(header: &SheetRow, layout: &Layout) -> Result<Vec<Column>, InputError> {
    let known_names = layout.columns;
    let mut columns: Vec<Column> = Vec::new();
    for written in &header.cells {
        let heading = &layout.heading(written);
        let name = plain_heading(heading);
        let known = known_names.contains(&name.as_str());
        let (spelling, unit) = name_and_unit(heading);
        let spelling = spelling.trim().to_owned();
        // A reader that looks for a heading twice tells the two apart by their spelling.
        let is_ambiguous = known_names.iter().filter(|&&known| known == name).count() > 1;
        let is_same =
            |other: &Column| other.name == name && (!is_ambiguous || other.spelling == spelling);
        // A blood count may stand beside its share of all cells, under the same name.
        let is_share = unit.is_some_and(unit::is_percent);
        let is_twin = |other: &Column| {
            is_same(other)
                && (layout.respell.is_none() || other.units().any(unit::is_percent) == is_share)
        };
        if known && columns.iter().any(is_twin) {
            return Err(
                InputError::at(name, "is a column twice; remove one").on_line(Some(header.line))
            );
        }
        let unit = unit.map(|text| Unit {
            text: text.to_owned(),
            line: header.line,
        });
        columns.push(Column {
            name,
            written: written.clone(),
            spelling,
            known,
            units: unit.into_iter().collect(),
        });
    }
    while columns
        .last()
        .is_some_and(|column| plain_heading(&column.written).is_empty())
    {
        columns.pop();
    }
    Ok(columns)
}

fn states_unit(row: &SheetRow, column: usize) -> bool {
    !row.is_missing(column) && !row.cell(column).chars().all(|c| "-–()[]".contains(c))
}

/// Whether the known columns of `row` hold units, or dashes for none, and nothing else.
pub fn holds_units(row: &SheetRow, columns: &[Column]) -> bool {
    let mut filled = false;
    for (index, column) in columns.iter().enumerate() {
        if !column.known || row.is_missing(index) {
            continue;
        }
        if states_unit(row, index) && !units::is_unit(row.cell(index)) {
            return false;
        }
        filled = true;
    }
    filled
}

pub fn add_units(row: &SheetRow, columns: &mut [Column]) {
    for (index, column) in columns.iter_mut().enumerate() {
        if states_unit(row, index) {
            let text = row
                .cell(index)
                .trim_matches(['(', ')', '[', ']'])
                .to_owned();
            column.units.push(Unit {
                text,
                line: row.line,
            });
        }
    }
}

pub fn known_cells<'a>(row: &'a SheetRow, columns: &'a [Column]) -> impl Iterator<Item = &'a str> {
    let known = row
        .cells
        .iter()
        .zip(columns)
        .filter(|(_, column)| column.known);
    known.map(|(cell, _)| cell.as_str())
}
