//! Changing a sheet's text. Every line that is not changed stays as it was written.

use std::collections::BTreeMap;

use super::split::{self, Separator};
use super::{Sheet, SheetRow};
use crate::files::InputError;

/// Some cells, by column.
type Cells = BTreeMap<usize, String>;

pub struct Revision<'a> {
    sheet: &'a Sheet,
    separator: u8,
    /// What a cell holds in which there is nothing.
    blank: &'a str,
    added_headings: Vec<String>,
    /// By the line of their row.
    changed: BTreeMap<usize, Cells>,
    /// Each with the line of the row that it is to follow.
    inserted: Vec<(usize, Cells)>,
}

impl<'a> Revision<'a> {
    pub fn of(sheet: &'a Sheet, blank: &'a str) -> Result<Self, InputError> {
        let Separator::Character(separator) = sheet.separator else {
            let problem = "has its columns lined up by spaces; save it as CSV to change it here";
            return Err(InputError::new(problem));
        };
        Ok(Self {
            sheet,
            separator,
            blank,
            added_headings: Vec::new(),
            changed: BTreeMap::new(),
            inserted: Vec::new(),
        })
    }

    /// The `existing` column, or else a new one at the right.
    pub fn column(&mut self, existing: Option<usize>, heading: &str) -> usize {
        existing.unwrap_or_else(|| {
            self.added_headings.push(heading.to_owned());
            self.width() - 1
        })
    }

    fn width(&self) -> usize {
        self.sheet.columns.len() + self.added_headings.len()
    }

    /// With the sheet's decimal mark.
    pub fn number(&self, number: f64) -> String {
        self.sheet.notation.write(number)
    }

    pub fn set(&mut self, row: &SheetRow, column: usize, text: String) {
        self.changed
            .entry(row.line)
            .or_default()
            .insert(column, text);
    }

    /// A new row, under `above` or else under the last of all.
    pub fn insert(
        &mut self,
        above: Option<&SheetRow>,
        cells: impl IntoIterator<Item = (usize, String)>,
    ) {
        let above = above.or(self.sheet.rows.last());
        let line = above.map_or(usize::MAX, |row| row.line);
        self.inserted.push((line, cells.into_iter().collect()));
    }

    /// `text` is that which the sheet was parsed from.
    pub fn apply(mut self, text: &str) -> String {
        self.fill_added_columns();
        let mut revised = String::with_capacity(text.len());
        let mut copied = 0;
        for record in split::records(text, self.separator) {
            revised.push_str(&text[copied..record.bytes.start]);
            copied = record.bytes.end;
            match self.changed.get(&record.line) {
                Some(cells) => revised.push_str(&self.written(record.cells, cells)),
                None => revised.push_str(&text[record.bytes]),
            }
            self.push_inserted(record.line, &mut revised);
        }
        self.push_inserted(usize::MAX, &mut revised);
        revised + &text[copied..]
    }

    fn fill_added_columns(&mut self) {
        for (column, heading) in (self.sheet.columns.len()..).zip(&self.added_headings) {
            let header = self.changed.entry(self.sheet.header_line).or_default();
            header.insert(column, heading.clone());
            for row in &self.sheet.rows {
                let cells = self.changed.entry(row.line).or_default();
                cells.entry(column).or_insert_with(|| self.blank.to_owned());
            }
        }
    }

    fn push_inserted(&self, line: usize, revised: &mut String) {
        for (_, cells) in self.inserted.iter().filter(|(above, _)| *above == line) {
            if !revised.ends_with('\n') {
                revised.push('\n');
            }
            revised.push_str(&self.written(vec![self.blank.to_owned(); self.width()], cells));
        }
    }

    fn written(&self, mut row: Vec<String>, changes: &Cells) -> String {
        row.resize(row.len().max(self.width()), String::new());
        for (&column, text) in changes {
            row[column].clone_from(text);
        }
        let mut writer = csv::WriterBuilder::new()
            .delimiter(self.separator)
            .from_writer(Vec::new());
        writer.write_record(&row).expect("memory takes any write");
        String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
    }
}
