//! Scenarios whose model is a file, on a small model whose solution is known.

use std::fs;

use serde_json::{Value, json};

use crate::support::{
    ACCURACY, Folder, assert_contains, assert_near, data, list, median_patient, number,
};

const SIMULATE: &str = "simulate schedule.csv --scenario scenario.toml";

fn small() -> Folder {
    Folder::copy_of(&data("format-2"))
}

#[track_caller]
fn edit(folder: &Folder, file: &str, old: &str, new: &str) {
    let text = folder.read(file);
    assert_contains(&text, old);
    folder.write(file, text.replacen(old, new, 1));
}

fn small_with(old: &str, new: &str) -> Folder {
    let folder = small();
    edit(&folder, "scenario.toml", old, new);
    folder
}

/// The exposure by day 14 to boluses of 2 and 1 mg/kg on days 0 and 7, in mg h/L.
fn exposure(weight: f64, elimination: f64) -> f64 {
    let of_one = |hours: f64| (1.0 - (-elimination * hours).exp()) / elimination;
    weight / (10.0 + weight / 7.0) * (2.0 * of_one(336.0) + of_one(168.0))
}

fn objective(regimen: &Value, name: &str) -> f64 {
    number(&regimen["outcome"]["objectives"][name])
}

#[test]
fn the_patient_sets_covariates_parameters_and_etas_by_their_exact_names() {
    let folder = small_with("WT = 70", "WT = 140\nK = 0.02\nk = 0.001\neta.K = 0.5");
    let regimen = folder.json(SIMULATE);
    let expected = exposure(140.0, 0.02 * 0.5_f64.exp());
    assert_near(objective(&regimen, "AUC"), expected, ACCURACY);
    let tumor = 100.0 * (-0.001 * expected).exp();
    assert_near(objective(&regimen, "Tumor"), tumor, ACCURACY);
    assert_eq!(regimen["format"], 2);
    assert_eq!(regimen["scenario"]["name"], "model");
}

#[test]
fn the_programs_own_keys_ignore_letter_case_and_a_model_implies_the_format() {
    let folder = small_with("format = 2\nmodel", "MODEL");
    edit(&folder, "scenario.toml", "[objectives]", "[Objectives]");
    edit(&folder, "scenario.toml", "minimize", "Minimize");
    assert_eq!(folder.json(SIMULATE), small().json(SIMULATE));
}

#[test]
fn the_unit_of_time_may_come_from_the_scenario_and_is_never_guessed() {
    let folder = small();
    edit(&folder, "model.R", "units <- list(time = \"hour\")", "");
    folder.refuses("check scenario.toml", &["time_unit: is missing", "Which"]);
    edit(&folder, "scenario.toml", "\n\n", "\ntime_unit = 'Days'\n");
    let in_days = exposure(70.0, 0.01 / 24.0);
    assert_near(objective(&folder.json(SIMULATE), "AUC"), in_days, ACCURACY);
}

#[test]
fn the_model_sets_the_infusion_unless_the_scenario_does() {
    let auc = |folder: &Folder| objective(&folder.json(SIMULATE), "AUC");
    let stated = small_with("per =", "infusion_hours = 48\nper =");
    let modelled = small();
    edit(
        &modelled,
        "model.R",
        "tumor(0)",
        "dur(central) <- 48\ntumor(0)",
    );
    assert_near(auc(&modelled), auc(&stated), ACCURACY);
    assert!(auc(&stated) < 0.99 * exposure(70.0, 0.01));

    edit(
        &modelled,
        "scenario.toml",
        "per =",
        "infusion_hours = 0\nper =",
    );
    assert_near(auc(&modelled), exposure(70.0, 0.01), ACCURACY);
    assert_contains(&modelled.run(SIMULATE).err, "dur(central) is not used");
}

