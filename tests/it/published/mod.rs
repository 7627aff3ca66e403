//! Models and data as others publish them. The models are small, so that each result has a closed form.

mod completed;
mod control_streams;
mod dosing;
mod occasions;
mod set_covariates;
mod steady_states;

use serde_json::Value;

use crate::support::{ACCURACY, Folder, assert_near, list, number};

/// One compartment with a half-life of one day, so that every amount is a power of two.
const HALVING: &str = "units <- list(time = 'day')
ini({ eta ~ 0.1; sd <- 1 })
model({
  d/dt(central) <- -log(2) * exp(eta) * central
  central ~ add(sd)
})";

/// Checks PRED at each measurement of the first patient.
#[track_caller]
fn assert_predicts(folder: &Folder, arguments: &str, expected: &[f64]) {
    let fit = folder.json(&format!("fit {arguments} --mode-only"));
    let observations = list(&fit["patients"][0]["observations"]);
    assert_eq!(observations.len(), expected.len(), "{observations:?}");
    for (observation, &expected) in observations.iter().zip(expected) {
        assert_near(number(&observation["population"]), expected, ACCURACY);
    }
}

fn amounts(regimen: &Value) -> Vec<f64> {
    let doses = list(&regimen["doses"]).iter();
    doses.map(|dose| number(&dose["amount"])).collect()
}
