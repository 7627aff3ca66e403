//! A scenario's `omega` and `errors`: how patients and measurements vary, for a model that does not say.

use super::fields::{Fields, Variances};
use super::names;
use crate::files::InputError;
use crate::model::equations::definition::{Definition, Endpoint};
use crate::model::equations::graph::Symbol;
use crate::model::equations::language;

pub fn add(fields: &Fields, definition: &mut Definition) -> Result<(), InputError> {
    for (key, variances) in &fields.omega {
        add_etas(key, variances, definition)
            .map_err(|problem| InputError::at(format!("omega.{key}"), problem))?;
    }
    for (name, text) in &fields.errors {
        let field = format!("errors.{name}");
        let known = definition
            .endpoints
            .iter()
            .position(|endpoint| endpoint.name == *name);
        let prediction =
            language::variable(definition, name).map_err(|error| error.in_formula(name, &field))?;
        let error = language::error_model(definition, prediction, text)
            .map_err(|error| error.in_formula(text, &field))?;
        match known {
            Some(place) => {
                definition.endpoints[place].error = error;
                definition.endpoints[place].exponent = None;
            }
            None => definition.endpoints.push(Endpoint {
                name: name.clone(),
                prediction,
                error,
                antilog: None,
                exponent: None,
            }),
        }
    }
    Ok(())
}

/// `key` is one name, or several with `+` between them.
fn add_etas(key: &str, variances: &Variances, definition: &mut Definition) -> Result<(), String> {
    let places = key
        .split('+')
        .map(|name| place_of(name.trim(), definition))
        .collect::<Result<Vec<usize>, _>>()?;
    let triangle = match variances {
        Variances::One(variance) => vec![*variance],
        Variances::Block(triangle) => triangle.clone(),
    };
    language::set_covariances(definition, &places, triangle)
}

/// That of an eta, which a covariate of this name becomes.
fn place_of(name: &str, definition: &mut Definition) -> Result<usize, String> {
    if let Some(eta) = definition.etas.iter().position(|eta| eta == name) {
        let is_of_occasions = definition
            .occasions
            .iter()
            .flat_map(|occasions| &occasions.effects)
            .any(|etas| etas.len() > 1 && etas.contains(&eta));
        return if is_of_occasions {
            Err(format!(
                "`{name}` shares its variance with other occasions; change that in the model"
            ))
        } else {
            Ok(eta)
        };
    }
    let Some(covariate) = definition.place_of_covariate(name) else {
        let known: Vec<&String> = definition
            .etas
            .iter()
            .chain(&definition.covariates)
            .collect();
        return Err(format!(
            "`{name}` is no eta of the model, and no name that it leaves unset; {}",
            names::suggestion(name, &known)
        ));
    };
    if definition.etas.len() == language::MAX_ETAS {
        return Err(format!(
            "makes more than {} etas, which is the limit",
            language::MAX_ETAS
        ));
    }
    let eta = definition.add_eta(name.to_owned());
    definition.replace_covariate(covariate, Symbol::Eta(eta));
    Ok(eta)
}
