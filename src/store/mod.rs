//! Runs and regimens on disk: writing them as JSON and CSV, and reading them back.

pub mod csv;
pub mod data;
pub mod event_table;
pub mod json;
mod outline;
pub mod read;
mod read_decisions;
mod read_drug;
mod read_regimen;
mod read_run;
mod read_schedule;
mod read_set_doses;
mod reconcile;
mod stamp;

pub use stamp::{NOTICE, VERSION};
