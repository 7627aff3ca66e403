//! The front as a table.

mod actions;
pub mod draw;
pub mod keys;
