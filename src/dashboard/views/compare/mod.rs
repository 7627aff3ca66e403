//! The selected regimen beside the pins and the baselines.

mod actions;
pub mod draw;
pub mod keys;
