//! From a patient's record to what the model takes: a history, covariates and observations.

use super::{epochs, names};
use crate::files::InputError;
use crate::model::equations::graph::Formulas;
use crate::model::equations::specification::{Individual, Specification};
use crate::model::{Epoch, GivenDose, History, Inflow, Observation, Reset, Turn};
use crate::number::{converted, trimmed, written};
use crate::scenario::record::{DoseEntry, Record, ResetEntry, SAME_DAY};

/// Gives the specification's patient the record's history and latest covariates. The scenario's
/// day 0 is the record's day `origin`.
pub fn add(
    specification: &mut Specification,
    record: &Record,
    origin: f64,
) -> Result<(), InputError> {
    let first_days = [
        record.doses.first().map(|first| first.day),
        record.observations.first().map(|first| first.day),
        record.covariates.first().map(|first| first.day),
        record.resets.first().map(|first| first.day),
        Some(record.now),
    ];
    let start = first_days.into_iter().flatten().fold(0.0, f64::min);
    let reset = |entry: &ResetEntry| Reset {
        day: entry.day - origin,
        turn: entry.turn,
        clock_start: entry.clock_start * specification.units_per_day,
    };
    let resets: Vec<Reset> = record.resets.iter().map(reset).collect();
    let epochs = epochs::of(specification, record, origin)?;
    specification.history = History {
        doses: doses(specification, record, &epochs, origin)?,
        epochs,
        resets,
        start: start - origin,
        now: (record.now - origin).max(0.0),
        origin,
        is_of_real_patient: true,
        is_counted: true,
        barred_before: 0,
    };
    let graph = &specification.definition.graph;
    for (drug, route) in specification.drugs.iter_mut().zip(&specification.routes) {
        if let Some(per) = route.per {
            drug.amount_per_dose = specification.typical.evaluate(graph, per);
        }
    }
    Ok(())
}

fn doses(
    specification: &Specification,
    record: &Record,
    epochs: &[Epoch],
    origin: f64,
) -> Result<Vec<GivenDose>, InputError> {
    let graph = &specification.definition.graph;
    let routes = specification.routes.iter();
    let pers: Vec<_> = routes
        .map(|route| Some(Formulas::new(graph, &[route.per?])))
        .collect();
    let drugs: Vec<&str> = specification
        .drugs
        .iter()
        .map(|drug| drug.name.raw())
        .collect();

    let mut doses = Vec::new();
    let is_given = |entry: &&DoseEntry| {
        !entry.left_out && (entry.amount > 0.0 || entry.is_constant_infusion())
    };
    for entry in record.doses.iter().filter(is_given) {
        let drug = names::place_in_data(&entry.drug, &drugs, "drug")?;
        let day = entry.day - origin;
        let mut patient = patient_on(day, entry.turn, &specification.typical, epochs);
        for &(place, trend) in &patient.trends {
            let elapsed = entry.day * specification.units_per_day - trend.since;
            patient.covariates[place] += trend.rate * elapsed;
        }
        let per = pers[drug].as_ref().map_or(1.0, |per| {
            per.evaluate(|symbol| patient.value_of(symbol))[0]
        });
        if !(per.is_finite() && per > 0.0) {
            return Err(InputError::new(format!(
                "on the data's line {}, the `per` of {} is {}; check the covariates, since it must \
                 be above 0",
                entry.line,
                entry.drug,
                written(per)
            )));
        }
        let [amount, model_amount] = if entry.in_model_unit {
            [converted(entry.amount, per.recip()), entry.amount]
        } else {
            [entry.amount, converted(entry.amount, per)]
        };
        doses.push(GivenDose {
            drug,
            day,
            amount,
            model_amount,
            inflow: inflow(entry),
            turn: entry.turn,
            steady_state: entry.steady_state,
            continues: entry.continues,
        });
    }
    Ok(doses)
}

fn patient_on(day: f64, turn: Turn, latest: &Individual, epochs: &[Epoch]) -> Individual {
    let is_over = |epoch: &Epoch| {
        epoch.until < day - SAME_DAY || (epoch.until <= day + SAME_DAY && epoch.turn <= turn)
    };
    let epoch = epochs.partition_point(is_over);
    match epochs.get(epoch) {
        Some(epoch) => latest.during(epoch),
        None => latest.clone(),
    }
}

