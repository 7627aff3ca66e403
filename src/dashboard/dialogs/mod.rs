//! What takes the keyboard for a while: prompts, forms and the help.

mod actions;
pub mod chooser;
mod choosing;
pub mod draw;
pub mod entry;
pub mod field;
pub mod help;
mod leaving;
mod restricting;
pub mod restriction_form;
pub mod save_prompt;
mod saving;
pub mod scenario_list;
