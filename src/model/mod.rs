//! The patient, the drugs and what a regimen does to them. Knows no search.

pub mod batch;
mod objective;
mod outcome;
mod patient;
mod plain;
pub mod regimen;
pub mod scenario;
mod steps;
mod trajectory;

pub use objective::Objective;
pub use outcome::{AGREEMENT, Breach, Limit, Outcome};
pub use patient::{Parameter, Patient};
pub use plain::{outcome, trajectory};
pub use regimen::{Dose, Infusion, Regimen, Safety, simulate};
pub use scenario::{MAX_DRUGS, Scenario};
pub use trajectory::Trajectory;
