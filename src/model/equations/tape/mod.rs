//! Running a graph fast, with no compiler at run time.
//!
//! A graph becomes a tape: a list of instructions, each of which works on whole rows of
//! simulations. One decision of the interpreter then serves [`LANES`] of them, in SIMD registers,
//! and a whole run of like instructions.
//! What follows from the patient alone never gets onto a tape; it is computed once, into a row.
//! So is what changes only with a dose, after each.

mod arithmetic;
mod compile;
mod elementary;
mod fusion;
mod instruction;
mod interpreter;
mod lift;
mod row;
mod schedule;
#[cfg(test)]
mod tests;

pub use compile::{Layout, Update};
pub use instruction::Tape;
pub use row::{LANES, Row};
