//! Saved files keep their meaning under a solver that has changed, or drugs in another order.

use serde_json::{Value, json};

use crate::support::{DEFAULT_FLOOR, Folder, assert_contains, assert_near, median_patient, number};

/// Stands in for a change to the solver: every drug kills `share` more than when the file was
/// written.
fn with_more_kill(saved: &Value, share: f64) -> String {
    let mut changed = saved.clone();
    for drug in changed["scenario"]["drugs"].as_array_mut().unwrap() {
        let kill_rate = number(&drug["kill_rate"]) * (1.0 + share);
        drug["kill_rate"] = kill_rate.into();
    }
    changed.to_string()
}

/// A run, and its aggressive regimen.
fn run_and_regimen(folder: &Folder) -> (Value, Value) {
    let run = folder.json("run --evaluations 900 --out run.json");
    folder.ok("export run.json --pick aggressive --out regimen.json");
    (run, folder.read_json("regimen.json"))
}

#[test]
fn a_change_within_the_solvers_accuracy_keeps_every_verdict_and_pick() {
    let folder = Folder::new();
    let (run, regimen) = run_and_regimen(&folder);

    folder.write("run.json", with_more_kill(&run, 1e-6));
    let output = folder.run("export run.json --pick aggressive --out again.json");
    assert!(!output.err.contains("moved"), "{}", output.err);
    let again = folder.read_json("again.json");
    assert_eq!(again["outcome"], regimen["outcome"]);

    folder.write("run.json", with_more_kill(&run, 5e-5));
    let output = folder.run("export run.json --pick aggressive --out again.json");
    let again = folder.read_json("again.json");
    assert_eq!(again["doses"], regimen["doses"]);
    assert!(number(&again["outcome"]["marrow_nadir"]) < DEFAULT_FLOOR);
    assert_contains(&output.err, "have moved");
    assert_contains(&output.err, "within the solver's accuracy");

    folder.ok("export run.json --as front --out front.csv");
    let feasible_rows = folder.read("front.csv").matches(",true,").count();
    assert_eq!(feasible_rows, 150);
    let simulated = folder.json("simulate again.json");
    assert_eq!(simulated["outcome"]["feasible"], true);
}

#[test]
fn a_larger_change_keeps_the_front_and_its_picks_but_not_their_verdicts() {
    let folder = Folder::new();
    let (run, regimen) = run_and_regimen(&folder);

    folder.write("run.json", with_more_kill(&run, 0.01));
    let output = folder.run("export run.json --pick aggressive --out again.json");
    assert_contains(&output.err, "but now past one");
    assert_contains(&output.err, "have moved");
    assert_contains(&output.err, "✗ Infeasible");
    let again = folder.read_json("again.json");
    assert_eq!(again["doses"], regimen["doses"]);
    assert_eq!(again["outcome"]["feasible"], false);
    assert_contains(&folder.ok("open run.json"), "150 regimens on the front");

    folder.write("regimen.json", with_more_kill(&regimen, 0.01));
    let simulated = folder.json("simulate regimen.json");
    assert_eq!(simulated["outcome"]["feasible"], false);
}

#[test]
fn what_is_written_by_position_follows_the_order_of_the_file() {
    let folder = Folder::new();
    folder.write(
        "doses.csv",
        "day,drug,amount\n0,cisplatin,30\n1,docetaxel,20",
    );
    // The same patient twice: the last four factors are two for each drug.
    folder.write(
        "usual.toml",
        "drugs = [{ name = 'cisplatin' }, { name = 'docetaxel' }]\n\
         cohort.patients = [[1, 1, 1, 1, 2, 3, 1]]",
    );
    folder.write(
        "turned.toml",
        "drugs = [{ name = 'docetaxel' }, { name = 'cisplatin' }]\n\
         cohort.patients = [[1, 1, 1, 3, 1, 1, 2]]",
    );
    let usual = folder.json("stress doses.csv --scenario usual.toml");
    let turned = folder.json("stress doses.csv --scenario turned.toml");
    assert_eq!(turned["marrow_nadir"], usual["marrow_nadir"]);

    let mut regimen = folder.json("simulate doses.csv --scenario turned.toml");
    let drugs = regimen["scenario"]["drugs"].as_array_mut().unwrap();
    drugs.reverse();
    folder.write("regimen.json", regimen.to_string());
    let reversed = folder.json("stress regimen.json");
    let nadir = median_patient(&reversed["marrow_nadir"]);
    assert_near(nadir, median_patient(&usual["marrow_nadir"]), 1e-9);

    folder.ok("export regimen.json --as events --out events.csv");
    assert_eq!(
        folder.read("events.csv"),
        "ID,TIME,AMT,RATE,CMT,EVID\n1,0,30,30,2,1\n1,1,20,20,1,1\n"
    );
}

#[test]
fn a_restriction_stays_with_its_drug() {
    let folder = Folder::new();
    let mut run = folder.json("run --evaluations 300 --no-refine");
    let totals = json!([100, null, null]);

    let with_names = json!({"max_total_dose": totals, "drugs": ["docetaxel", "cisplatin"]});
    run["decisions"] = json!({"restriction": with_names});
    folder.write("run.json", run.to_string());
    assert_contains(&folder.ok("open run.json"), "docetaxel ≤ 100");

    let without_names = json!({"max_total_dose": totals});
    run["decisions"] = json!({"restriction": without_names});
    folder.write("run.json", run.to_string());
    assert_contains(&folder.ok("open run.json"), "cisplatin ≤ 100");
}
