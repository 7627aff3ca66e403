//! A patient's record from an event table, which is in the model's units of time and amount.

use super::outputs::OutputFinder;
use super::vocabulary::{Item, LEFT_OUT, Vocabulary};
use super::{cells, dose_rows};
use crate::files::events::{self, EventTable, Infusion, Subject};
use crate::files::sheet::{Row, Sheet};
use crate::files::{InputError, Notes, TimeUnit};
use crate::model::Censoring;
use crate::scenario::Scenario;
use crate::scenario::format2::keys::MAX_VALUE;
use crate::scenario::record::{DoseEntry, ObservationEntry, Record};
use crate::store::read_drug::drug_of;

const CENSORING_HEADINGS: [&str; 3] = ["cens", "blq", "bql"];

pub struct Events<'a> {
    pub table: EventTable,
    pub scenario: &'a Scenario,
    pub vocabulary: Vocabulary<'a>,
    /// Of its times.
    pub unit: TimeUnit,
}

impl<'a> Events<'a> {
    pub fn parse(
        text: &str,
        scenario: &'a Scenario,
        has_dv: bool,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let specification = scenario.equations()?;
        let vocabulary = Vocabulary { specification };
        let mut headings = vocabulary.covariate_headings();
        if !has_dv {
            headings.extend(
                vocabulary
                    .outputs()
                    .flat_map(|output| vocabulary.headings(output)),
            );
        }
        let mut headings: Vec<&str> = headings.iter().map(String::as_str).collect();
        headings.extend(["dvid", LEFT_OUT]);
        headings.extend(CENSORING_HEADINGS);
        let mut table = EventTable::parse_with(text, &headings, notes)?;
        let model_unit = TimeUnit::with_per_day(specification.units_per_day);
        let unit = table.count_time_in(model_unit.unwrap_or(TimeUnit::DAY))?;
        if table.time_heading() != "day" {
            notes.push(format!("TIME is taken to be in {}", unit.plural()));
        }
        Ok(Self {
            table,
            scenario,
            vocabulary,
            unit,
        })
    }

    pub fn sheet(&self) -> &Sheet {
        self.table.sheet()
    }

    /// Each of the patient's rows, with its day.
    pub fn dated_rows(&self, id: Option<&str>) -> Result<Vec<(&Row, f64)>, InputError> {
        let column = self.table.time_column();
        let dated = |row| {
            let day = self.sheet().number(row, column)? / self.unit.per_day;
            Ok((row, cells::checked_day(self.sheet(), row, column, day)?))
        };
        self.table.rows_of(id)?.into_iter().map(dated).collect()
    }

    pub fn record(&self, id: Option<&str>, notes: &mut Notes) -> Result<Record, InputError> {
        let subject = self.table.subject(id, notes)?;
        let rows = self.dated_rows(id)?;
        let doses = self.doses(&subject, notes)?;
        let mut observations = self.observations(&subject, &rows)?;
        for observation in &mut observations {
            let is_before = |dose: &DoseEntry| {
                dose.amount > 0.0 && dose.day == observation.day && dose.line < observation.line
            };
            observation.follows_dose = doses.iter().any(is_before);
        }
        let mut record = Record {
            covariates: cells::covariates(self.sheet(), &self.vocabulary, &rows)?,
            doses,
            observations,
            ..Record::default()
        };
        for drug in self.scenario.drugs() {
            dose_rows::drop_idle_zeros(drug, &mut record);
        }
        record.end_at_last_entry();
        Ok(record)
    }

    fn doses(&self, subject: &Subject, notes: &mut Notes) -> Result<Vec<DoseEntry>, InputError> {
        let is_unstated = |dose: &events::Dose| dose.infusion == Infusion::Unstated;
        let is_infused = self.scenario.drugs().iter().any(|drug| !drug.is_bolus());
        if is_infused && subject.doses.iter().any(is_unstated) {
            notes.push("with no RATE or DUR, the scenario's infusions apply".to_owned());
        }
        subject
            .doses
            .iter()
            .map(|dose| {
                self.dose(dose)
                    .map_err(|error| error.on_line(Some(dose.line)))
            })
            .collect()
    }

