//! Saved files under a solver that has changed, and inputs that must not be written over.

use serde_json::{Value, json};

use crate::support::{Folder, list, number, read_json};

/// Stands in for a change to the solver: every drug kills `share` more than when the file was written.
fn with_more_kill(mut saved: Value, share: f64) -> String {
    for drug in saved["scenario"]["drugs"].as_array_mut().unwrap() {
        drug["kill_rate"] = (number(&drug["kill_rate"]) * (1.0 + share)).into();
    }
    saved.to_string()
}

/// A run, and its aggressive regimen.
fn saved(folder: &Folder) -> (Value, Value) {
    let run = folder.json("run --evaluations 900 --out run.json");
    folder.ok("export run.json --pick aggressive --out regimen.json");
    (run, read_json(&folder.path("regimen.json")))
}

#[test]
fn a_change_within_the_solvers_accuracy_keeps_every_verdict_and_pick() {
    let folder = Folder::new();
    let (run, regimen) = saved(&folder);

    folder.write("run.json", with_more_kill(run.clone(), 1e-6));
    let output = folder.run("export run.json --pick aggressive --out again.json");
    assert!(!output.err.contains("moved"), "{}", output.err);
    assert_eq!(
        read_json(&folder.path("again.json"))["outcome"],
        regimen["outcome"]
    );

    folder.write("run.json", with_more_kill(run, 5e-5));
    let output = folder.run("export run.json --pick aggressive --out again.json");
    let again = read_json(&folder.path("again.json"));
    assert_eq!(again["doses"], regimen["doses"]);
    assert!(number(&again["outcome"]["marrow_nadir"]) < 1e8);
    assert!(
        output.err.contains("have moved") && output.err.contains("within the solver's accuracy")
    );
    folder.ok("export run.json --as front --out front.csv");
    assert_eq!(folder.read("front.csv").matches(",true,").count(), 150);
    assert_eq!(
        folder.json("simulate again.json")["outcome"]["feasible"],
        true
    );
}

#[test]
fn a_larger_change_keeps_the_front_and_its_picks_but_not_their_verdicts() {
    let folder = Folder::new();
    let (run, regimen) = saved(&folder);
    folder.write("run.json", with_more_kill(run, 0.01));
    let output = folder.run("export run.json --pick aggressive --out again.json");
    for words in ["but now past one", "have moved", "✗ Infeasible"] {
        assert!(output.err.contains(words), "{}", output.err);
    }
    let again = read_json(&folder.path("again.json"));
    assert_eq!(
        (&again["doses"], &again["outcome"]["feasible"]),
        (&regimen["doses"], &false.into())
    );
    assert!(
        folder
            .ok("open run.json")
            .contains("150 regimens on the front")
    );

    folder.write("regimen.json", with_more_kill(regimen, 0.01));
    assert_eq!(
        folder.json("simulate regimen.json")["outcome"]["feasible"],
        false
    );
}

#[test]
fn a_run_is_measured_in_the_box_that_it_was_saved_with() {
    let folder = Folder::new();
    let mut run = folder.json("run --evaluations 600 --no-refine");
    let hypervolume = format!("hypervolume {:.4}", number(&run["hypervolume"]));
    assert!(
        folder
            .write("run.json", run.to_string())
            .ok("open run.json")
            .contains(&hypervolume)
    );
    run["hypervolume_box"][1]["worst"] = 1e15.into();
    assert!(
        !folder
            .write("run.json", run.to_string())
            .ok("open run.json")
            .contains(&hypervolume)
    );
}

#[test]
fn hypervolume_is_a_share_even_where_a_regimen_beats_the_box() {
    let folder = Folder::new();
    let scenario = "objectives = ['marrow_damage', 'treatment_duration']\n\
                    drugs = [{ name = 'cisplatin', window = 3 }, { name = 'docetaxel', window = 3 }]";
    let run = folder
        .write("short.toml", scenario)
        .json("run short.toml --evaluations 900");
    let durations = list(&run["front"])
        .iter()
        .map(|point| number(&point["outcome"]["treatment_duration"]));
    assert!(durations.fold(f64::MAX, f64::min) < number(&run["hypervolume_box"][1]["best"]));
    assert!(
        list(&run["history"])
            .iter()
            .chain([&run])
            .all(|point| number(&point["hypervolume"]) <= 1.0)
    );
}

#[test]
fn the_box_holds_a_front_whose_objective_peaks_at_middling_doses() {
    let scenario = "objectives = ['marrow_damage', 'resistant_cells']\n\
                    drugs = [{ name = 'cisplatin', dose = { min = 0, max = 20 } }, { name = 'docetaxel', dose.min = 0 }]";
    let run = Folder::new()
        .write("peak.toml", scenario)
        .json("run peak.toml --evaluations 900 --no-refine");
    assert!(number(&run["hypervolume"]) > 0.1);
}

#[test]
fn what_cannot_be_measured_is_null() {
    let folder = Folder::new();
    let fixed =
        "drugs = [{ name = 'cisplatin', dose.max = 10 }, { name = 'docetaxel', dose.max = 10 }]";
    let run = folder
        .write("one.toml", fixed)
        .json("run one.toml --evaluations 300");
    assert_eq!(
        (list(&run["front"]).len(), run.get("spacing")),
        (1, Some(&Value::Null))
    );

    folder.write("none.toml", "marrow.floor = 9e8");
    let output =
        folder.run("compare none.toml --algorithms nsga2 --seeds 1 --evaluations 300 --json");
    let study: Value = serde_json::from_str(&output.out).unwrap();
    assert_eq!(
        study["algorithms"][0]["runs"][0].get("igd_plus"),
        Some(&Value::Null)
    );
}

