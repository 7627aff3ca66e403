//! A scenario's drugs, and the way of each into the model.

use super::fields::{self, Compartment, Formula};
use super::names;
use crate::files::list::listed;
use crate::files::{InputError, Notes};
use crate::model::equations::definition::State;
use crate::model::equations::graph::Node;
use crate::model::equations::language;
use crate::model::equations::specification::{Route, Specification};
use crate::model::{DoseRange, Drug, Repeat, Treatment};
use crate::number::written;
use crate::scenario::keys::AMOUNT;

/// The `RATE` by which an event table leaves an infusion's rate, or its duration, to the model.
const MODELLED_RATE: i8 = -1;
const MODELLED_DURATION: i8 = -2;

pub fn add(
    drugs: &[fields::Drug],
    specification: &mut Specification,
    notes: &mut Notes,
) -> Result<(), InputError> {
    for (index, drug) in drugs.iter().enumerate() {
        add_one(drug, specification, notes)
            .map_err(|error| error.under(&format!("drugs[{index}]")))?;
    }
    Ok(())
}

fn add_one(
    stated: &fields::Drug,
    specification: &mut Specification,
    notes: &mut Notes,
) -> Result<(), InputError> {
    let states = &specification.definition.states;
    let place = stated
        .sets
        .is_none()
        .then(|| state_of(stated, states))
        .transpose()
        .map_err(|problem| InputError::at("compartment", problem))?;
    let per = stated
        .per
        .as_ref()
        .map(|formula| per(&formula.text(), specification))
        .transpose()?;
    let graph = &specification.definition.graph;
    let state = place.map(|place| &specification.definition.states[place]);
    let drug = Drug {
        name: stated.name.clone(),
        unit: stated.unit.clone(),
        compartment: place.map_or(0, |place| place as u32 + 1),
        compartment_name: state
            .map(|state| state.name.clone())
            .filter(|name| name != stated.name.raw()),
        sets: stated.sets.clone(),
        amount_per_dose: per.map_or(1.0, |per| specification.typical.evaluate(graph, per)),
        infusion_hours: stated
            .for_days
            .map(|days| 24.0 * days)
            .or(stated.infusion_hours)
            .unwrap_or(0.0),
        modelled_rate: state.map_or(Ok(None), |state| modelled_rate(stated, state, notes))?,
        repeat: repeat(stated),
        has_chosen_times: false,
        dose: range(&stated.dose).map_err(|error| error.under("dose"))?,
        days: stated.days.clone(),
        skippable: stated.skippable,
        window: stated.window,
        first_day: 0,
        min_gap: stated.min_gap.unwrap_or(1),
        max_total: stated.max_total,
        price: stated.price,
    };
    note_late_repeats(&drug, specification.treatment, notes);
    specification.drugs.push(drug);
    specification.routes.push(Route { state: place, per });
    Ok(())
}

fn range(stated: &fields::Dose) -> Result<DoseRange, InputError> {
    let mut values = stated.values.clone();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let (min, max) = match (stated.min, stated.max, values.first().zip(values.last())) {
        (Some(min), Some(max), None) => (min, max),
        (None, None, Some((&least, &most))) if stated.step.is_none() => (least, most),
        (.., Some(_)) => {
            return Err(InputError::at(
                "values",
                "take the place of min, max and step; remove those, or these",
            ));
        }
        (min, ..) => {
            let problem = format!(
                "is missing; it must be {}. Or list the doses, like {{ values = [50, 75, 100] }}",
                AMOUNT.allowed()
            );
            return Err(InputError::at(
                if min.is_none() { "min" } else { "max" },
                problem,
            ));
        }
    };
    Ok(DoseRange {
        min,
        max,
        step: stated.step,
        values,
    })
}

/// A protocol sets the times where they are a formula.
fn repeat(drug: &fields::Drug) -> Repeat {
    let Some(repeat) = &drug.repeat else {
        return Repeat::ONCE;
    };
    Repeat {
        every_hours: repeat.every_hours,
        times: match &repeat.times {
            Formula::Number(times) => times.as_u64().unwrap_or(1) as u32,
            Formula::Text(_) => 1,
        },
    }
}

