//! Scenarios of format 2, whose model is read from a file.

pub mod bare;
mod breaches;
pub mod calendar;
pub mod choices;
mod cohort;
mod columns;
mod doubts;
pub mod draft;
mod drugs;
mod epochs;
mod estimates;
mod fields;
mod fitted;
mod goals;

mod initial;
pub mod keys;
pub mod names;
mod nearest;
mod occasions;
mod past;
mod patient;
mod progress;
mod protocol;
mod remaining;
mod resumed;
mod set_covariates;
pub mod source;

mod time_unit;
pub mod timetables;
mod variability;

use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use super::{Bound, Scenario, consistency};
use crate::files::schema::Kind;
use crate::files::{InputError, Notes, document};
use crate::format::defaults;
use crate::model::equations::Equations;
use crate::model::equations::specification::Specification;
use crate::model::{Description, Model};
use fields::Fields;
pub use fitted::fit;
use source::Source;

pub fn read(mut tree: Value, path: &Path, notes: &mut Notes) -> Result<Scenario, InputError> {
    let pattern_days = occasions::days_of_pattern(&tree);
    check_keys(&mut tree)?;
    let states_size = tree["cohort"].get("size").is_some();
    protocol::complete_days(&mut tree)?;
    defaults::complete_2(&mut tree);
    let mut fields: Fields = document::typed(&tree)?;
    let source = Source::of(&fields, path, notes)?;
    let mut specification = specification(&fields, &source, notes)?;
    source.save_in(&mut fields);
    if specification.definition.occasions.is_some() && fields.protocol.is_none() {
        fields.cycle_days = fields.cycle_days.or(pattern_days);
    }
    specification.cycle_days = fields.cycle_days;
    for drug in &mut fields.drugs {
        drug.days.sort_unstable();
    }
    if let Some(cohort) = &mut fields.cohort {
        if states_size && cohort.file.is_some() && path.is_file() {
            notes.push("the cohort's patients are listed, so its size is not used".to_owned());
        }
        cohort::take_in_file(cohort, &specification.definition, path, notes)?;
    }
    let mut cohort = cohort::of(fields.cohort.as_ref(), &specification, notes)?;
    let columns = columns::of(&fields, &specification.definition)?;
    let without_data = Arc::new(specification.clone());
    let mut patient = patient::values(&specification);
    let mut data = None;
    if let Some(stated) = &mut fields.data {
        let planned = fitted::plan(&mut specification, stated, cohort.seed)?;
        patient::mark_those_in(&planned.record, &mut patient);
        data = Some(Arc::new(planned));
    } else {
        occasions::add_those_to_come(&mut specification);
    }
    cohort::draw_further_etas(
        &mut cohort,
        without_data.definition.etas.len(),
        &specification,
    );
    let model = Equations::new(specification)?;
    let description = model.description();
    if data.is_some() && description.variation.is_some() && !description.limit_groups.is_empty() {
        cohort.safety = cohort.safety.or(Some(defaults::SAFETY_WITH_DATA));
    }
    Ok(Scenario {
        specification: Some(without_data),
        search_cohort: Arc::default(),
        data,
        columns: columns.into(),
        name: fields.name.clone(),
        optimizer: fields.optimizer.clone(),
        cohort: Arc::new(cohort),
        references: Vec::new(),
        patient: patient.into(),
        keys: keys::SCENARIO,
        bounds: bounds(&fields, model.description()),
        model: Arc::new(model),
        tree: Arc::new(serde_json::to_value(&fields).unwrap_or_default()),
    })
}

/// The schema's check, after the mistakes that those who know format 1 will make.
fn check_keys(tree: &mut Value) -> Result<(), InputError> {
    if tree.get("model").is_none() && tree.get("model_text").is_none() {
        let problem = "is missing; give the path of the model's file, or write `format = 1` for \
                       the paper's model";
        return Err(InputError::at("model", problem));
    }
    if tree["cohort"].get("cv").is_some() {
        let problem = "does not apply to a model from a file, whose patients vary by its etas; \
                       change their variances there";
        return Err(InputError::at("cohort.cv", problem));
    }
    Kind::Table(keys::SCENARIO).check(tree, "")
}

fn specification(
    fields: &Fields,
    source: &Source,
    notes: &mut Notes,
) -> Result<Specification, InputError> {
    let mut definition = source.definition(notes)?;
    patient::add_covariates(fields, &mut definition);
    initial::set(&fields.initial, &mut definition)?;
    variability::add(fields, &mut definition)?;
    let mut stated = patient::numbers(fields, &definition, notes)?;
    set_covariates::hand_over(&fields.drugs, &mut stated, &mut definition)?;
    definition
        .warnings
        .extend(time_unit::warning(fields.time_unit.as_deref()));
    let units_per_day =
        time_unit::per_day(definition.time_unit.as_deref(), fields.time_unit.as_deref())?;
    let typical = patient::typical(&stated, &definition, source)?;
    let mut specification =
        Specification::new(definition, typical, Some(units_per_day), fields.treatment);
    if fields.cycle_days.is_some() && specification.definition.occasions.is_none() {
        notes.push(
            "the model has no etas between occasions, so `cycle_days` changes nothing".to_owned(),
        );
    }
    drugs::add(&fields.drugs, &mut specification, notes)?;
    doubts::add(&mut specification);
    consistency::check(&specification.drugs, fields.treatment, &fields.optimizer)?;
    // Only now, since errors name places in the order in which they were written.
    for drug in &mut specification.drugs {
        drug.days.sort_unstable();
    }
    protocol::add(fields, &mut specification, notes)?;
    goals::add(fields, &mut specification)?;
    Ok(specification)
}

/// Each objective and figure, and each drug's cap on its total.
fn bounds(fields: &Fields, description: &Description) -> Vec<Bound> {
    let mut bounds = Vec::new();
    for name in fields.objectives.keys().chain(fields.figures.keys()) {
        if let Some(figure) = description.figure_id(name) {
            let pointer = format!("/bounds/{name}");
            bounds.push(Bound { figure, pointer });
        }
    }
    // Under a protocol the totals are the typical patient's, and a cap is on every patient's.
    if fields.protocol.is_none() {
        bounds.extend(Bound::on_totals(description));
    }
    bounds
}
