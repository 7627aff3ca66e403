//! Adding to a clinic's sheet, and leaving its cells out.

use super::cells::holds_nothing;
use super::sheet::Visits;
use super::vocabulary::{Item, LEFT_OUT, Visit};
use crate::files::sheet::{Revision, Row};
use crate::files::{InputError, Notes, date};
use crate::number::without_noise;

impl Visits<'_> {
    /// Into the empty cells of that day's row, or else into a new row in order of day.
    pub fn with_visit(
        &self,
        text: &str,
        id: Option<&str>,
        visit: &Visit,
    ) -> Result<String, InputError> {
        let mut revision = Revision::of(&self.sheet, "")?;
        let mut cells = Vec::new();
        for (item, typed) in &visit.entries {
            let own = self.columns.iter().find(|(own, _)| own == item);
            let column =
                revision.column(own.map(|&(_, column)| column), self.vocabulary.name(*item));
            cells.push((column, self.sheet.respelt(typed)));
        }
        let rows = self.subjects.rows(&self.sheet, id)?;
        let days = self.calendar.days(&self.sheet, &rows, &mut Notes::new())?;
        let dated = || rows.iter().copied().zip(days.of_rows.iter().copied());
        let has_room = |row: &Row| cells.iter().all(|&(column, _)| holds_nothing(row, column));
        if let Some((row, _)) = dated().find(|&(row, day)| day == visit.day && has_room(row)) {
            for (column, text) in cells {
                revision.set(row, column, text);
            }
            return Ok(revision.apply(text));
        }

        cells.extend(self.sheet.id_column().zip(id.map(str::to_owned)));
        let calendar = &self.calendar;
        cells.extend(
            calendar
                .day
                .map(|column| (column, revision.number(visit.day))),
        );
        if let (Some(column), Some(first)) = (calendar.date, days.first_date) {
            if visit.day.fract() != 0.0 || (visit.day < 0.0 && calendar.day.is_none()) {
                return Err(InputError::new(
                    "goes by dates, so the day must be whole, from 0 up",
                ));
            }
            cells.extend(date::after(first, visit.day).map(|date| (column, date.to_string())));
        } else if calendar.day.is_none() {
            let time = revision.number(without_noise(visit.day * calendar.model_unit.per_day));
            cells.extend(calendar.time.map(|column| (column, time)));
        }
        let above = dated().rfind(|&(_, day)| day <= visit.day);
        revision.insert(above.map(|(row, _)| row), cells);
        Ok(revision.apply(text))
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
