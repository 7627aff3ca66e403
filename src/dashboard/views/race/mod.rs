//! Several algorithms on one scenario.

mod actions;
pub mod draw;
pub mod keys;
pub mod standings;
pub mod state;
