//! A patient's record from an event table, which is in the model's units of time and amount.

use super::event_clock::{Clock, check_order};
use super::given::Units;
use super::headings::{ColumnChoices, Headings};
use super::outputs::OutputFinder;
use super::reading::{Draft, Reading};
use super::resets::Resets;
use super::sources::{Columns, Finder};
use super::values::Source;
use super::vocabulary::{Item, LEFT_OUT, Meaning, Vocabulary};
use super::{cells, censoring, dose_rows};
use crate::files::events::{self, EventTable, Infusion, Subject};
use crate::files::list::on_lines;
use crate::files::sheet::{Sheet, SheetRow};
use crate::files::{InputError, Notes, TimeUnit, unit};

use crate::scenario::record::{DoseEntry, ObservationEntry};
use crate::store::read_drug::{drug_of, note_other_readings};

pub struct Events<'a> {
    pub table: EventTable,

    pub vocabulary: Vocabulary<'a>,
    /// Of its times.
    pub unit: TimeUnit,
    pub clock: Clock,
    /// Those of the covariates and, without DV, of the outputs.
    pub columns: Columns,
    choices: &'a ColumnChoices,
}

/// The columns of an event table that have a fixed meaning.
fn fixed_headings() -> Vec<&'static str> {
    [events::HEADINGS, &["dvid", LEFT_OUT], &censoring::HEADINGS].concat()
}

fn headings<'a>(vocabulary: &'a Vocabulary, choices: &'a ColumnChoices) -> Headings<'a> {
    Headings {
        known: [vocabulary.headings(), fixed_headings()].concat(),
        choices,
    }
}

impl<'a> Events<'a> {
    pub fn parse(
        text: &str,

        vocabulary: Vocabulary<'a>,
        choices: &'a ColumnChoices,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let specification = vocabulary.specification;
        let headings = headings(&vocabulary, choices);
        let mut others = headings.known.clone();
        others.retain(|heading| !events::HEADINGS.contains(heading));
        let respell = |written: &str| headings.respell(written);
        let mut table = EventTable::parse_with(text, &others, Some(&respell), notes)?;
        let sheet = table.sheet();
        sheet.note_rows(notes);
        let is_wanted = |meaning| match meaning {
            Meaning::Item(Item::Drug(drug)) => specification.drugs[drug].sets.is_some(),
            Meaning::Item(Item::Output(_)) => sheet.column("dv").is_none(),
            _ => true,
        };
        let columns = Columns::by_heading(sheet, &vocabulary, is_wanted)?;
        headings.check(&columns.names(sheet))?;
        let covariates = columns
            .wide
            .iter()
            .filter(|(meaning, _)| !matches!(meaning, Meaning::Item(Item::Output(_))));
        table.require_doses(
            &covariates
                .map(|&(_, column)| sheet.columns[column].name.as_str())
                .collect::<Vec<_>>(),
        )?;
        let model_unit = TimeUnit::with_per_day(specification.units_per_day);
        let model_unit = model_unit.unwrap_or(TimeUnit::DAY);
        let clock = Clock::of(&mut table, model_unit)?;
        if table.time_heading() == "day" || !matches!(clock, Clock::Numbers) {
            vocabulary.require_time_unit()?;
        }
        let unit = table
            .count_time_in(model_unit)
            .or_else(|error| vocabulary.require_time_unit().and(Err(error)))?;
        if table.time_heading() != "day"
            && matches!(clock, Clock::Numbers)
            && specification.has_time_unit
        {
            notes.push(format!("TIME is taken to be in {}", unit.plural()));
        }
        Ok(Self {
            table,
            vocabulary,
            unit,
            clock,
            columns,
            choices,
        })
    }

    pub fn sheet(&self) -> &Sheet {
        self.table.sheet()
    }

    /// Each of the patient's rows, with its day.
    pub fn dated_rows(&self, id: Option<&str>) -> Result<Vec<(&SheetRow, f64)>, InputError> {
        let column = self.table.time_column();
        let dated = |row| {
            let day = self.sheet().number(row, column)? / self.unit.per_day;
            Ok((row, self.checked_day(row, day)?))
        };
        self.table.rows_of(id)?.into_iter().map(dated).collect()
    }

