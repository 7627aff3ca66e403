//! Doses that follow the tests, judged in a virtual trial.
//!
//! The cases and the prostate front in `tests/data/protocols` come from SciPy.

mod fronts;
mod mistakes;
mod outputs;
mod patients;
mod statistics;
mod visits;

use serde_json::Value;

use crate::support::{Folder, data, list, number};

/// Choices of the two-drug scenario under which every rule but the stop fires.
const WEEKLY: &str = "--set start=100 --set interval=7 --set course=3";

/// With `scenario.toml`, which has two drugs, and `typical.csv`, a cohort of its typical patient.
fn folder() -> Folder {
    let folder = Folder::copy_of(&data("protocols"));
    folder.write("typical.csv", "eta.rate\n0");
    folder
}

/// As [`folder`], with each first text of `changes` replaced by the second in the scenario.
#[track_caller]
fn changed(changes: &[(&str, &str)]) -> Folder {
    let folder = folder();
    let mut scenario = folder.read("scenario.toml");
    for (old, new) in changes {
        assert!(scenario.contains(old), "{old}");
        scenario = scenario.replace(old, new);
    }
    folder.write("scenario.toml", scenario);
    folder
}

/// The day and amount of each dose of one drug.
fn doses_of(patient: &Value, drug: &str) -> Vec<(f64, f64)> {
    let doses = list(&patient["doses"]).iter();
    let of_drug = doses.filter(|dose| dose["drug"] == drug);
    of_drug
        .map(|dose| (number(&dose["day"]), number(&dose["amount"])))
        .collect()
}
