//! Which doses remain, and on which days.

use serde_json::Value;

use super::{folder, plan, reading, remaining_days, warnings};
use crate::support::{Folder, assert_contains, data, list};

#[test]
fn what_remains_keeps_its_intervals_from_the_latest_dose() {
    let folder = folder();
    folder.write("skipped.csv", "day,docetaxel,anc\n0,75,4\n21,0,4");
    folder.write(
        "zeros.csv",
        "day,docetaxel,anc\n0,75,4\n7,0,1\n14,0,1.6\n21,0,4",
    );
    let cases = [
        ("late-cycle.csv", 52, 4),
        ("all-late.csv", 77, 3),
        ("screening.csv", 28, 5),
        ("late-visit.csv", 43, 4),
        ("from-day-1.csv", 43, 4),
        ("appointments.csv", 42, 4),
        ("late-visit.csv --delay 1", 43, 4),
        ("late-visit.csv --delay 3", 45, 4),
        ("skipped.csv", 42, 4),
        ("zeros.csv", 21, 5),
    ];
    for (data, first, count) in cases {
        let run = plan(&folder, &format!("docetaxel --data {data}"));
        let expected: Vec<u64> = (0..count).map(|cycle| first + 21 * cycle).collect();
        assert_eq!(remaining_days(&run, "docetaxel"), expected, "{data}");
    }
}

#[test]
fn the_end_of_the_treatment_moves_with_the_doses() {
    let folder = folder();
    let regimen = folder.json("simulate none.csv --scenario docetaxel --data late-cycle.csv");
    assert_eq!(list(&regimen["trajectory"]["day"]).last().unwrap(), 136.0);
}

#[test]
fn until_includes_the_whole_of_its_day() {
    let (record, warnings) = reading(&folder(), "docetaxel --data times-of-day.csv --until 42");
    assert_eq!(list(&record["observations"]).len(), 10);
    assert_contains(&warnings, "Hold: anc was 0.3 on day 42 (2026-02-16)");
}

#[test]
fn weekly_rows_of_daily_tablets_are_series_though_a_visit_came_early() {
    let run = plan(&folder(), "mercaptopurine --data early-visit.csv");
    assert_eq!(list(&run["scenario"]["data"]["doses"]).len(), 27);
    assert_eq!(remaining_days(&run, "mercaptopurine"), [28, 35, 42, 49]);
    assert_contains(&warnings(&run), "27 doses in all");
}

const TWO_DRUGS: &str = r#"
format = 2
time_unit = "day"
model_text = "ini({ k <- 0.2 })\nmodel({ d/dt(a) <- -k * a; d/dt(b) <- -k * b })"
treatment.last_day = 70
drugs = [
  { name = "a", dose = { min = 1, max = 10 }, days = [0, 21, 42, 63] },
  { name = "b", dose = { min = 1, max = 10 }, days = [1, 22, 43, 64] },
]
objectives.exposure = { maximize = "integral(a + b)" }
"#;

#[test]
fn two_drugs_move_together() {
    let folder = folder();
    folder.write("two.toml", TWO_DRUGS);
    folder.write("late.csv", "day,a,b\n0,5,\n1,,5\n28,5,");
    let run = plan(&folder, "two.toml --data late.csv");
    assert_eq!(remaining_days(&run, "a"), [49, 70]);
    assert_eq!(remaining_days(&run, "b"), [29, 50, 71]);

    folder.write("missed.csv", "day,a,b\n0,5,\n1,,5\n21,5,\n42,5,");
    let run = plan(&folder, "two.toml --data missed.csv");
    assert_eq!(remaining_days(&run, "a"), [63]);
    assert_eq!(remaining_days(&run, "b"), [43, 64]);
    assert_contains(&warnings(&run), "the data lack 1 dose of b");
}

#[test]
fn a_dose_far_from_its_day_is_warned_of() {
    let folder = folder();
    folder.write("early.csv", "day,docetaxel,anc\n0,40,4\n7,40,3");
    let (_, warnings) = reading(&folder, "docetaxel --data early.csv");
    assert_contains(&warnings, "came 14 days before it was due");
    let (_, warnings) = reading(&folder, "docetaxel --data clean.csv --until 63");
    assert_contains(&warnings, "was due on day 42, 21 days ago");
}

/// The release of format 2 wrote it, for a patient whose second cycle came ten days late.
#[test]
fn a_saved_run_keeps_its_days() {
    let folder = Folder::copy_of(&data("format-2"));
    let saved = folder.read_json("late-cycle-run.json");
    let exported = folder.run("export late-cycle-run.json --pick aggressive --out plan.json");
    assert!(!exported.err.contains("moved since"), "{}", exported.err);
    let regimen: Value = folder.read_json("plan.json");
    assert_eq!(
        regimen["doses"],
        list(&saved["front"]).last().unwrap()["doses"]
    );
    assert_eq!(regimen["doses"][2]["day"], 42);
    assert_contains(&warnings(&regimen), "as they were saved");
}
