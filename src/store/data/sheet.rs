//! A patient's record from a sheet as a clinic would type it: a row for each day, and a column for
//! each drug and each output.

use super::calendar::{Calendar, DATE_HEADINGS, DAY_HEADINGS, TIME_HEADING};
use super::cells::{self, holds_nothing};
use super::vocabulary::{DOSE_HEADINGS, Item, LEFT_OUT, Vocabulary};
use super::{dose_rows, strangers};
use crate::files::sheet::{Layout, Row, Sheet, Subjects, plain_heading};
use crate::files::{InputError, Notes, TimeUnit, date, events, suggestion};
use crate::model::Drug;
use crate::scenario::Scenario;
use crate::scenario::record::{DoseEntry, Record};

const MAX_ROWS: usize = 100_000;

pub struct Visits<'a> {
    pub sheet: Sheet,
    pub subjects: Subjects,
    pub calendar: Calendar,
    pub vocabulary: Vocabulary<'a>,
    /// Each item that has a column of its own.
    pub columns: Vec<(Item, usize)>,
    /// The amounts of the drugs that a `drug` column names.
    any_dose: Option<usize>,
}

impl<'a> Visits<'a> {
    /// All that is read.
    pub fn headings(vocabulary: &Vocabulary) -> Vec<String> {
        let fixed = [
            &DAY_HEADINGS[..],
            &DATE_HEADINGS,
            &DOSE_HEADINGS,
            &[TIME_HEADING, "drug", LEFT_OUT],
        ];
        let mut headings: Vec<String> = fixed.concat().into_iter().map(str::to_owned).collect();
        headings.extend(
            vocabulary
                .items()
                .flat_map(|item| vocabulary.headings(item)),
        );
        headings.sort();
        headings.dedup();
        headings.extend(vocabulary.covariate_headings());
        headings
    }

    pub fn parse(
        text: &str,
        scenario: &'a Scenario,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let specification = scenario.equations()?;
        let vocabulary = Vocabulary { specification };
        let headings = Self::headings(&vocabulary);
        let names: Vec<&str> = vocabulary
            .items()
            .map(|item| vocabulary.name(item))
            .collect();
        let layout = Layout {
            columns: &headings.iter().map(String::as_str).collect::<Vec<_>>(),
            hint: &format!("day or date, {}", names.join(", ")),
            max_rows: MAX_ROWS,
        };
        let mut sheet = Sheet::parse(text, &layout)?;
        sheet.drop_summaries(None);
        drop_remarks(&mut sheet);
        sheet.add_notes(notes);

        let mut columns = Vec::new();
        for item in vocabulary.items() {
            columns.extend(
                vocabulary
                    .column_of(item, &sheet)?
                    .map(|column| (item, column)),
            );
        }
        let model_unit =
            TimeUnit::with_per_day(specification.units_per_day).unwrap_or(TimeUnit::DAY);
        Ok(Self {
            subjects: Subjects::of(&sheet),
            calendar: Calendar::of(&sheet, model_unit)?,
            any_dose: DOSE_HEADINGS
                .iter()
                .find_map(|heading| sheet.column(heading)),
            sheet,
            vocabulary,
            columns,
        })
    }

    pub fn record(&self, id: Option<&str>, notes: &mut Notes) -> Result<Record, InputError> {
        let rows = self.subjects.rows(&self.sheet, id)?;
        strangers::check(&self.sheet, &self.vocabulary, &rows)?;
        let days = self.calendar.days(&self.sheet, &rows, notes)?;
        let rows: Vec<(&Row, f64)> = rows.into_iter().zip(days.of_rows).collect();
        let mut record = Record {
            date: days.first_date.map(|date| date.to_string()),
            covariates: cells::covariates(&self.sheet, &self.vocabulary, &rows)?,
            ..Record::default()
        };
        for &(row, day) in &rows {
            self.add_row(row, day, &mut record)?;
        }
        record.tidy();
        self.check_doses(&record, &rows)?;
        let drugs = &self.vocabulary.specification.drugs;
        for drug in drugs {
            dose_rows::drop_idle_zeros(drug, &mut record);
        }
        record.end_at_last_entry();
        for drug in drugs {
            dose_rows::add_repeats(drug, &mut record);
        }
        Ok(record)
    }

    fn add_row(&self, row: &Row, day: f64, record: &mut Record) -> Result<(), InputError> {
        let left_out = self.left_out_in(row)?;
        let mut filled = self.columns.clone();
        let says_dose =
            |column| !holds_nothing(row, column) || cells::says_skipped(row.cell(column));
        filled.retain(|&(item, column)| match item {
            Item::Drug(_) => says_dose(column),
            Item::Output(_) => !holds_nothing(row, column),
        });
        if let Some(column) = self.any_dose.filter(|&column| says_dose(column)) {
            filled.push((self.drug_named_in(row, column)?, column));
        }
        let specification = self.vocabulary.specification;
        for (item, column) in filled {
            let left_out = left_out.contains(&item);
            match item {
                Item::Output(output) => {
                    let endpoint = &specification.definition.endpoints[output];
                    let mut entry = cells::observation(&self.sheet, row, column, endpoint, day)?;
                    entry.left_out = left_out;
                    record.observations.push(entry);
                }
                Item::Drug(drug) => {
                    let drug = &specification.drugs[drug];
                    let entry = DoseEntry {
                        drug: drug.name.raw().to_owned(),
                        day,
                        amount: self.amount(row, column, drug)?,
                        left_out,
                        line: row.line,
                        ..DoseEntry::default()
                    };
                    record.doses.push(entry);
                }
            }
        }
        Ok(())
    }

