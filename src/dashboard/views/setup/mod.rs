//! Changing the scenario and the method.

mod actions;
pub mod draw;
pub mod keys;
pub mod setting_text;
pub mod settings;
