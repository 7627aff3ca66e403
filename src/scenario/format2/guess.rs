//! What a first scenario for a model is likely to be about, told from the model's names.

use crate::model::equations::definition::{Definition, State};
use crate::model::equations::graph::Node;

/// A name that starts with one of these, in any case, is taken for that. The first fits best.
const TUMOR: [&str; 4] = ["tumor", "tumour", "sld", "lesion"];
const BLOOD: [&str; 7] = ["anc", "neutro", "wbc", "leuko", "platelet", "plt", "circ"];

pub struct Guess<'d> {
    /// Where the drug goes.
    pub state: &'d State,
    pub tumor: Option<&'d str>,
    /// A count of blood cells.
    pub blood: Option<&'d str>,
    /// The first other output, or else what gets the drug.
    pub exposure: &'d str,
}

impl<'d> Guess<'d> {
    /// Nothing if the model has no state.
    pub fn of(definition: &'d Definition) -> Option<Self> {
        let state = dosed_state(&definition.states)?;
        let tumor = named_like(&TUMOR, definition);
        let blood = named_like(&BLOOD, definition);
        let other = outputs(definition).find(|&name| ![tumor, blood].contains(&Some(name)));
        let central = state_named("central", &definition.states).unwrap_or(state);
        Some(Self {
            state,
            tumor,
            blood,
            exposure: other.unwrap_or(&central.name),
        })
    }
}

fn dosed_state(states: &[State]) -> Option<&State> {
    let has_dosing = |state: &&State| {
        let properties = [state.bioavailability, state.lag, state.duration, state.rate];
        properties.iter().any(Option::is_some)
    };
    states
        .iter()
        .find(has_dosing)
        .or_else(|| state_named("depot", states))
        .or_else(|| state_named("central", states))
        .or(states.first())
}

fn state_named<'d>(name: &str, states: &'d [State]) -> Option<&'d State> {
    states
        .iter()
        .find(|state| state.name.eq_ignore_ascii_case(name))
}

fn varies(node: Node, definition: &Definition) -> bool {
    !definition.graph.is_of_patient(node)
}

fn outputs(definition: &Definition) -> impl Iterator<Item = &str> {
    let endpoints = definition.endpoints.iter();
    let varying = endpoints.filter(|endpoint| varies(endpoint.prediction, definition));
    varying.map(|endpoint| endpoint.name.as_str())
}

/// Outputs come before states, and states before other variables, which may be rates.
fn named_like<'d>(beginnings: &[&str], definition: &'d Definition) -> Option<&'d str> {
    let mut names: Vec<&str> = outputs(definition).collect();
    names.extend(definition.states.iter().map(|state| state.name.as_str()));
    let variables = definition.variables.iter();
    let varying = variables.filter(|&(_, &node)| varies(node, definition));
    names.extend(varying.map(|(name, _)| name.as_str()));
    beginnings.iter().find_map(|beginning| {
        let mut names = names.iter().copied();
        names.find(|name| name.to_lowercase().starts_with(beginning))
    })
}

/// Whether a covariate's name is that of a dose or an exposure.
pub fn is_like_a_dose(name: &str) -> bool {
    const WITHIN: [&str; 4] = ["dose", "auc", "expo", "conc"];
    const WHOLE: [&str; 13] = [
        "dos", "cp", "cav", "cavg", "css", "cmin", "cmax", "ctrough", "drug", "amt", "amount",
        "dd", "tdd",
    ];
    let name = name.to_lowercase();
    let mut words = name.split(|c: char| !c.is_alphabetic());
    WITHIN.iter().any(|part| name.contains(part)) || words.any(|word| WHOLE.contains(&word))
}
