//! The terminal dashboard.
//!
//! Keys become commands, commands change the state, and panels draw the state.

pub mod commands;
mod dialogs;
pub mod draw;
mod event_loop;
mod input;
mod panels;
mod reload;
pub mod run;
mod state;
pub mod tab;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;

pub use event_loop::show;
pub use state::State;
pub use theme::Look;
