//! Running a graph fast, with no compiler at run time.
//!
//! A graph becomes a tape: a list of instructions, each of which works on whole rows of
//! simulations. One decision of the interpreter then serves [`LANES`] of them, in SIMD registers.
//! What follows from the patient alone never gets onto a tape; it is computed once, into a row.

mod compile;
mod elementary;
mod instruction;
mod row;
#[cfg(test)]
mod tests;

pub use compile::{Layout, Update};
pub use instruction::Tape;
pub use row::{LANES, Row};
