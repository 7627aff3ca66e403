//! Following the scenario's files.

mod actions;
pub mod merge;
pub mod mistake;
pub mod state;
pub mod watch;
