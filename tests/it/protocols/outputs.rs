//! A protocol in words and in files.

use super::{WEEKLY, changed, doses_of, folder};
use crate::support::{Folder, assert_contains, data, list, strongest};

#[test]
fn a_protocol_reads_as_instructions_with_its_numbers() {
    let choices = "--set start=90 --set low=0.5 --set high=2 --set change=20";
    let text = folder().ok(&format!("trial docetaxel-rules {choices} --size 16"));
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_contains(
        &text,
        "Start at 90 mg/m2. Wait a week while the count is below 1.5",
    );
}

#[test]
fn a_saved_run_and_an_exported_protocol_open_as_they_were() {
    let folder = folder();
    let text = folder.ok("run scenario.toml --out run.json");
    assert_contains(&folder.ok("open run.json"), text.trim());
    folder.ok("export run.json --pick mild --out mild.json");
    let saved = folder.read_json("mild.json");
    let again = folder.json("simulate mild.json");
    assert_eq!(again["choices"], saved["choices"]);
    assert_eq!(again["outcome"], saved["outcome"]);
}

#[test]
fn the_event_table_has_the_doses_of_each_patient() {
    let folder = folder();
    let command = format!("trial scenario.toml {WEEKLY} --size 5 --show 5");
    folder.ok(&format!("{command} --out events.csv"));
    let events = folder.read("events.csv");
    for (place, patient) in list(&folder.json(&command)["patients"]).iter().enumerate() {
        let id = (place + 1).to_string();
        let rows = events.lines().map(|row| row.split(',').collect::<Vec<_>>());
        let infusions = rows.filter(|row| row[0] == id && row[4] == "1");
        let infusions: Vec<(f64, f64)> = infusions
            .map(|row| (row[1].parse().unwrap(), row[2].parse().unwrap()))
            .collect();
        assert_eq!(infusions, doses_of(patient, "infusion"));
    }
}

#[test]
fn the_sheet_has_the_rules_and_a_schedule_is_refused() {
    let folder = folder();
    folder.ok(&format!(
        "trial scenario.toml {WEEKLY} --size 50 --out protocol.json"
    ));
    folder.ok("export protocol.json --out sheet.html");
    assert_contains(
        &folder.read("sheet.html"),
        "Wait 2 days while the trough is above 40",
    );
    folder.refuses(
        "export protocol.json --as schedule --out doses.csv",
        &["--as events"],
    );
}

#[test]
fn a_drafted_protocol_runs() {
    let folder = folder();
    folder.ok("init model.R --protocol --out draft.toml");
    let draft = folder.read("draft.toml");
    folder.write(
        "draft.toml",
        draft.replace("# time_unit = \"\"", "time_unit = \"day\""),
    );
    let run = folder.json("run draft.toml --evaluations 300");
    assert!(run["front"][0]["choices"].is_object());
}

#[test]
fn stress_follows_the_rules_and_says_that_a_limit_on_a_statistic_is_broken() {
    let folder = changed(&[(
        "[figures]",
        "[limits]\non_time = 'share(days_delayed > 0) <= 0.1'\n[figures]",
    )]);
    folder.ok(&format!("trial scenario.toml {WEEKLY} --out protocol.json"));
    let text = folder.run("stress protocol.json --size 50").out;
    assert_contains(&text, "Infeasible: on time is");
    assert!(!text.contains("Not solved"), "{text}");
}

/// The first release with protocols wrote them, and they are never regenerated.
#[test]
fn the_released_files_open() {
    let folder = Folder::copy_of(&data("format-2"));
    let run = folder.read_json("protocol-run.json");
    assert_contains(&folder.ok("open protocol-run.json"), "fixed regimens found");
    folder.ok("export protocol-run.json --pick aggressive --out picked.json");
    assert_eq!(
        folder.read_json("picked.json")["choices"],
        strongest(&run)["choices"]
    );

    let of_patient = folder.read_json("protocol.json");
    let again = folder.json("simulate protocol.json");
    assert_eq!(again["choices"], of_patient["choices"]);
    assert_eq!(again["doses"][1], of_patient["doses"][1]);
}