/// What stands in the scenario, what takes its place, and parts of the message.
const MISTAKES: &[(&str, &str, &[&str])] = &[
    (
        "format = 2",
        "format = 1",
        &["line 1", "write `format = 2`"],
    ),
    ("model.R", "modl.R", &["line 2, model: there is no modl.R"]),
    ("model.R", "docetaxl", &["did you mean `docetaxel`?"]),
    ("model.R", "model", &["did you mean `model.R`?"]),
    (
        "\n\n",
        "\ntime_unit = 'day'\n",
        &["line 3", "model says `hour`"],
    ),
    (
        "WT = 70",
        "wt = 70",
        &["line 5, patient.wt", "case", "`WT`"],
    ),
    (
        "WT = 70",
        "",
        &["patient.WT: is missing", "model.R, line 10"],
    ),
    (
        "WT = 70",
        "WT = 70\nK = 1\nk = nan",
        &["line 7, patient.k: is NaN"],
    ),
    ("WT = 70", "WT = 70\n'eta.k' = 1", &["line 6", "`eta.K`"]),
    (
        "WT = 70",
        "WT = 70\nconc = 1",
        &["is computed by the model"],
    ),
    ("WT = 70", "WT = 0", &["line 14, drugs[0].per: `WT` is 0"]),
    (
        "last_day = 13",
        "",
        &["line 7, treatment.last_day: is missing"],
    ),
    (
        "\"central\"",
        "\"centrl\"",
        &["line 12", "did you mean `central`?"],
    ),
    ("\"central\"", "3", &["from 1 to 2"]),
    (
        "compartment = \"central\"",
        "",
        &["say which state gets drug"],
    ),
    ("per = \"WT\"", "per = 'conc'", &["changes with time"]),
    (
        "days =",
        "repeat = { every_hours = 0.01, times = 10001 }\ndays =",
        &["20002 times", "limit is 20000"],
    ),
    (
        "final(tumor)",
        "final(tumr)",
        &["line 19", "`tumor`", "^^^^"],
    ),
    ("final(tumor)", "WT", &["is the same for every regimen"]),
    ("final(tumor)", "cost", &["drugs[0].price: is missing"]),
    (
        "minimize",
        "minimise",
        &["line 19", "did you mean `minimize`?"],
    ),
    ("AUC =", "total_dose =", &["line 20", "choose another"]),
    ("AUC =", "'a/b' =", &["line 20", "cannot be a name"]),
    (
        "trough =",
        "auc =",
        &["line 26", "has the name of objectives.AUC"],
    ),
    (
        "[limits]",
        "[bounds]\nauc = 1\n[limits]",
        &["line 23", "`AUC`"],
    ),
    (
        "[limits]",
        "[cohort]\ncv = 0.1\n[limits]",
        &["vary by its etas"],
    ),
    (
        "amount = 2",
        "",
        &["line 32, references[0]: needs an `amount`"],
    ),
    (
        "amount = 2",
        "amount = 2\ndays = [14]",
        &["line 35", "from 0 to 13"],
    ),
    (
        "amount = 2",
        "amount = { drg = 2 }",
        &["did you mean `drug`?"],
    ),
];

#[test]
fn a_mistake_in_the_scenario_has_its_place_and_its_fix() {
    for (old, new, parts) in MISTAKES {
        small_with(old, new).refuses("check scenario.toml", parts);
    }
}

#[test]
fn a_mistake_in_the_model_has_the_models_file_and_line() {
    let folder = small();
    edit(&folder, "model.R", "-k * conc", "-k * cnoc");
    folder.refuses("check scenario.toml", &["model.R, line 12", "mean `conc`"]);
    edit(&folder, "model.R", "-k * cnoc", "-k * * conc");
    folder.refuses("check scenario.toml", &["model.R, line 12:", "^"]);
}

#[test]
fn a_saved_run_carries_its_model_which_is_never_written_over() {
    let folder = small();
    folder.refuses("run scenario.toml --out model.R", &["is the input file"]);
    folder.ok("run scenario.toml --out new.json");
    let exported = || {
        folder.ok("export new.json --pick balanced --out picked.json");
        folder.read_json("picked.json")
    };
    let saved = exported();
    assert_eq!(saved["scenario"]["model_text"], folder.read("model.R"));

    edit(&folder, "model.R", "K <- 0.01", "K <- 0.5");
    assert_contains(&folder.run("open new.json").err, "model.R differs");
    assert_eq!(exported(), saved);
    fs::remove_file(folder.path("model.R")).unwrap();
    assert_eq!(folder.run("open new.json").err, "");
    assert_eq!(exported(), saved);
}

#[test]
fn a_bound_is_a_limit_on_the_worse_side() {
    let is_feasible = |table: &str| {
        let folder = small_with("[optimizer]", &format!("{table}\n[optimizer]"));
        folder.json(SIMULATE)["outcome"]["feasible"] == true
    };
    let auc = exposure(70.0, 0.01);
    assert!(is_feasible(&format!("[bounds]\nAUC = {}", auc + 1.0)));
    assert!(!is_feasible(&format!("[bounds]\nAUC = {}", auc - 1.0)));
    // The lowest tumor is the last, of 62 mm.
    let least = "least = { value = 'lowest(tumor)' }\n[bounds]\nleast = 70";
    assert!(!is_feasible(least));
    assert!(is_feasible(&least.replace(" }", ", better = 'lower' }")));
}

