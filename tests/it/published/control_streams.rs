//! A control stream with its data set and its results, from `check` to an export.

use proptest::prelude::*;
use serde_json::json;

use super::assert_predicts;
use crate::damaged::{any_damage, repeatable};
use crate::support::{ACCURACY, Folder, assert_contains, assert_near, list, number};

/// The half-life is `WT` days.
const KINETIC: &str = "$PROBLEM One compartment
$INPUT ID TIME AMT CONC=DV WT NOTE=DROP
$DATA data.csv IGNORE=@ IGNORE=(NOTE.EQ.bad)
$SUBROUTINES ADVAN1
$PK
IF (AMT.GT.0) TDOS = TIME
K = LOG(2) / WT * EXP(ETA(1))
S1 = THETA(1)
$ERROR
TAD = TIME - TDOS
CP = F
Y = CP + EPS(1)
$THETA (0, 4)
$OMEGA 0.1
$SIGMA 1
$ESTIMATION METHOD=1 INTERACTION
";

const ESTIMATES: &str = "TABLE NO.  1: First Order Conditional Estimation: Problem=1 Subproblem=0
 ITERATION    THETA1       SIGMA(1,1)   OMEGA(1,1)   OBJ
  -1000000000  1.00000E+00  2.00000E+00  2.00000E-01  5.0
";

const ROWS: &str =
    "1,0,64,.,1,ok\n1,1,.,30,1,ok\n1,2,.,99,1,bad\n1,3,.,17,2,ok\n1,3,8,.,2,ok\n1,3,.,25,2,ok";

fn run() -> Folder {
    let folder = Folder::new();
    folder.write("run.mod", KINETIC);
    folder.write("run.ext", ESTIMATES);
    folder.write(
        "data.csv",
        format!("these,headings,do,not,count,here\n{ROWS}"),
    );
    folder
}

#[test]
fn a_covariate_is_carried_backward_and_rows_keep_their_order() {
    assert_predicts(&run(), "run.mod", &[32.0, 16.0, 24.0]);
}

#[test]
fn another_table_is_read_by_its_headings() {
    let folder = run();
    folder.write("other.csv", "WT;ID;TIME;DV;AMT\n2;7;0;.;8\n2;7;2;3,5;.");
    assert_predicts(&folder, "run.mod other.csv", &[4.0]);
}

#[test]
fn the_estimates_are_those_asked_for_and_a_note_says_which() {
    let folder = run();
    assert_contains(&folder.run("check run.mod").err, "final ones of run.ext");
    assert_contains(
        &folder.run("check run.mod --estimates initial").err,
        "initial ones",
    );
    assert_predicts(&folder, "run.mod --estimates initial", &[8.0, 4.0, 6.0]);
}

#[test]
fn a_variable_is_kept_from_the_latest_dose_and_from_the_first_row() {
    let folder = run();
    let model = KINETIC
        .replace("K = LOG", "IF (NEWIND.NE.2) FIRST = WT\nK = LOG")
        .replace("CP = F", "CP = 10 * FIRST + TAD");
    folder.write("run.mod", model);
    assert_predicts(&folder, "run.mod", &[11.0, 13.0, 10.0]);
}

/// In a linear model the mode is the mean residual, shrunk by n ω² / (n ω² + σ²).
#[test]
fn the_mode_is_that_of_theory_and_lists_every_eta() {
    let folder = Folder::new();
    folder.write(
        "line.ctl",
        "$PROB\n$INPUT ID DV\n$DATA line.dat\n$PRED\nY = THETA(1) + ETA(2) + EPS(1)\n$THETA 10\n$OMEGA 0 FIX 3\n$SIGMA 2",
    );
    folder.write("line.dat", "1 13\n1 15\n2 5");
    let fit = folder.json("fit line.ctl --mode-only");
    for (patient, expected) in list(&fit["patients"]).iter().zip([3.0, -3.0]) {
        assert_eq!(number(&patient["eta"]["ETA1"]), 0.0);
        assert_near(number(&patient["eta"]["ETA2"]), expected, ACCURACY);
        assert!(patient.get("posterior").is_none());
    }
}

#[test]
fn a_draft_reaches_a_front_whose_run_needs_no_other_file() {
    let folder = run();
    folder.ok("init run.mod --out my.toml");
    assert_contains(&folder.read("my.toml"), "WT = 1 ");
    folder.ok("run my.toml --evaluations 300 --no-refine --out run.json");

    let alone = Folder::new();
    alone.write("run.json", folder.read("run.json"));
    alone.ok("export run.json --out regimen.json");
    let regimen = alone.read_json("regimen.json");
    assert_eq!(regimen["scenario"]["estimates"]["theta"], json!([1.0]));
    assert_contains(&regimen["cautions"].to_string(), "guess");
    alone.ok("export run.json --out regimen.R");
    assert_contains(&alone.read("regimen.R"), "d/dt(CENTRAL) <- ");
}

