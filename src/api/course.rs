//! What doses do over time in the typical patient, and across a cohort.

use crate::files::Error;
use crate::scenario::{Dose, Purpose, Regimen, Scenario};
use crate::study;

/// The course of a model's outputs through the watched period.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trajectory {
    /// The times, rising. That of a bolus stands twice: before it, and after it.
    pub days: Vec<f64>,
    /// Each output's name, and its value at each of those times. The outputs of a model from a file
    /// are the scenario's `[charts]`, the outputs that have an error model, and the states.
    pub outputs: Vec<(String, Vec<f64>)>,
}

/// Simulates the course of any doses. It ends early if the model cannot be solved.
///
/// # Errors
/// As [`simulate`](crate::simulate).
pub fn trajectory(scenario: &Scenario, doses: &[Dose]) -> Result<Trajectory, Error> {
    let course = Regimen::of_doses(scenario, doses)?.trajectory(scenario);
    let outputs = scenario.description().outputs.iter();
    let names = outputs.map(|output| output.key.clone());
    Ok(Trajectory {
        days: course.day,
        outputs: names.zip(course.columns).collect(),
    })
}

/// How a regimen fares in the scenario's cohort.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stress {
    /// How many patients were simulated.
    pub patients: usize,
    /// The share of them who break a limit, or in whom the model cannot be solved.
    pub crossing_share: f64,
    /// Wilson's 95% interval for that share.
    pub confidence_interval: [f64; 2],
    /// Each figure's name, with its 5th, 50th and 95th percentile among the patients.
    pub percentiles: Vec<(String, [f64; 3])>,
}

/// Tries any doses on the scenario's cohort, as `tamossa stress` does.
///
/// # Errors
/// As [`simulate`](crate::simulate), and if the scenario's patients do not vary.
pub fn stress(scenario: &Scenario, doses: &[Dose]) -> Result<Stress, Error> {
    let regimen = Regimen::of_doses(scenario, doses)?;
    scenario.check_cohort()?;
    scenario.check_for_cohort(&regimen.infusions(scenario))?;
    let patients = scenario.patients(Purpose::Stress, scenario.cohort.size);
    let found = study::stress::stress(scenario, &regimen, &patients, &|_| {});
    let listed = scenario.description().listings.cohort.iter();
    let names = listed.map(|&id| scenario.figure(id).key.clone());
    Ok(Stress {
        patients: found.patients,
        crossing_share: found.crossing_share,
        confidence_interval: found.confidence_interval,
        percentiles: names.zip(found.spreads.values().copied()).collect(),
    })
}
