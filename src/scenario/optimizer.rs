//! The settings of the search, as a scenario holds them.

use serde::{Deserialize, Serialize};

use crate::search::Constants;

/// [`super::keys`] says what each one is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Optimizer {
    pub population: usize,
    pub iterations: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evaluations: Option<u64>,
    pub seed: u64,
    pub limits: LimitHandling,
    pub penalty_factor: f64,
    #[serde(flatten)]
    pub constants: Constants,
}

impl Optimizer {
    /// The evaluations that a run may spend on its search.
    pub fn budget(&self) -> u64 {
        let usual = self.population as u64 * self.iterations;
        self.evaluations.unwrap_or(usual)
    }
}

/// How the search treats a regimen that breaks a soft limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LimitHandling {
    FeasibilityFirst,
    /// The paper's equation 19.
    Penalty,
}
