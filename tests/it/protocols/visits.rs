//! What happens to each patient, visit by visit.

use serde_json::Value;

use super::{WEEKLY, changed, doses_of, folder};
use crate::support::{Folder, assert_matches, assert_near, list, number};

/// A trial solves its patients less finely than `simulate` does one.
const TOLERANCE: f64 = 2e-4;

fn assert_cases(scenario: &str, cohort: &str) {
    let folder = folder();
    for case in list(&folder.read_json(&format!("{scenario}-cases.json"))) {
        let choices = case["choices"].as_object().unwrap().iter();
        let set: Vec<String> = choices
            .map(|(name, value)| format!("--set {name}={}", value.to_string().trim_matches('"')))
            .collect();
        let set = set.join(" ");
        let trial = folder.json(&format!(
            "trial {scenario} {set} {cohort} --no-error --show 99"
        ));
        assert_matches(&trial["patients"], &case["patients"], &set);
        for (found, expected) in list(&trial["patients"]).iter().zip(list(&case["patients"])) {
            assert_eq!(list(&found["doses"]).len(), list(&expected["doses"]).len());
        }
        for (table, figures) in case["outcome"].as_object().unwrap() {
            for (name, expected) in figures.as_object().unwrap() {
                let error = number(&trial["outcome"][table][name]) - number(expected);
                assert!(
                    error.abs() <= TOLERANCE * number(expected).abs(),
                    "{set}: {name}"
                );
            }
        }
    }
}

#[test]
fn each_docetaxel_patient_gets_the_doses_that_scipy_gives() {
    assert_cases("docetaxel-rules", "--cohort docetaxel-rules-patients.csv");
}

#[test]
fn the_prostate_patient_gets_the_doses_that_scipy_gives() {
    assert_cases("prostate", "");
}

fn typical_trial(folder: &Folder) -> Value {
    folder.json(&format!(
        "trial scenario.toml {WEEKLY} --cohort typical.csv --no-error --show 1"
    ))
}

/// The level falls by a tenth a day: from 100, it is 49.7 on day 7, 40.7 on day 9 and 33.3 on day 11.
#[test]
fn a_delay_moves_both_drugs_and_a_skip_leaves_out_one() {
    let trial = typical_trial(&folder());
    let patient = &trial["patients"][0];
    // Three quarters of 100 is rounded up to the step.
    let infusions = [(0.0, 100.0), (11.0, 80.0), (22.0, 60.0), (31.0, 60.0)];
    assert_eq!(doses_of(patient, "infusion"), infusions);
    assert_eq!(
        doses_of(patient, "tablet"),
        [(1.0, 4.0), (12.0, 4.0), (32.0, 4.0)]
    );
    assert_eq!(patient["days_delayed"], 10);
    assert_eq!(patient["reductions"], 2);
    let on_day_7 = &patient["visits"][1];
    assert_near(
        number(&on_day_7["tests"]["trough"]),
        100.0 * (-0.7_f64).exp(),
        1e-6,
    );
    assert_eq!(on_day_7["action"], "delay");
    assert_near(number(&trial["outcome"]["figures"]["tablets"]), 36.0, 1e-9);
}

#[test]
fn a_stop_ends_the_visits() {
    let trial = typical_trial(&changed(&[("trough < 0", "day > 20")]));
    let patient = &trial["patients"][0];
    assert_eq!(doses_of(patient, "infusion"), [(0.0, 100.0), (11.0, 80.0)]);
    assert_eq!(patient["stopped"], 1);
    assert_eq!(list(&patient["visits"]).last().unwrap()["day"], 22);
}

#[test]
fn a_course_of_tablets_that_has_begun_is_completed_and_no_other_begins() {
    let until = |last_day: &str| {
        let treatment = format!("last_day = {last_day}, recovery_days = 9");
        let trial = typical_trial(&changed(&[(
            "last_day = 60, recovery_days = 0",
            &treatment,
        )]));
        number(&trial["outcome"]["figures"]["tablets"])
    };
    assert_near(until("12"), 24.0, 1e-9);
    assert_near(until("11"), 12.0, 1e-9);
}

#[test]
fn a_test_that_has_not_been_taken_fires_no_rule() {
    let folder = changed(&[
        ("{ of = \"level\" }", "{ of = \"level\", day = 3 }"),
        ("trough > 40", "trough > 1000"),
        ("trough < 0", "trough >= 0"),
    ]);
    let trial = typical_trial(&folder);
    let patient = &trial["patients"][0];
    assert_eq!(doses_of(patient, "infusion"), [(0.0, 100.0)]);
    let seen = number(&patient["visits"][1]["tests"]["trough"]);
    assert_near(seen, 100.0 * (-0.3_f64).exp(), 1e-6);
}

#[test]
fn a_test_has_the_error_of_its_output() {
    const PATIENTS: usize = 400;
    let folder = folder();
    folder.write("same.csv", format!("eta.rate{}", "\n0".repeat(PATIENTS)));
    let trial = folder.json(&format!(
        "trial scenario.toml {WEEKLY} --cohort same.csv --show {PATIENTS}"
    ));
    let truth = 100.0 * (-0.7_f64).exp();
    let squared_error = |patient: &Value| {
        let seen = number(&patient["visits"][1]["tests"]["trough"]);
        (seen / truth - 1.0).powi(2)
    };
    let sum: f64 = list(&trial["patients"]).iter().map(squared_error).sum();
    assert_near((sum / PATIENTS as f64).sqrt(), 0.1, 0.12);
}