/// With this code in `$PK` too, and a scenario of a daily infusion on days 0 and 1.
fn with_regimen(code: &str) -> Folder {
    let folder = run();
    folder.write("run.mod", KINETIC.replace("S1 =", &format!("{code}\nS1 =")));
    folder.write(
        "my.toml",
        r#"model = "run.mod"
        time_unit = "day"
        patient.WT = 1
        treatment.last_day = 2
        objectives.left = { maximize = "final(CP)" }
        [[drugs]]
        name = "agent"
        dose = { min = 0, max = 9 }
        days = [0]
        infusion_hours = 12
        repeat = { every_hours = 24, times = 2 }"#,
    );
    folder.write("dose.csv", "day,drug,amount\n0,agent,8");
    folder
}

#[test]
fn an_exported_regimen_means_the_same_as_a_data_set() {
    let folder = with_regimen("F1 = 0.5");
    folder.write(
        "run.mod",
        folder.read("run.mod").replace("CP = F", "CP = F + TAD"),
    );
    let regimen = folder.json("simulate dose.csv --scenario my.toml");
    folder.ok("export dose.csv --scenario my.toml --observations --out events.csv");
    let fit = folder.json("fit my.toml events.csv --mode-only");
    let last = list(&fit["patients"][0]["observations"]).last().unwrap();
    assert_near(
        number(&last["population"]),
        number(&regimen["outcome"]["objectives"]["left"]),
        ACCURACY,
    );
    assert_eq!(
        folder.json("simulate events.csv --scenario my.toml")["doses"],
        regimen["doses"]
    );
}

/// A test at the start is 8 times the factor, whose logarithm has a standard deviation of 1.
#[test]
fn a_simulated_test_has_an_exponential_error_under_any_name_of_its_output() {
    let folder = with_regimen("A_0(1) = 8");
    folder.write(
        "run.mod",
        folder
            .read("run.mod")
            .replace("CP + EPS(1)", "CP * EXP(EPS(1) / SQRT(2))"),
    );
    let protocol = r#"[protocol]
        every = 7
        start = 1
        tests.level = { of = "CENTRAL / THETA1" }
        rules = [{ when = "level < 8 / exp(1)", stop = true }]
        [figures]
        stops = { value = "average(stopped)" }"#;
    folder.write("my.toml", format!("{}\n{protocol}", folder.read("my.toml")));
    let trial = folder.json("trial my.toml");
    assert_near(number(&trial["outcome"]["figures"]["stops"]), 0.1587, 0.1);
}

#[test]
fn a_regimens_first_dose_is_on_a_patients_first_row() {
    let [by_row, by_time] = ["NEWIND.NE.2", "TIME.EQ.0"].map(|condition| {
        let folder = with_regimen(&format!("F1 = 0.5\nIF ({condition}) F1 = 0.8"));
        folder.json("simulate dose.csv --scenario my.toml")
    });
    assert_eq!(by_row["outcome"], by_time["outcome"]);
}

#[test]
fn a_column_for_the_dose_or_the_time_and_a_split_dose_are_cautions() {
    let folder = with_regimen("");
    let model = folder.read("run.mod");
    let scenario = folder.read("my.toml");
    for name in ["DOSE", "CYCLE"] {
        folder.write("run.mod", model.replace("WT", name));
        folder.write("my.toml", scenario.replace("WT", name));
        assert_contains(
            &folder.ok("simulate dose.csv --scenario my.toml"),
            &format!("{name} keeps one value"),
        );
    }
    folder.write(
        "run.mod",
        model
            .replace("ADVAN1", "ADVAN2")
            .replace("S1 =", "KA = 1\nF1 = 0.6\nF2 = 1 - F1\nS2 ="),
    );
    folder.write("my.toml", format!("{scenario}\ncompartment = 1"));
    assert_contains(
        &folder.ok("simulate dose.csv --scenario my.toml"),
        "split each dose",
    );
}

#[test]
fn a_mistake_in_the_data_set_names_its_line_and_its_column() {
    let folder = run();
    for (row, parts) in [
        (
            "1,4,.,3,heavy,ok",
            ["line 7", "WT", "`heavy` is not a number"],
        ),
        ("1,2,.,3,1,ok", ["line 7", "TIME", "runs back to 2"]),
    ] {
        folder.write("data.csv", format!("{ROWS}\n{row}"));
        folder.refuses("fit run.mod", &parts);
    }
}

proptest! {
    #![proptest_config(repeatable())]

    #[test]
    fn a_damaged_run_is_fitted_or_refused_but_never_crashes(
        file in prop::sample::select(&["run.mod", "run.ext", "data.csv"][..]),
        damages in prop::collection::vec(any_damage(), 1..4),
    ) {
        let folder = run();
        let mut bytes = folder.read(file).into_bytes();
        for damage in damages {
            damage.apply(&mut bytes);
        }
        folder.write(file, bytes);
        let output = folder.run("fit run.mod --mode-only");
        prop_assert!(output.status == 0 || output.status == 2, "{}", output.err);
    }
}
