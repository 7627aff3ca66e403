//! Statistics of a cohort, as objectives and limits of fixed doses.

use serde_json::Value;

use super::folder;
use crate::support::{assert_near, list, number};

/// One dose, of which `exp(-exp(eta))` is left after ten days. The eta's deviation is 0.3.
const FIXED: &str = r#"
format = 2
model = "model.R"
time_unit = "day"
treatment = { last_day = 20, recovery_days = 0 }
drugs = [{ name = "infusion", compartment = "blood", infusion_hours = 0, days = [0], dose = { min = 10, max = 100, step = 10 } }]
objectives.left = { maximize = "median(at(level, 10))" }
objectives.given = { minimize = "total(infusion)" }
limits.cleared = "share(at(level, 10) > 30) <= 0.1"
figures.high = { value = "percentile(at(level, 10), 84.13)" }
"#;

#[test]
fn a_percentile_is_that_of_the_eta_and_lies_within_its_interval() {
    let folder = folder();
    folder.write("fixed.toml", FIXED);
    folder.write("dose.csv", "day,drug,amount\n0,infusion,100");
    let regimen = folder.json("simulate dose.csv --scenario fixed.toml");
    let high = number(&regimen["outcome"]["figures"]["high"]);
    assert_near(high, 100.0 * (-(-0.3_f64).exp()).exp(), 0.015);
    let interval = &regimen["intervals"]["high"];
    assert!(number(&interval[0]) < high && high < number(&interval[1]));
    assert_eq!(regimen["outcome"]["feasible"], false);
}

/// More than 30 is left in 11% of patients after a dose of 60, and in 1.3% after one of 50.
#[test]
fn the_front_ends_at_the_last_dose_that_keeps_a_limit_on_a_share() {
    let folder = folder();
    folder.write("fixed.toml", FIXED);
    let run = folder.json("run fixed.toml");
    let given = |point: &Value| number(&point["outcome"]["objectives"]["given"]);
    assert_eq!(
        list(&run["front"]).iter().map(given).fold(0.0, f64::max),
        50.0
    );
}
