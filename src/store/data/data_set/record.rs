//! A patient's record from their rows of a data set.

use super::carried::{self, OfRow};
use super::lines;
use super::rows::{self, EVENT, Row};
use super::table::Table;
use crate::files::events::{Compartment, Dose, EventTable, Infusion};
use crate::files::list::{listed, on_lines};
use crate::files::sheet::Sheet;
use crate::files::{InputError, Notes};
use crate::model::equations::specification::Specification;
use crate::scenario::Record;
use crate::scenario::record::{DoseEntry, ObservationEntry, SAME_DAY};
use crate::store::data::dose_rows;
use crate::store::data::given::Units;
use crate::store::data::reading::{Purpose, Reading};
use crate::store::data::resets::Resets;
use crate::store::read_drug::drug_of;

/// A column of this name tells apart two drugs that go into one compartment.
const DRUG: &str = "DRUG";

impl Table<'_> {
    /// In the order of the file, without those who have neither a dose nor a measurement.
    pub fn ids(&self) -> Vec<String> {
        let is_empty = |id: &str| {
            let rows = self
                .lines_of(Some(id))
                .and_then(|lines| rows::of(self, lines));
            !self.is_for_simulation && rows.is_ok_and(|rows| !rows.iter().any(has_entry))
        };
        self.all_ids().filter(|id| !is_empty(id)).cloned().collect()
    }
}

fn has_entry(row: &Row) -> bool {
    row.is_dose() || row.is_observation
}

/// No row after the day that a plan starts from counts, since its values would be carried back to before that.
pub fn reading(table: &Table, id: Option<&str>, purpose: Purpose) -> Result<Reading, InputError> {
    let specification = table.specification;
    let mut rows = rows::of(table, table.lines_of(id)?)?;
    let mut from_rows = carried::row_values(table, &rows)?;
    let only_predicts = table.is_for_simulation && purpose == Purpose::Fit;
    for row in rows.iter_mut().filter(|_| only_predicts) {
        row.is_observation = matches!(row.evid(), 0.0 | 2.0);
    }
    if specification.definition.states.is_empty() {
        // Without compartments, NONMEM takes the rows in any order.
        let mut both: Vec<(Row, Vec<f64>)> = rows.into_iter().zip(from_rows).collect();
        both.sort_by(|a, b| a.0.time().total_cmp(&b.0.time()));
        (rows, from_rows) = both.into_iter().unzip();
    }
    let mut record = Record {
        resets: rows::place_in_time(&mut rows, table)?,
        ..Record::default()
    };
    let count = rows
        .iter()
        .rposition(|row| purpose.includes(row.day) && has_entry(row))
        .map_or(0, |last| last + 1);
    record.resets.retain(|reset| {
        rows[..count]
            .iter()
            .any(|row| row.line.number == reset.line)
    });
    let set_values = set_values(table, &rows, &mut record)?;
    let rows = &rows[..count];

    for warning in &table.layout.warnings {
        record.warn(warning);
    }
    record.doses = doses(table, rows, &record)?;
    add_observations(table, rows, &mut record)?;
    for name in &specification.definition.covariates {
        if let Some(values) = carried::covariate(table, name, rows, &mut record)? {
            record
                .covariates
                .extend(carried::entries(name, rows, values.into_iter()));
        }
    }
    for (place, row_value) in table.data_set.row_values.iter().enumerate() {
        let values = from_rows[..count].iter().map(|values| values[place]);
        // The first says whether there is a row at all, and so turns to 0 after the last.
        let values = values.chain((place == 0).then_some(0.0));
        record
            .from_rows
            .extend(carried::entries(&row_value.name, rows, values));
    }
    for drug in &specification.drugs {
        dose_rows::drop_idle_zeros(drug, &mut record);
    }
    record.end_at_last_entry();
    record.doses.extend(set_values);
    let unread = warn_of_unread(table, rows, &mut record);
    Ok(Reading {
        record,
        unread,
        bare: Vec::new(),
    })
}

