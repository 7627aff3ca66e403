//! Drugs whose dose is a covariate of the model, such as `DOSE` or `AUC`.

use indexmap::IndexMap;

use super::{fields, names};
use crate::files::InputError;
use crate::model::equations::definition::{Definition, Interpolation};
use crate::model::equations::graph::Symbol;

/// Hands those covariates over to their drugs. A 0 for one of them under `patient` is dropped.
pub fn hand_over(
    drugs: &[fields::Drug],
    patient: &mut IndexMap<String, f64>,
    definition: &mut Definition,
) -> Result<(), InputError> {
    for (index, drug) in drugs.iter().enumerate() {
        let of_drug = |error: InputError| error.under(&format!("drugs[{index}]"));
        check_keys(drug).map_err(of_drug)?;
        let Some(name) = &drug.sets else { continue };
        let place = place_of(name, &drugs[..index], definition)
            .map_err(|problem| of_drug(InputError::at("sets", problem)))?;
        if patient.shift_remove(name).is_some_and(|value| value != 0.0) {
            let problem = format!(
                "is set by the doses of {}, and is 0 between them; remove it here",
                drug.name
            );
            return Err(InputError::at(format!("patient.{name}"), problem));
        }
        let set = definition.replace_covariate(place, Symbol::SetByDose(index));
        definition.variables.entry(name.clone()).or_insert(set);
    }
    Ok(())
}

fn check_keys(drug: &fields::Drug) -> Result<(), InputError> {
    let (key, problem) = match (&drug.sets, drug.for_days) {
        (None, Some(_)) => (
            "for_days",
            "goes with `sets`; for a drug that goes into a compartment, give `infusion_hours`",
        ),
        (Some(_), None) => (
            "for_days",
            "is missing; say for how many days a dose sets the covariate, like for_days = 28",
        ),
        (Some(_), _) if drug.compartment.is_some() => {
            ("compartment", "does not go with `sets`; remove one")
        }
        (Some(_), _) if drug.infusion_hours.is_some() => (
            "infusion_hours",
            "does not go with `sets`; `for_days` says how long a dose lasts",
        ),
        _ => return Ok(()),
    };
    Err(InputError::at(key, problem))
}

/// Among the covariates, or what is wrong.
fn place_of(
    name: &str,
    earlier: &[fields::Drug],
    definition: &Definition,
) -> Result<usize, String> {
    if let Some(other) = earlier
        .iter()
        .find(|other| other.sets.as_deref() == Some(name))
    {
        return Err(format!(
            "{} sets `{name}` already; give each drug a covariate of its own",
            other.name
        ));
    }
    let covariates = &definition.covariates;
    let Some(place) = definition.place_of_covariate(name) else {
        return Err(format!(
            "`{name}` is no covariate of the model; {}",
            names::suggestion(name, covariates)
        ));
    };
    let is_needed = |initial| {
        definition
            .graph
            .symbols_in(&[initial])
            .contains(&Symbol::Covariate(place))
    };
    if let Some(state) = definition
        .states
        .iter()
        .find(|state| is_needed(state.initial))
    {
        return Err(format!(
            "the amount of {} at the start depends on `{name}`, which no dose has set by then; give that amount under [initial], or change the model",
            state.name
        ));
    }
    if matches!(
        definition.interpolations.get(name),
        Some(Interpolation::Linear | Interpolation::Midpoint)
    ) {
        return Err(format!(
            "the model interpolates `{name}`, and a dose sets it at once; remove that line from the model"
        ));
    }
    Ok(place)
}
