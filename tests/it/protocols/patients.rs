//! The rules start from a real patient's doses and tests.

use super::{WEEKLY, changed, doses_of, folder};
use crate::support::{Folder, assert_contains};

const FIRST_CYCLE: &str = "day,infusion,tablet,level\n0,100,,\n1,,4,\n2,,4,\n3,,4,\n";

/// What is said of the next dose after the first cycle and these `rows`, on one line.
fn headline(folder: &Folder, rows: &str) -> String {
    folder.write("patient.csv", format!("{FIRST_CYCLE}{rows}"));
    let text = folder.ok(&format!(
        "trial scenario.toml {WEEKLY} --data patient.csv --size 64"
    ));
    let (_, from_headline) = text.split_once("Next dose").unwrap();
    let (headline, _) = from_headline.split_once("\nProtocol").unwrap();
    headline.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn next_dose(rows: &str) -> String {
    headline(&folder(), rows)
}

#[test]
fn a_real_test_above_the_threshold_holds_the_dose() {
    assert_contains(&next_dose("7,,,41"), "none yet; test again on day 9");
}

#[test]
fn a_real_test_below_it_gives_the_dose_whatever_the_model_expects() {
    let headline = next_dose("7,,,39");
    assert_contains(&headline, "100");
    assert!(!headline.contains("none yet"), "{headline}");
}

#[test]
fn the_days_that_a_cycle_has_really_waited_count() {
    assert_contains(&next_dose("7,,,52\n9,,,43\n11,,,34"), "80");
}

#[test]
fn a_cycle_that_no_longer_fits_is_warned_of() {
    let warning = "at most 3 of 4 begin by day 60. For all of them, raise treatment.last_day to 64";
    assert_contains(&next_dose("50,,,1"), warning);
    assert!(!next_dose("46,,,1").contains("run late"));
}

#[test]
fn a_wait_that_is_running_is_seen_out() {
    let folder = changed(&[("delay = 2", "delay = 10")]);
    folder.write("patient.csv", format!("{FIRST_CYCLE}7,,,52"));
    let trial = folder.json(&format!(
        "trial scenario.toml {WEEKLY} --data patient.csv --until 12 --size 64 --show 1"
    ));
    assert_eq!(trial["patients"][0]["visits"][0]["day"], 17);
}

#[test]
fn a_stop_at_an_earlier_visit_stands() {
    let folder = changed(&[("trough < 0", "trough < 30 && day > 0")]);
    assert_contains(
        &headline(&folder, "7,,,25\n12,,,15"),
        "none; stopped on day 7",
    );
}

/// Rule 3 skips the tablets of cycle 3, and here halves them too.
#[test]
fn the_rules_set_the_dose_of_a_drug_that_a_cycle_lacks() {
    let folder = changed(&[(
        "skip = [\"tablet\"]",
        "skip = [\"tablet\"], dose = { tablet = \"tablet / 2\" }",
    )]);
    let to_third = "7,100,,30\n8,,4,\n9,,4,\n10,,4,\n14,100,,35\n";
    let tablets = |rows: &str| {
        folder.write("patient.csv", format!("{FIRST_CYCLE}{to_third}{rows}"));
        let trial = folder.json(&format!(
            "trial scenario.toml {WEEKLY} --data patient.csv --size 64 --show 1"
        ));
        doses_of(&trial["patients"][0], "tablet")
    };
    // Whether cycle 3 has only just begun or is over, the next tablets are those of cycle 4.
    for rows in ["", "21,,,38"] {
        let (day, amount) = *tablets(rows).iter().find(|(day, _)| *day > 14.0).unwrap();
        assert!(day >= 22.0, "{day}");
        assert_eq!(amount, 2.0);
    }
}

#[test]
fn what_puts_the_next_dose_in_doubt_stands_beside_it() {
    for (rows, warning) in [
        ("7,100,,52", "Rule 1 held on day 7 and was not followed"),
        ("7,,,45\n7,,,38", "results that differ on day 7"),
        ("6,,,38", "going by the trough of day 6"),
        ("7,10,,38", "below the scenario's least dose"),
    ] {
        assert_contains(&next_dose(rows), warning);
    }
}

#[test]
fn the_result_that_began_a_wait_does_not_end_it() {
    let folder = folder();
    folder.write("patient.csv", format!("{FIRST_CYCLE}7,,,41"));
    let trial = folder.json(&format!(
        "trial scenario.toml {WEEKLY} --data patient.csv --until 8 --size 64 --show 1"
    ));
    let visit = &trial["patients"][0]["visits"][0];
    assert_eq!(visit["day"], 9);
    assert_ne!(visit["tests"]["trough"], 41.0);
}

#[test]
fn a_skipped_cycle_that_the_data_lack_is_asked_for() {
    let folder = changed(&[(
        "cycle == 3\", skip = [\"tablet\"]",
        "trough < 35 && day > 0\", skip = true",
    )]);
    for rows in ["7,,,30\n11,,,36", "7,,,30\n14,100,,36\n21,,,38"] {
        assert_contains(
            &headline(&folder, rows),
            "not known until the data have the cycle of day 7",
        );
    }
    assert!(!headline(&folder, "7,0,,30\n11,,,36").contains("until the data"));
}
