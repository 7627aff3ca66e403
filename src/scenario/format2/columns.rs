//! A scenario's `columns`: the units of its outputs and covariates, and what patients' data call
//! them and the drugs.

use super::fields::Fields;
use super::names;
use crate::files::sheet::plain_heading;
use crate::files::{InputError, unit};
use crate::model::equations::definition::Definition;
use crate::scenario::DataColumn;

/// One for each output, covariate and drug. A variable without a unit here takes its chart's.
pub fn of(fields: &Fields, definition: &Definition) -> Result<Vec<DataColumn>, InputError> {
    let outputs = definition
        .endpoints
        .iter()
        .map(|endpoint| endpoint.name.as_str());
    let mut known: Vec<&str> = outputs.collect();
    known.extend(definition.covariates.iter().map(String::as_str));
    known.extend(fields.drugs.iter().map(|drug| drug.name.raw()));
    check(fields, &known)?;

    let mut columns = Vec::new();
    for name in known {
        let stated = fields.columns.get(name);
        let stated_unit = stated
            .map(|column| &column.unit)
            .filter(|unit| !unit.is_empty());
        let chart_unit = fields.charts.get(name).map(|chart| &chart.unit);
        columns.push(DataColumn {
            name: name.to_owned(),
            unit: stated_unit
                .or(chart_unit.filter(|text| unit::is_known(text)))
                .cloned(),
            other_names: stated
                .map(|column| column.names.clone())
                .unwrap_or_default(),
        });
    }
    Ok(columns)
}

fn check(fields: &Fields, known: &[&str]) -> Result<(), InputError> {
    let mut taken: Vec<(String, &str)> = known
        .iter()
        .map(|&name| (plain_heading(name), name))
        .collect();
    for (name, column) in &fields.columns {
        let field = format!("columns.{name}");
        if !known.contains(&name.as_str()) {
            let fix = names::suggestion(name, known);
            return Err(InputError::at(
                field,
                format!("is no output, covariate or drug; {fix}"),
            ));
        }
        let is_drug = fields.drugs.iter().any(|drug| drug.name.raw() == name);
        if is_drug && !column.unit.is_empty() {
            let problem = "belongs with the drug, under [[drugs]]; move it there";
            return Err(InputError::at(format!("{field}.unit"), problem));
        }
        for other in &column.names {
            let heading = plain_heading(other);
            let is_rival = |(used, owner): &&(String, &str)| *used == heading && owner != name;
            if let Some((_, owner)) = taken.iter().find(is_rival) {
                let problem = format!("`{other}` names `{owner}` already; remove one");
                return Err(InputError::at(format!("{field}.names"), problem));
            }
            taken.push((heading, name));
        }
    }
    Ok(())
}
