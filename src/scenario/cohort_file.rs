//! Patients from a sheet: a row for each, and a column for each value in which they differ from
//! the typical one.

use std::collections::HashMap;
use std::path::Path;

use super::keys::{FACTOR, MAX_LISTED};
use crate::files::list::on_lines;
use crate::files::sheet::{Layout, Row, Sheet, plain_heading};
use crate::files::{InputError, Notes, text};
use crate::model::{Parameter, ParameterKind, Patient};
use crate::number::written;

const MAX_MEGABYTES: u64 = 8;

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

/// Reads the `file` that a scenario at `scenario_path` names.
pub fn read(
    scenario_path: &Path,
    file: &str,
    parameters: &[Parameter],
    notes: &mut Notes,
) -> Result<Vec<Patient>, InputError> {
    let path = scenario_path.parent().unwrap_or(scenario_path).join(file);
    if !path.exists() {
        let problem = format!("there is no {}; check the path", path.display());
        return Err(InputError::at("cohort.file", problem));
    }
    let text = text::read(&path, MAX_MEGABYTES, notes)?;
    parse(&text, parameters, notes).map_err(|error| error.in_file(&path))
}

fn parse(
    text: &str,
    parameters: &[Parameter],
    notes: &mut Notes,
) -> Result<Vec<Patient>, InputError> {
    let headings = headings(parameters);
    let names: Vec<&str> = headings
        .iter()
        .map(|heading| heading.name.as_str())
        .collect();
    let layout = Layout {
        columns: &names,
        hint: &names.join(", "),
        max_rows: MAX_LISTED,
    };
    let mut sheet = Sheet::parse(text, &layout)?;
    sheet.require_days(&[])?;
    sheet.drop_summaries(None);
    check_spelling(&sheet, &names)?;
    let found = found_in(&sheet, &headings)?;
    if sheet.rows.is_empty() {
        return Err(InputError::new("has no patients under its header"));
    }
    sheet.add_notes(notes);

    let mut patients = Vec::new();
    let mut first_rows: HashMap<String, &Row> = HashMap::new();
    let mut repeats = Vec::new();
    for row in &sheet.rows {
        if let Some(column) = sheet.id_column().filter(|&column| !row.is_missing(column)) {
            let id = sheet.id(row.cell(column));
            if let Some(first) = first_rows.get(&id) {
                check_repeat(&sheet, &found, &id, first, row)?;
                repeats.push(row.line);
                continue;
            }
            first_rows.insert(id, row);
        }
        patients.push(factors(&sheet, &found, row, parameters)?);
    }
    if !repeats.is_empty() {
        notes.push(format!(
            "each ID is one patient; repeats not counted: {}",
            on_lines(&repeats)
        ));
    }
    Ok(patients)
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

/// Refuses a further row of the patient `id` that disagrees with their first.
fn check_repeat(
    sheet: &Sheet,
    found: &[Found],
    id: &str,
    first: &Row,
    repeat: &Row,
) -> Result<(), InputError> {
    for &Found { column, .. } in found {
        if !repeat.is_missing(column)
            && sheet.number(repeat, column)? != sheet.number(first, column)?
        {
            let problem = format!(
                "is {}, but {} for the same ID `{id}` on line {}; give each patient one value, \
                 or an ID of their own",
                repeat.cell(column),
                first.cell(column),
                first.line
            );
            return Err(sheet.error(repeat, column, problem));
        }
    }
    Ok(())
}

fn factors(
    sheet: &Sheet,
    found: &[Found],
    row: &Row,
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
