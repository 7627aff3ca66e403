//! Tests of the library's interface and of the real binary, as one program so that they link once.
#![allow(clippy::unwrap_used)]

mod cohorts;
mod commands;
mod exports;
mod fronts;
mod input;
mod reference;
mod released;
mod saved;
mod schedules;
mod studies;
mod support;
mod tables;
#[cfg(unix)]
mod terminal;
#[cfg(unix)]
mod writing;
