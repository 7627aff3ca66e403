//! The terminal dashboard.
//!
//! Keys become commands, commands change the state, and panels draw the state.

pub mod commands;
mod event_loop;
mod feed;
mod input;
mod pace;
pub mod panels;
pub mod state;
mod tab;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod watch;
mod widgets;
pub mod worker;

pub use event_loop::show;
pub use state::State;
pub use theme::Look;
