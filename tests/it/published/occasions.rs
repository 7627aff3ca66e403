//! Etas between occasions: fitted for those in the data, and drawn afresh for each cycle to come.

use crate::support::{Folder, assert_contains, assert_near, number};

/// The logarithm of each dose's peak is its occasion's eta, and nothing is left of a dose at the next.
const IN_R: &str = "ini({ kappa ~ 1 | OCC; sd <- 1 })
model({
  d/dt(central) <- -5 * central
  f(central) <- exp(kappa)
  central ~ lnorm(sd)
})";

const IN_NONMEM: &str = "$PROBLEM
$INPUT ID TIME AMT DV OCC
$DATA data.csv IGNORE=@
$SUBROUTINES ADVAN1
$PK
KAPPA = 0
IF (OCC.EQ.1) KAPPA = ETA(1)
IF (OCC.EQ.2) KAPPA = ETA(2)
K = 5
F1 = EXP(KAPPA)
$ERROR
Y = F + EPS(1)
$OMEGA BLOCK(1) 1
$OMEGA BLOCK(1) SAME
$SIGMA 1";

/// Each dose keeps the limit in half of all occasions.
fn folder(model: &str, state: &str) -> Folder {
    let folder = Folder::new();
    folder.write("model.txt", model);
    folder.write(
        "plan.toml",
        format!(
            r#"model = "model.txt"
            time_unit = "day"
            treatment.last_day = 34
            drugs = [{{ name = "agent", dose = {{ min = 0, max = 2 }}, days = [0, 7, 14, 21] }}]
            objectives.exposure = {{ maximize = "integral({state})" }}
            limits.peak = "highest({state}) <= 1"
            cohort.safety = 0.9"#
        ),
    );
    folder
}

#[test]
fn each_cycle_of_a_cohort_has_etas_of_its_own() {
    for (model, state) in [(IN_R, "central"), (IN_NONMEM, "CENTRAL")] {
        let folder = folder(model, state);
        folder.write(
            "doses.csv",
            "day,drug,amount\n0,agent,1\n7,agent,1\n14,agent,1",
        );
        let regimen = folder.json("simulate doses.csv --scenario plan.toml");
        assert_near(number(&regimen["safety"]["safe_share"]), 0.125, 0.25);
    }
}

#[test]
fn past_occasions_are_fitted_and_say_nothing_of_those_to_come() {
    let folder = folder(IN_R, "central");
    // These are 4 and 1/4 times their predictions.
    let [high, low] = [4.0, 0.25].map(|ratio| ratio * (-5_f64).exp());
    folder.write(
        "data.csv",
        format!("ID,TIME,AMT,DV,OCC\n1,0,1,.,1\n1,1,.,{high},1\n1,7,1,.,2\n1,8,.,{low},2"),
    );
    let eta = &folder.json("fit plan.toml data.csv")["patients"][0]["eta"];
    assert_near(number(&eta["kappa[1]"]), 2_f64.ln(), 1e-3);
    assert_near(number(&eta["kappa[2]"]), -(2_f64.ln()), 1e-3);

    folder.write("next.csv", "day,drug,amount\n14,agent,1\n21,agent,1");
    let plan = folder.json("simulate next.csv --scenario plan.toml --data data.csv");
    assert_near(number(&plan["safety"]["safe_share"]), 0.25, 0.15);
}

#[test]
fn data_without_occasions_have_one_for_each_cycle() {
    let folder = folder(IN_R, "central");
    folder.write(
        "stated.csv",
        "day,agent,central,OCC\n0,1,,1\n1,,0.02,\n7,1,,2\n8,,0.03,",
    );
    folder.write(
        "unstated.csv",
        "day,agent,central\n0,1,\n1,,0.02\n7,1,\n8,,0.03",
    );
    let [stated, unstated] =
        ["stated", "unstated"].map(|file| folder.json(&format!("fit plan.toml {file}.csv")));
    assert_eq!(unstated["patients"][0]["eta"], stated["patients"][0]["eta"]);
    assert_contains(
        &unstated["patients"][0]["warnings"].to_string(),
        "2 cycles counts as an occasion",
    );
}

/// The third dose is the last row, so its peak is still to come.
#[test]
fn a_plan_has_etas_for_more_occasions_than_the_model() {
    let folder = folder(&IN_NONMEM.replace("K = 5", "K = 5\nALAG1 = 1"), "CENTRAL");
    folder.write("sheet.csv", "day,agent\n0,1\n7,1\n14,1");
    folder.write(
        "data.csv",
        "ID,TIME,AMT,DV,OCC\n1,0,1,.,1\n1,7,1,.,2\n1,14,1,.,3",
    );
    folder.write("next.csv", "day,drug,amount\n21,agent,1");
    for file in ["sheet.csv", "data.csv"] {
        let plan = folder.json(&format!(
            "simulate next.csv --scenario plan.toml --data {file}"
        ));
        assert_near(number(&plan["safety"]["safe_share"]), 0.25, 0.15);
    }
    assert_contains(&folder.ok("fit plan.toml data.csv"), "after OCC 2");
}
