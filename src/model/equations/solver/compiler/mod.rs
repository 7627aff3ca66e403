//! From a system and a method to the tapes of a simulation.

pub mod memory;
pub mod program;
pub mod step_results;
pub mod writer;
