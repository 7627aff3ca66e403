//! The slopes of a batch's results by its amounts, from one pass back through its simulation.
//!
//! That is the adjoint method. It gives the slope of one weighted sum by every amount, at a few
//! times the cost of the simulation, however many the amounts are.

use super::{Batch, Rows};

/// A simulation that has kept what it takes to go back through it.
pub trait Trace {
    /// For each slot, adds to `slopes` that of each lane's weighted sum. `batch` is as the
    /// simulation left it.
    fn add_slopes(&self, batch: &Batch, weights: &Weights, slopes: &mut Rows);
}

/// What each of a batch's results counts for.
pub struct Weights {
    pub figures: Rows,
    pub pieces: Rows,
}

impl Weights {
    /// All zero.
    pub fn for_batch(batch: &Batch) -> Self {
        Self {
            figures: batch.figures.zeroed(),
            pieces: batch.pieces.zeroed(),
        }
    }
}
