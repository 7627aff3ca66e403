//! Multi-objective search on any [`Problem`]. Knows no biology.
//!
//! ```
//! use tamossa::search::{Algorithm, Problem, Score, Settings, minimize};
//!
//! /// ZDT1, whose front is f2 = 1 - sqrt(f1).
//! struct Zdt1;
//!
//! impl Problem for Zdt1 {
//!     fn variables(&self) -> usize {
//!         10
//!     }
//!
//!     fn objectives(&self) -> usize {
//!         2
//!     }
//!
//!     fn evaluate(&self, x: &[f64]) -> Score {
//!         let g = 1.0 + x[1..].iter().sum::<f64>();
//!         Score::new(&[x[0], g * (1.0 - (x[0] / g).sqrt())], 0.0)
//!     }
//! }
//!
//! let mut settings = Settings::default();
//! settings.population = 50;
//! let front = minimize(&Zdt1, Algorithm::TaMossa, &settings)?;
//! assert_eq!(front.len(), 50);
//! for point in &front {
//!     let f = point.objectives();
//!     assert!((f[1] - (1.0 - f[0].sqrt())).abs() < 0.01);
//! }
//! # Ok::<(), tamossa::Error>(())
//! ```

mod algorithms;
pub(crate) mod archives;
mod context;
pub(crate) mod dominance;
mod driver;
pub(crate) mod indicators;
mod operators;
mod problem;
mod random;
mod ranking;
pub(crate) mod refine;
mod scaling;
mod settings;
#[cfg(test)]
mod tests;
mod variation;

pub use algorithms::Algorithm;
pub(crate) use algorithms::View;
pub(crate) use driver::Search;
pub use driver::minimize;
pub(crate) use problem::Objectives;
pub use problem::{Problem, Score, Solution};
pub(crate) use random::Random;
pub(crate) use settings::Constants;
pub use settings::Settings;