fn doses(table: &Table, rows: &[Row], record: &Record) -> Result<Vec<DoseEntry>, InputError> {
    let specification = table.specification;
    if specification.definition.states.is_empty() {
        return Ok(Vec::new());
    }
    // On a row that is no dose, NONMEM looks at no more than the amount and the compartment.
    let numbers = |row: &Row| {
        let counts = |place: usize| row.is_dose() || !(3..7).contains(&place);
        let numbers = row
            .event
            .iter()
            .enumerate()
            .map(|(place, &value)| if counts(place) { value } else { 0.0 });
        (row.line.number, numbers.collect())
    };
    let events = EventTable::of_sheet(Sheet::of_numbers(&EVENT, rows.iter().map(numbers))?)?;
    let units = Units {
        in_model_time: 1.0,
        in_model_unit: true,
        amount_heading: "AMT",
    };
    let named = table
        .layout
        .item_called(DRUG)
        .filter(|&item| item >= table.data_set.items.len());
    let mut doses = Vec::new();
    for mut dose in events.subject(None, &mut Notes::new())?.doses {
        let row = &rows[rows.partition_point(|row| row.line.number < dose.line)];
        dose.compartment
            .get_or_insert(Compartment::Number(table.data_set.default_dose as u32 + 1));
        if is_initial(&dose, rows, specification) {
            continue;
        }
        dose.drug = named.map(|item| table.cell(row.line, item).to_owned());
        let entry = drug_of(&dose, &specification.drugs)
            .and_then(|drug| units.entry(&dose, drug, specification));
        let mut entry = entry.map_err(|error| error.on_line(Some(dose.line)))?;
        (entry.day, entry.turn) = (row.day, row.turn);
        if dose.repeat > 0 {
            // An additional dose comes after all the rows of its time.
            let day = row.day + (dose.time - row.time()) / specification.units_per_day;
            let up_to = &rows[..rows.partition_point(|row| row.day <= day + SAME_DAY)];
            let at_once = up_to.last().filter(|row| row.day >= day - SAME_DAY);
            (entry.day, entry.turn) = at_once.map_or((day, 0), |row| (row.day, row.turn + 1));
        }
        doses.push(entry);
    }
    Resets(record.resets.clone()).cancel_repeats(&mut doses);
    Ok(doses)
}

/// Those of the covariates that drugs set, each as a dose for now.
fn set_values(
    table: &Table,
    rows: &[Row],
    record: &mut Record,
) -> Result<Vec<DoseEntry>, InputError> {
    let mut entries = Vec::new();
    for drug in &table.specification.drugs {
        let Some(covariate) = &drug.sets else {
            continue;
        };
        let Some(amounts) = carried::covariate(table, covariate, rows, record)? else {
            return Err(InputError::new(format!(
                "has no column {covariate}, which has the doses of {}; add it",
                drug.name
            )));
        };
        for (row, amount) in rows.iter().zip(amounts) {
            if amount < 0.0 {
                return Err(
                    InputError::at(covariate, format!("is {amount}; a dose is from 0 up"))
                        .on_line(Some(row.line.number)),
                );
            }
            entries.push(DoseEntry {
                drug: drug.name.raw().to_owned(),
                day: row.day,
                turn: row.turn,
                amount,
                in_model_unit: true,
                line: row.line.number,
                ..DoseEntry::default()
            });
        }
    }
    Ok(entries)
}

/// Whether a dose only fills a compartment at the start, as the scenario's `initial` has done already.
fn is_initial(dose: &Dose, rows: &[Row], specification: &Specification) -> bool {
    let Some(Compartment::Number(number)) = dose.compartment else {
        return false;
    };
    let Some(state) = specification.definition.states.get(number as usize - 1) else {
        return false;
    };
    let value = |node| {
        specification
            .typical
            .evaluate(&specification.definition.graph, node)
    };
    let available = dose.amount * state.bioavailability.map_or(1.0, value);
    let is_drug = specification
        .drugs
        .iter()
        .any(|drug| drug.compartment == number);
    !is_drug && dose.time == rows[0].time() && Infusion::agree(available, value(state.initial))
}

