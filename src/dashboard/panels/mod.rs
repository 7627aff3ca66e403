//! One file for each panel or view. A panel reads the state and draws; it computes no science.

mod cohort;
mod compare;
mod course;
mod dialogs;
mod doses;
mod edit;
mod figures;
mod footer;
mod front;
mod header;
mod help;
mod layout;
mod map;
mod overview;
mod parallel;
mod progress;
mod race;
mod search;
mod setup;
mod stack;
mod table;
mod whole;

use layout::{columns, rows, scroll};
pub use whole::draw;
