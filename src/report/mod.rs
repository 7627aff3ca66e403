//! Results as JSON, CSV, tables and figures, and the reading of such files back.

pub mod chart;
pub mod charts;
pub mod csv;
pub mod export;
pub mod figures;
pub mod follow_up;
pub mod json;
pub mod number;
pub mod page;
pub mod pages;
pub mod read;
mod read_run;
mod read_schedule;
mod reconcile;
pub mod stress;
pub mod studies;
pub mod summary;
mod svg;
pub mod table;
pub mod ticks;

/// Stands on every screen, page and file of results.
pub const NOTICE: &str = "A research tool, not clinical advice.";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
