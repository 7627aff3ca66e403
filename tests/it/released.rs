//! Files as each release wrote them. They are never regenerated: every later release must open
//! them.

use crate::support::{ACCURACY, Folder, assert_contains, assert_near, data, list, number};

fn format_1() -> Folder {
    Folder::copy_of(&data("format-1"))
}

#[test]
fn a_regimen_and_a_schedule_of_format_1_give_their_outcome() {
    let folder = format_1();
    let saved = folder.read_json("regimen.json");
    let saved_tumor = number(&saved["outcome"]["tumor_cells"]);
    for command in [
        "simulate regimen.json",
        "simulate schedule.csv --scenario scenario.toml",
    ] {
        let again = folder.json(command);
        assert_eq!(again["doses"], saved["doses"]);
        assert_eq!(again["scenario"], saved["scenario"]);
        let tumor = number(&again["outcome"]["tumor_cells"]);
        assert_near(tumor, saved_tumor, ACCURACY);
    }
    let again = folder.json("simulate regimen.json");
    assert_eq!(again["safety"], saved["safety"]);
}

#[test]
fn a_run_of_format_1_opens_with_its_decisions() {
    let folder = format_1();
    let saved = folder.read_json("run.json");
    let text = folder.ok("open run.json");
    assert_contains(&text, "pin A");
    assert_contains(&text, "nadir ≥ 12%");
    assert_contains(&text, "The price of safety");

    folder.ok("export run.json --as front --out front.csv");
    let lines = folder.read("front.csv").lines().count();
    assert_eq!(lines, 1 + list(&saved["front"]).len());
}

#[test]
fn a_cohort_of_format_1_opens() {
    let trial = format_1().json("stress regimen.json --cohort patients.csv");
    assert_eq!(trial["patients"], 4);
}

/// `completed.json` is what the first release made of the same file.
#[test]
fn a_partial_scenario_of_format_1_is_completed_as_it_was_at_its_release() {
    let folder = format_1();
    folder.write("partial.toml", "[cohort]");
    folder.write("none.csv", "day,drug,amount");
    let regimen = folder.json("simulate none.csv --scenario partial.toml");
    assert_eq!(regimen["scenario"], folder.read_json("completed.json"));
}
