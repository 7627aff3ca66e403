//! A scenario's `initial`: amounts at the start, for a model that leaves those to its data.

use indexmap::IndexMap;

use super::fields::Formula;
use super::names;
use crate::files::InputError;
use crate::model::equations::definition::Definition;
use crate::model::equations::language;

pub fn set(
    stated: &IndexMap<String, Formula>,
    definition: &mut Definition,
) -> Result<(), InputError> {
    for (name, formula) in stated {
        let field = format!("initial.{name}");
        let states: Vec<&String> = definition.states.iter().map(|state| &state.name).collect();
        let Some(place) = states.iter().position(|&state| state == name) else {
            return Err(InputError::at(
                field,
                format!(
                    "is no state of the model; {}",
                    names::suggestion(name, &states)
                ),
            ));
        };
        let text = formula.text();
        let amount = language::variable(definition, &text)
            .map_err(|error| error.in_formula(&text, &field))?;
        if !definition.graph.is_of_patient(amount) {
            return Err(InputError::at(
                field,
                format!(
                    "`{text}` changes with time; it must follow from the patient's covariates and parameters alone"
                ),
            ));
        }
        definition.states[place].initial = amount;
    }
    Ok(())
}
