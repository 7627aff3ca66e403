//! Which of a scenario's drugs a row of a table gives, by its `drug`, its `CMT`, or both.

use super::csv::inert;
use crate::files::events::{Compartment, Dose, Infusion};
use crate::files::{InputError, Notes, suggestion};
use crate::model::Drug;
use crate::model::equations::specification::Specification;

/// The drug's place among the scenario's.
pub fn drug_of(dose: &Dose, drugs: &[Drug]) -> Result<usize, InputError> {
    let written = dose.drug.as_deref().map(|name| restored(name, drugs));
    let Some(compartment) = &dose.compartment else {
        return match written {
            Some(name) => named(name, drugs),
            None if drugs.len() == 1 || drugs.first().is_some_and(Drug::is_of_any_dose) => Ok(0),
            None => Err(InputError::new(format!(
                "does not say which drug is given; name it under `drug`, or give its CMT: {}",
                compartments(drugs)
            ))),
        };
    };
    let candidates = drugs_in(compartment, drugs)?;
    let names = || {
        let names = candidates.iter().map(|&drug| drugs[drug].name.to_string());
        names.collect::<Vec<_>>().join(" or ")
    };
    let problem = match (written, candidates.as_slice()) {
        (None, &[only]) => return Ok(only),
        (None, _) => format!("means {}; add a `drug` column that says which", names()),
        (Some(name), _) => match candidates.iter().find(|&&drug| drugs[drug].name.is(name)) {
            Some(&drug) => return Ok(drug),
            None => format!(
                "means {}, but the row's drug is `{name}`; correct one, or remove its column",
                names()
            ),
        },
    };
    Err(InputError::at("cmt", problem))
}

fn named(name: &str, drugs: &[Drug]) -> Result<usize, InputError> {
    Drug::place_of(drugs, name).ok_or_else(|| {
        let names: Vec<&str> = drugs.iter().map(|drug| drug.name.raw()).collect();
        let fix = suggestion(name, &names);
        InputError::at("drug", format!("`{name}` is not in the scenario; {fix}"))
    })
}

/// A name as the scenario has it, if it was made safe for spreadsheets on its way out.
fn restored<'a>(written: &'a str, drugs: &'a [Drug]) -> &'a str {
    let mut names = drugs.iter().map(|drug| &drug.name);
    let name = names.find(|name| inert(&name.to_string()).trim() == written);
    name.map_or(written, |name| name.raw())
}

/// At least one. A name is a compartment's, or else a drug's.
fn drugs_in(compartment: &Compartment, drugs: &[Drug]) -> Result<Vec<usize>, InputError> {
    let goes_there = |drug: &Drug| match compartment {
        Compartment::Number(number) => drug.compartment == *number,
        Compartment::Name(name) => compartment_name(drug) == name,
    };
    let found: Vec<usize> = (0..drugs.len())
        .filter(|&drug| goes_there(&drugs[drug]))
        .collect();
    if !found.is_empty() {
        return Ok(found);
    }
    let problem = match compartment {
        Compartment::Number(number) => {
            let known = compartments(drugs);
            format!("is {number}, which no drug goes into; {known}")
        }
        Compartment::Name(name) => {
            if let Some(drug) = Drug::place_of(drugs, restored(name, drugs)) {
                return Ok(vec![drug]);
            }
            let mut names: Vec<&str> = drugs.iter().map(compartment_name).collect();
            names.dedup();
            let fix = suggestion(name, &names);
            if drugs.iter().any(|drug| drug.compartment_name.is_some()) {
                format!("`{name}` is no compartment that a drug goes into; {fix}")
            } else {
                format!("`{name}` is no drug of the scenario; {fix}")
            }
        }
    };
    Err(InputError::at("cmt", problem))
}

fn compartment_name(drug: &Drug) -> &str {
    drug.compartment_name.as_deref().unwrap_or(drug.name.raw())
}

/// Notes where rxode2 would read an event table's doses otherwise, for lack of a column.
pub fn note_other_readings(doses: &[Dose], specification: &Specification, notes: &mut Notes) {
    let drugs = &specification.drugs;
    for (place, drug) in drugs.iter().enumerate() {
        let Some(state) = specification.dosed_state(place) else {
            continue;
        };
        let mut of_drug = doses
            .iter()
            .filter(|dose| drug_of(dose, drugs).is_ok_and(|given| given == place));
        if drug.compartment != 1 && of_drug.clone().any(|dose| dose.compartment.is_none()) {
            notes.push(format!(
                "with no CMT, {} goes into {}, as the scenario says; rxode2 would take compartment 1",
                drug.name, state.name
            ));
        }
        if drug.modelled_rate.is_some() && of_drug.any(|dose| dose.infusion == Infusion::Unstated) {
            notes.push(format!(
                "with no RATE, {} is infused as the model's dur() or rate() says; rxode2 would give a bolus",
                drug.name
            ));
        }
    }
}

/// `1 is cisplatin, 2 is docetaxel`.
pub fn compartments(drugs: &[Drug]) -> String {
    let mut pairs = Vec::new();
    for drug in drugs {
        if let Some(covariate) = &drug.sets {
            pairs.push(format!("{} sets {covariate}", drug.name));
            continue;
        }
        let mut pair = format!("{} is {}", drug.compartment, drug.name);
        if let Some(name) = &drug.compartment_name {
            pair = format!("{pair} into {name}");
        }
        pairs.push(pair);
    }
    pairs.join(", ")
}
