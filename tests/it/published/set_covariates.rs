//! A drug whose dose is a covariate: in regimens, protocols, data and exports.

use serde_json::Value;

use super::{amounts, assert_predicts};
use crate::support::{ACCURACY, Folder, assert_contains, assert_near, list, number};

/// `effect` is the area under `DOSE`.
const MODEL: &str = "units <- list(time = 'day')
ini({ eta ~ 0.1; sd <- 1 })
model({
  effect(0) <- 1
  d/dt(effect) <- DOSE * exp(eta)
  effect ~ add(sd)
})";

const SCENARIO: &str = r#"model = "model.R"
treatment.last_day = 29
objectives.effect = { maximize = "final(effect)" }
[[drugs]]
name = "tablet"
sets = "DOSE"
for_days = 7
per = 2
dose = { min = 0, max = 5, step = 1 }
"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("model.R", MODEL);
    folder.write("fixed.toml", format!("{SCENARIO}days = [0, 10, 20]"));
    folder
}

fn effect(regimen: &Value) -> f64 {
    number(&regimen["outcome"]["objectives"]["effect"])
}

#[test]
fn a_dose_lasts_its_days_or_until_the_next_and_its_export_reads_back() {
    let folder = folder();
    folder.write(
        "doses.csv",
        "day,drug,amount\n0,tablet,1\n4,tablet,3\n11,tablet,3\n25,tablet,5",
    );
    let expected = 1.0 + 2.0 * (4.0 + 14.0 * 3.0 + 5.0 * 5.0);
    let regimen = folder.json("simulate doses.csv --scenario fixed.toml");
    assert_near(effect(&regimen), expected, ACCURACY);

    folder.ok("export doses.csv --scenario fixed.toml --as events --out events.csv");
    assert_contains(
        &folder.read("events.csv"),
        "1,4,0,0,1,2,.,2\n1,4,0,0,1,2,tablet,6\n",
    );
    let again = folder.json("simulate events.csv --scenario fixed.toml");
    assert_eq!(again["doses"], regimen["doses"]);
}

#[test]
fn a_protocol_sets_it_in_each_cycle() {
    let folder = folder();
    let protocol = r#"[protocol]
        every = 10
        start = 4
        tests.level = { of = "effect" }
        rules = [{ when = "level > 50", dose = "tablet - 1" }]"#;
    folder.write("rules.toml", format!("{SCENARIO}{protocol}"));
    let trial = folder.json("trial rules.toml --no-error --size 20");
    assert_eq!(amounts(&trial), [4.0, 3.0, 2.0]);
    assert_near(effect(&trial), 1.0 + 14.0 * 9.0, ACCURACY);
}

#[test]
fn data_give_it_as_doses_or_as_the_covariate() {
    let folder = folder();
    folder.write("sheet.csv", "day,tablet,effect\n0,2,\n10,1,29\n12,,33");
    folder.write(
        "events.csv",
        "ID,TIME,EVID,DV,DOSE\n1,0,2,.,4\n1,7,2,.,0\n1,10,0,29,2\n1,12,0,33,2",
    );
    for file in ["sheet.csv", "events.csv"] {
        assert_predicts(&folder, &format!("fixed.toml {file}"), &[29.0, 33.0]);
        let run = folder.json(&format!("run fixed.toml --data {file}"));
        let strongest = list(&run["front"]).last().unwrap();
        assert_eq!(amounts(strongest), [2.0, 1.0, 5.0], "{file}");
        assert_near(effect(strongest), 1.0 + 14.0 * 8.0, 1e-3);
    }
}

#[test]
fn on_a_sheet_the_covariate_holds_until_its_next_value_and_a_zero_ends_or_skips_a_dose() {
    let folder = folder();
    folder.write("long.csv", "day,DOSE,effect\n0,4,\n9,0,37");
    assert_predicts(&folder, "fixed.toml long.csv", &[37.0]);

    folder.write("short.csv", "day,tablet,effect\n0,2,\n3,0,\n9,,13");
    assert_predicts(&folder, "fixed.toml short.csv", &[13.0]);
    assert_contains(
        &folder.ok("fit fixed.toml short.csv"),
        "stops tablet after 3 days",
    );

    folder.write(
        "steady.toml",
        folder
            .read("fixed.toml")
            .replace("for_days = 7", "for_days = 10"),
    );
    folder.write("skipped.csv", "day,tablet,effect\n0,2,\n10,0,41");
    let run = folder.json("run steady.toml --data skipped.csv");
    assert_eq!(amounts(list(&run["front"]).last().unwrap()), [2.0, 5.0]);
}

#[test]
fn no_later_row_is_carried_back_into_an_earlier_plan() {
    let folder = folder();
    folder.write(
        "model.R",
        MODEL.replace("effect(0)", "nocb(DOSE)\neffect(0)"),
    );
    folder.write(
        "events.csv",
        "ID,TIME,EVID,DV,DOSE\n1,0,2,.,4\n1,7,2,.,4\n1,10,0,29,0\n1,11,0,31,2",
    );
    let run = folder.json("run fixed.toml --data events.csv --until 10");
    assert_eq!(
        amounts(list(&run["front"]).last().unwrap()),
        [2.0, 5.0, 5.0]
    );
}

#[test]
fn a_draft_finds_it_and_a_search_without_it_is_refused() {
    let folder = folder();
    folder.ok("init model.R --out draft.toml");
    assert_contains(&folder.read("draft.toml"), "sets = \"DOSE\"");

    folder.write(
        "model.R",
        MODEL.replace("effect(0)", "d/dt(gut) <- -gut\neffect(0)"),
    );
    let idle = SCENARIO.replace("sets = \"DOSE\"\nfor_days = 7", "compartment = \"gut\"");
    folder.write("idle.toml", format!("patient.DOSE = 1\n{idle}days = [0]"));
    folder.refuses(
        "run idle.toml",
        &["no dose changes any objective", "sets = \"DOSE\""],
    );
}

#[test]
fn keys_that_do_not_go_with_it_are_refused() {
    let folder = folder();
    for (from, to, part) in [
        ("for_days = 7", "", "drugs[0].for_days"),
        ("\"DOSE\"", "\"DOZE\"", "did you mean `DOSE`?"),
        ("per = 2", "compartment = 1", "does not go with `sets`"),
        ("treatment", "patient.DOSE = 3\ntreatment", "patient.DOSE"),
    ] {
        folder.write("wrong.toml", folder.read("fixed.toml").replace(from, to));
        folder.refuses("check wrong.toml", &[part]);
    }
}
