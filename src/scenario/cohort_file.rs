//! Patients from a sheet: a row for each, and a column for each value in which they differ from
//! the typical one.

use std::collections::HashMap;
use std::path::Path;

use super::keys::MAX_LISTED;
use crate::files::list::on_lines;
use crate::files::sheet::{Layout, Sheet, SheetRow};
use crate::files::{InputError, Notes, text};

const MAX_MEGABYTES: u64 = 8;

/// Reads the `file` that a scenario at `scenario_path` names, with its format's `parse`.
pub fn read<T>(
    scenario_path: &Path,
    file: &str,
    notes: &mut Notes,
    parse: impl FnOnce(&str, &mut Notes) -> Result<T, InputError>,
) -> Result<T, InputError> {
    let path = scenario_path.parent().unwrap_or(scenario_path).join(file);
    if !path.exists() {
        let problem = format!("there is no {}; check the path", path.display());
        return Err(InputError::at("cohort.file", problem));
    }
    let text = text::read(&path, MAX_MEGABYTES, notes)?;
    parse(&text, notes).map_err(|error| error.in_file(&path))
}

/// The sheet without its summary rows. `columns` are the plain headings that can be read.
pub fn sheet(text: &str, columns: &[&str], hint: &str) -> Result<Sheet, InputError> {
    let layout = Layout {
        columns,
        hint,
        respell: None,
        max_rows: MAX_LISTED,
    };
    let mut sheet = Sheet::parse(text, &layout)?;
    sheet.drop_summaries(None);
    Ok(sheet)
}

/// What `patient` makes of the first row of each ID. Further rows must agree in `columns`.
pub fn patients<T>(
    sheet: &Sheet,
    columns: &[usize],
    notes: &mut Notes,
    patient: impl Fn(&SheetRow) -> Result<T, InputError>,
) -> Result<Vec<T>, InputError> {
    if sheet.rows.is_empty() {
        return Err(InputError::new("has no patients under its header"));
    }
    sheet.add_notes(notes);

    let mut patients = Vec::new();
    let mut first_rows: HashMap<String, &SheetRow> = HashMap::new();
    let mut repeats = Vec::new();
    for row in &sheet.rows {
        if let Some(column) = sheet.id_column().filter(|&column| !row.is_missing(column)) {
            let id = sheet.id(row.cell(column));
            if let Some(first) = first_rows.get(&id) {
                check_repeat(sheet, columns, &id, first, row)?;
                repeats.push(row.line);
                continue;
            }
            first_rows.insert(id, row);
        }
        patients.push(patient(row)?);
    }
    if !repeats.is_empty() {
        notes.push(format!(
            "each ID is one patient; repeats not counted: {}",
            on_lines(&repeats)
        ));
    }
    Ok(patients)
}

/// Refuses a further row of the patient `id` that disagrees with their first.
fn check_repeat(
    sheet: &Sheet,
    columns: &[usize],
    id: &str,
    first: &SheetRow,
    repeat: &SheetRow,
) -> Result<(), InputError> {
    for &column in columns {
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
