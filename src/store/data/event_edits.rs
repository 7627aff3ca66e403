//! Adding to an event table, and leaving its rows out.

use super::event_clock::Clock;
use super::event_table::Events;
use super::values::as_in_column;
use super::vocabulary::{Item, LEFT_OUT, Meaning, Visit};

use crate::files::sheet::{Revision, SheetRow};
use crate::files::{InputError, Notes, date, unit};
use crate::model::Drug;
use crate::number::{converted, without_noise};

/// NONMEM's empty cell.
const BLANK: &str = ".";

impl Events<'_> {
    /// A row for each entry, in order of time, with measurements before the doses of that time.
    pub fn with_visit(
        &self,
        text: &str,
        id: Option<&str>,
        visit: &Visit,
    ) -> Result<String, InputError> {
        let sheet = self.sheet();
        let mut revision = Revision::of(sheet, BLANK)?;
        let rows = self.dated_rows(id)?;
        if let Some(&line) = self.table.subject(id, &mut Notes::new())?.resets.first() {
            let problem = "resets the model, so a visit's place in the table is not clear; add its rows in an editor";
            return Err(InputError::new(problem).on_line(Some(line)));
        }
        let last_before = rows.iter().rfind(|&&(_, day)| day < visit.day);
        let above = last_before.or(rows.first()).map(|&(row, _)| row);
        let time = self.cells_of_time(visit.day, &rows, &revision)?;
        let is_output = |(item, _): &(Item, String)| matches!(item, Item::Output(_));
        let is_wide = self
            .columns
            .wide
            .iter()
            .any(|(meaning, _)| matches!(meaning, Meaning::Item(Item::Output(_))));
        let needs_dv = !is_wide && visit.entries.iter().any(is_output);
        let dv = needs_dv.then(|| revision.column(sheet.column("dv"), "DV"));

        for (item, typed) in &visit.entries {
            let mut cells = time.clone();
            cells.extend(sheet.id_column().zip(id.map(str::to_owned)));
            let named = match *item {
                Item::Output(_) => {
                    let existing = self.columns.of_item(*item);
                    let column = dv
                        .unwrap_or_else(|| revision.column(existing, self.vocabulary.name(*item)));
                    let old = Some(column).filter(|&column| column < sheet.columns.len());
                    let wanted = self.vocabulary.unit((*item).into());
                    cells.push((column, as_in_column(sheet, old, wanted, typed)));
                    self.cells_of_observation(*item, id)
                }
                Item::Drug(drug) if self.vocabulary.specification.drugs[drug].sets.is_some() => {
                    let problem = "is a covariate of this table, with a value on every row; set it in an editor";
                    return Err(InputError::at(self.vocabulary.name(*item), problem));
                }
                Item::Drug(drug) => self.cells_of_dose(
                    &self.vocabulary.specification.drugs[drug],
                    typed,
                    &revision,
                )?,
            };
            let placed = |(heading, text): (&str, String)| Some((sheet.column(heading)?, text));
            cells.extend(named.into_iter().filter_map(placed));
            revision.insert(above, cells);
        }
        Ok(revision.apply(text))
    }

    fn cells_of_time(
        &self,
        day: f64,
        rows: &[(&SheetRow, f64)],
        revision: &Revision,
    ) -> Result<Vec<(usize, String)>, InputError> {
        let time = match &self.clock {
            Clock::Numbers => revision.number(without_noise(day * self.unit.per_day)),
            Clock::Elapsed => date::as_elapsed(day),
            Clock::Calendar(calendar, _) => {
                let first_date = rows
                    .first()
                    .and_then(|(row, _)| self.clock.first_date(row.line));
                return calendar.cells_on(day, first_date, revision);
            }
        };
        Ok(vec![(self.table.time_column(), time)])
    }

    /// The output is named as in an earlier row that measures it, if there is one.
    fn cells_of_observation(&self, output: Item, id: Option<&str>) -> Vec<(&'static str, String)> {
        let name = self.vocabulary.name(output);
        let earlier = self.last_row_measuring(name, id);
        let mut cells = vec![("evid", "0".to_owned()), ("mdv", "0".to_owned())];
        for heading in ["cmt", "dvid"] {
            let copied = earlier.zip(self.sheet().column(heading));
            let text = copied.map_or(name, |(row, column)| row.cell(column));
            cells.push((heading, text.to_owned()));
        }
        cells
    }

    fn last_row_measuring(&self, output: &str, id: Option<&str>) -> Option<&SheetRow> {
        let record = self.reading(id, &mut Notes::new()).ok()?.record;
        let last = record
            .observations
            .iter()
            .rfind(|observation| observation.output == output)?;
        Some(self.sheet().row_on(last.line))
    }

    fn cells_of_dose(
        &self,
        drug: &Drug,
        typed: &str,
        revision: &Revision,
    ) -> Result<Vec<(&'static str, String)>, InputError> {
        let Ok(dose) = typed.replace(',', ".").parse::<f64>() else {
            return Err(InputError::at(
                drug.name.raw(),
                format!("`{typed}` is not a number"),
            ));
        };
        let sheet = self.sheet();
        let stated = sheet
            .column("amt")
            .and_then(|column| sheet.columns[column].units().last());
        let is_as_typed = stated.is_some_and(|stated| unit::factor(stated, &drug.unit).is_some());
        let amount = converted(
            dose,
            if is_as_typed {
                1.0
            } else {
                drug.amount_per_dose
            },
        );
        let length = drug.infusion_days() * self.unit.per_day;
        let mut cells = vec![
            ("amt", revision.number(amount)),
            ("amount", revision.number(dose)),
            ("evid", "1".to_owned()),
            ("mdv", "1".to_owned()),
            ("cmt", drug.compartment.to_string()),
            ("drug", drug.name.raw().to_owned()),
        ];
        if let Some(code) = drug.modelled_rate {
            cells.push(("rate", code.to_string()));
        } else if !drug.is_bolus() {
            let duration = revision.number(without_noise(length));
            let has_durations = ["dur", "duration"]
                .iter()
                .any(|name| self.sheet().column(name).is_some());
            let rate = if has_durations {
                0.0
            } else {
                converted(amount, length.recip())
            };
            cells.push(("rate", revision.number(rate)));
            cells.extend([("dur", duration.clone()), ("duration", duration)]);
        }
        Ok(cells)
    }

    /// Leaves out the row on `line`, or takes it back.
    pub fn with_toggled(&self, text: &str, line: usize) -> Result<String, InputError> {
        let sheet = self.sheet();
        let row = sheet.row_on(line);
        let mut revision = Revision::of(sheet, "0")?;
        let column = revision.column(sheet.column(LEFT_OUT), "LEFT_OUT");
        let mark = if self.is_left_out(row)? { "0" } else { "1" };
        revision.set(row, column, mark.to_owned());
        Ok(revision.apply(text))
    }
}
