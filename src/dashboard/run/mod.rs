//! The run on screen: its worker, its pace, its frames, and the regimen that is selected in it.

mod decisions;
pub mod feed;
pub mod in_cohort;
pub mod pace;
pub mod playback;
mod running;
mod selection;
pub mod subject;
mod summary;
pub mod worker;