/// The place of the state that gets the drug, or what is wrong.
fn state_of(drug: &fields::Drug, states: &[State]) -> Result<usize, String> {
    let names: Vec<&str> = states.iter().map(|state| state.name.as_str()).collect();
    let place_of = |wanted: &str| names.iter().position(|&name| name == wanted.trim());
    if names.is_empty() {
        return Err("the model has no state that could get a dose; add a d/dt(), or let the drug set a covariate with `sets`".to_owned());
    }
    match &drug.compartment {
        Some(Compartment::Number(number)) if *number <= names.len() => Ok(number - 1),
        Some(Compartment::Number(number)) => Err(format!(
            "is {number}; it must be from 1 to {}, or a name: {}",
            names.len(),
            listed(&names)
        )),
        Some(Compartment::Name(name)) => place_of(name).ok_or_else(|| {
            let fix = names::suggestion(name, &names);
            format!("`{name}` is no state of the model; {fix}")
        }),
        None if names.len() == 1 => Ok(0),
        None => place_of(drug.name.raw()).ok_or_else(|| {
            let choices = names.join(", ");
            format!("is missing; say which state gets {}: {choices}", drug.name)
        }),
    }
}

fn per(text: &str, specification: &mut Specification) -> Result<Node, InputError> {
    if let Some(name) = language::unknown_names(&specification.definition, text).first() {
        let definition = &specification.definition;
        let known: Vec<&String> = definition
            .covariates
            .iter()
            .chain(definition.names_set())
            .collect();
        let slip = names::misspelt(name, &known)
            .map(|near| format!("did you mean `{near}`? If not, "))
            .unwrap_or_default();
        return Err(InputError::at(
            "per",
            format!("the model has no `{name}`; {slip}give its value under [patient]"),
        ));
    }
    let node = language::variable(&mut specification.definition, text)
        .map_err(|error| error.in_formula(text, "per"))?;
    let graph = &specification.definition.graph;
    if !graph.is_of_patient(node) {
        let problem = format!(
            "`{text}` changes with time; it must follow from the patient's covariates and \
             parameters alone"
        );
        return Err(InputError::at("per", problem));
    }
    let value = specification.typical.evaluate(graph, node);
    if !(value.is_finite() && value > 0.0) {
        let value = written(value);
        let problem = format!("`{text}` is {value} in this patient; it must be above 0");
        return Err(InputError::at("per", problem));
    }
    Ok(node)
}

/// The model sets the infusion if it can, unless the scenario does.
fn modelled_rate(
    drug: &fields::Drug,
    state: &State,
    notes: &mut Notes,
) -> Result<Option<i8>, InputError> {
    let name = &state.name;
    let (function, code) = match (state.duration, state.rate) {
        (None, None) => return Ok(None),
        (Some(_), Some(_)) if drug.infusion_hours.is_none() => {
            let problem = format!(
                "is missing, and the model has both dur({name}) and rate({name}); state it, or \
                 remove one of those"
            );
            return Err(InputError::at("infusion_hours", problem));
        }
        (Some(_), _) => ("dur", MODELLED_DURATION),
        (None, Some(_)) => ("rate", MODELLED_RATE),
    };
    if drug.infusion_hours.is_none() {
        return Ok(Some(code));
    }
    notes.push(format!(
        "{} has infusion_hours, so the model's {function}({name}) is not used",
        drug.name
    ));
    Ok(None)
}

fn note_late_repeats(drug: &Drug, treatment: Treatment, notes: &mut Notes) {
    let last_dose = drug.days.iter().copied().max().unwrap_or(0);
    let last_repeat = f64::from(last_dose) + drug.repeat.span();
    if last_dose <= treatment.last_day && last_repeat >= treatment.end() {
        notes.push(format!(
            "{} is repeated until day {}, after treatment.last_day; outcomes are read before \
             that, but its total counts every repeat",
            drug.name,
            last_repeat.floor()
        ));
    }
}
