//! Models that are read from a file in the language of nlmixr2 and rxode2.

pub mod definition;
mod description;
mod evaluator;
mod exact;
mod figures;
pub mod graph;
pub mod language;
mod model;
mod outputs;
mod patients;
mod solver;
pub mod specification;
mod tape;
mod tolerance;

pub use model::{Equations, MAX_ADMINISTRATIONS};
