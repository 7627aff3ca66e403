//! A measurement outranks the model.

use super::{folder, plan, reading, remaining_days, warnings};
use crate::support::assert_contains;

#[test]
fn a_low_count_today_holds_the_dose_in_the_headline_of_every_account() {
    let folder = folder();
    let hold = "Hold: anc was 0.9 on day 42 (2026-02-16), below the limit of 1.5. Measure again on \
                day 49 (2026-02-23); the plans start from then.";
    let text = folder.ok("run docetaxel --data low-today.csv --out run.json");
    assert_eq!(text.lines().nth(3), Some(format!("✗ {hold}").as_str()));
    assert_contains(&text, "its chances are likely too high");
    assert!(!text.contains("leave it out"));
    let run = folder.read_json("run.json");
    assert_eq!(run["fit"]["warnings"][0], hold);
    assert_eq!(remaining_days(&run, "docetaxel"), [49, 70, 91, 112]);

    assert_contains(&folder.ok("open run.json"), hold);
    assert_contains(&folder.run("export run.json --out plan.R").err, hold);
    assert_contains(&folder.read("plan.R"), hold);
    folder.ok("report run.json --out report.html");
    let page = folder.read("report.html");
    let places =
        [hold, "Next dose", "The front", "evaluations"].map(|part| page.find(part).unwrap());
    assert!(places.is_sorted(), "{places:?}");
}

#[test]
fn a_count_holds_a_dose_for_three_days_and_is_a_warning_after_that() {
    let folder = folder();
    let cases = [
        ("18,,1.4", 25, "Hold: anc was 1.4 on day 18"),
        ("21,,<1.5", 28, "Hold: anc was <1.5 on day 21"),
        ("17,,1.4", 21, "Measure again before the dose of day 21"),
        ("21,,1.5", 21, ""),
        ("19,,1.4\n21,,2", 21, ""),
    ];
    for (rows, day, warning) in cases {
        folder.write("sheet.csv", format!("day,docetaxel,anc\n0,75,4\n{rows}"));
        // After a count that may be very low, there need not be any safe plan.
        let printed =
            folder.run("run docetaxel --data sheet.csv --evaluations 20 --no-refine --json");
        let run = serde_json::from_str(&printed.out).unwrap();
        assert_eq!(remaining_days(&run, "docetaxel")[0], day, "{rows}");
        assert_contains(&warnings(&run), warning);
        assert_eq!(
            warnings(&run).contains("easure again"),
            !warning.is_empty(),
            "{rows}"
        );
    }
}

#[test]
fn a_regimen_that_doses_anyway_is_infeasible_and_has_no_probability() {
    let folder = folder();
    folder.write("today.csv", "day,drug,amount\n42,docetaxel,40");
    let regimen = folder.json("simulate today.csv --scenario docetaxel --data low-today.csv");
    assert_eq!(regimen["outcome"]["feasible"], false);
    assert_eq!(regimen["outcome"]["limits"]["recovered"]["value"], 0.9);
    assert!(regimen.get("safety").is_none());
}

#[test]
fn a_count_under_a_floor_holds_tablets_too() {
    let folder = folder();
    folder.write(
        "low.csv",
        "day,mercaptopurine,anc\n0,50,2.1\n7,50,1.9\n14,,0.4",
    );
    let run = plan(&folder, "mercaptopurine --data low.csv");
    assert_eq!(remaining_days(&run, "mercaptopurine")[0], 21);
}

#[test]
fn a_low_count_that_is_left_out_is_still_named() {
    let folder = folder();
    folder.write(
        "out.csv",
        "day,docetaxel,anc,left_out\n0,75,4,\n21,,0.9,anc",
    );
    let (_, warnings) = reading(&folder, "docetaxel --data out.csv");
    assert_contains(&warnings, "would otherwise hold a dose");
}

#[test]
fn a_slip_that_would_hide_a_low_count_is_refused() {
    let folder = folder();
    let cases = [
        ("anc (10^9/L)", "2026-01-26,,900", "is 900, over 20 times"),
        ("anc", "2026-01-26,,35", "is 35 with no unit"),
        (
            "anc",
            "2025-01-26,,0.9",
            "line 4, date: is 344 days before line 2",
        ),
    ];
    for (heading, row, problem) in cases {
        let sheet = format!("date,docetaxel,{heading}\n2026-01-05,75,5\n2026-01-15,,1\n{row}");
        folder.write("slip.csv", sheet);
        folder.refuses("run docetaxel --data slip.csv", &[problem]);
    }
}

#[test]
fn what_may_contradict_the_rows_is_a_warning() {
    let folder = folder();
    let cases = [
        ("note", "21,75,3,HELD - not given", "counts as given"),
        ("note", "21,75,3,held", "counts as given"),
        ("note", "21,,,ANC 0.8 elsewhere", "put it in its column"),
        ("cycle", "21,75,3,C5D1", "`cycle` starts at 5"),
        ("note", "21,0,1,\n28,75,3,", "a dose that was put off"),
    ];
    for (heading, rows, warning) in cases {
        folder.write(
            "sheet.csv",
            format!("day,docetaxel,anc,{heading}\n0,75,4,\n{rows}"),
        );
        assert_contains(&reading(&folder, "docetaxel --data sheet.csv").1, warning);
    }
}
