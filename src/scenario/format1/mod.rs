//! Scenarios of format 1, which are all of the paper's model.

mod factors;
mod fields;
pub mod keys;

use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use super::{Bound, Cohort, Scenario, cohort_file, consistency};
use crate::files::schema::Kind;
use crate::files::{InputError, Notes, document};
use crate::format::defaults;
use crate::model::paper::Paper;
use crate::model::{Description, Model, Patient};
use fields::Fields;

pub fn read(mut tree: Value, path: &Path, notes: &mut Notes) -> Result<Scenario, InputError> {
    if tree.get("model").is_some() {
        let problem = "is 1, which has only the paper's model; with a `model`, write `format = 2`";
        return Err(InputError::at("format", problem));
    }
    Kind::Table(keys::SCENARIO).check(&mut tree, "")?;
    let states_draws = ["size", "cv"]
        .iter()
        .any(|key| tree["cohort"].get(key).is_some());
    let order = defaults::complete(&mut tree, notes)?;
    let mut fields: Fields = document::typed(&tree)?;
    fields.check()?;
    consistency::check(&fields.dosing_rules(), fields.treatment, &fields.optimizer)?;
    // Only now, since errors name places in the order in which they were written.
    fields.sort(&order);

    let model = Paper::new(
        fields.parameters(),
        fields.dosing_rules(),
        &fields.objectives,
        fields.variation(),
    )?;
    let file = fields.cohort.as_mut().and_then(|cohort| cohort.file.take());
    if let Some(file) = file {
        if states_draws && path.is_file() {
            let remark = "the cohort's patients are listed, so its size and cv are not used";
            notes.push(remark.to_owned());
        }
        let parameters = &model.description().parameters;
        let parse = |text: &str, notes: &mut Notes| factors::parse(text, parameters, notes);
        fields.list_patients(cohort_file::read(path, &file, notes, parse)?);
    }

    let cohort = fields.cohort();
    Ok(Scenario {
        name: fields.name.clone(),
        optimizer: fields.optimizer.clone(),
        cohort: Arc::new(Cohort {
            is_stated: fields.cohort.is_some(),
            size: cohort.size,
            safety: cohort.safety,
            seed: cohort.seed,
            listed: cohort.patients.iter().cloned().map(Patient).collect(),
        }),
        specification: None,
        search_cohort: Arc::default(),
        data: None,
        columns: Arc::default(),
        references: Vec::new(),
        patient: Arc::default(),
        keys: keys::SCENARIO,
        bounds: bounds(model.description()),
        model: Arc::new(model),
        tree: Arc::new(serde_json::to_value(&fields).unwrap_or_default()),
    })
}

/// The marrow's floor, and each drug's cap on its total.
fn bounds(description: &Description) -> Vec<Bound> {
    let mut bounds = Vec::new();
    if let Some(figure) = description.figure_id("marrow_nadir") {
        let pointer = "/marrow/floor".to_owned();
        bounds.push(Bound { figure, pointer });
    }
    bounds.extend(Bound::on_totals(description));
    bounds
}
