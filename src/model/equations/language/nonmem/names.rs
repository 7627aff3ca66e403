//! The names of states and outputs, which a control stream mostly knows by number.

use super::endpoints::Output;
use super::kinetics::Kinetics;
use crate::model::equations::definition::{Definition, Endpoint, ErrorModel};
use crate::model::equations::graph::{Node, Symbol};

/// These say nothing of what is predicted.
const GENERIC: [&str; 9] = ["Y", "F", "W", "IPRE", "IPRED", "PRED", "A", "AA", "COMP"];

/// Each has its name from `$MODEL`, unless that is no name or means something else. Then it is like `A_2`.
pub fn name_states(definition: &mut Definition, kinetics: &Kinetics) {
    let stated: Vec<&str> = kinetics
        .compartments
        .iter()
        .map(|compartment| compartment.name.as_deref().unwrap_or_default())
        .collect();
    for (place, &name) in stated.iter().enumerate() {
        let amount = definition.graph.symbol(Symbol::State(place));
        let is_word = name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let is_single = stated
            .iter()
            .filter(|other| other.eq_ignore_ascii_case(name))
            .count()
            == 1;
        let candidates = [name.to_owned()]
            .into_iter()
            .filter(|_| is_word && is_single);
        let numbered = (1..).map(|dashes| format!("A{}{}", "_".repeat(dashes), place + 1));
        let free = candidates
            .chain(numbered)
            .find(|name| is_free(definition, name, amount));
        definition.states[place].name = free.unwrap_or_default();
    }
}

/// Whether `name` means `value` or nothing so far.
fn is_free(definition: &Definition, name: &str, value: Node) -> bool {
    let is_it = |other: &String| other.eq_ignore_ascii_case(name);
    let mut variables = definition.variables.iter();
    let others = definition.covariates.iter().chain(&definition.etas);
    let mut others = others
        .chain(definition.states.iter().map(|state| &state.name))
        .chain(definition.endpoints.iter().map(|endpoint| &endpoint.name));
    !others.any(is_it) && variables.all(|(other, &node)| !is_it(other) || node == value)
}

/// Adds the endpoints, each under the name of the variable or the state that it is, or else like
/// `Y_CMT2`. A logarithm is followed by what it is of, as a clinic would measure that.
pub fn add_endpoints(definition: &mut Definition, endpoints: Vec<Endpoint>, outputs: &[Output]) {
    for (endpoint, output) in endpoints.into_iter().zip(outputs) {
        let is_shared =
            |label: &&String| outputs.iter().all(|other| other.way.labels.contains(label));
        let labels = output
            .way
            .labels
            .iter()
            .filter(|label| !is_shared(label))
            .map(String::as_str);
        let labelled = ["Y"]
            .into_iter()
            .chain(labels)
            .collect::<Vec<_>>()
            .join("_");
        let own = own_name(definition, endpoint.prediction).filter(|_| output.is_measured());
        add(
            definition,
            Endpoint {
                name: own.unwrap_or(labelled),
                ..endpoint
            },
        );
    }
    for place in 0..outputs.len() {
        let Endpoint {
            name,
            antilog,
            error,
            ..
        } = definition.endpoints[place].clone();
        if let (Some(prediction), ErrorModel::Normal { additive, .. }) = (antilog, error) {
            let name = own_name(definition, prediction).unwrap_or(format!("EXP_{name}"));
            add(
                definition,
                Endpoint {
                    name,
                    prediction,
                    error: ErrorModel::LogNormal(additive),
                    antilog: None,
                    exponent: None,
                },
            );
        }
    }
}

fn add(definition: &mut Definition, mut endpoint: Endpoint) {
    let stem = endpoint.name.clone();
    let means_another = |name: &String| {
        definition.endpoints.iter().any(|other| other.name == *name)
            || definition
                .variables
                .get(name)
                .is_some_and(|&node| node != endpoint.prediction)
    };
    let numbered = (2..).map(|number| format!("{stem}_{number}"));
    endpoint.name = [stem.clone()]
        .into_iter()
        .chain(numbered)
        .find(|name| !means_another(name))
        .unwrap_or_default();
    // A chart takes the last name that a value has.
    if !endpoint.is_likelihood() {
        definition.variables.shift_remove(&endpoint.name);
        definition
            .variables
            .insert(endpoint.name.clone(), endpoint.prediction);
    }
    definition.endpoints.push(endpoint);
}

/// That of a variable with this value, or else of such a state, if no output has it yet.
fn own_name(definition: &mut Definition, value: Node) -> Option<String> {
    let state = (0..definition.states.len())
        .find(|&place| definition.graph.symbol(Symbol::State(place)) == value);
    let variables = definition
        .variables
        .iter()
        .filter(|&(_, &node)| node == value)
        .map(|(name, _)| name);
    let says_something = |name: &&String| {
        let stem = name.to_uppercase();
        let stem = stem.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        !GENERIC.contains(&stem)
    };
    // Of `TUMOR_DES` in $DES and `TUMOR` in $ERROR, the second is the one meant for the reader.
    let mut variables: Vec<&String> = variables.collect();
    variables.sort_by_key(|name| name.to_uppercase().ends_with("_DES"));
    let mut names = variables
        .into_iter()
        .chain(state.map(|place| &definition.states[place].name))
        .filter(says_something);
    names
        .find(|&name| {
            definition
                .endpoints
                .iter()
                .all(|endpoint| endpoint.name != *name)
        })
        .cloned()
}
