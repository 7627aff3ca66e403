//! Keeping the limits in a share of a cohort: the sample of patients, its surrogate, and the checks.

pub mod check;
mod frailest;
pub mod kept;
pub mod recheck;
pub mod sample;
pub mod sifting;
pub mod surrogate;
