//! What the user decided about a saved run: its restriction, pins, selection and edit.

use serde::Deserialize;
use serde_json::Value;

use super::read_regimen::{members, optional_member};
use crate::files::{InputError, document};
use crate::planning::decisions::{Decisions, MAX_PINS, Pin, SavedPoint};
use crate::planning::{Pick, Restriction};
use crate::scenario::Scenario;

/// The keys that need no simulation.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Facts {
    restriction: Restriction,
    own_limits: Option<Restriction>,
    pins: Vec<PinFacts>,
    pick: Option<Pick>,
    selected: Option<usize>,
    ghost: Option<Vec<SavedPoint>>,
}

#[derive(Deserialize)]
struct PinFacts {
    letter: char,
    edited: bool,
}

/// Gives the keys of a table of figures the scenario's letter case, which an edit may have lost.
pub fn respell<T, V>(figures: &mut T, scenario: &Scenario)
where
    T: Default + IntoIterator<Item = (String, V)> + Extend<(String, V)>,
{
    for (key, value) in std::mem::take(figures) {
        let id = scenario.description().figure_id(&key);
        let key = id.map_or(key, |id| scenario.figure(id).key.clone());
        figures.extend([(key, value)]);
    }
}

pub fn decisions(tree: &Value, scenario: &Scenario) -> Result<Decisions, InputError> {
    if tree.is_null() {
        return Ok(Decisions::default());
    }
    let mut tree = tree.clone();
    for pointer in ["/restriction/worst", "/own_limits/worst"] {
        if let Some(Value::Object(worst)) = tree.pointer_mut(pointer) {
            respell(worst, scenario);
        }
    }
    let tree = &tree;
    let mut facts: Facts = document::typed(tree)?;
    for point in facts.ghost.iter_mut().flatten() {
        respell(point, scenario);
    }
    let are_lettered = facts.pins.iter().all(|pin| pin.letter.is_ascii_uppercase());
    if facts.pins.len() > MAX_PINS || !are_lettered {
        let problem = format!("must be at most {MAX_PINS}, each with a letter from A to Z");
        return Err(InputError::at("pins", problem));
    }
    if let Some(key) = facts.restriction.unknown_key(scenario) {
        let problem = format!("`{key}` is no figure of the scenario; correct or remove it");
        return Err(InputError::at("restriction.worst", problem));
    }
    let mut pins = Vec::new();
    for (pin, member) in facts.pins.iter().zip(members(tree, "pins", scenario)?) {
        pins.push(Pin {
            letter: pin.letter,
            edited: pin.edited,
            regimen: member.regimen,
        });
    }
    Ok(Decisions {
        restriction: facts.restriction.for_scenario(scenario),
        own_limits: facts.own_limits.map(|limits| limits.for_scenario(scenario)),
        pins,
        pick: facts.pick,
        selected: facts.selected,
        edit: optional_member(tree, "edit", scenario)?,
        ghost: facts.ghost.unwrap_or_default(),
    })
}
