//! Fitting a specification to a patient's record, and making that patient the one who is planned
//! for.

use super::fields::{Data, SavedMode};
use super::{occasions, past, remaining};
use crate::files::InputError;
use crate::fitting::{Fit, MapEstimate};
use crate::model::equations::EquationsPredictor;
use crate::model::equations::specification::Specification;
use crate::scenario::{PatientData, Record};

pub fn fit(specification: &Specification, record: &Record, seed: u64) -> Result<Fit, InputError> {
    let mut of_model: Vec<String> = specification
        .definition
        .warnings
        .iter()
        .map(|warning| format!("{warning}."))
        .collect();
    // A fit keeps to the etas that the model gives, so that it can be compared with the model's own.
    let without_etas = occasions::without_etas(record, specification);
    let record = &occasions::numbered(record, specification);
    let mut specification = specification.clone();
    past::add(&mut specification, record, 0.0)?;
    if without_etas.is_none() {
        occasions::add_those_of(record, &mut specification)?;
    }
    of_model.extend(without_etas);
    let mut fit = fit_of(specification, record, None, seed)?;
    fit.assumptions.extend(of_model);
    Ok(fit)
}

/// Gives the specification its history, its remaining doses and the fitted etas, and `data` the
/// mode to be saved.
pub fn plan(
    specification: &mut Specification,
    data: &mut Data,

    seed: u64,
) -> Result<PatientData, InputError> {
    data.record.tidy();
    let record = &occasions::numbered(&data.record, specification);
    let origin = if data.timing.from_now {
        record.now
    } else {
        0.0
    };
    past::add(specification, record, origin)?;
    specification.history.is_counted = !data.timing.from_now;

    occasions::add_those_of(record, specification)?;
    occasions::add_those_to_come(specification);
    let names = &specification.definition.etas[..specification.lasting_etas()];
    let saved = data.fit.as_ref().and_then(|saved| {
        let etas = names.iter().map(|name| saved.eta.get(name).copied());
        Some(MapEstimate {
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
    specification.typical.etas[..fit.mode.etas.len()].copy_from_slice(&fit.mode.etas);
    let remaining = remaining::plan(specification, data, &fit)?;
    let of_the_data = std::mem::take(&mut fit.warnings);
    fit.warnings.extend(remaining.hold.clone());
    fit.warnings.extend(of_the_data);
    fit.warnings.extend(past::gaps(record));
    fit.warnings.extend(remaining.warnings);
    fit.holding = remaining.holding;
    Ok(PatientData {
        record: record.clone(),
        timing: data.timing,
        fit,
        calendar: remaining.calendar,
        hold: remaining.hold,
    })
}

/// `specification` has the record's history.
fn fit_of(
    mut specification: Specification,
    record: &Record,
    saved: Option<MapEstimate>,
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
    let baselines = past::assumed_baselines(&specification, record);
    let large_doses = past::large_doses(&specification);
    let predictor = Box::new(EquationsPredictor::new(specification));
    let mut fit = Fit::new(record.id.clone(), predictor, observations, saved, seed)?;
    fit.warnings.clone_from(&record.warnings);
    fit.warnings.extend(large_doses);
    fit.warnings.extend(baselines);
    fit.assumptions.extend(assumed);
    Ok(fit)
}
