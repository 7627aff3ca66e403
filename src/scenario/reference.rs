//! Regimens that a scenario lists to compare its front with, such as a standard flat dose.

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::{Dose, Reference, Scenario};
use crate::files::{InputError, Name, document, suggestion};
use crate::model::Infusion;

#[derive(Deserialize)]
struct Fields {
    name: Name,
    doses: Option<Vec<Dose>>,
    amount: Option<Amount>,
    days: Option<Vec<u32>>,
    set: Option<Map<String, Value>>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Amount {
    OfTheOnlyDrug(f64),
    ByDrug(IndexMap<String, f64>),
}

/// Those that the scenario's tree lists.
pub fn read(scenario: &Scenario) -> Result<Vec<Reference>, InputError> {
    let listed = scenario.tree()["references"].as_array();
    let mut references = Vec::new();
    for (index, tree) in listed.into_iter().flatten().enumerate() {
        let reference = document::typed(tree)
            .and_then(|fields| checked(fields, &references, scenario))
            .map_err(|error| error.under(&format!("references[{index}]")))?;
        references.push(reference);
    }
    Ok(references)
}

fn checked(
    fields: Fields,
    earlier: &[Reference],
    scenario: &Scenario,
) -> Result<Reference, InputError> {
    let name = fields.name;
    if earlier.iter().any(|other| other.name.is(name.raw())) {
        let problem = format!("`{name}` is repeated; give each reference a name of its own");
        return Err(InputError::at("name", problem));
    }
    if let Some(set) = &fields.set {
        if fields.doses.is_some() || fields.amount.is_some() || fields.days.is_some() {
            let problem =
                "makes it the scenario's protocol, so remove `doses`, `amount` and `days`";
            return Err(InputError::at("set", problem));
        }
        let protocol = scenario
            .prescribe_named(set)
            .map_err(|error| error.under("set"))?;
        return Ok(Reference {
            name,
            doses: Vec::new(),
            protocol: Some(protocol),
        });
    }
    if scenario.protocol().is_some() && fields.doses.is_none() && fields.days.is_none() {
        let problem = "needs `set = { ... }` with a value for each choice; or, for fixed doses, an `amount` and its `days`";
        return Err(InputError::new(problem));
    }
    let doses = match (fields.doses, fields.amount, fields.days) {
        (Some(doses), None, None) => scenario.checked_doses(&remaining(doses, scenario))?,
        (None, Some(amount), days) => flat(amount, days.as_deref(), scenario)?,
        (Some(_), ..) => {
            let problem = "says it all, so remove `amount` and `days`; or else remove `doses`";
            return Err(InputError::at("doses", problem));
        }
        (None, None, _) => {
            let problem = "needs an `amount` for every dose, or `doses = [{ drug, day, amount }]`";
            return Err(InputError::new(problem));
        }
    };
    Ok(Reference {
        name,
        doses,
        protocol: None,
    })
}

/// The same amount each time, on `days` or else on each drug's own.
fn flat(
    amount: Amount,
    days: Option<&[u32]>,
    scenario: &Scenario,
) -> Result<Vec<Infusion>, InputError> {
    let last_day = scenario.treatment().last_day;
    let is_too_late = |day: &&u32| **day > last_day && scenario.data.is_none();
    if let Some(day) = days.into_iter().flatten().find(is_too_late) {
        let problem = format!("day {day} is after the last day; days must be from 0 to {last_day}");
        return Err(InputError::at("days", problem));
    }
    let drugs = scenario.drugs();
    let names: Vec<&str> = drugs.iter().map(|drug| drug.name.raw()).collect();
    let amounts = match amount {
        Amount::ByDrug(amounts) if !amounts.is_empty() => amounts,
        Amount::OfTheOnlyDrug(amount) if names.len() == 1 => {
            IndexMap::from([(names[0].to_owned(), amount)])
        }
        _ => {
            let pairs: Vec<String> = names.iter().map(|name| format!("{name} = ...")).collect();
            let problem = format!("must name its drugs: {{ {} }}", pairs.join(", "));
            return Err(InputError::at("amount", problem));
        }
    };
    let mut doses = Vec::new();
    for (name, amount) in amounts {
        let Some(drug) = scenario.drug_index(&name) else {
            let problem = format!("is not in the scenario; {}", suggestion(&name, &names));
            return Err(InputError::at(format!("amount.{name}"), problem));
        };
        let on = |days: &[u32]| -> Vec<Dose> {
            let dose = |&day: &u32| Dose::new(&name, day, amount);
            days.iter().map(dose).collect()
        };
        match days {
            Some(days) => doses.extend(remaining(on(days), scenario)),
            None => doses.extend(on(&drugs[drug].days)),
        }
    }
    // The error's own field is in a list that the file does not have.
    let error_here = |error: InputError| InputError::new(error.problem());
    scenario.checked_doses(&doses).map_err(error_here)
}

/// For a real patient: those that can still be given, moved as their drug's days are.
fn remaining(doses: Vec<Dose>, scenario: &Scenario) -> Vec<Dose> {
    let Some(data) = &scenario.data else {
        return doses;
    };
    let moved = |mut dose: Dose| {
        // An unknown drug is refused with the other mistakes.
        let Some(drug) = scenario.drug_index(&dose.drug) else {
            return Some(dose);
        };
        dose.day = data.calendar.moves[drug].apply(dose.day)?;
        let possible = scenario.drugs()[drug].first_day..=scenario.treatment().last_day;
        possible.contains(&dose.day).then_some(dose)
    };
    doses.into_iter().filter_map(moved).collect()
}
