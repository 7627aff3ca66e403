//! Filling in what a scenario leaves out.

use std::path::Path;

use serde_json::Value;

use super::migrate::{self, name};
use crate::files::{InputError, Name, Notes, document, suggestion};

const FORMAT_1: &str = include_str!("defaults-1.toml");
const FORMAT_2: &str = include_str!("defaults-2.toml");
/// The share of the posterior in which the limits must hold, where a scenario has data and no
/// `safety`.
pub const SAFETY_WITH_DATA: f64 = 0.9;
/// Of format 1.
const MAX_DRUGS: usize = 3;

/// The scenario that a file means when it names none.
pub fn scenario() -> Value {
    let mut tree = frozen();
    if let Some(table) = tree.as_object_mut() {
        table.remove("cohort");
    }
    tree
}

/// The cohort that a scenario of format 1 means when it names none.
pub fn cohort() -> Value {
    frozen()["cohort"].take()
}

fn frozen() -> Value {
    document::from_toml(FORMAT_1).expect("the frozen defaults are valid")
}

/// The cohort that a scenario of format 2 means when it names none.
pub fn cohort_2() -> Value {
    frozen_2()["cohort"].take()
}

fn frozen_2() -> Value {
    document::from_toml(FORMAT_2).expect("the frozen defaults are valid")
}

/// Completes a tree of format 2 whose values have passed the schema.
pub fn complete_2(tree: &mut Value) {
    let mut default = frozen_2();
    if let Some(table) = default.as_object_mut().filter(|_| tree["cohort"].is_null()) {
        table.remove("cohort");
    }
    let model = Path::new(tree["model"].as_str().unwrap_or_default());
    if let Some(stem) = model.file_stem() {
        default["name"] = stem.to_string_lossy().into();
    }
    fill(tree, &default);
}

/// Completes a tree of format 1 whose values have passed the schema.
///
/// If its drugs amend the default ones, they are to be taken in the default order, which is
/// returned. The tree keeps the order in which they were written, since errors name places by it.
pub fn complete(tree: &mut Value, notes: &mut Notes) -> Result<Vec<Name>, InputError> {
    let mut default = scenario();
    default["name"] = "Variation on the default scenario".into();

    let mut order = Vec::new();
    let known = default["drugs"].as_array().map_or(&[][..], Vec::as_slice);
    if let Some(drugs) = tree.get_mut("drugs").and_then(Value::as_array_mut) {
        let written = drugs.len();
        if complete_drugs(drugs, known)? {
            add_default_drugs(drugs, known, notes)?;
            order = known.iter().map(name).collect();
            if drugs.len() == written {
                migrate::keep_written_order(tree, &order);
            }
        }
    }
    fill(tree, &default);
    if let Some(stated) = tree.get_mut("cohort") {
        fill(stated, &cohort());
    }
    Ok(order)
}

/// Completes each drug from the default one of its name, and returns whether any needed that.
fn complete_drugs(drugs: &mut [Value], known: &[Value]) -> Result<bool, InputError> {
    let mut amends = false;
    for (index, drug) in drugs.iter_mut().enumerate() {
        let field = format!("drugs[{index}]");
        if drug.get("name").is_none() {
            return Err(InputError::at(
                field,
                "has no `name`; say which drug this is",
            ));
        }
        let missing = missing_keys(drug, &known[0]);
        if missing.is_empty() {
            continue;
        }
        let Some(default) = known
            .iter()
            .find(|default| name(default).is(name(drug).raw()))
        else {
            let names: Vec<String> = known
                .iter()
                .map(|default| name(default).to_string())
                .collect();
            let problem = format!(
                "`{}` is a new drug, so it needs {}. To amend a default drug instead: {}",
                name(drug),
                missing.join(", "),
                suggestion(name(drug).raw(), &names)
            );
            return Err(InputError::at(format!("{field}.name"), problem));
        };
        fill(drug, default);
        amends = true;
    }
    Ok(amends)
}

/// A list that amends one default drug amends the default list, so the others stay.
fn add_default_drugs(
    drugs: &mut Vec<Value>,
    known: &[Value],
    notes: &mut Notes,
) -> Result<(), InputError> {
    for default in known {
        let name_of_default = name(default);
        if drugs
            .iter()
            .any(|drug| name(drug).is(name_of_default.raw()))
        {
            continue;
        }
        notes.push(format!(
            "{name_of_default} stays from the default scenario; \
             to leave it out, give every key of the other drugs"
        ));
        drugs.push(default.clone());
    }
    if drugs.len() > MAX_DRUGS {
        let problem = "with the default drugs that it amends, the list has more than 3; \
                       give every key of each drug";
        return Err(InputError::at("drugs", problem));
    }
    Ok(())
}

fn missing_keys(tree: &Value, default: &Value) -> Vec<String> {
    let mut missing = Vec::new();
    for (key, default) in default.as_object().into_iter().flatten() {
        match tree.get(key) {
            None => missing.push(key.clone()),
            Some(given) => {
                let inner = missing_keys(given, default);
                missing.extend(inner.iter().map(|inner| format!("{key}.{inner}")));
            }
        }
    }
    missing
}

fn fill(tree: &mut Value, default: &Value) {
    if let (Some(table), Some(defaults)) = (tree.as_object_mut(), default.as_object()) {
        for (key, default) in defaults {
            let value = table.entry(key).or_insert_with(|| default.clone());
            fill(value, default);
        }
    }
}
