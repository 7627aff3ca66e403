//! Learning a patient's etas from their measurements. Knows no file and no scenario.
//!
//! The mode of the posterior is the fitted patient. The posterior itself is sampled, since with few
//! measurements it is far from normal.
//!
//! All of it works in *whitened etas*: the etas on axes along which the population is standard
//! normal. The prior is then a sum of squares, and a step of 1 is of the same size everywhere.

mod assessment;
mod backtest;
mod bands;
mod doubts;
mod fit;
mod likelihood;
mod modes;
mod posterior;
mod proposal;
mod scoring;
#[cfg(test)]
mod tests;

pub use assessment::{Assessment, Checked};
pub use backtest::Backtest;
pub use bands::Band;
pub use fit::Fit;
pub use modes::MapEstimate;
