//! Rows and columns, and their plain-text form.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::number::short;

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub shown: String,
    /// The exact number behind what is shown.
    pub value: Option<f64>,
}

impl Cell {
    pub fn number(value: f64, shown: String) -> Self {
        Self {
            shown,
            value: Some(value),
        }
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::number(value, short(value))
    }
}

impl From<u64> for Cell {
    fn from(count: u64) -> Self {
        Self::number(count as f64, count.to_string())
    }
}

impl From<String> for Cell {
    fn from(shown: String) -> Self {
        Self { shown, value: None }
    }
}

impl From<&str> for Cell {
    fn from(shown: &str) -> Self {
        shown.to_owned().into()
    }
}

impl Table {
    pub fn new(
        title: impl Into<String>,
        header: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            title: title.into(),
            header: header.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
        }
    }

    pub fn row(&mut self, first: impl Into<Cell>, rest: impl IntoIterator<Item = impl Into<Cell>>) {
        self.rows.push(
            std::iter::once(first.into())
                .chain(rest.into_iter().map(Into::into))
                .collect(),
        );
    }

    /// The header and the rows as lines of equal width: the first column to the left, the others to the right.
    pub fn lines(&self) -> Vec<String> {
        let header: Vec<&str> = self.header.iter().map(String::as_str).collect();
        let rows = self
            .rows
            .iter()
            .map(|row| row.iter().map(|cell| cell.shown.as_str()).collect());
        let rows: Vec<Vec<&str>> = std::iter::once(header).chain(rows).collect();
        let width = |column: usize| {
            rows.iter()
                .filter_map(|row| row.get(column))
                .map(|text| text.width())
                .max()
        };
        let widths: Vec<usize> = (0..self.header.len()).filter_map(width).collect();
        let line = |row: &Vec<&str>| {
            let cells = row
                .iter()
                .zip(&widths)
                .enumerate()
                .map(|(column, (text, width))| {
                    let padding = " ".repeat(width - text.width());
                    if column == 0 {
                        format!("{text}{padding}")
                    } else {
                        format!("{padding}{text}")
                    }
                });
            cells.collect::<Vec<_>>().join("  ")
        };
        rows.iter().map(line).collect()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.title)?;
        let lines = self.lines();
        lines
            .iter()
            .filter(|line| !line.trim().is_empty())
            .try_for_each(|line| writeln!(f, "  {}", line.trim_end()))
    }
}
