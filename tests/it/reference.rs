//! The model against SciPy's DOP853 at a tolerance of 1e-11, and against a case that has a closed form.

use serde_json::Value;
use tamossa::{Dose, Scenario};

use crate::support::{Folder, data, list, number, read_json};

fn assert_close(found: &Value, expected: &Value, place: &str) {
    match expected {
        Value::Object(figures) => {
            figures.iter().for_each(|(key, figure)| {
                assert_close(&found[key], figure, &format!("{place}, {key}"))
            });
        }
        Value::Array(figures) => {
            figures
                .iter()
                .enumerate()
                .for_each(|(index, figure)| assert_close(&found[index], figure, place));
        }
        Value::Number(_) => assert!(
            (number(found) - number(expected)).abs() <= 1e-5 * number(expected),
            "{place}: {found} for {expected}"
        ),
        _ => assert_eq!(found, expected, "{place}"),
    }
}

#[test]
fn every_reference_case_is_matched() {
    let (folder, cases) = (Folder::new(), read_json(&data("cases.json")));
    assert_eq!(list(&cases).len(), 13);
    for case in list(&cases) {
        let found = folder
            .write("case.json", case.to_string())
            .json("simulate case.json");
        assert_close(
            &found["outcome"],
            &case["outcome"],
            &case["name"].to_string(),
        );
    }
}

#[test]
fn no_doses_at_all_is_the_untreated_case() {
    let cases = read_json(&data("cases.json"));
    let case = list(&cases)
        .iter()
        .find(|case| case["name"] == "untreated")
        .unwrap();
    let found = Folder::new()
        .write("none.json", r#"{"doses": []}"#)
        .json("simulate none.json --scenario paper");
    assert_close(&found["outcome"], &case["outcome"], "untreated");
}

/// With no regrowth and no resistance, a drug that reaches all cells multiplies them by e^(-λ x dose / γ).
#[test]
fn fast_decay_and_large_doses_stay_accurate() {
    for (decay, amount, hours) in [
        (5.0, 500.0, 1.0),
        (0.27, 500.0, 24.0),
        (200.0, 5000.0, 100.0),
    ] {
        let text = format!(
            "marrow.growth_rate = 0\ndrugs = [{{ name = 'cisplatin', decay_rate = {decay}, resistance_probability = 0, infusion_hours = {hours} }}]"
        );
        let scenario = Scenario::from_toml(&text).unwrap();
        let untreated = tamossa::simulate(&scenario, &[]).unwrap().outcome;
        let treated = tamossa::simulate(&scenario, &[Dose::new("cisplatin", 3, amount)])
            .unwrap()
            .outcome;
        let survival = f64::exp(-0.0074 * amount / decay);
        assert!((treated.tumor_cells / untreated.tumor_cells / survival - 1.0).abs() < 1e-4);
        assert!((treated.marrow_nadir / 1e9 / survival - 1.0).abs() < 1e-4);
        assert!((treated.mean_concentration[0] * 107.0 * decay / amount - 1.0).abs() < 1e-4);
    }
}
