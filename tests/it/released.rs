//! Files as each release wrote them. They are never regenerated: every later release must open them.

use crate::support::{Folder, data, list, number, read_json};

fn folder() -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(data("format-1"))
        .unwrap()
        .map(Result::unwrap)
    {
        folder.write(
            entry.file_name().to_str().unwrap(),
            std::fs::read(entry.path()).unwrap(),
        );
    }
    folder
}

#[test]
fn a_regimen_and_a_schedule_of_format_1_give_their_outcome() {
    let (folder, saved) = (folder(), read_json(&data("format-1/regimen.json")));
    for command in [
        "simulate regimen.json",
        "simulate schedule.csv --scenario scenario.toml",
    ] {
        let again = folder.json(command);
        assert_eq!(
            (&again["doses"], &again["scenario"]),
            (&saved["doses"], &saved["scenario"])
        );
        assert!(
            (number(&again["outcome"]["tumor_cells"]) / number(&saved["outcome"]["tumor_cells"])
                - 1.0)
                .abs()
                < 1e-4
        );
    }
    assert_eq!(
        folder.json("simulate regimen.json")["safety"],
        saved["safety"]
    );
}

#[test]
fn a_run_of_format_1_opens_with_its_decisions() {
    let (folder, saved) = (folder(), read_json(&data("format-1/run.json")));
    let text = folder.ok("open run.json");
    assert!(
        ["pin A", "nadir ≥ 12%", "The price of safety"]
            .iter()
            .all(|part| text.contains(part)),
        "{text}"
    );
    folder.ok("export run.json --as front --out front.csv");
    assert_eq!(
        folder.read("front.csv").lines().count(),
        1 + list(&saved["front"]).len()
    );
}

#[test]
fn a_cohort_of_format_1_opens() {
    assert_eq!(
        folder().json("stress regimen.json --cohort patients.csv")["patients"],
        4
    );
}

/// `completed.json` is what the first release made of the same file.
#[test]
fn a_partial_scenario_of_format_1_is_completed_as_it_was_at_its_release() {
    let folder = folder();
    folder
        .write("partial.toml", "[cohort]")
        .write("none.csv", "day,drug,amount");
    let completed = folder.json("simulate none.csv --scenario partial.toml");
    assert_eq!(
        completed["scenario"],
        read_json(&data("format-1/completed.json"))
    );
}
