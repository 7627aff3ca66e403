//! The first view: the answer in a sentence, the front, and the selected regimen.

mod actions;
pub mod answer;
pub mod dose_grid;
pub mod draw;
pub mod figures;
pub mod keys;
pub mod parallel;
