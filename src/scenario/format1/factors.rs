//! A cohort's file of format 1, whose columns are parameters or factors on them.

use crate::files::sheet::{Sheet, SheetRow, plain_heading};
use crate::files::{InputError, Notes};
use crate::model::{Parameter, ParameterKind, Patient};
use crate::number::written;
use crate::scenario::cohort_file;
use crate::scenario::keys::FACTOR;

/// A heading that a cohort may have.
struct Heading {
    name: String,
    /// Its place in a patient's factors.
    place: usize,
    /// The typical patient's value, by which its numbers are divided.
    typical: f64,
}

/// A heading that the sheet has.
struct Found<'a> {
    heading: &'a Heading,
    column: usize,
}

fn headings(parameters: &[Parameter]) -> Vec<Heading> {
    let mut headings = Vec::new();
    for (place, parameter) in parameters.iter().enumerate() {
        let name = plain_heading(&parameter.label);
        if let ParameterKind::Factor(Some(typical)) = parameter.kind {
            headings.push(Heading {
                name: name.clone(),
                place,
                typical,
            });
        }
        headings.push(Heading {
            name: format!("{name}_factor"),
            place,
            typical: 1.0,
        });
    }
    headings
}

pub fn parse(
    text: &str,
    parameters: &[Parameter],
    notes: &mut Notes,
) -> Result<Vec<Patient>, InputError> {
    let headings = headings(parameters);
    let names: Vec<&str> = headings
        .iter()
        .map(|heading| heading.name.as_str())
        .collect();
    let sheet = cohort_file::sheet(text, &names, &names.join(", "))?;
    sheet.require_days(&[])?;
    check_spelling(&sheet, &names)?;
    let found = found_in(&sheet, &headings)?;
    let columns: Vec<usize> = found.iter().map(|found| found.column).collect();
    let patient = |row: &SheetRow| factors(&sheet, &found, row, parameters);
    cohort_file::patients(&sheet, &columns, notes, patient)
}

/// Refuses a heading that is nearly one of `names`, since its values would be left typical.
fn check_spelling(sheet: &Sheet, names: &[&str]) -> Result<(), InputError> {
    for column in sheet.columns.iter().filter(|column| !column.known) {
        let as_factor = format!("{}_factor", column.name);
        let distance = |name: &str| {
            if name == as_factor {
                0
            } else {
                strsim::osa_distance(&column.name, name)
            }
        };
        let nearest = names.iter().min_by_key(|name| distance(name));
        if let Some(near) = nearest.filter(|name| distance(name) <= 3) {
            let problem = format!("unknown column; did you mean `{near}`?");
            return Err(InputError::at(&column.name, problem));
        }
    }
    Ok(())
}

fn found_in<'a>(sheet: &Sheet, headings: &'a [Heading]) -> Result<Vec<Found<'a>>, InputError> {
    let mut found: Vec<Found> = Vec::new();
    for heading in headings {
        let Some(column) = sheet.column(&heading.name) else {
            continue;
        };
        if let Some(same) = found
            .iter()
            .find(|other| other.heading.place == heading.place)
        {
            let problem = format!("says the same as `{}`; remove one", heading.name);
            return Err(InputError::at(&same.heading.name, problem));
        }
        if heading.typical == 0.0 {
            let problem = "is 0 in the scenario, and patients are multiples of that; give it a \
                           typical value there";
            return Err(InputError::at(&heading.name, problem));
        }
        found.push(Found { heading, column });
    }
    Ok(found)
}

fn factors(
    sheet: &Sheet,
    found: &[Found],
    row: &SheetRow,
    parameters: &[Parameter],
) -> Result<Patient, InputError> {
    let mut factors = vec![1.0; parameters.len()];
    for &Found { heading, column } in found {
        let value = sheet.number(row, column)?;
        let factor = value / heading.typical;
        if !(FACTOR[0]..=FACTOR[1]).contains(&factor) {
            let [low, high] = FACTOR.map(|factor| rounded(factor * heading.typical));
            let problem = format!("is {}; it must be from {low} to {high}", written(value));
            return Err(sheet.error(row, column, problem));
        }
        factors[heading.place] = factor;
    }
    Ok(Patient(factors))
}

/// A product without the noise in its last digits.
fn rounded(product: f64) -> String {
    written(format!("{product:.6e}").parse().unwrap_or(product))
}
