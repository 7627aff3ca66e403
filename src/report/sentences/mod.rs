//! Results in words, which the terminal, the dashboard and the pages share.

pub mod answer;
pub mod dosing;
pub mod figures;
mod next_visit;
pub mod patient;
pub mod protocol;
pub mod rules;
pub mod standing;
pub mod summary;
