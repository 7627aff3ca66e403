//! The library's results as they were first released: a thin layer over the crate's own types,
//! which know no model.

mod outcome;
mod run;

pub use outcome::{Outcome, Regimen};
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
