//! Chemotherapy regimens by multi-objective search. A research tool, not clinical advice.
//!
//! ```
//! use tamossa::{Dose, Options, Pick, Scenario};
//!
//! // A scenario states what differs from the default: here, a higher floor for the marrow.
//! let scenario = Scenario::from_toml("marrow.floor = 3e8")?;
//! let run = tamossa::optimize(&scenario, &Options::default())?;
//! let strongest = run.pick(Pick::Aggressive).expect("the lowest doses keep the limits");
//! assert!(strongest.outcome.marrow_nadir >= 3e8);
//!
//! // Any other regimen can be judged in the same scenario.
//! let single = tamossa::simulate(&scenario, &[Dose::new("cisplatin", 0, 30.0)])?;
//! assert!(single.outcome.tumor_cells > strongest.outcome.tumor_cells);
//! # Ok::<(), tamossa::Error>(())
//! ```
//!
//! Under any model, [`describe`] names the drugs and the figures, [`trajectory`] gives a course, and
//! [`stress`] tries a cohort. [`PatientData`] fits a real patient and plans for them.
//!
//! The algorithms also run on any other problem: see [`search`].

mod api;
mod chart;
#[doc(hidden)]
pub mod cli;
mod dashboard;
mod files;
mod fitting;
mod format;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod model;
mod number;
mod numerics;
mod planning;
mod report;
mod scenario;
pub mod search;
mod store;
mod study;

pub use api::{
    Description, Drug, Eta, Figure, Fit, Observation, Outcome, PatientData, Progress, Regimen, Run,
    Stress, Trajectory, describe, optimize, optimize_watched, simulate, stress, trajectory,
};
pub use files::{Error, InputError};
pub use planning::{Options, Pick};
pub use scenario::{Dose, Safety, Scenario};
