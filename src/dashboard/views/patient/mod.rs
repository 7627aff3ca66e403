//! A real patient's data and fit.

mod actions;
pub mod data_list;
pub mod draw;
pub mod etas;
pub mod keys;
pub mod state;
pub mod visit_form;
