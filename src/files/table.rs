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

    /// Adds a row. Its first cell is apart, since that is mostly a name before numbers.
    pub fn row(&mut self, first: impl Into<Cell>, rest: impl IntoIterator<Item = impl Into<Cell>>) {
        let mut row = vec![first.into()];
        row.extend(rest.into_iter().map(Into::into));
        self.rows.push(row);
    }

    /// The header and the rows as lines of equal width.
    pub fn lines(&self) -> Vec<String> {
        let widths = self.column_widths();
        let mut lines = vec![aligned(self.header.iter(), &widths)];
        for row in &self.rows {
            let texts = row.iter().map(|cell| &cell.shown);
            lines.push(aligned(texts, &widths));
        }
        lines
    }

    fn column_widths(&self) -> Vec<usize> {
        let mut widths: Vec<usize> = self.header.iter().map(|heading| heading.width()).collect();
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.shown.width().max(*width);
            }
        }
        widths
    }
}

/// One line of a table: the first column to the left, the others to the right.
fn aligned<'a>(texts: impl Iterator<Item = &'a String>, widths: &[usize]) -> String {
    let mut cells = Vec::new();
    for (text, width) in texts.zip(widths) {
        // `format!` would pad by characters, of which some take two columns.
        let padding = " ".repeat(width - text.width());
        if cells.is_empty() {
            cells.push(format!("{text}{padding}"));
        } else {
            cells.push(format!("{padding}{text}"));
        }
    }
    cells.join("  ")
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.title)?;
        for line in self.lines() {
            let line = line.trim_end();
            if !line.is_empty() {
                writeln!(f, "  {line}")?;
            }
        }
        Ok(())
    }
}
