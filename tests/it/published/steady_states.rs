//! Steady states, resets and infusions in a patient's past.

use std::f64::consts::LN_2;

use super::{HALVING, assert_predicts};
use crate::support::{ACCURACY, Folder, assert_near, number};

const HEADER: &str = "ID,TIME,EVID,AMT,RATE,SS,II,DV";

fn folder(rows: &str) -> Folder {
    let folder = Folder::new();
    folder.write("model.R", HALVING);
    folder.write("data.csv", format!("{HEADER}\n{rows}"));
    folder
}

#[track_caller]
fn assert_rows_predict(rows: &str, expected: &[f64]) {
    assert_predicts(&folder(rows), "model.R data.csv", expected);
}

#[test]
fn a_steady_state_replaces_what_is_in_the_body_or_adds_to_it() {
    let rows = |kind: u8| format!("1,0,1,64,0,0,0,.\n1,1,1,8,0,{kind},1,.\n1,2,0,0,0,0,0,9");
    assert_rows_predict(&rows(1), &[8.0]);
    assert_rows_predict(&rows(2), &[8.0 + 16.0]);
}

#[test]
fn an_infusion_reaches_its_steady_state() {
    let plateau = 8.0 / LN_2;
    assert_rows_predict("1,0,1,0,8,1,0,.\n1,1,0,0,0,0,0,9", &[plateau / 2.0]);
    // It runs for one day of every two, so its peak is (1 - 1/2) / (1 - 1/4) of the plateau.
    assert_rows_predict("1,0,1,8,8,1,2,.\n1,1,0,0,0,0,0,9", &[plateau * 2.0 / 3.0]);
}

#[test]
fn a_reset_empties_the_body_and_may_start_the_time_again() {
    let rows = "1,0,1,64,0,0,0,.\n1,2,0,0,0,0,0,9\n1,0,4,8,0,0,0,.\n1,1,0,0,0,0,0,9\n\
                1,2,3,0,0,0,0,.\n1,2,1,2,0,0,0,.\n1,3,0,0,0,0,0,9";
    assert_rows_predict(rows, &[16.0, 4.0, 1.0]);
}

#[test]
fn a_plan_goes_on_from_a_steady_state_of_other_infusions_than_its_own() {
    let folder = folder("1,0,1,8,8,1,2,.\n1,1,0,0,0,0,0,7.69");
    folder.write(
        "plan.toml",
        r#"model = "model.R"
        treatment.last_day = 3
        drugs = [{ name = "central", dose = { min = 0, max = 9 }, days = [0, 2] }]
        objectives.left = { maximize = "final(central)" }"#,
    );
    folder.write("next.csv", "day,drug,amount\n2,central,4");
    let plan = folder.json("simulate next.csv --scenario plan.toml --data data.csv");
    let kept = (-LN_2 * number(&plan["scenario"]["data"]["fit"]["eta"]["eta"]).exp()).exp();
    let peak = 8.0 / -kept.ln() / (1.0 + kept);
    let left = number(&plan["outcome"]["objectives"]["left"]);
    assert_near(left, (peak * kept + 4.0) * kept * kept, ACCURACY);

    folder.write("steady.csv", "TIME,AMT,SS,II\n0,8,1,1");
    folder.refuses(
        "simulate steady.csv --scenario plan.toml",
        &["line 2", "steady state"],
    );
}

#[test]
fn a_model_that_never_settles_has_no_steady_state() {
    let folder = folder("1,0,1,8,0,1,1,.\n1,1,0,0,0,0,0,9");
    folder.write("model.R", HALVING.replace("-log(2)", "0"));
    folder.refuses("fit model.R data.csv", &["never settle"]);
}
