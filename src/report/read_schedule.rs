//! A schedule from CSV with the columns `day`, `drug` and `amount`.

use super::csv::inert;
use crate::files::sheet::{Layout, Row, Sheet};
use crate::files::{InputError, Notes, suggestion};
use crate::model::scenario::{MAX_DOSES, schema};
use crate::model::{Dose, Infusion, Scenario};

const COLUMNS: [&str; 3] = ["day", "drug", "amount"];

/// The rows of the subject `id`, or all of them.
fn rows_of<'a>(sheet: &'a Sheet, id: Option<&str>) -> Result<Vec<&'a Row>, InputError> {
    let Some(id) = id else { return Ok(sheet.rows.iter().collect()) };
    let Some(column) = sheet.column("id") else {
        return Err(InputError::new("has no ID column; leave out --id"));
    };
    let rows: Vec<&Row> = sheet.rows.iter().filter(|row| row.cell(column) == id).collect();
    if rows.is_empty() {
        return Err(InputError::new(format!("has no subject `{id}`; check --id")));
    }
    Ok(rows)
}

pub fn doses(text: &str, scenario: &Scenario, id: Option<&str>, notes: &mut Notes) -> Result<Vec<Dose>, InputError> {
    let layout = Layout { columns: &COLUMNS, hint: "day, drug, amount", max_rows: MAX_DOSES };
    let sheet = Sheet::parse(text, &layout)?;
    let column = |name: &str| {
        sheet.column(name).ok_or_else(|| {
            let near = sheet
                .columns
                .iter()
                .map(|column| &column.name)
                .find(|heading| suggestion(heading, &[name]).starts_with("did"));
            let fix = near.map_or_else(
                || "a schedule needs day, drug and amount".to_owned(),
                |near| format!("is `{near}` meant to be it?"),
            );
            InputError::new(format!("has no `{name}` column; {fix}"))
        })
    };
    let (day, drug, amount) = (column("day")?, column("drug")?, column("amount")?);
    sheet.require_days(&[day])?;
    sheet.add_notes(notes);
    if sheet.rows.is_empty() {
        notes.push("the schedule has no rows, so this is the untreated course".to_owned());
    }
    let (mut doses, mut checked) = (Vec::new(), Vec::new());
    for row in rows_of(&sheet, id)? {
        let mut read = || {
            let day = sheet.number(row, day)?;
            if day.fract() != 0.0 || !(0.0..=schema::MAX_DAY).contains(&day) {
                let last_day = scenario.treatment.last_day;
                return Err(InputError::at("day", format!("is {day}; it must be a whole number from 0 to {last_day}")));
            }
            // A name may have been made safe for spreadsheets on its way out.
            let names = scenario.drugs.iter().map(|drug| &drug.name);
            let name = names.into_iter().find(|name| inert(&name.to_string()).trim() == row.cell(drug));
            let dose =
                Dose::new(name.map_or(row.cell(drug), |name| name.raw()), day as u32, sheet.number(row, amount)?);
            checked.push(Infusion::checked(&dose, scenario, &checked)?);
            doses.push(dose);
            Ok(())
        };
        read().map_err(|error| error.on_line(Some(row.line)))?;
    }
    Ok(doses)
}
