//! Reads models and a scenario's formulas. Nothing is ever run.
//!
//! Text becomes tokens, those become syntax trees, and the trees are written into the graph of a
//! `Definition`. Each language of models has a folder, and formulas have the syntax of R.

mod arithmetic;
mod branches;
mod dialect;
mod doses;
mod error;
mod formulas;
mod functions;
mod limits;
pub mod nonmem;
mod omega;
mod parser;
mod r;
mod rules;
mod syntax;
#[cfg(test)]
mod tests;
mod token;
mod wording;

pub use dialect::{Variant, is_model, other_language, read};
pub use formulas::{error_model, formula, inequality, unknown_names, variable};
pub use limits::MAX_ETAS;
pub use omega::set_covariances;

pub use rules::Vocabulary;
pub use wording::{Condition, DoseChange, Wording};
