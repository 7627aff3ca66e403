//! Runs and regimens on disk: writing them as JSON and CSV, and reading them back.

pub mod csv;
pub mod json;
pub mod read;
mod read_run;
mod read_schedule;
mod reconcile;

/// Stands on every screen, page and file of results.
pub const NOTICE: &str = "A research tool, not clinical advice.";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
