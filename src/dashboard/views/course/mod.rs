//! The selected regimen's course over time.

pub mod draw;
pub mod keys;
