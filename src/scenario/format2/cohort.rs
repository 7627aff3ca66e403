//! A cohort of format 2: drawn from the model's etas, or listed by its etas and covariates.

use std::collections::HashMap;
use std::path::Path;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::keys::{MAX_VALUE, VALUE};
use super::{fields, names};
use crate::files::list::listed;
use crate::files::sheet::{Sheet, SheetRow, plain_heading};
use crate::files::{InputError, Notes, document};
use crate::format::defaults;
use crate::model::equations::definition::Definition;
use crate::model::equations::graph::{Formulas, Symbol};
use crate::model::equations::specification::Specification;
use crate::model::{Patient, Population};
use crate::number::written;
use crate::scenario::{Cohort, cohort_file};

/// What patients can differ in, in the order of a patient's values.
fn variables(definition: &Definition) -> Vec<&str> {
    let all = definition.etas.iter().chain(&definition.covariates);
    all.map(String::as_str).collect()
}

/// Puts the patients of the cohort's file, if it has one, in the place of its name.
pub fn take_in_file(
    cohort: &mut fields::Cohort,
    definition: &Definition,
    scenario: &Path,
    notes: &mut Notes,
) -> Result<(), InputError> {
    if let Some(file) = cohort.file.take() {
        if variables(definition).is_empty() {
            let problem = "the model has no covariates or etas in which patients could differ";
            return Err(InputError::at("cohort.file", problem));
        }
        cohort_file::read(scenario, &file, notes, |text, notes| {
            parse(text, definition, cohort, notes)
        })?;
    }
    if cohort.patients.is_empty() {
        cohort.columns.clear();
    } else {
        cohort.size = cohort.patients.len();
    }
    Ok(())
}

fn parse(
    text: &str,
    definition: &Definition,
    cohort: &mut fields::Cohort,
    notes: &mut Notes,
) -> Result<(), InputError> {
    let variables = variables(definition);
    let headings: Vec<String> = variables.iter().map(|name| plain_heading(name)).collect();
    let headings: Vec<&str> = headings.iter().map(String::as_str).collect();
    let sheet = cohort_file::sheet(text, &headings, &variables.join(", "))?;

    let mut column_of = HashMap::new();
    for (index, column) in sheet.columns.iter().enumerate() {
        if column.known {
            column_of.insert(variable_of(&column.spelling, &variables)?, index);
        }
    }
    // In the model's order, so that the order of the file's columns changes nothing.
    let (present, absent): (Vec<&str>, Vec<&str>) = variables
        .into_iter()
        .partition(|name| column_of.contains_key(name));
    let columns: Vec<usize> = present.iter().map(|name| column_of[name]).collect();
    cohort.columns = present.into_iter().map(str::to_owned).collect();
    check_unread(&sheet, &absent, definition)?;
    let values = |row: &SheetRow| {
        let cells = columns.iter();
        cells
            .zip(&cohort.columns)
            .map(|(&column, name)| match definition.levels.get(name) {
                Some(levels) => levels
                    .number_of(row.cell(column))
                    .map_err(|problem| sheet.error(row, column, problem)),
                None => value(&sheet, row, column),
            })
            .collect()
    };
    cohort.patients = cohort_file::patients(&sheet, &columns, notes, values)?;
    note_absent(&absent, definition, notes);
    Ok(())
}

/// The variable that a heading stands for. Letter case counts only if two differ in nothing else.
fn variable_of<'a>(heading: &str, variables: &[&'a str]) -> Result<&'a str, InputError> {
    let mut alike = variables.to_vec();
    alike.retain(|name| plain_heading(name) == plain_heading(heading));
    if let [only] = alike[..] {
        return Ok(only);
    }
    let exact = alike.iter().copied().find(|&name| name == heading);
    exact.ok_or_else(|| {
        let problem = format!(
            "could be {}; spell it as the model does",
            alike.join(" or ")
        );
        InputError::at(heading, problem)
    })
}

/// Refuses a column that is surely meant to be read, since its values would be left typical.
fn check_unread(sheet: &Sheet, absent: &[&str], definition: &Definition) -> Result<(), InputError> {
    for (index, column) in sheet.columns.iter().enumerate() {
        if column.known || sheet.id_column() == Some(index) {
            continue;
        }
        let mut parameters = definition.parameters.iter();
        let problem = if let Some(near) = names::misspelt(&column.spelling, absent) {
            format!("unknown column; did you mean `{near}`? If not, remove it")
        } else if parameters.any(|parameter| plain_heading(&parameter.name) == column.name) {
            "is a parameter, which all patients share; to make it a covariate, move it from the \
             model's ini() to [patient], or else remove the column"
                .to_owned()
        } else {
            continue;
        };
        return Err(InputError::at(&column.spelling, problem));
    }
    Ok(())
}

