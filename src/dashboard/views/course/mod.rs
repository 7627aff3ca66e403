//! The selected regimen's course over time.

mod actions;
pub mod draw;
pub mod keys;
mod visits;
