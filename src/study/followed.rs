//! Following each patient of a cohort under one regimen: fixed doses, or a protocol.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::model::equations::trial::{Course, Prescription};
use crate::model::{Description, Evaluator, FigureId, Infusion, Patient, Task};
use crate::planning::Simulator;
use crate::scenario::{Purpose, Regimen, Scenario};

/// Bands have at most this many days, and come from at most this many patients, which bounds their
/// memory.
const BAND_DAYS: u32 = 150;
const BAND_PATIENTS: usize = 5000;

/// What becomes of one patient.
pub struct PatientOutcome {
    /// Whether the solution failed. Nothing else is then known.
    pub failed: bool,
    /// Those that are listed for a cohort.
    pub figures: Vec<f64>,
    /// For each group of limits, whether one is crossed.
    pub crossed: Vec<bool>,
    /// Day by day, each output that is followed. Empty for a patient who does not count for the
    /// bands.
    pub outputs: Vec<f64>,
}

pub struct Followed {
    /// On which the outputs were read.
    pub days: Vec<f64>,
    /// How many were read each day: the main outputs and, under a protocol, then the endpoints.
    pub outputs: usize,
    pub outcomes: Vec<PatientOutcome>,
    /// Under a protocol: the visits and doses of those who count for the bands.
    pub courses: Vec<Course>,
}

impl PatientOutcome {
    fn new(description: &Description, failed: bool, figure: impl Fn(FigureId) -> f64) -> Self {
        let mut crossed = vec![false; description.limit_groups.len()];
        for limit in &description.limits {
            if let Some(group) = limit.group {
                crossed[group] |= !limit.holds(figure(limit.figure));
            }
        }
        let listed = description.listings.cohort.iter();
        Self {
            failed,
            figures: listed.map(|&id| figure(id)).collect(),
            crossed,
            outputs: Vec::new(),
        }
    }
}

/// `progress` is told the share of patients who are done.
pub fn follow(
    scenario: &Scenario,
    regimen: &Regimen,
    patients: &[Patient],
    progress: &(dyn Fn(f64) + Sync),
) -> Followed {
    match regimen
        .trial
        .as_ref()
        .filter(|_| regimen.protocol().is_some())
    {
        Some(trial) => under_protocol(scenario, &trial.prescription, patients, progress),
        None => under_doses(scenario, &regimen.infusions(scenario), patients, progress),
    }
}

/// From day 0, without the end of the watched period.
fn band_days(scenario: &Scenario) -> impl Iterator<Item = u32> {
    let watched = scenario.treatment().watched() as u32;
    (0..watched).step_by(watched.div_ceil(BAND_DAYS) as usize)
}

fn under_doses(
    scenario: &Scenario,
    doses: &[Infusion],
    patients: &[Patient],
    progress: &(dyn Fn(f64) + Sync),
) -> Followed {
    let description = scenario.description();
    let amounts: Vec<f64> = doses.iter().map(|dose| dose.amount).collect();
    let done = AtomicUsize::new(0);
    let follow_on = |days: &[u32], some: &[Patient]| {
        let simulator = Simulator::of_courses(scenario, doses, days.iter().copied());
        let follow = |evaluator: &dyn Evaluator, bound: Range<usize>| -> Vec<PatientOutcome> {
            let mut batch = simulator.batch();
            batch.give_all(&amounts);
            evaluator.evaluate(Task::Course, &mut batch);
            let before = done.fetch_add(bound.len(), Ordering::Relaxed);
            progress(before as f64 / patients.len() as f64);
            let outcome = |lane: usize| {
                let figure = |id: FigureId| batch.figures[id.0][lane];
                let mut outcome = PatientOutcome::new(description, batch.failed[lane], figure);
                if !days.is_empty() {
                    outcome.outputs.extend(batch.outputs.lane(lane));
                }
                outcome
            };
            (0..bound.len()).map(outcome).collect()
        };
        simulator.across(some, follow).into_iter().flatten()
    };
    // Stopping each day takes most of the time, and only the bands need that.
    let (for_bands, others) = patients.split_at(patients.len().min(BAND_PATIENTS));
    let days: Vec<u32> = band_days(scenario).collect();
    let mut outcomes: Vec<PatientOutcome> = follow_on(&days, for_bands).collect();
    if !others.is_empty() {
        outcomes.extend(follow_on(&[], others));
    }
    let mut days: Vec<f64> = days.into_iter().map(f64::from).collect();
    days.push(scenario.treatment().watched());
    Followed {
        days,
        outputs: description.main_outputs().len(),
        outcomes,
        courses: Vec::new(),
    }
}

/// A real patient is followed from now on.
fn under_protocol(
    scenario: &Scenario,
    protocol: &Prescription,
    patients: &[Patient],
    progress: &(dyn Fn(f64) + Sync),
) -> Followed {
    let description = scenario.description();
    let now = description.history.now;
    let mut days = vec![now];
    days.extend(band_days(scenario).map(f64::from).filter(|&day| day > now));
    days.push(scenario.treatment().watched());
    let endpoints = scenario
        .equations()
        .map_or(0, |model| model.definition.endpoints.len());
    let mut followed = Followed {
        days,
        outputs: description.main_outputs().len() + endpoints,
        outcomes: Vec::new(),
        courses: Vec::new(),
    };
    let mut waiting = scenario.cohort_of(patients, Purpose::Stress);
    while waiting.size() > 0 {
        let is_for_bands = followed.outcomes.is_empty();
        let chart_days = if is_for_bands {
            &followed.days[..]
        } else {
            &[]
        };
        let cohort = waiting.take_first(BAND_PATIENTS);
        let mut courses = scenario
            .trials()
            .charted_courses(protocol, &cohort, chart_days);
        for course in &mut courses {
            let figures = course.figures.as_ref();
            let figure = |id: FigureId| figures.map_or(f64::NAN, |figures| figures[id.0]);
            followed.outcomes.push(PatientOutcome {
                outputs: std::mem::take(&mut course.charted),
                ..PatientOutcome::new(description, figures.is_none(), figure)
            });
        }
        if is_for_bands {
            followed.courses = courses;
        }
        progress(followed.outcomes.len() as f64 / patients.len() as f64);
    }
    followed
}

impl Followed {
    /// The value of the output at this place on the day at that one, in each patient who has one.
    pub fn values(&self, output: usize, day: usize) -> impl Iterator<Item = f64> {
        let solved = self
            .outcomes
            .iter()
            .take(BAND_PATIENTS)
            .filter(|outcome| !outcome.failed);
        solved.map(move |outcome| outcome.outputs[day * self.outputs + output])
    }
}