fn add_observations(table: &Table, rows: &[Row], record: &mut Record) -> Result<(), InputError> {
    let Some(measured) = table.layout.item_called("DV") else {
        return Ok(());
    };
    check_compartments(table)?;
    let mut kinds = Vec::new();
    for observed in &table.data_set.observed {
        let limit = observed
            .censoring
            .map(|(_, limit)| OfRow::new(table, limit));
        kinds.push((
            observed,
            OfRow::new(table, observed.rows)?,
            limit.transpose()?,
        ));
    }
    let mut empty = Vec::new();
    let mut unexplained = Vec::new();
    'rows: for row in rows.iter().filter(|row| row.is_observation) {
        for (observed, holds, limit) in &kinds {
            if holds.on(row, &[])? == 0.0 {
                continue;
            }
            if limit.is_none()
                && !table.is_for_simulation
                && lines::is_null(table.cell(row.line, measured))
            {
                empty.push(row.line.number);
            }
            record.observations.push(ObservationEntry {
                output: table.specification.definition.endpoints[observed.endpoint]
                    .name
                    .clone(),
                day: row.day,
                turn: row.turn,
                value: limit.as_ref().map_or_else(
                    || table.number(row.line, measured),
                    |limit| limit.on(row, &[]),
                )?,
                censored: observed.censoring.map(|(side, _)| side),
                left_out: table.is_for_simulation,
                line: row.line.number,
                ..ObservationEntry::default()
            });
            continue 'rows;
        }
        unexplained.push(row.line.number);
    }
    if !empty.is_empty() {
        record.warn(&format!(
            "DV is empty on {}, which NONMEM fits as {}. If nothing was measured, set MDV to 1.",
            on_lines(&empty),
            table.data_set.null
        ));
    }
    if !unexplained.is_empty() {
        record.warn(&format!("Not fitted, since the model has no output for them: {}. Check their CMT and flags. To observe a further compartment, give it a scale, such as S1 = 1.", on_lines(&unexplained)));
    }
    if table.layout.item_called("L2").is_some() {
        record.warn(
            "L2 is not followed, so the errors of measurements at one time count as independent.",
        );
    }
    Ok(())
}

/// Without CMT every measurement would pass for one of the default compartment.
fn check_compartments(table: &Table) -> Result<(), InputError> {
    let observed = &table.data_set.observed;
    let has_several = observed
        .iter()
        .any(|kind| kind.endpoint != observed[0].endpoint);
    if has_several
        && table
            .data_set
            .place_of("CMT")
            .is_some_and(|item| table.layout.places[item].is_none())
    {
        return Err(InputError::new(
            "has no column CMT, by which the model tells its outputs apart; add it",
        ));
    }
    Ok(())
}

/// Returns the headings of the numbers that neither `$INPUT` nor the scenario knows.
fn warn_of_unread(table: &Table, rows: &[Row], record: &mut Record) -> Vec<String> {
    let covariates = table
        .specification
        .definition
        .covariates
        .iter()
        .map(String::as_str);
    let set = table
        .specification
        .drugs
        .iter()
        .filter_map(|drug| drug.sets.as_deref());
    let read: Vec<&str> = covariates
        .chain(set)
        .chain(EVENT)
        .chain(["ID", DRUG])
        .collect();
    let is_unread = |&item: &usize| {
        let column = &table.layout.items[item];
        !column.is_dropped
            && !read.iter().any(|name| column.is_called(name))
            && rows.iter().any(|row| row.cells[item].abs() > 0.0)
    };
    let further = table.data_set.items.len()..table.layout.items.len();
    let unread: Vec<String> = further
        .filter(is_unread)
        .map(|item| table.name(item).to_owned())
        .collect();
    if !unread.is_empty() {
        record.warn(&format!(
            "Not read, since $INPUT lacks them: {}. --ignore sets a column aside.",
            listed(&unread)
        ));
    }
    unread
}
