//! Fitting an invented patient, and planning their remaining doses.

use std::fmt::Write;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use serde_json::{Value, json};

use crate::support::{Folder, assert_contains, data, list, number, strongest};

fn folder() -> Folder {
    Folder::copy_of(&data("patients"))
}

#[test]
fn either_form_of_data_gives_the_fit_that_scipy_found() {
    let folder = folder();
    let known = folder.read_json("frail-fit.json");
    for file in ["frail-sheet.csv", "frail-events.csv"] {
        let fit = &folder.json(&format!("fit docetaxel {file}"))["patients"][0];
        for (name, eta) in known["eta"].as_object().unwrap() {
            assert!(
                (number(&fit["eta"][name]) - number(eta)).abs() < 0.01,
                "{name}"
            );
            let sd = number(&known["posterior"]["sd"][name]);
            for moment in ["mean", "sd"] {
                let error = number(&fit["posterior"][moment][name])
                    - number(&known["posterior"][moment][name]);
                assert!(error.abs() < 0.1 * sd, "{moment} of {name}");
            }
        }
    }
}

#[test]
fn the_strongest_plan_keeps_the_past_and_survives_every_export() {
    let folder = folder();
    assert_contains(
        &folder.ok("run docetaxel --data frail-sheet.csv --out run.json"),
        "docetaxel 50 mg/m2 on day 42 (2025-04-14)",
    );
    let run = folder.read_json("run.json");
    let plan = strongest(&run);
    let amounts: Vec<f64> = list(&plan["doses"])
        .iter()
        .map(|dose| number(&dose["amount"]))
        .collect();
    assert_eq!(amounts, [100.0, 75.0, 50.0, 50.0, 50.0, 50.0]);
    assert_eq!(plan["doses"][1]["given"], true);
    assert!((number(&plan["safety"]["safe_share"]) - 0.927).abs() < 0.02);

    for (form, file) in [
        ("json", "plan.json"),
        ("schedule", "plan.csv"),
        ("events", "events.csv"),
    ] {
        folder.ok(&format!(
            "export run.json --pick aggressive --as {form} --out {file}"
        ));
        let again = folder.json(&format!(
            "simulate {file} --scenario docetaxel --data frail-sheet.csv"
        ));
        assert_eq!(again["doses"], plan["doses"], "{form}");
        assert_eq!(again["safety"], plan["safety"], "{form}");
    }
    folder.ok("report run.json --out report.html");
    assert_contains(
        &folder.read("report.html"),
        "Measurements, and where 90% should fall",
    );
}

#[test]
fn the_usual_next_step_down_is_not_called_safe() {
    let folder = folder();
    let doses = [42, 63, 84, 105].map(|day| json!({"drug": "docetaxel", "day": day, "amount": 60}));
    folder.write("sixty.json", json!({ "doses": doses }).to_string());
    let safety =
        &folder.json("simulate sixty.json --scenario docetaxel --data frail-events.csv")["safety"];
    assert!((number(&safety["safe_share"]) - 0.378).abs() < 0.03);
    assert_eq!(safety["enough"], false);
}

#[test]
fn a_patient_who_has_not_recovered_is_told_of_a_delay_that_works() {
    let folder = folder();
    let sheet = "day,docetaxel,anc\n0,100,3\n7,,0.1\n14,,0.05\n17,,0.1";
    folder.write("low.csv", sheet);
    let delay = folder.json("run docetaxel --data low.csv")["safe_delay"]["days"].clone();
    let delayed = folder.json(&format!("run docetaxel --data low.csv --delay {delay}"));
    assert_eq!(delayed["safe_delay"], Value::Null);
    let gives_it = |plan: &Value| number(&plan["doses"][1]["amount"]) > 0.0;
    assert!(list(&delayed["front"]).iter().any(gives_it));
}

#[test]
fn later_counts_are_forecast_and_a_wrong_unit_is_pointed_out() {
    let folder = folder();
    let early = folder.json("fit docetaxel frail-sheet.csv --until 21");
    let observations = list(&early["patients"][0]["observations"]);
    assert_eq!(
        observations
            .iter()
            .filter(|own| own["used"] == true)
            .count(),
        5
    );

    folder.write(
        "unit.csv",
        folder.read("frail-sheet.csv").replace("3.29", "3290"),
    );
    assert_contains(
        &folder.ok("fit docetaxel unit.csv"),
        "Is it 3.29 in another unit?",
    );
    folder.refuses("run --data example", &["invented units"]);
}

const ONE_COMPARTMENT: &str = r#"
format = 2
time_unit = "day"
model_text = """
ini({ eta_k ~ 0.2; eta_v ~ 0.1; error <- 0.3 })
model({ d/dt(x) <- -0.3 * exp(eta_k) * x; conc <- x / exp(eta_v); conc ~ lnorm(error) })
"""
treatment.last_day = 30
drugs = [{ name = "drug", dose = { min = 0, max = 40, step = 0.5 }, days = [0, 30] }]
objectives.exposure = { maximize = "integral(conc)" }
limits.peak = "highest(conc) <= 10"
optimizer = { population = 20, iterations = 2 }
"#;

/// A patient's sheet under that model, and their true `eta_v`.
fn simulated_patient(rng: &mut Xoshiro256PlusPlus) -> (String, f64) {
    let mut normal = |variance: f64| variance.sqrt() * rng.sample::<f64, _>(StandardNormal);
    let rate = 0.3 * normal(0.2).exp();
    let eta_v = normal(0.1);
    let mut sheet = "day,dose,conc\n0,10,\n".to_owned();
    for day in [1.0, 4.0] {
        let measured = 10.0 * (-rate * day - eta_v + normal(0.09)).exp();
        writeln!(sheet, "{day},,{measured}").unwrap();
    }
    (sheet, eta_v)
}

#[test]
fn intervals_and_probabilities_hold_in_simulated_patients() {
    const PATIENTS: u32 = 60;
    let folder = Folder::new();
    folder.write("scenario.toml", ONE_COMPARTMENT);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut covered = 0;
    let mut safe = 0;
    let mut promised = 0.0;
    for _ in 0..PATIENTS {
        let (sheet, eta_v) = simulated_patient(&mut rng);
        folder.write("patient.csv", sheet);
        let run = folder.json("run scenario.toml --data patient.csv --until 30");
        let end = |end: &str| number(&run["fit"]["posterior"][end]["eta_v"]);
        covered += u32::from((end("low")..end("high")).contains(&eta_v));
        let dose = number(&strongest(&run)["doses"][1]["amount"]);
        promised += number(&strongest(&run)["safety"]["safe_share"]);
        safe += u32::from(dose / eta_v.exp() <= 10.0);
    }
    // Two standard errors either side of 90%.
    assert!((50..=58).contains(&covered), "{covered}");
    // Round doses stop short of 90%, so the truth is held against what was said: within 2.5 errors.
    assert!(promised >= 0.9 * f64::from(PATIENTS), "{promised}");
    assert!(
        (f64::from(safe) - promised).abs() < 4.8,
        "{safe} for {promised}"
    );
}
