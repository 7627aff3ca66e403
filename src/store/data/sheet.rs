//! A patient's record from a sheet as a clinic keeps it: a row for each day and a column for each
//! drug and output, or a row for each test.

use super::calendar::{Calendar, DATE_HEADINGS, DAY_HEADINGS, TIME_HEADING};
use super::cells::{self, holds_nothing};
use super::headings::{ColumnChoices, Headings};
use super::reading::{Draft, Reading};
use super::resets::Resets;
use super::sources::{Columns, Finder};
use super::vocabulary::{Item, LEFT_OUT, Meaning, Vocabulary};
use super::{covariates, dose_rows};
use crate::files::sheet::{Layout, Sheet, SheetRow, Subjects};
use crate::files::{InputError, Notes, TimeUnit, date, events};
use crate::scenario::record::{DoseEntry, ObservationEntry, Record};

pub const MAX_ROWS: usize = 100_000;

pub struct Visits<'a> {
    pub sheet: Sheet,
    pub subjects: Subjects,
    pub calendar: Calendar,
    pub vocabulary: Vocabulary<'a>,
    pub columns: Columns,
    choices: &'a ColumnChoices,
}

/// All that a sheet may have.
pub fn headings<'a>(vocabulary: &'a Vocabulary, choices: &'a ColumnChoices) -> Headings<'a> {
    let mut known = vocabulary.headings();
    let fixed = [
        &DAY_HEADINGS[..],
        &DATE_HEADINGS,
        &[TIME_HEADING, LEFT_OUT, "id"],
        &Columns::headings(),
    ];
    for heading in fixed.concat() {
        if !known.contains(&heading) {
            known.push(heading);
        }
    }
    Headings { known, choices }
}

impl<'a> Visits<'a> {
    pub fn parse(
        text: &str,
        vocabulary: Vocabulary<'a>,
        choices: &'a ColumnChoices,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let headings = headings(&vocabulary, choices);
        let names: Vec<&str> = vocabulary
            .items()
            .map(|item| vocabulary.name(item))
            .collect();
        let mut columns = headings.known.clone();
        columns.retain(|&heading| heading != "id");
        let layout = Layout {
            columns: &columns,
            hint: &format!("day or date, {}", names.join(", ")),
            max_rows: MAX_ROWS,
            respell: Some(&|written| headings.respell(written)),
        };
        let mut sheet = Sheet::parse(text, &layout)?;
        sheet.drop_summaries(None);
        drop_remarks(&mut sheet);
        sheet.note_rows(notes);

        let columns = Columns::of(&sheet, &vocabulary)?;
        headings.check(&columns.names(&sheet))?;
        check_meanings(&sheet, &vocabulary)?;
        if DAY_HEADINGS
            .iter()
            .chain(&DATE_HEADINGS)
            .any(|heading| sheet.column(heading).is_some())
        {
            vocabulary.require_time_unit()?;
        }
        let model_unit = TimeUnit::with_per_day(vocabulary.specification.units_per_day);
        Ok(Self {
            subjects: Subjects::of(&sheet),
            calendar: Calendar::of(&sheet, model_unit.unwrap_or(TimeUnit::DAY))?,
            sheet,
            vocabulary,
            columns,
            choices,
        })
    }

    pub fn reading(&self, id: Option<&str>, notes: &mut Notes) -> Result<Reading, InputError> {
        let rows = self.subjects.rows(&self.sheet, id)?;
        let days = self.calendar.days(&self.sheet, &rows)?;
        let rows: Vec<(&SheetRow, f64)> = rows.into_iter().zip(days.of_rows).collect();
        let finder = Finder {
            sheet: &self.sheet,
            columns: &self.columns,
            vocabulary: &self.vocabulary,
            headings: &headings(&self.vocabulary, self.choices),
        };
        let is_read =
            |column| self.calendar.reads(column) || self.sheet.column(LEFT_OUT) == Some(column);
        let mut draft = Draft::begin(finder, &rows, Resets::default(), is_read, notes)?;
        self.add_items(&mut draft)?;

        let record = &mut draft.record;
        record.date = days.first_date.map(|date| date.to_string());
        for warning in &days.warnings {
            record.warn(warning);
        }
        record.tidy();
        self.check_doses(record, &rows)?;

        for drug in self.vocabulary.given_drugs() {
            dose_rows::drop_idle_zeros(drug, record);
        }
        record.end_at_last_entry();
        for drug in self.vocabulary.given_drugs() {
            dose_rows::add_repeats(drug, record);
        }
        draft.finish(notes)
    }

    /// Whether a column is headed by the covariate that the drug at this place sets.
    pub fn has_covariate_of(&self, drug: usize) -> bool {
        self.sheet
            .columns
            .iter()
            .any(|column| self.vocabulary.is_set_by(drug, &column.name))
    }

