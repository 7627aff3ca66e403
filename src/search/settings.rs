//! The size, the budget and the constants of a search.

use serde::{Deserialize, Serialize};

/// How to search. The defaults are the paper's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The size of the population, and the most points on the front. At least 2.
    pub population: usize,
    /// How many points may be scored. At least 1.
    pub evaluations: u64,
    /// The same seed gives the same result, on any number of threads.
    pub seed: u64,
    pub(crate) constants: Constants,
}

/// The constants of TA-MOSSA, by the names that they have in a scenario.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constants {
    /// The size of the convergence archive.
    pub convergence_archive: usize,
    /// κ of the ε indicator.
    pub kappa: f64,
    /// Gc.
    pub gliding_constant: f64,
    /// The range of dg.
    pub glide_min: f64,
    pub glide_max: f64,
    /// The share of squirrels that the convergence archive leads.
    pub convergence_share: f64,
    /// Pdp.
    pub predator_probability: f64,
    /// Of a move that is no better and no worse.
    pub acceptance_probability: f64,
    /// S0.
    pub season_threshold: f64,
    pub season_base: f64,
    pub season_exponent: f64,
    pub levy_exponent: f64,
    pub levy_scale: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            population: 150,
            evaluations: 15_000,
            seed: 1,
            constants: Constants {
                convergence_archive: 50,
                kappa: 0.05,
                gliding_constant: 1.9,
                glide_min: 0.5,
                glide_max: 1.11,
                convergence_share: 0.5,
                predator_probability: 0.1,
                acceptance_probability: 0.5,
                season_threshold: 1.0,
                season_base: 365.0,
                season_exponent: 2.5,
                levy_exponent: 0.5,
                levy_scale: 0.01,
            },
        }
    }
}

impl Constants {
    /// Smin (equation 26), when the share `progress` of the budget is spent.
    pub fn threshold(&self, progress: f64) -> f64 {
        self.season_threshold / self.season_base.powf(self.season_exponent * progress)
    }
}
