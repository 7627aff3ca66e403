//! Adding to a clinic's sheet, and leaving its cells out.

use super::cells::{holds_nothing, without_censoring};
use super::sheet::Visits;
use super::vocabulary::{Item, LEFT_OUT, Visit};
use crate::files::sheet::{Revision, Row};
use crate::files::{InputError, unit};
use crate::number::converted;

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
            let mut columns = self.columns.wide.iter();
            let existing = columns
                .find(|(meaning, _)| *meaning == (*item).into())
                .map(|&(_, column)| column);
            if let (None, Some(long)) = (existing, self.columns.long) {
                new_rows.push(self.long_cells(*item, typed, long));
            } else {
                let column = revision.column(existing, self.vocabulary.name(*item));
                wide.push((column, self.in_unit_of(existing, *item, typed)));
            }
        }
        let rows = self.subjects.rows(&self.sheet, id)?;
        let days = self.calendar.days(&self.sheet, &rows)?;
        let dated = || rows.iter().copied().zip(days.of_rows.iter().copied());
        let has_room = |row: &Row| {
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
        match self.columns.unit.zip(self.vocabulary.unit(item.into())) {
            Some((column, unit)) => cells.extend([
                (value, self.sheet.respelt(typed)),
                (column, unit.to_owned()),
            ]),
            None => cells.push((value, self.in_unit_of(Some(value), item, typed))),
        }
        cells
    }

    /// A value is typed in the scenario's unit, and its column may be in another.
    fn in_unit_of(&self, column: Option<usize>, item: Item, typed: &str) -> String {
        let stated = column.and_then(|column| self.sheet.columns[column].units().last());
        let (_, digits) = without_censoring(typed);
        let number = digits.replace(',', ".").parse::<f64>();
        let (Some(stated), Some(wanted), Ok(number)) =
            (stated, self.vocabulary.unit(item.into()), number)
        else {
            return self.sheet.respelt(typed);
        };
        match unit::factor(wanted, stated) {
            Some(factor) => self
                .sheet
                .respelt(&typed.replace(digits, &converted(number, factor).to_string())),
            None => format!("{} {wanted}", self.sheet.respelt(typed)),
        }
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
            .map(|own| self.vocabulary.name(own))
            .collect();
        let mut revision = Revision::of(&self.sheet, "")?;
        let column = revision.column(self.sheet.column(LEFT_OUT), LEFT_OUT);
        revision.set(row, column, names.join(" + "));
        Ok(revision.apply(text))
    }
}
