//! A model without a scenario, which is enough to fit patients to.

use serde::Serialize;

use super::source::Source;
use super::{patient, time_unit};
use crate::files::{InputError, Name, Notes, TimeUnit};
use crate::fitting::Fit;
use crate::format::defaults;
use crate::model::equations::definition::{Definition, State};
use crate::model::equations::language::nonmem::Estimates;
use crate::model::equations::specification::{Route, Specification};
use crate::model::{Drug, Treatment};
use crate::scenario::Record;

/// It is saved as where it came from.
#[derive(Serialize)]
pub struct BareModel {
    pub file: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    estimates: Option<Estimates>,
    /// Of its file.
    #[serde(skip)]
    pub text: String,
    /// Each state has a drug, and no covariate has a value.
    #[serde(skip)]
    pub specification: Specification,
}

impl BareModel {
    /// Of the files that tell of it.
    pub const FORMAT: u64 = 2;

    /// `unit` is that of its time, if the user has said.
    pub fn new(source: Source, unit: Option<&str>, notes: &mut Notes) -> Result<Self, InputError> {
        let mut definition = source.definition(notes)?;
        let of_model = definition.time_unit.as_deref();
        let units_per_day = match unit {
            Some(_) => Some(
                time_unit::per_day(of_model, unit)
                    .map_err(|error| InputError::at("--time-unit", error.problem()))?,
            ),
            None => of_model.and_then(TimeUnit::named).map(|unit| unit.per_day),
        };
        definition.time_unit = unit.map(str::to_owned).or(definition.time_unit);
        let typical = patient::of_population(&definition);
        let treatment = Treatment {
            last_day: 0,
            recovery_days: 0,
        };
        let mut specification = Specification::new(definition, typical, units_per_day, treatment);
        for (place, state) in specification.definition.states.iter().enumerate() {
            specification
                .drugs
                .push(drug_into(state, place, &specification.definition));
            specification.routes.push(Route {
                state: Some(place),
                per: None,
            });
        }
        Ok(Self {
            file: source
                .origin
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            text: source.text,
            name: source.variant.name,
            estimates: source.variant.estimates,
            specification,
        })
    }

    pub fn fit(&self, record: &Record) -> Result<Fit, InputError> {
        let mut specification = self.specification.clone();
        let is_missing = |name: &&String| !record.has_covariate(name);
        if let Some(name) = specification.definition.covariates.iter().find(is_missing) {
            return Err(InputError::new(format!(
                "has no {name}, which the model needs; add that column, or fit with a scenario that gives its value"
            )));
        }
        let is_given = |(drug, _): &(Drug, Route)| {
            record.doses.iter().any(|dose| dose.drug == drug.name.raw())
        };
        let all = specification.drugs.into_iter().zip(specification.routes);
        (specification.drugs, specification.routes) = all.filter(is_given).unzip();
        let seed = defaults::cohort_2()["seed"].as_u64().unwrap_or_default();
        super::fitted::fit(&specification, record, seed)
    }
}

/// A sheet's column that is named after a state holds doses only if it cannot be a measurement of it.
fn drug_into(state: &State, place: usize, definition: &Definition) -> Drug {
    let is_output = definition
        .endpoints
        .iter()
        .any(|endpoint| endpoint.name.eq_ignore_ascii_case(&state.name));
    let starts_empty = definition.graph.number(state.initial) == Some(0.0);
    let name = if starts_empty && !is_output {
        state.name.clone()
    } else {
        format!("dose into {}", state.name)
    };
    Drug {
        compartment_name: (name != state.name).then(|| state.name.clone()),
        ..Drug::of_any_dose(Name::from(name.as_str()), place as u32 + 1)
    }
}