#[test]
fn what_is_written_by_position_follows_the_order_of_the_file() {
    let folder = Folder::new();
    folder.write(
        "doses.csv",
        "day,drug,amount\n0,cisplatin,30\n1,docetaxel,20",
    );
    let scenario = |first: &str, second: &str, factors: &str| {
        format!(
            "drugs = [{{ name = '{first}' }}, {{ name = '{second}' }}]\ncohort.patients = [[1, 1, 1, {factors}]]"
        )
    };
    folder.write(
        "usual.toml",
        scenario("cisplatin", "docetaxel", "1, 2, 3, 1"),
    );
    folder.write(
        "turned.toml",
        scenario("docetaxel", "cisplatin", "3, 1, 1, 2"),
    );
    let nadir = |file: &str| folder.json(&format!("stress {file}"))["marrow_nadir"].clone();
    let usual = nadir("doses.csv --scenario usual.toml");
    assert_eq!(nadir("doses.csv --scenario turned.toml"), usual);

    let mut regimen = folder.json("simulate doses.csv --scenario turned.toml");
    regimen["scenario"]["drugs"]
        .as_array_mut()
        .unwrap()
        .reverse();
    folder.write("regimen.json", regimen.to_string());
    assert!((number(&nadir("regimen.json")[1]) / number(&usual[1]) - 1.0).abs() < 1e-9);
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
    let restriction =
        json!({"max_total_dose": [100, null, null], "drugs": ["docetaxel", "cisplatin"]});
    run["decisions"] = json!({"restriction": restriction});
    assert!(
        folder
            .write("run.json", run.to_string())
            .ok("open run.json")
            .contains("docetaxel ≤ 100")
    );
    run["decisions"]["restriction"]
        .as_object_mut()
        .unwrap()
        .remove("drugs");
    assert!(
        folder
            .write("run.json", run.to_string())
            .ok("open run.json")
            .contains("cisplatin ≤ 100")
    );
}

#[test]
fn the_format_is_read_before_anything_else_and_a_bad_value_has_its_line() {
    let folder = Folder::new();
    folder.write("later.toml", "format = 9\n[patient]\nK = 1\nk = 2");
    folder.refuses("check later.toml", &["line 1, format: is 9, newer than"]);
    folder.write(
        "bad.json",
        "{\"doses\": [\n{\"drug\": \"cisplatin\", \"day\": 0,\n\"amount\": -1}]}",
    );
    folder.refuses(
        "simulate bad.json",
        &["bad.json, line 3, doses[0].amount: is -1"],
    );
}

#[test]
fn no_command_writes_over_any_file_that_it_reads() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("out")).unwrap();
    let patients = "marrow_growth_rate\n0.09\n0.11";
    let scenario = "cohort.file = 'out/spread.csv'";
    folder
        .write("doses.csv", "day,drug,amount\n0,cisplatin,30")
        .write("out/spread.csv", patients);
    folder.write("mine.toml", scenario);
    std::fs::hard_link(folder.path("mine.toml"), folder.path("twin.toml")).unwrap();
    for command in [
        "report doses.csv --scenario mine.toml --out mine.toml",
        "report doses.csv --scenario mine.toml --out out/../twin.toml",
        "report doses.csv --scenario mine.toml --out ./out/spread.csv",
        "run mine.toml --out out/spread.csv",
        "stress doses.csv --cohort out/spread.csv --out out",
        "stress doses.csv --scenario mine.toml --out out",
    ] {
        folder.refuses(command, &["is the input file"]);
        assert_eq!(
            [folder.read("mine.toml"), folder.read("out/spread.csv")],
            [scenario, patients]
        );
    }
}

#[test]
fn simulate_tries_any_regimen_on_a_cohort_that_it_must_be_safe_in() {
    let folder = Folder::new();
    folder.write(
        "doses.csv",
        "day,drug,amount\n3,cisplatin,50\n4,docetaxel,50",
    );
    let regimen = folder.json("simulate doses.csv --scenario uncertain");
    assert_eq!(
        (
            &regimen["outcome"]["feasible"],
            &regimen["safety"]["enough"]
        ),
        (&true.into(), &false.into())
    );
    let crossing = number(&folder.json("stress doses.csv --size 5000")["crossing_share"]);
    assert!((number(&regimen["safety"]["safe_share"]) + crossing - 1.0).abs() < 0.02);
}

#[test]
fn a_cohort_is_described_as_it_is_drawn_and_one_that_cannot_be_says_why() {
    let folder = Folder::new();
    folder
        .write("doses.csv", "day,drug,amount\n0,cisplatin,30")
        .write("own.toml", "cohort.tumor_size_cv = 0.3");
    assert!(
        folder
            .ok("stress doses.csv --cv 0")
            .contains("nothing varies")
    );
    assert!(
        folder
            .ok("stress doses.csv --scenario own.toml --cv 0")
            .contains("cv 0, but 0.3 for tumor size")
    );

    folder.write("fast.toml", "tumor.growth_rate = 1.7");
    assert_eq!(
        folder.json("stress doses.csv --scenario fast.toml --threads 1"),
        folder.json("stress doses.csv --scenario fast.toml")
    );
    folder.refuses(
        "stress doses.csv --scenario fast.toml --cv 0.5",
        &["cohort.cv: is 0.5", "lower it"],
    );
    folder.write(
        "long.toml",
        "tumor.growth_rate = 1.0\ntreatment.last_day = 1100",
    );
    assert!(
        folder
            .run("check long.toml")
            .err
            .contains("will refuse the default cohort")
    );
}

#[test]
fn far_too_many_threads_are_named_as_such() {
    let output = Folder::new().run("run --threads 60000 --evaluations 300 --no-refine");
    assert!(
        output.status == 0 && output.err.contains("--threads 60000 is far more"),
        "{}",
        output.err
    );
}