#[test]
fn a_cohorts_file_is_read_by_name_and_saved() {
    let folder = small_with("[optimizer]", "[cohort]\nfile = 'mine.csv'\n[optimizer]");
    let rows = "Site;wt (kg);ID\nA;140;1\nA;140;1\nB;35;2\nB;280;3\n;151,7;Mean";
    folder.write("mine.csv", rows);
    let output = folder.run(&format!("{SIMULATE} --json"));
    assert_contains(
        &output.err,
        "etas that the cohort's file lacks are 0: eta.K",
    );
    folder.write("mine.json", &output.out);
    let cohort = &folder.read_json("mine.json")["scenario"]["cohort"];
    assert_eq!(cohort["columns"], json!(["WT"]));
    assert_eq!(cohort["patients"], json!([[140.0], [35.0], [280.0]]));

    fs::remove_file(folder.path("mine.csv")).unwrap();
    let median = median_patient(&folder.json("stress mine.json")["figures"]["AUC"]);
    assert_near(median, exposure(140.0, 0.01), 10.0 * ACCURACY);

    for (rows, part) in [
        ("ID,WT,eta_KK\n1,70,0", "did you mean `eta.K`?"),
        ("ID,WT\n1,NaN", "line 2, wt: is NaN"),
        ("ID,WT,K\n1,70,0", "is a parameter"),
        ("ID,WT\n1,70\n1,80", "line 3"),
        ("ID,WT\n1,70\n2,-99", "patient 2, the `per` of drug is -99"),
    ] {
        folder.write("mine.csv", rows);
        folder.refuses("check scenario.toml", &[part]);
    }
}

#[test]
fn columns_that_differ_in_letter_case_alone_are_told_apart() {
    let folder = small_with("WT = 70", "WT = 70\nwt = 0\n[cohort]\nfile = 'mine.csv'");
    edit(&folder, "model.R", "WT / 7", "WT / 7 + wt");
    folder.write("mine.csv", "wt,WT\n1,80");
    let cohort = &folder.json(SIMULATE)["scenario"]["cohort"];
    assert_eq!(cohort["columns"], json!(["WT", "wt"]));
    assert_eq!(cohort["patients"], json!([[80.0, 1.0]]));
    folder.write("mine.csv", "Wt\n80");
    folder.refuses("check scenario.toml", &["could be", "as the model does"]);
}

#[test]
fn init_writes_the_model_beside_its_scenario_and_spares_an_edited_one() {
    let folder = Folder::new();
    fs::create_dir(folder.path("mine")).unwrap();
    folder.ok("init docetaxel --out mine/a.toml");
    folder.ok("init docetaxel-weekly --out mine/b.toml");
    edit(&folder, "mine/docetaxel.R", "k12 <- 1.07", "k12 <- ");
    edit(&folder, "mine/docetaxel.R", "k21 <- 1.74", ")");
    folder.refuses("check mine/a.toml", &["docetaxel.R, line"]);
    folder.refuses("init docetaxel --out mine/c.toml", &["docetaxel.R: exists"]);
    assert!(!folder.path("mine/c.toml").exists());
    folder.ok("init docetaxel --out mine/c.toml --force");
    folder.ok("check mine/a.toml");
}

/// These files are as the release wrote them, and are never regenerated.
#[test]
fn the_released_files_open() {
    let folder = small();
    fs::remove_file(folder.path("model.R")).unwrap();
    let saved = folder.read_json("regimen.json");
    let again = folder.json("simulate regimen.json");
    assert_eq!(again["scenario"], saved["scenario"]);
    assert_near(objective(&again, "AUC"), exposure(70.0, 0.01), ACCURACY);
    let trial = folder.json("stress regimen.json --cohort patients.csv");
    assert_eq!(trial["patients"], 3);

    assert_eq!(folder.run("open run.json").err, "");
    folder.ok("export run.json --as front --out front.csv");
    let lines = folder.read("front.csv").lines().count();
    assert_eq!(
        lines,
        1 + list(&folder.read_json("run.json")["front"]).len()
    );
}

#[test]
fn what_a_scenario_leaves_out_is_completed_as_it_was_at_its_release() {
    let saved = small().read_json("regimen.json");
    assert_eq!(small().json(SIMULATE)["scenario"], saved["scenario"]);
}
