//! Results for people to read: sentences, tables, charts and pages.

pub mod answer;
pub mod charts;
pub mod course;
pub mod dosing;
mod explorer;
pub mod export;
pub mod figures;
pub mod fit;
pub mod fit_charts;
mod html;
pub mod labelled;
pub mod model;
pub mod page;
pub mod pages;
pub mod patient;
pub mod references;
mod rxode2;
pub mod standing;
pub mod stress;
pub mod studies;
pub mod summary;
pub mod tables;
pub mod terminal;
