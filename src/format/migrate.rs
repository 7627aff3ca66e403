//! From what earlier releases wrote to what the readers expect.
//!
//! Each step leaves a current file as it is.

use serde_json::Value;

use crate::files::Name;

/// Brings the tree of a saved run up to date.
pub fn run(tree: &mut Value) {
    // The first release let a run leave out its budget.
    if tree.get("budget").is_none_or(Value::is_null)
        && let Some(evaluations) = tree.get("evaluations").cloned()
    {
        tree["budget"] = evaluations;
    }
    // It gave a restriction's totals by position, in the order of the scenario's drugs.
    let drugs = tree
        .pointer("/scenario/drugs")
        .and_then(Value::as_array)
        .map(|drugs| names(drugs));
    let restriction = tree
        .pointer_mut("/decisions/restriction")
        .and_then(Value::as_object_mut);
    if let (Some(drugs), Some(restriction)) = (drugs, restriction) {
        restriction.entry("drugs").or_insert(drugs);
    }
}

/// Before a scenario's drugs are put in `order`, ties to their names what was written by their
/// position: compartment numbers, and the factors of listed patients.
pub(super) fn keep_written_order(tree: &mut Value, order: &[Name]) {
    let Some(drugs) = tree["drugs"].as_array_mut() else {
        return;
    };
    let stays = drugs
        .iter()
        .zip(order)
        .all(|(drug, expected)| name(drug).is(expected.raw()));
    if stays {
        return;
    }
    if drugs.iter().all(|drug| drug.get("compartment").is_none()) {
        for (index, drug) in drugs.iter_mut().enumerate() {
            drug["compartment"] = (index + 1).into();
        }
    }
    let written = names(drugs);
    if let Some(cohort) = tree.get_mut("cohort").and_then(Value::as_object_mut) {
        cohort.entry("drugs").or_insert(written);
    }
}

/// Of a drug's table.
pub(super) fn name(drug: &Value) -> Name {
    Name::from(drug["name"].as_str().unwrap_or_default())
}

fn names(drugs: &[Value]) -> Value {
    drugs.iter().map(|drug| drug["name"].clone()).collect()
}