    pub fn reading(&self, id: Option<&str>, notes: &mut Notes) -> Result<Reading, InputError> {
        let subject = self.table.subject(id, notes)?;
        let mut rows = self.dated_rows(id)?;
        let resets = Resets::among(
            rows.iter().map(|&(row, day)| (row.line, day)),
            &subject.resets,
        );
        for (row, day) in &mut rows {
            *day = resets.day(row.line, *day);
        }
        let finder = Finder {
            sheet: self.sheet(),
            columns: &self.columns,
            vocabulary: &self.vocabulary,
            headings: &headings(&self.vocabulary, self.choices),
        };
        let fixed = fixed_headings();
        let is_read = |column: usize| {
            self.clock.reads(column) || fixed.contains(&self.sheet().columns[column].name.as_str())
        };
        let mut draft = Draft::begin(finder, &rows, resets, is_read, notes)?;
        let doses = self.doses(&subject, &mut draft, notes)?;
        let mut observations = self.observations(&subject, &mut draft)?;
        for observation in &mut observations {
            let is_before = |dose: &DoseEntry| {
                let is_given = dose.amount > 0.0 || dose.is_constant_infusion();
                is_given
                    && (dose.day, dose.turn) == (observation.day, observation.turn)
                    && dose.line < observation.line
            };
            observation.follows_dose = doses.iter().any(is_before);
        }
        let record = &mut draft.record;
        let first_date = rows
            .first()
            .and_then(|(row, _)| self.clock.first_date(row.line));
        record.date = first_date.map(|date| date.to_string());
        record.doses = doses;
        record.observations = observations;
        for drug in self.vocabulary.given_drugs() {
            dose_rows::drop_idle_zeros(drug, record);
        }
        record.end_at_last_entry();
        add_set_values(&mut draft)?;
        draft.finish(notes)
    }

    /// What a cell's row states as its unit, or else its heading.
    fn unit_of(&self, row: &SheetRow, column: usize) -> Option<String> {
        let sheet = self.sheet();
        let of_rows = sheet.column("unit").or(sheet.column("units"));
        let of_row = of_rows
            .filter(|&at| !row.is_missing(at))
            .map(|at| row.cell(at));
        of_row
            .or(sheet.columns[column].units().last())
            .map(str::to_owned)
    }

    fn doses(
        &self,
        subject: &Subject,
        draft: &mut Draft,
        notes: &mut Notes,
    ) -> Result<Vec<DoseEntry>, InputError> {
        let is_unstated = |dose: &events::Dose| dose.infusion == Infusion::Unstated;
        let is_infused = self.vocabulary.given_drugs().any(|drug| !drug.is_bolus());
        if is_infused && subject.doses.iter().any(is_unstated) {
            notes.push("with no RATE or DUR, the scenario's infusions apply".to_owned());
        }
        note_other_readings(&subject.doses, self.vocabulary.specification, notes);
        let mut doses = Vec::new();
        let mut written = Vec::new();
        for dose in &subject.doses {
            let entry = self
                .dose(dose, draft)
                .map_err(|error| error.on_line(Some(dose.line)))?;
            // Those that ADDL adds may well reach past the next row.
            if dose.repeat == 0 && !entry.left_out {
                written.push((entry.drug.clone(), dose.line, entry.day * self.unit.per_day));
            }
            doses.push(entry);
        }
        check_order("dose", written.into_iter())?;
        draft.resets.cancel_repeats(&mut doses);
        Ok(doses)
    }

    fn dose(&self, dose: &events::Dose, draft: &mut Draft) -> Result<DoseEntry, InputError> {
        let drug = drug_of(dose, &self.vocabulary.specification.drugs)?;
        let row = self.sheet().row_on(dose.line);
        let day = draft.resets.day(dose.line, dose.time / self.unit.per_day);
        let units = Units {
            in_model_time: self.vocabulary.specification.units_per_day / self.unit.per_day,
            in_model_unit: self.is_in_model_unit(row, drug, draft)?,
            amount_heading: self.table.amount_heading(),
        };
        Ok(DoseEntry {
            day: self.checked_day(row, day)?,
            turn: draft.resets.turn(dose.line, day),
            left_out: self.is_left_out(row)?,
            ..units.entry(dose, drug, self.vocabulary.specification)?
        })
    }

    fn checked_day(&self, row: &SheetRow, day: f64) -> Result<f64, InputError> {
        if !self.vocabulary.specification.has_time_unit && day.abs() <= cells::MAX_TIME {
            return Ok(day);
        }
        cells::checked_day(self.sheet(), row, self.table.time_column(), day)
    }

