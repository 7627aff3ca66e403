//! A scenario: a model with its patient, drugs and limits; a cohort; the settings of the search.
//!
//! A file becomes a tree, and the reader of its format makes a model of that. What is here beside
//! those readers serves every format.

mod basis;
pub mod builtin;
mod cautions;
mod checked;
mod cohort;
mod cohort_file;
mod consistency;
mod data;
mod effect;
pub mod format1;
pub mod format2;
pub mod keys;
pub mod listing;
mod optimizer;
mod read;
mod real_patient;
pub mod record;
mod reference;
mod regimen;
mod sampling;
#[cfg(test)]
mod tests;
mod trial;

pub use basis::Basis;
pub use checked::{Bound, DataColumn, PatientValue, Reference, Scenario};
pub use cohort::{Cohort, Purpose, Sample};
pub use data::PatientData;
pub use format2::bare::BareModel;
pub use optimizer::{LimitHandling, Optimizer};
pub use read::Change;
pub use record::{Record, Timing};
pub use regimen::{Dose, LimitShares, Regimen, Safety, TrialResult};
pub use sampling::STANDARD_ERRORS;
