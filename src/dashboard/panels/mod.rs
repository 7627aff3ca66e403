//! One file for each panel or view. A panel reads the state and draws; it computes no science.

mod answer;
mod chooser;
mod cohort;
mod compare;
mod convergence;
mod course;
mod data_list;
mod dialogs;
mod dose_grid;
mod dose_list;
mod doses;
mod edit;
mod etas;
mod figures;
mod footer;
mod front;
mod header;
mod help;
mod layout;
mod map;
mod mistake;
mod overlay;
mod overview;
mod parallel;
mod patient;
mod progress;
mod race;
mod search;
mod setup;
mod standings;
mod table;
mod text;
mod timeline;
mod verdict;
mod whole;

pub use whole::draw;
