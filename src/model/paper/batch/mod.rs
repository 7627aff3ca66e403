//! The tuned kernels: eight simulations at once in SIMD lanes, each with its own doses and patient.
//!
//! A [`StepPlan`] holds the steps that all lanes take, and [`LanePatients`] says who is in each
//! lane. The marrow and the tumor do not depend on each other, so each has a kernel of its own.
//!
//! Lanes never mix, so a result does not depend on its neighbours in the batch. The instruction set
//! is chosen at run time. One without fused multiply-add differs in the last digits.

mod adjoint;
mod calibrate;
mod drugs;
mod hermite;
mod lanes;
pub mod marrow;
mod marrow_adjoint;
mod patients;
mod plan;
#[cfg(test)]
mod tests;
pub mod tumor;
mod tumor_adjoint;

pub use adjoint::{Adjoint, Seeds, Stages};
pub use calibrate::{calibrated_plan, rough_plan};
pub use lanes::{LANES, Lanes, Notes};
pub use patients::LanePatients;
pub use plan::StepPlan;