    /// AMT is, and `amount` is not, unless a unit says otherwise. Amounts are not converted.
    fn is_in_model_unit(
        &self,
        row: &SheetRow,
        drug: usize,
        draft: &mut Draft,
    ) -> Result<bool, InputError> {
        let heading = self.table.amount_heading();
        let is_amt = heading == "amt";
        let stated = self
            .sheet()
            .column(heading)
            .and_then(|column| self.unit_of(row, column));
        let Some(stated) = stated else {
            return Ok(is_amt);
        };
        let drug = &self.vocabulary.specification.drugs[drug];
        let absolute = drug.unit.split('/').next().unwrap_or_default();
        match [
            unit::factor(&stated, &drug.unit),
            unit::factor(&stated, absolute),
        ] {
            [Some(1.0), _] => return Ok(false),
            [_, Some(1.0)] if is_amt => return Ok(true),
            [None, None] if is_amt || drug.unit.is_empty() => {}
            _ => {
                let problem = format!(
                    "is in `{stated}`, but the scenario gives {} in {}; convert the doses, and \
                     their unit",
                    drug.name, drug.unit
                );
                return Err(InputError::at(heading, problem));
            }
        }
        draft.record.warn(&format!(
            "The amounts of {} are in {stated}, which is taken for the model's unit.",
            drug.name
        ));
        Ok(is_amt)
    }

    fn sources_in_dv(
        &self,
        subject: &Subject,
        resets: &Resets,
    ) -> Result<Vec<Source<'_>>, InputError> {
        let sheet = self.sheet();
        let Some(dv) = sheet.column("dv") else {
            return Ok(Vec::new());
        };
        let mut measured = Vec::new();
        for observation in &subject.observations {
            let row = sheet.row_on(observation.line);
            let is_measured = !cells::holds_no_value(row, dv) && !self.is_marked_missing(row)?;
            if is_measured || censoring::flagged(sheet, row)?.is_some() {
                measured.push((
                    row,
                    resets.day(row.line, observation.time / self.unit.per_day),
                ));
            }
        }
        let measured_rows: Vec<&SheetRow> = measured.iter().map(|&(row, _)| row).collect();
        let finder = OutputFinder::new(
            sheet,
            &self.vocabulary.specification.definition,
            &measured_rows,
        );
        let source = |(row, day)| {
            Ok(Source {
                meaning: Item::Output(finder.output_of(row)?).into(),
                row,
                column: dv,
                day,
                unit: self.unit_of(row, dv),
            })
        };
        measured.into_iter().map(source).collect()
    }

    fn observations(
        &self,
        subject: &Subject,
        draft: &mut Draft,
    ) -> Result<Vec<ObservationEntry>, InputError> {
        let has_dv = self.sheet().column("dv").is_some();
        let mut observations = Vec::new();
        let mut marked_missing = Vec::new();
        for source in draft
            .sources
            .iter()
            .chain(&self.sources_in_dv(subject, &draft.resets)?)
        {
            let Meaning::Item(Item::Output(output)) = source.meaning else {
                continue;
            };
            let mut entry =
                censoring::observation(self.sheet(), source, output, &mut draft.values)?;
            entry.turn = draft.resets.turn(entry.line, entry.day);
            entry.left_out = self.is_left_out(source.row)?;
            if has_dv && self.is_marked_missing(source.row)? {
                entry.left_out = true;
                marked_missing.push(entry.line);
            }
            observations.push(entry);
        }
        if !marked_missing.is_empty() {
            draft.record.warn(&format!(
                "Values beyond a limit are left out, as their MDV of 1 says: {}. The fit then does \
                 not know of them.",
                on_lines(&marked_missing)
            ));
        }
        let counted = observations.iter().filter(|entry| !entry.left_out);
        let times = counted.map(|entry| (&entry.output, entry.line, entry.day * self.unit.per_day));
        check_order("observation", times)?;
        Ok(observations)
    }

    fn is_marked_missing(&self, row: &SheetRow) -> Result<bool, InputError> {
        match self.sheet().column("mdv") {
            Some(column) if !row.lacks_value(column) => {
                Ok(self.sheet().number(row, column)? != 0.0)
            }
            _ => Ok(false),
        }
    }

    pub fn is_left_out(&self, row: &SheetRow) -> Result<bool, InputError> {
        let Some(column) = self.sheet().column(LEFT_OUT) else {
            return Ok(false);
        };
        let problem = "must be 1 to leave the row out, and 0 or empty to use it";
        cells::yes_or_no(row, column).ok_or_else(|| self.sheet().error(row, column, problem))
    }
}

/// Those of the covariates that drugs set, each as a dose for now.
fn add_set_values(draft: &mut Draft) -> Result<(), InputError> {
    for source in &draft.sources {
        if let Meaning::Item(Item::Drug(drug)) = source.meaning {
            let entry = draft.values.dose(source, drug, None)?;
            draft.record.doses.push(DoseEntry {
                turn: draft.resets.turn(entry.line, entry.day),
                ..entry
            });
        }
    }
    Ok(())
}