fn value(sheet: &Sheet, row: &SheetRow, column: usize) -> Result<f64, InputError> {
    let value = sheet.number(row, column)?;
    if !(-MAX_VALUE..=MAX_VALUE).contains(&value) {
        let problem = format!("is {}; it must be {}", written(value), VALUE.allowed());
        return Err(sheet.error(row, column, problem));
    }
    Ok(value)
}

fn note_absent(absent: &[&str], definition: &Definition, notes: &mut Notes) {
    let is_eta = |name: &&str| definition.etas.iter().any(|eta| eta == name);
    let (etas, covariates): (Vec<&str>, Vec<&str>) = absent.iter().copied().partition(is_eta);
    if !etas.is_empty() {
        let etas = listed(&etas);
        notes.push(format!("etas that the cohort's file lacks are 0: {etas}"));
    }
    if !covariates.is_empty() {
        notes.push(format!(
            "covariates that the cohort's file lacks are as under [patient]: {}",
            listed(&covariates)
        ));
    }
}

/// The `stated` cohort, or else the default one.
pub fn of(
    stated: Option<&fields::Cohort>,
    specification: &Specification,
    notes: &mut Notes,
) -> Result<Cohort, InputError> {
    let default = document::typed(&defaults::cohort_2())?;
    let cohort = stated.unwrap_or(&default);
    let listed = listed_patients(cohort, specification)?;
    check_amounts(&listed, specification)?;
    let all_alike = listed.is_empty() && specification.definition.etas.is_empty();
    if all_alike && cohort.safety.is_some() {
        let remark = "the model has no etas and the cohort no file, so all of its patients are the \
                      typical one, and `safety` says nothing";
        notes.push(remark.to_owned());
    }
    Ok(Cohort {
        is_stated: stated.is_some(),
        size: cohort.size,
        safety: cohort.safety,
        seed: cohort.seed,
        listed,
    })
}

fn listed_patients(
    cohort: &fields::Cohort,
    specification: &Specification,
) -> Result<Vec<Patient>, InputError> {
    let places = places(&cohort.columns, &specification.definition)?;
    let mut unlisted = vec![0.0; specification.definition.etas.len()];
    unlisted.extend(&specification.typical.covariates);
    let mut patients = Vec::new();
    for (index, row) in cohort.patients.iter().enumerate() {
        if row.len() != places.len() {
            let problem = format!(
                "has {} values; it needs {}, one for each of `columns`",
                row.len(),
                places.len()
            );
            return Err(InputError::at(format!("cohort.patients[{index}]"), problem));
        }
        let mut values = unlisted.clone();
        for (&place, &value) in places.iter().zip(row) {
            values[place] = value;
        }
        patients.push(Patient(values));
    }
    Ok(patients)
}

/// A list has only the `listed` etas of its patients. Those of further occasions are drawn.
pub fn draw_further_etas(cohort: &mut Cohort, listed: usize, specification: &Specification) {
    if cohort.listed.is_empty() {
        return;
    }
    let further: Vec<Vec<f64>> = specification.definition.omega[listed..]
        .iter()
        .map(|row| row[listed..].to_vec())
        .collect();
    let population = Population::new(&further);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(cohort.seed);
    for patient in &mut cohort.listed {
        let etas = population.draw(&vec![0.0; further.len()], &mut || {
            rng.sample(StandardNormal)
        });
        patient.0.splice(listed..listed, etas);
    }
}

/// The place of each column among a patient's values.
fn places(columns: &[String], definition: &Definition) -> Result<Vec<usize>, InputError> {
    let variables = variables(definition);
    let mut places = Vec::new();
    for (index, name) in columns.iter().enumerate() {
        let problem = match variables.iter().position(|variable| variable == name) {
            Some(place) if places.contains(&place) => format!("`{name}` is repeated; remove one"),
            Some(place) => {
                places.push(place);
                continue;
            }
            None => {
                let fix = names::suggestion(name, &variables);
                format!("`{name}` is no covariate or eta of the model; {fix}")
            }
        };
        return Err(InputError::at(format!("cohort.columns[{index}]"), problem));
    }
    Ok(places)
}

/// Refuses a patient who would get no drug or less, as one with -99 for an unknown weight would.
fn check_amounts(patients: &[Patient], specification: &Specification) -> Result<(), InputError> {
    let etas = specification.definition.etas.len();
    for (drug, route) in specification.drugs.iter().zip(&specification.routes) {
        let Some(per) = route.per else {
            continue;
        };
        let per = Formulas::new(&specification.definition.graph, &[per]);
        for (index, patient) in patients.iter().enumerate() {
            let value = per.evaluate(|symbol| match symbol {
                Symbol::Eta(place) => patient.0[place],
                Symbol::Covariate(place) => patient.0[etas + place],
                _ => specification.typical.value_of(symbol),
            })[0];
            if !(value.is_finite() && value > 0.0) {
                let problem = format!(
                    "in listed patient {}, the `per` of {} is {}; it must be above 0",
                    index + 1,
                    drug.name,
                    written(value)
                );
                return Err(InputError::at("cohort", problem));
            }
        }
    }
    Ok(())
}
