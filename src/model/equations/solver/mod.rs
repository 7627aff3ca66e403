//! Solving a model's equations, sixteen simulations at a time.
//!
//! Each lane chooses its own steps, so its result does not depend on its neighbours, and a frail
//! patient is solved as accurately as the typical one. A whole step, with its control, is written
//! as arithmetic and compiled to one tape. Linear kinetics take their closed form; the rest takes
//! Dormand and Prince's explicit method or, if that proves slow, Rodas, which is for stiff systems.
//!
//! The exact figures come from the same solver at a far tighter tolerance.

mod accumulator;
mod adjoint;
mod assembly;
mod bernstein;
mod checkpoints;
mod choice;
mod conditions;
mod derivative;
mod dormand_prince;
mod dosing;
mod failure;
mod figures;
mod job;
mod linear;
mod memory;
mod modes;
mod own_times;
mod pilot;
mod program;
mod regroup;
mod rodas;
mod rule;
mod simulation;
mod solver_state;
mod step;
mod step_results;
mod system;
#[cfg(test)]
mod tests;
mod timeline;
mod writer;

pub use adjoint::Log;
pub use checkpoints::Checkpoints;
pub use choice::{Binding, Solver};
pub use failure::Failure;
pub use job::{Accuracy, Job, Outputs, Solution};
pub use system::Question;
pub use timeline::Timeline;
