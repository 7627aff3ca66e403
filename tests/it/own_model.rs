//! Fronts, exports and studies of models from files.

use serde_json::{Value, json};

use crate::support::{Folder, assert_contains, assert_near, data, list, number, read_json};

fn objective(regimen: &Value, name: &str) -> f64 {
    number(&regimen["outcome"]["objectives"][name])
}

fn amounts(regimen: &Value) -> Vec<f64> {
    let doses = list(&regimen["doses"]).iter();
    doses.map(|dose| number(&dose["amount"])).collect()
}

#[test]
fn docetaxel_finds_its_proven_front() {
    let run = Folder::new().json("run docetaxel");
    let proven = read_json(&data("models/docetaxel-front.json"));
    for point in list(&proven) {
        // The proven days are rounded to thousandths.
        let reaches = |regimen: &Value| {
            objective(regimen, "tumor_size") <= 1.001 * number(&point["tumor_size"])
                && objective(regimen, "neutropenia") <= 1.001 * number(&point["neutropenia"]) + 5e-4
        };
        assert!(list(&run["front"]).iter().any(reaches), "{point}");
    }
}

#[test]
fn the_best_known_regimen_of_martins_problem_keeps_its_limits() {
    let folder = Folder::copy_of(&data("models"));
    let best = folder.json("simulate martin-best.json --scenario martin");
    assert_eq!(best["outcome"]["feasible"], true);
    assert_near(objective(&best, "shrinkage"), 17.477, 1e-4);
}

#[test]
fn a_regimen_that_is_safe_in_a_cohort_is_so_in_other_patients() {
    let folder = Folder::copy_of(&data("format-2"));
    let scenario = folder
        .read("scenario.toml")
        .replace("highest(conc) <= 15", "integral(conc) <= 80")
        .replace(", step = 0.5", "");
    folder.write("careful.toml", scenario + "[cohort]\nsafety = 0.9\n");
    folder.ok("run careful.toml --out run.json");
    folder.ok("export run.json --pick aggressive --out strongest.json");
    let trial = folder.json("stress strongest.json --size 20000");
    let crossing = number(&trial["crossing_share"]);
    assert!((0.08..=0.105).contains(&crossing), "{crossing}");
}

#[test]
fn a_cohort_has_the_figures_that_are_only_shown_too() {
    let folder = Folder::new();
    let doses = json!({"doses": [{"drug": "docetaxel", "day": 0, "amount": 75}]});
    folder.write("one.json", doses.to_string());
    let trial = folder.json("stress one.json --scenario docetaxel --size 400");
    let exposure = number(&trial["outcome"]["figures"]["exposure"]);
    assert_near(number(&trial["figures"]["exposure"][1]), exposure, 0.06);
}

#[test]
fn an_event_table_is_in_the_models_units_and_reads_back() {
    let folder = Folder::new();
    let doses = json!({"doses": [{"drug": "docetaxel", "day": 21, "amount": 75}]});
    folder.write("one.json", doses.to_string());
    folder.ok("export one.json --scenario docetaxel --as events --out events.csv");
    let events = folder.read("events.csv");
    assert_eq!(events.lines().nth(1), Some("1,504,135,135,1,1"));
    let again = folder.json("simulate events.csv --scenario docetaxel");
    assert_eq!(amounts(&again), [75.0]);
    assert_eq!(again["doses"][0]["day"], 21);
}

#[test]
fn repeated_doses_are_exported_with_addl_and_must_come_back_whole() {
    let folder = Folder::copy_of(&data("models"));
    folder.write("one.csv", "day,drug,amount\n7,tablets,100");
    folder.ok("export one.csv --scenario tablets.toml --as events --out events.csv");
    let events = folder.read("events.csv");
    assert_contains(&events, "ADDL,II");
    let simulate = "simulate events.csv --scenario tablets.toml";
    assert_eq!(amounts(&folder.json(simulate)), [100.0]);
    folder.write("events.csv", events.replace(",9,", ",4,"));
    folder.refuses(simulate, &["line 2", "10 times"]);
}

#[test]
fn references_stand_beside_the_front() {
    let folder = Folder::copy_of(&data("format-2"));
    assert_contains(&folder.ok("run scenario.toml"), "Reference 2 mg/kg flat.");
    folder.ok("report run.json --out report.html");
    assert_contains(&folder.read("report.html"), "2 mg/kg flat");
}

#[test]
fn every_study_runs_in_the_scenarios_own_names() {
    let folder = Folder::copy_of(&data("format-2"));
    let report = folder.ok("reproduce scenario.toml --seeds 1");
    assert_contains(&report, "WT +10%");
    assert_contains(&report, "AUC, mg h/L");
    assert!(!report.contains("marrow"), "{report}");

    let changed = folder.json("robustness scenario.toml --seeds 1 --parameter K,k");
    assert_eq!(changed["parameters"], json!(["K", "k"]));
    folder.refuses("robustness scenario.toml --parameter W", &["`W`", "WT"]);
}
