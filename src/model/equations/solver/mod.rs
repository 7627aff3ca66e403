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
mod bernstein;
mod checkpoints;
mod choice;
mod compiler;
mod dosing;
mod failure;
mod integrators;
mod leg;
mod pilot;
mod regroup;
mod request;
mod simulation;
mod solver_state;
mod system;
mod tally;
mod timeline;

pub use adjoint::Log;
pub use checkpoints::Checkpoints;
pub use choice::{Binding, Enrolment, Solver};
pub use failure::Failure;
pub use leg::{Action, End, Event, Leg};
pub use request::{Accuracy, Outputs, Request, Solution};
pub use system::equations::Question;
pub use tally::{Amounts, Tally};
pub use timeline::Timeline;
