//! The library's public interface: a thin layer over the crate's own types.

mod course;
mod description;
mod outcome;
mod patient;
mod run;

use std::ops::ControlFlow;

pub use course::{Stress, Trajectory, stress, trajectory};
pub use description::{Description, Drug, Figure, describe};
pub use outcome::{Outcome, Regimen};
pub use patient::{Eta, Fit, Observation, PatientData};
pub use run::Run;

use crate::files::Error;
use crate::planning::{self, Options};
use crate::scenario::{self, Dose, Scenario};

/// Finds the regimens that trade the scenario's objectives best.
///
/// The work is spread over the current rayon pool. The result does not depend on its size.
///
/// # Errors
/// If an option is out of range.
pub fn optimize(scenario: &Scenario, options: &Options) -> Result<Run, Error> {
    Ok(Run::of(planning::optimize(scenario, options)?))
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The regimens simulated so far, by the search and the refinement.
    pub evaluations: u64,
    /// That of the front so far.
    pub hypervolume: f64,
}

/// Like [`optimize`], but tells `observer` of each iteration. If that answers `Break`, the run ends
/// with the front so far, and is marked as interrupted.
///
/// # Errors
/// If an option is out of range.
pub fn optimize_watched(
    scenario: &Scenario,
    options: &Options,
    mut observer: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Run, Error> {
    options.check()?;
    scenario.check_effect()?;
    let run = planning::optimize_watched(scenario, options, &mut |progress| {
        let record = progress.record;
        observer(Progress {
            evaluations: record.evaluations + record.refinement_evaluations,
            hypervolume: record.hypervolume,
        })
    });
    Ok(Run::of(run))
}

/// Simulates any doses in `scenario`, on any of its days and of any amount from 0 up. If the
/// scenario asks for safety in a cohort, they are tried on that too.
///
/// A regimen that breaks a limit is no error: its outcome says that it is not feasible.
///
/// # Errors
/// If a drug is not in the scenario, a day is repeated or after the last one, or an amount is out
/// of range.
pub fn simulate(scenario: &Scenario, doses: &[Dose]) -> Result<Regimen, Error> {
    let mut regimen = scenario::Regimen::of_doses(scenario, doses)?;
    planning::check_safety(scenario, &mut [&mut regimen]);
    Ok(Regimen::of(regimen))
}
