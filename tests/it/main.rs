//! Tests of the library's interface and of the real binary, as one program so that they link once.
#![allow(clippy::unwrap_used)]

mod clinic;
mod cohorts;
mod commands;
mod conditions;
mod damaged;
mod exports;
mod format_2;
mod fronts;
mod help;
mod indicators;
mod input;
mod library;
mod limits;
mod mistakes;
mod model_files;
mod outputs;
mod own_model;
mod patients;
mod protocols;
mod published;
mod reference;
mod released;
mod rxode2;
mod saved;
mod schedules;
mod solutions;
mod studies;
mod support;
mod tables;
#[cfg(unix)]
mod terminal;
#[cfg(unix)]
mod writing;