    /// The drug of a row whose amount stands in the common `column`.
    fn drug_named_in(&self, row: &Row, column: usize) -> Result<Item, InputError> {
        let drugs = &self.vocabulary.specification.drugs;
        let names: Vec<&str> = drugs.iter().map(|drug| drug.name.raw()).collect();
        let Some(naming) = self
            .sheet
            .column("drug")
            .filter(|&naming| !holds_nothing(row, naming))
        else {
            let problem = format!(
                "does not say of which drug; head a column with each: {}",
                names.join(", ")
            );
            return (drugs.len() == 1)
                .then_some(Item::Drug(0))
                .ok_or_else(|| self.sheet.error(row, column, problem));
        };
        let name = row.cell(naming);
        drugs
            .iter()
            .position(|drug| drug.name.is(name))
            .map(Item::Drug)
            .ok_or_else(|| {
                let problem = format!(
                    "`{name}` is not in the scenario; {}",
                    suggestion(name, &names)
                );
                self.sheet.error(row, naming, problem)
            })
    }

    /// Any unit, in the heading or after the number, must be the drug's.
    fn amount(&self, row: &Row, column: usize, drug: &Drug) -> Result<f64, InputError> {
        let cell = row.cell(column);
        if cells::says_skipped(cell) {
            return Ok(0.0);
        }
        let starts_a_unit = |c: char| c.is_alphabetic() && !"eE".contains(c);
        let (digits, own_unit) = match cell.find(starts_a_unit) {
            Some(place @ 1..) if !drug.unit.is_empty() => cell.split_at(place),
            _ => (cell, ""),
        };
        let mut units = self.sheet.columns[column].units().chain([own_unit]);
        let differs =
            |unit: &&str| !unit.is_empty() && spelt_plainly(unit) != spelt_plainly(&drug.unit);
        if let Some(unit) = units.find(differs).filter(|_| !drug.unit.is_empty()) {
            let problem = format!(
                "is in `{unit}`, but the scenario gives {} in {}; convert the doses, and their unit",
                drug.name, drug.unit
            );
            return Err(self.sheet.error(row, column, problem));
        }
        let amount = cells::number(&self.sheet, row, column, digits)?;
        if amount < 0.0 {
            return Err(self
                .sheet
                .error(row, column, format!("is {cell}; a dose is from 0 up")));
        }
        Ok(amount)
    }

    /// The cell says `yes` for the whole row, or names the drugs and outputs.
    pub fn left_out_in(&self, row: &Row) -> Result<Vec<Item>, InputError> {
        let Some(column) = self.sheet.column(LEFT_OUT) else {
            return Ok(Vec::new());
        };
        if let Some(is_whole) = cells::yes_or_no(row, column) {
            return Ok(self.vocabulary.items().filter(|_| is_whole).collect());
        }
        let item_named = |name: &str| {
            let mut items = self.vocabulary.items();
            items.find(|&item| self.vocabulary.headings(item).contains(&plain_heading(name))).ok_or_else(|| {
                let problem = format!("`{}` is no drug or output; name what is left out, with `+` between, or write `yes`", name.trim());
                self.sheet.error(row, column, problem)
            })
        };
        row.cell(column)
            .split(['+', ',', ';'])
            .map(item_named)
            .collect()
    }

    fn check_doses(&self, record: &Record, rows: &[(&Row, f64)]) -> Result<(), InputError> {
        let mut given = record.doses.clone();
        given.retain(|dose| dose.amount > 0.0);
        let dose_rows: Vec<&Row> = given
            .iter()
            .map(|dose| self.sheet.row_on(dose.line))
            .collect();
        events::check_headings(&self.sheet, &dose_rows)?;
        if let (Some(day), None) = (self.calendar.day, self.calendar.date) {
            let all: Vec<&Row> = rows.iter().map(|&(row, _)| row).collect();
            events::check_cycles(&self.sheet, day, None, &all)?;
        }
        for same_day in given.chunk_by(|a, b| a.day == b.day) {
            for (place, later) in same_day.iter().enumerate().filter(|(_, own)| !own.left_out) {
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

/// `mg/m²`, `mg/m^2` and `MG per m2` are one unit.
fn spelt_plainly(unit: &str) -> String {
    let mut unit = unit.to_lowercase();
    for (spelling, plain) in [
        (" per ", "/"),
        ("²", "2"),
        ("sqm", "m2"),
        ("mcg", "ug"),
        ("µ", "u"),
        ("μ", "u"),
    ] {
        unit = unit.replace(spelling, plain);
    }
    unit.replace([' ', '^', '*'], "")
}
