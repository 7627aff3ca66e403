//! A virtual trial: prescriptions, given to a cohort.
//!
//! A `prescription` makes a decision at each visit, which changes the patient's `status`. The
//! decisions of all prescriptions form a `forest`, with a tree for each patient, so that what they
//! have in common is solved once. The `simulator` sums the courses up as `statistics`. A real
//! patient's first decision is their `resumption`.

mod cohort;
mod course;
mod engine;
mod findings;
mod forest;
mod prescription;
mod resumption;
mod simulator;
mod statistics;
mod status;

pub use cohort::VirtualCohort;
pub use course::{Administration, Course, Visit};
pub use findings::Findings;
pub use prescription::Prescription;
pub use simulator::{Asked, Recruitment, TrialSimulator};
pub use status::{Decision, Resumption, RuleSet};