    /// The doses and the measurements.
    fn add_items(&self, draft: &mut Draft) -> Result<(), InputError> {
        for source in &draft.sources {
            let Meaning::Item(item) = source.meaning else {
                continue;
            };
            let left_out = self.left_out_in(source.row)?.contains(&item);
            match item {
                Item::Output(output) => {
                    let entry = draft.values.observation(source, output)?;
                    draft
                        .record
                        .observations
                        .push(ObservationEntry { left_out, ..entry });
                }
                Item::Drug(drug) => {
                    let entry = draft.values.dose(
                        source,
                        drug,
                        covariates::surface_area_on(source.day, &self.vocabulary, &draft.record),
                    )?;
                    draft.record.doses.push(DoseEntry { left_out, ..entry });
                }
            }
        }
        Ok(())
    }

    /// The cell says `yes` for the whole row, or names the drugs and outputs.
    pub fn left_out_in(&self, row: &SheetRow) -> Result<Vec<Item>, InputError> {
        let Some(column) = self.sheet.column(LEFT_OUT) else {
            return Ok(Vec::new());
        };
        if let Some(is_whole) = cells::yes_or_no(row, column) {
            return Ok(self.vocabulary.items().filter(|_| is_whole).collect());
        }
        let item_named = |name: &str| {
            let mut items = self.vocabulary.items();
            items.find(|&item| self.vocabulary.meanings(name.trim()).contains(&item.into())).ok_or_else(|| {
                let problem = format!("`{}` is no drug or output; name what is left out, with `+` between, or write `yes`", name.trim());
                self.sheet.error(row, column, problem)
            })
        };
        row.cell(column)
            .split(['+', ',', ';'])
            .map(item_named)
            .collect()
    }

    fn check_doses(&self, record: &Record, rows: &[(&SheetRow, f64)]) -> Result<(), InputError> {
        let mut given = record.doses.clone();
        given.retain(|dose| dose.amount > 0.0);
        let dose_rows: Vec<&SheetRow> = given
            .iter()
            .map(|dose| self.sheet.row_on(dose.line))
            .collect();
        events::check_headings(&self.sheet, &dose_rows)?;
        if let (Some(day), None) = (self.calendar.day, self.calendar.date) {
            let all: Vec<&SheetRow> = rows.iter().map(|&(row, _)| row).collect();
            events::check_cycles(&self.sheet, day, None, &all)?;
        }
        for same_day in given.chunk_by(|a, b| a.day == b.day) {
            for (place, later) in same_day
                .iter()
                .enumerate()
                .filter(|(_, dose)| !dose.left_out)
            {
                let is_twin = |other: &&DoseEntry| other.drug == later.drug && !other.left_out;
                if let Some(earlier) = same_day[..place].iter().find(is_twin) {
                    let problem = format!(
                        "is given at the same time on line {}; remove one, add them up, or give their times of day",
                        earlier.line
                    );
                    return Err(InputError::at(&later.drug, problem).on_line(Some(later.line)));
                }
            }
        }
        Ok(())
    }
}

/// Each measurement would be given as a dose too.
fn check_meanings(sheet: &Sheet, vocabulary: &Vocabulary) -> Result<(), InputError> {
    for column in &sheet.columns {
        let meanings = vocabulary.meanings(&column.name);
        let is_one_of = |items: Vec<Item>| {
            items
                .into_iter()
                .any(|item| meanings.contains(&item.into()))
        };
        if is_one_of(vocabulary.drugs().collect()) && is_one_of(vocabulary.outputs().collect()) {
            return Err(InputError::at(
                &column.name,
                "is both a drug and an output of the scenario; give the drug another name there",
            ));
        }
    }
    Ok(())
}

/// Drops the rows that hold only words: a note under the data, or a heading between cycles.
fn drop_remarks(sheet: &mut Sheet) {
    let known: Vec<usize> = (0..sheet.columns.len())
        .filter(|&column| sheet.columns[column].known)
        .collect();
    let dates = Calendar::column_of_dates(sheet);
    sheet.drop_rows("notes not read", |sheet, row| {
        let mut filled = known
            .iter()
            .copied()
            .filter(|&column| !holds_nothing(row, column));
        let is_time = |column: usize| {
            let is_date =
                |order| dates == Some(column) && date::read(row.cell(column), order).is_some();
            sheet.number(row, column).is_ok() || date::Order::ALL.into_iter().any(is_date)
        };
        match (filled.next(), filled.next()) {
            (None, _) => true,
            (Some(0), None) => !is_time(0),
            _ => false,
        }
    });
}
