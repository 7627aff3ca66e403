//! Results for people to read: sentences, tables, charts and pages.

mod explorer;
pub mod export;
pub mod fit;
mod html;
pub mod labelled;
pub mod model;
pub mod page;
pub mod pages;
pub mod plots;
pub mod references;
mod rxode2;
pub mod sentences;
pub mod stress;
pub mod studies;
pub mod tables;
pub mod terminal;
pub mod trial;
pub mod trial_tables;