    fn dose(&self, dose: &events::Dose) -> Result<DoseEntry, InputError> {
        let drug = drug_of(dose, self.scenario)?;
        if !(0.0..=MAX_VALUE).contains(&dose.amount) {
            let problem = format!("is {}; give the amount of the dose, from 0 up", dose.amount);
            return Err(InputError::at(self.table.amount_heading(), problem));
        }
        let row = self.sheet().row_on(dose.line);
        let day = dose.time / self.unit.per_day;
        let in_model_time = self.vocabulary.specification.units_per_day / self.unit.per_day;
        let in_model_unit = self.table.amount_heading() == "amt";
        let (rate, duration) = match dose.infusion {
            Infusion::Unstated => (None, None),
            Infusion::Bolus => (Some(0.0), None),
            Infusion::Rate(rate) if in_model_unit => (Some(rate / in_model_time), None),
            Infusion::Rate(rate) => (None, Some(dose.amount / rate * in_model_time)),
            Infusion::Duration(length) => (None, Some(length * in_model_time)),
            Infusion::ModelledRate => (Some(-1.0), None),
            Infusion::ModelledDuration => (Some(-2.0), None),
        };
        Ok(DoseEntry {
            drug: self.vocabulary.name(Item::Drug(drug)).to_owned(),
            day: cells::checked_day(self.sheet(), row, self.table.time_column(), day)?,
            amount: dose.amount,
            in_model_unit,
            rate,
            duration,
            left_out: self.is_left_out(row)?,
            line: dose.line,
        })
    }

    fn observations(
        &self,
        subject: &Subject,
        rows: &[(&Row, f64)],
    ) -> Result<Vec<ObservationEntry>, InputError> {
        let sheet = self.sheet();
        let Some(dv) = sheet.column("dv") else {
            return self.observations_by_heading(rows);
        };
        let mut measured = Vec::new();
        for observation in &subject.observations {
            let row = sheet.row_on(observation.line);
            if !cells::holds_nothing(row, dv) && self.code(row, &["mdv"])? == 0.0 {
                measured.push((row, observation.time / self.unit.per_day));
            }
        }
        let measured_rows: Vec<&Row> = measured.iter().map(|&(row, _)| row).collect();
        let finder = OutputFinder::new(
            sheet,
            &self.vocabulary.specification.definition,
            &measured_rows,
        );
        let observation = |(row, day)| self.observation(row, dv, finder.output_of(row)?, day);
        measured.into_iter().map(observation).collect()
    }

    /// Without DV, each output may have a column of its own.
    fn observations_by_heading(
        &self,
        rows: &[(&Row, f64)],
    ) -> Result<Vec<ObservationEntry>, InputError> {
        let mut observations = Vec::new();
        for (output, item) in self.vocabulary.outputs().enumerate() {
            let Some(column) = self.vocabulary.column_of(item, self.sheet())? else {
                continue;
            };
            for &(row, day) in rows
                .iter()
                .filter(|(row, _)| !cells::holds_nothing(row, column))
            {
                observations.push(self.observation(row, column, output, day)?);
            }
        }
        Ok(observations)
    }

    fn observation(
        &self,
        row: &Row,
        column: usize,
        output: usize,
        day: f64,
    ) -> Result<ObservationEntry, InputError> {
        let endpoint = &self.vocabulary.specification.definition.endpoints[output];
        let mut entry = cells::observation(self.sheet(), row, column, endpoint, day)?;
        entry.left_out = self.is_left_out(row)?;
        entry.censored = match self.code(row, &CENSORING_HEADINGS)? {
            0.0 => entry.censored,
            1.0 => Some(Censoring::Below),
            -1.0 => Some(Censoring::Above),
            other => {
                let problem = format!("is {other}; use 1 for below DV, -1 for above it, or else 0");
                return Err(InputError::at("cens", problem).on_line(Some(row.line)));
            }
        };
        Ok(entry)
    }

    /// The number under the first of `headings` that the table has, or else 0.
    fn code(&self, row: &Row, headings: &[&str]) -> Result<f64, InputError> {
        match headings
            .iter()
            .find_map(|heading| self.sheet().column(heading))
        {
            Some(column) if !row.is_missing(column) => self.sheet().number(row, column),
            _ => Ok(0.0),
        }
    }

    pub fn is_left_out(&self, row: &Row) -> Result<bool, InputError> {
        let Some(column) = self.sheet().column(LEFT_OUT) else {
            return Ok(false);
        };
        let problem = "must be 1 to leave the row out, and 0 or empty to use it";
        cells::yes_or_no(row, column).ok_or_else(|| self.sheet().error(row, column, problem))
    }
}
