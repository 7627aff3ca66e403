//! Models that are read from a file in the language of nlmixr2 and rxode2.
//!
//! `language` reads a text into a [`definition`], whose expressions are one `graph`. A scenario adds
//! its patient, drugs and formulas, which makes a [`specification`]. `solver` writes the steps that
//! solve it into the same graph, and `tape` runs that for many simulations at once.

pub mod data_set;
pub mod definition;
mod description;
mod effect;
mod evaluator;
mod exact;
mod figures;
pub mod graph;
pub mod language;
mod later;
pub mod levels;
mod model;
mod outputs;
mod patients;
mod predictor;
pub mod protocol;
mod solver;
pub mod specification;
mod tape;
mod tolerance;
pub mod trial;

pub use effect::is_untouched;
pub use model::{Equations, MAX_ADMINISTRATIONS};
pub use outputs::formula_of;
pub use predictor::EquationsPredictor;
