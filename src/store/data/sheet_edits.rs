//! Adding to a clinic's sheet, and leaving its cells out.

use super::cells::holds_nothing;
use super::sheet::Visits;
use super::values::as_in_column;
use super::vocabulary::{Item, LEFT_OUT, Visit};
use crate::files::InputError;
use crate::files::sheet::{Revision, SheetRow};

/// Some cells of a row, by column.
type Cells = Vec<(usize, String)>;

impl Visits<'_> {
    /// Into the empty cells of that day's row, or else into a new row in order of day. In the long
    /// form, each test gets a row.
    pub fn with_visit(
        &self,
        text: &str,
        id: Option<&str>,
        visit: &Visit,
    ) -> Result<String, InputError> {
        let mut revision = Revision::of(&self.sheet, "")?;
        let mut new_rows: Vec<Cells> = Vec::new();
        let mut wide = Cells::new();
        for (item, typed) in &visit.entries {
            let existing = self.columns.of_item(*item);
            if let (None, Some(long)) = (existing, self.columns.long) {
                new_rows.push(self.long_cells(*item, typed, long));
            } else {
                let column = revision.column(existing, self.vocabulary.name(*item));
                wide.push((
                    column,
                    as_in_column(
                        &self.sheet,
                        existing,
                        self.vocabulary.unit((*item).into()),
                        typed,
                    ),
                ));
            }
        }
        let rows = self.subjects.rows(&self.sheet, id)?;
        let days = self.calendar.days(&self.sheet, &rows)?;
        let dated = || rows.iter().copied().zip(days.of_rows.iter().copied());
        let has_room = |row: &SheetRow| {
            let mut needed = wide
                .iter()
                .map(|&(column, _)| column)
                .chain(self.columns.unit);
            needed.all(|column| holds_nothing(row, column))
        };
        if let Some((row, _)) = dated().find(|&(row, day)| day == visit.day && has_room(row)) {
            for (column, text) in wide {
                revision.set(row, column, text);
            }
        } else if !wide.is_empty() {
            new_rows.push(wide);
        }

        let above = dated().rfind(|&(_, day)| day <= visit.day);
        for mut cells in new_rows {
            cells.extend(self.sheet.id_column().zip(id.map(str::to_owned)));
            cells.extend(
                self.calendar
                    .cells_on(visit.day, days.first_date, &revision)?,
            );
            revision.insert(above.map(|(row, _)| row), cells);
        }
        Ok(revision.apply(text))
    }

    fn long_cells(&self, item: Item, typed: &str, [test, value]: [usize; 2]) -> Cells {
        let mut cells = vec![(test, self.vocabulary.name(item).to_owned())];
        let wanted = self.vocabulary.unit(item.into());
        match self.columns.unit.zip(wanted) {
            Some((column, unit)) => cells.extend([
                (value, self.sheet.respelt(typed)),
                (column, unit.to_owned()),
            ]),
            None => cells.push((value, as_in_column(&self.sheet, Some(value), wanted, typed))),
        }
        cells
    }

    /// Leaves out `item` of the row on `line`, or takes it back.
    pub fn with_toggled(&self, text: &str, line: usize, item: Item) -> Result<String, InputError> {
        let row = self.sheet.row_on(line);
        let mut left_out = self.left_out_in(row)?;
        if left_out.contains(&item) {
            left_out.retain(|&other| other != item);
        } else {
            left_out.push(item);
        }
        let names: Vec<&str> = left_out
            .into_iter()
            .map(|left| self.vocabulary.name(left))
            .collect();
        let mut revision = Revision::of(&self.sheet, "")?;
        let column = revision.column(self.sheet.column(LEFT_OUT), LEFT_OUT);
        revision.set(row, column, names.join(" + "));
        Ok(revision.apply(text))
    }
}
