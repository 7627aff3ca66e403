//! Refining a search's front, which lies near the best one but not on it.
//!
//! Where some variables are smooth, `scalarization` minimizes the first objective under caps on the
//! others. A `local` solver does that for each of the `subproblems`, and `hopping` leads it out of
//! local optima. Where every variable jumps, `annealing` does all the work.
//!
//! A `plan` gives either its budget. `benches/refinement` shows what is lost without each method.

mod annealing;
mod hopping;
mod local;
mod moves;
mod plan;
mod scalarization;
mod subproblems;

pub use annealing::anneal;
pub use local::{Goal, LocalSolver, Nlp, Smooth, Weigh};
pub use moves::Moves;
#[cfg(feature = "internals")]
pub use plan::Heuristic;
pub use plan::{Landscape, Observer, Plan, Round};
pub use scalarization::scalarize;
