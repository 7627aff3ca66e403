//! How a scenario is to be optimized, beyond what it says itself.

use serde_json::Value;

use crate::files::InputError;
use crate::scenario::Scenario;
use crate::scenario::keys::{MAX_EVALUATIONS, MAX_SEED};
use crate::search::{Algorithm, Settings};

/// How to optimize a scenario.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// TA-MOSSA by default.
    pub algorithm: Algorithm,
    /// In place of the scenario's seed.
    pub seed: Option<u64>,
    /// In place of the scenario's budget, which is its population times its iterations.
    pub evaluations: Option<u64>,
    /// Whether the search's front is then refined with gradients. On by default.
    pub refine: bool,
    /// Whether the refinement then goes on for several times as long, to test the front. Off by
    /// default.
    pub harder: bool,
    /// Whether a front of protocols is set against the best fixed regimens. Off by default.
    pub against_fixed: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            seed: None,
            evaluations: None,
            refine: true,
            harder: false,
            against_fixed: false,
        }
    }
}

impl Options {
    pub(crate) fn seed_for(&self, scenario: &Scenario) -> u64 {
        self.seed.unwrap_or(scenario.optimizer.seed)
    }

    pub(crate) fn budget_for(&self, scenario: &Scenario) -> u64 {
        self.evaluations.unwrap_or(scenario.optimizer.budget())
    }

    /// The scenario's tree, with this seed and this budget as its own.
    pub(crate) fn written_into(&self, scenario: &Scenario) -> Value {
        let mut tree = scenario.tree().clone();
        tree["optimizer"]["seed"] = self.seed_for(scenario).into();
        if self.budget_for(scenario) != scenario.optimizer.budget() {
            tree["optimizer"]["evaluations"] = self.budget_for(scenario).into();
        }
        tree
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        check_range("evaluations", self.evaluations, 1, MAX_EVALUATIONS)?;
        check_range("seed", self.seed, 0, MAX_SEED)
    }

    pub(super) fn settings(&self, scenario: &Scenario) -> Settings {
        Settings {
            population: scenario.optimizer.population,
            evaluations: self.budget_for(scenario),
            seed: self.seed_for(scenario),
            constants: scenario.optimizer.constants.clone(),
        }
    }
}

fn check_range(field: &str, value: Option<u64>, least: u64, most: u64) -> Result<(), InputError> {
    match value {
        Some(value) if !(least..=most).contains(&value) => {
            let problem = format!("is {value}; it must be from {least} to {most}");
            Err(InputError::at(field, problem))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_scenario_has_the_default_settings() {
        let settings = Options::default().settings(&Scenario::default());
        assert_eq!(settings, Settings::default());
    }
}
