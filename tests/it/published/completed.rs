//! A script's bare model, which its scenario picks and completes.

use super::{HALVING, assert_predicts};
use crate::support::{ACCURACY, Folder, assert_near, number};

const SCRIPT: &str = r#"library(rxode2)
first <- rxode2({ d/dt(central) <- -central })
second <- RxODE("
  d/dt(central) = -k * central;
  level = central * exp(eta_a + eta_b) * (1 + (SEX == 'female'));
")"#;

const SCENARIO: &str = r#"model = "script.R"
model_name = "second"
time_unit = "day"
patient = { k = 0, SEX = "female" }
omega."eta_a + eta_b" = [0.3, 0.1, 0.5]
errors.level = "lnorm(1)"
initial.central = "3 + k"
treatment.last_day = 9
drugs = [{ name = "agent", dose = { min = 0, max = 9 }, days = [0] }]
objectives.level = { maximize = "final(level)" }
limits.ceiling = "highest(level) <= 8 * exp(1)"
"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("script.R", SCRIPT);
    folder.write("my.toml", SCENARIO);
    folder
}

/// The logarithm of `level` has the variance 0.3 + 2 × 0.1 + 0.5, so the ceiling is one deviation up.
#[test]
fn the_scenarios_omega_makes_a_cohort() {
    let folder = folder();
    folder.write("dose.csv", "day,drug,amount\n0,agent,1");
    let regimen = folder.json("simulate dose.csv --scenario my.toml");
    assert_near(
        number(&regimen["outcome"]["objectives"]["level"]),
        8.0,
        ACCURACY,
    );
    let stress = folder.json("stress dose.csv --scenario my.toml --size 4000");
    assert_near(number(&stress["limits"]["ceiling"]) / 4000.0, 0.1587, 0.1);
}

#[test]
fn the_scenarios_error_makes_an_output_and_data_give_text() {
    let folder = folder();
    folder.write("sheet.csv", "day,agent,level,SEX\n0,1,,male\n1,,16,");
    assert_predicts(&folder, "my.toml sheet.csv", &[4.0]);
    let eta = &folder.json("fit my.toml sheet.csv --mode-only")["patients"][0]["eta"];
    assert_near(
        number(&eta["eta_a"]) + number(&eta["eta_b"]),
        2_f64.ln(),
        1e-3,
    );

    folder.write("sheet.csv", "day,agent,level,SEX\n0,1,,F\n1,,16,");
    folder.refuses("fit my.toml sheet.csv", &["line 2", "\"female\""]);
}

#[test]
fn a_flag_picks_a_model_and_a_wrong_name_lists_them() {
    let folder = folder();
    assert!(
        folder
            .ok("check script.R --model-name second")
            .contains("eta_a")
    );
    folder.refuses(
        "check script.R --model-name secnd",
        &["did you mean `second`?"],
    );
}

#[test]
fn a_measurement_of_a_state_is_never_a_dose_too() {
    let folder = Folder::new();
    folder.write("model.R", HALVING.replace("d/dt", "central(0) <- 8\nd/dt"));
    folder.write("sheet.csv", "day,central\n0,8\n1,4");
    assert_predicts(&folder, "model.R sheet.csv", &[8.0, 4.0]);

    let scenario = r#"model = "model.R"
        treatment.last_day = 3
        drugs = [{ name = "central", dose = { min = 0, max = 9 }, days = [0] }]
        objectives.left = { maximize = "final(central)" }"#;
    folder.write("my.toml", scenario);
    folder.refuses("fit my.toml sheet.csv", &["both a drug and an output"]);
}
