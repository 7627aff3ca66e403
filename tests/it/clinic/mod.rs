//! Invented patients' sheets as a clinic keeps them, none of which may get a confident wrong dose.

mod calendar;
mod columns;
mod event_tables;
mod holds;
mod workbooks;

use serde_json::Value;

use crate::support::{Folder, data, list};

/// The days and warnings of a plan do not depend on the search, so most tests skip that.
const NO_DOSES: &str = "none.csv";

fn folder() -> Folder {
    let folder = Folder::copy_of(&data("clinic"));
    folder.write(NO_DOSES, "day,drug,amount");
    folder
}

/// `arguments` are the scenario and the data.
#[track_caller]
fn plan(folder: &Folder, arguments: &str) -> Value {
    folder.json(&format!("run {arguments} --evaluations 20 --no-refine"))
}

/// The days of the doses of one drug that remain to be chosen.
#[track_caller]
fn remaining_days(run: &Value, drug: &str) -> Vec<u64> {
    let regimen = run["front"].get(0).unwrap_or(&run["nearest_miss"]);
    let doses = list(&regimen["doses"]).iter();
    let chosen = doses.filter(|dose| dose["given"] != true && dose["drug"] == drug);
    chosen.map(|dose| dose["day"].as_u64().unwrap()).collect()
}

/// The record that is read for a plan, and the plan's warnings.
#[track_caller]
fn reading(folder: &Folder, arguments: &str) -> (Value, String) {
    let mut regimen = folder.json(&format!("simulate {NO_DOSES} --scenario {arguments}"));
    (regimen["scenario"]["data"].take(), warnings(&regimen))
}

fn warnings(document: &Value) -> String {
    let lines = list(&document["fit"]["warnings"]).iter();
    let lines: Vec<&str> = lines.map(|line| line.as_str().unwrap()).collect();
    lines.join("\n")
}

/// Each measurement's output, day and value.
fn measurements(record: &Value) -> Vec<[&Value; 3]> {
    let mut all: Vec<_> = list(&record["observations"])
        .iter()
        .map(|entry| ["output", "day", "value"].map(|key| &entry[key]))
        .collect();
    all.sort_by_key(|[output, ..]| output.as_str());
    all
}
