//! A folder for each view, with its `keys`, the `actions` that they cause, any `state` of its own,
//! and how to `draw` it.

mod actions;
pub mod cohort;
pub mod compare;
pub mod course;
pub mod edit;
pub mod front;
pub mod keys;
pub mod map;
pub mod patient;
pub mod race;
pub mod search;
pub mod setup;
mod shared_keys;
pub mod state;
pub mod table;