fn inflow(entry: &DoseEntry) -> Inflow {
    match (entry.duration, entry.rate) {
        (Some(duration), _) => Inflow::Duration(duration),
        (None, None) => Inflow::Usual,
        (None, Some(0.0)) => Inflow::Duration(0.0),
        (None, Some(-1.0)) => Inflow::ModelledRate,
        (None, Some(-2.0)) => Inflow::ModelledDuration,
        (None, Some(rate)) => Inflow::Rate(rate),
    }
}

/// Those after the record's `now` are not used.
pub fn observations(
    specification: &Specification,
    record: &Record,
) -> Result<Vec<Observation>, InputError> {
    let endpoints = specification.definition.endpoints.iter();
    let outputs: Vec<&str> = endpoints.map(|endpoint| endpoint.name.as_str()).collect();
    let mut observations = Vec::new();
    for entry in &record.observations {
        observations.push(Observation {
            day: entry.day - specification.history.origin,
            endpoint: names::place_in_data(&entry.output, &outputs, "output")?,
            value: entry.value,
            censoring: entry.censored,
            truncation: entry.limit,
            turn: entry.turn + Turn::from(entry.follows_dose),
            is_used: !entry.left_out && entry.day <= record.now + SAME_DAY,
            line: entry.line,
        });
    }
    Ok(observations)
}

/// A warning that names the covariates for which the record has no value.
pub fn assumed_covariates(specification: &Specification, record: &Record) -> Option<String> {
    let names = &specification.definition.covariates;
    let mut assumed = Vec::new();
    for (name, &value) in names.iter().zip(&specification.typical.covariates) {
        if !record.has_covariate(name) {
            assumed.push(format!(
                "{name} {}",
                specification.definition.typed(name, value)
            ));
        }
    }
    (!assumed.is_empty()).then(|| {
        format!(
            "Not in the data, so taken from the scenario: {}.",
            assumed.join(", ")
        )
    })
}

/// A warning for each covariate that the model would take from a first measurement, if it is assumed.
pub fn assumed_baselines(specification: &Specification, record: &Record) -> Vec<String> {
    let data_set = specification.definition.data_set.iter();
    let mut names: Vec<&String> = data_set
        .flat_map(|data_set| &data_set.baselines)
        .map(|(name, _)| name)
        .collect();
    names.retain(|&name| !record.has_covariate(name));
    let warning = |name| {
        format!(
            "The model takes {name} for this patient's first measurement, but it has the scenario's value. Give the patient's own in a column {name}."
        )
    };
    names.into_iter().map(warning).collect()
}

/// A warning for each drug of which a given dose is above the scenario's largest.
pub fn large_doses(specification: &Specification) -> Vec<String> {
    const ROUNDING: f64 = 1e-3;
    let mut warnings = Vec::new();
    for (place, drug) in specification.drugs.iter().enumerate() {
        let is_large = |dose: &&GivenDose| {
            dose.drug == place && dose.amount > drug.dose.max * (1.0 + ROUNDING)
        };
        if let Some(dose) = specification.history.doses.iter().find(is_large) {
            let amount = format!("{} {}", trimmed(dose.amount, 4), drug.unit);
            warnings.push(format!(
                "The {} of {} on day {} is above the scenario's dose.max of {}. Check it, and its unit.",
                amount.trim_end(),
                drug.name,
                trimmed(dose.day, 4),
                written(drug.dose.max)
            ));
        }
    }
    warnings
}

/// What a plan cannot know of the past, since the record leaves it out.
pub fn gaps(record: &Record) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(dose) = record
        .doses
        .iter()
        .find(|dose| dose.steady_state.is_some() && !dose.left_out)
    {
        warnings.push(format!("The dose on line {} is at steady state. The doses that led to it count in no total, and fill \
             no cycle of the calendar.", dose.line));
    }
    let is_after_dose =
        |reset: &&ResetEntry| record.doses.iter().any(|dose| dose.line < reset.line);
    if let Some(reset) = record.resets.iter().rfind(is_after_dose) {
        warnings.push(format!("Line {} resets the model, so the plan knows no effect of the doses before it, although they \
             count in the calendar. --from-now starts the schedule afresh.", reset.line));
    }
    warnings
}
