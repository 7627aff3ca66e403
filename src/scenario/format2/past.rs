//! From a patient's record to what the model takes: a history, covariates and observations.

use indexmap::IndexMap;

use super::names;
use crate::files::InputError;
use crate::model::equations::graph::Formulas;
use crate::model::equations::specification::{Individual, Specification};
use crate::model::{Epoch, GivenDose, History, Inflow, Observation, Trend};
use crate::number::{converted, trimmed, written};
use crate::scenario::record::{DoseEntry, Record, SAME_DAY};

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
        Some(record.now),
    ];
    let start = first_days.into_iter().flatten().fold(0.0, f64::min);
    let epochs = epochs(specification, record, origin)?;
    specification.history = History {
        doses: doses(specification, record, &epochs, origin)?,
        epochs,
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

/// Leaves the typical patient with the last values.
fn epochs(
    specification: &mut Specification,
    record: &Record,
    origin: f64,
) -> Result<Vec<Epoch>, InputError> {
    let known = &specification.definition.covariates;
    let mut in_force: IndexMap<usize, f64> = IndexMap::new();
    let mut changes = Vec::new();
    for entry in &record.covariates {
        let place = place_of(&entry.name, known, "covariate")?;
        if in_force.contains_key(&place) || entry.trend.is_some() {
            changes.push((place, entry));
        }
        in_force.entry(place).or_insert(entry.value);
    }
    let mut trends: Vec<(usize, Trend)> = Vec::new();
    let mut epochs: Vec<Epoch> = Vec::new();
    for (place, entry) in changes {
        let until = entry.day - origin;
        if epochs
            .last()
            .is_none_or(|last| until - last.until > SAME_DAY)
        {
            epochs.push(Epoch {
                until,
                covariates: in_force.clone().into_iter().collect(),
                trends: trends.clone(),
            });
        }
        in_force.insert(place, entry.value);
        trends.retain(|&(other, _)| other != place);
        if let Some(per_day) = entry.trend {
            let since = entry.day * specification.units_per_day;
            let rate = per_day / specification.units_per_day;
            trends.push((place, Trend { since, rate }));
        }
    }
    for (place, value) in in_force {
        specification.typical.covariates[place] = value;
    }
    Ok(epochs)
}

fn place_of(name: &str, known: &[impl AsRef<str>], kind: &str) -> Result<usize, InputError> {
    let place = known
        .iter()
        .position(|candidate| candidate.as_ref() == name);
    place.ok_or_else(|| {
        let fix = names::suggestion(name, known);
        InputError::new(format!(
            "the data's `{name}` is no {kind} of the scenario; {fix}"
        ))
    })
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
    let is_given = |entry: &&DoseEntry| !entry.left_out && entry.amount > 0.0;
    for entry in record.doses.iter().filter(is_given) {
        let drug = place_of(&entry.drug, &drugs, "drug")?;
        let day = entry.day - origin;
        let mut patient = patient_on(day, &specification.typical, epochs);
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
        });
    }
    Ok(doses)
}

fn patient_on(day: f64, latest: &Individual, epochs: &[Epoch]) -> Individual {
    let epoch = epochs.partition_point(|epoch| epoch.until <= day + SAME_DAY);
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
            endpoint: place_of(&entry.output, &outputs, "output")?,
            value: entry.value,
            censoring: entry.censored,
            truncation: entry.limit,
            follows_dose: entry.follows_dose,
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
        if record.covariates.iter().all(|entry| entry.name != *name) {
            assumed.push(format!("{name} {}", written(value)));
        }
    }
    (!assumed.is_empty()).then(|| {
        format!(
            "Not in the data, so taken from the scenario: {}.",
            assumed.join(", ")
        )
    })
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
