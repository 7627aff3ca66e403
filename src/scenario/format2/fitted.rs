//! Fitting a specification to a patient's record, and making that patient the one who is planned
//! for.

use super::calendar::{self, Calendar};
use super::fields::{Data, SavedMode};
use super::{nearest, past};
use crate::files::InputError;
use crate::fitting::{Fit, Known};
use crate::model::equations::Predictor;
use crate::model::equations::specification::Specification;
use crate::number::trimmed;
use crate::scenario::keys::MAX_DAY;
use crate::scenario::{PatientData, Record};

pub fn fit(specification: &Specification, record: &Record, seed: u64) -> Result<Fit, InputError> {
    let mut specification = specification.clone();
    past::add(&mut specification, record, 0.0)?;
    fit_of(specification, record, None, seed)
}

/// Gives the specification its history, its remaining doses and the fitted etas, and `data` the
/// mode to be saved.
pub fn plan(
    specification: &mut Specification,
    data: &mut Data,
    seed: u64,
) -> Result<PatientData, InputError> {
    data.record.tidy();
    let record = &data.record;
    let origin = if data.timing.from_now {
        record.now
    } else {
        0.0
    };
    past::add(specification, record, origin)?;
    specification.history.is_counted = !data.timing.from_now;

    let names = &specification.definition.etas;
    let saved = data.fit.as_ref().and_then(|saved| {
        let etas = names.iter().map(|name| saved.eta.get(name).copied());
        Some(Known {
            etas: etas.collect::<Option<_>>()?,
            objective: saved.objective,
        })
    });
    // Before the schedule changes, so that a delay cannot change the fit.
    let mut fit = fit_of(specification.clone(), record, saved, seed)?.for_planning();
    let mode = SavedMode {
        objective: fit.mode.objective,
        eta: names
            .iter()
            .cloned()
            .zip(fit.mode.etas.iter().copied())
            .collect(),
    };
    data.fit = Some(mode);
    specification.typical.etas.clone_from(&fit.mode.etas);
    let calendar = keep_remaining(specification, data)?;
    fit.warnings.extend(calendar.warnings.iter().cloned());
    Ok(PatientData {
        record: record.clone(),
        timing: data.timing,
        fit,
        calendar,
    })
}

fn keep_remaining(specification: &mut Specification, data: &Data) -> Result<Calendar, InputError> {
    let calendar = if data.in_order || data.timing.from_now {
        calendar::keep_remaining(specification, &data.record, data.timing)
    } else {
        as_saved(specification, data)
    };
    if specification.drugs.iter().all(|drug| drug.days.is_empty()) {
        return Err(InputError::new(format!(
            "no dose of the scenario is left to choose on day {}; --from-now starts its schedule \
             now, and --until plans from an earlier day",
            trimmed(specification.history.now, 6)
        )));
    }
    let last_day = specification.treatment.last_day;
    if data.in_order && f64::from(last_day) > MAX_DAY {
        return Err(InputError::new(format!(
            "the treatment would end on day {last_day}, past the limit of {MAX_DAY}; count the \
             days from the first dose, or plan --from-now"
        )));
    }
    Ok(calendar)
}

/// The days that a file without `in_order` was saved with, and a warning if they are not the due
/// ones.
fn as_saved(specification: &mut Specification, data: &Data) -> Calendar {
    let mut due = specification.clone();
    calendar::keep_remaining(&mut due, &data.record, data.timing);
    let mut calendar = nearest::keep_remaining(specification, data.timing.delay);
    let mut pairs = specification.drugs.iter().zip(&due.drugs);
    if pairs.any(|(saved, due)| saved.days != due.days) {
        calendar.warnings.push(
            "These days are as they were saved, and do not keep their intervals from the latest \
             dose. Plan again with --data."
                .to_owned(),
        );
    }
    calendar
}

/// `specification` has the record's history.
fn fit_of(
    mut specification: Specification,
    record: &Record,
    saved: Option<Known>,
    seed: u64,
) -> Result<Fit, InputError> {
    let observations = past::observations(&specification, record)?;
    // The solver learns the sizes of the states from the doses that it is to follow.
    let history = &specification.history;
    let last_days = [
        observations.last().map(|last| last.day),
        history.doses.last().map(|last| last.day),
    ];
    let last_day = last_days.into_iter().flatten().fold(history.now, f64::max);
    let treatment = &mut specification.treatment;
    treatment.last_day = treatment.last_day.max(last_day as u32);
    for drug in &mut specification.drugs {
        drug.days.retain(|&day| f64::from(day) >= last_day);
    }
    let assumed = past::assumed_covariates(&specification, record);
    let predictor = Predictor::new(specification);
    let mut fit = Fit::new(record.id.clone(), predictor, observations, saved, seed)?;
    fit.warnings.clone_from(&record.warnings);
    fit.assumptions.extend(assumed);
    Ok(fit)
}
