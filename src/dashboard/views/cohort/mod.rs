//! The selected regimen in a cohort of patients.

mod actions;
pub mod draw;
