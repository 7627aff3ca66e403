//! Local solvers for one subproblem: from a start to the nearest optimum within the constraints.
//!
//! `sqp` serves few variables, with `differences`, `hessian` and `qp`. The method of `multipliers`
//! serves many, with the `lagrangian` and `lbfgs`.

mod differences;
mod goal;
mod hessian;
mod lagrangian;
mod lbfgs;
mod multipliers;
mod nlp;
mod qp;
mod smooth;
mod solver;
mod sqp;
#[cfg(test)]
mod tests;

pub use goal::Goal;
pub use lagrangian::Lagrangian;
pub use nlp::Nlp;
pub use smooth::{Smooth, Weigh};
pub use solver::LocalSolver;
