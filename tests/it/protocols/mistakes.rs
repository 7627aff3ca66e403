//! Each mistake in a protocol gets its place and a fix.

use super::{WEEKLY, changed, folder};

/// The text that is changed, what it becomes, and two parts of the error.
const MISTAKES: [(&str, &str, [&str; 2]); 14] = [
    ("trough > 40", "blood > 40", ["line 30", "is a state"]),
    ("trough > 40", "eta.rate > 0", ["line 30", "is an eta"]),
    (
        "trough > 40",
        "trogh > 40",
        ["line 30", "did you mean `trough`"],
    ),
    ("trough > 40", "trough", ["line 30", "not a condition"]),
    (
        "[figures]",
        "[limits]\nfew = 'share(stopped > 0) <= 10'\n[figures]",
        ["line 44", "0.1 for 10%"],
    ),
    ("delay = 2", "delay = 0", ["line 30", "from 1 to"]),
    (
        "[\"tablet\"]",
        "[\"pill\"]",
        ["line 32", "infusion, tablet"],
    ),
    (", stop = true", "", ["line 33", "does nothing"]),
    (
        "of = \"level\"",
        "of = \"levl\"",
        ["line 37", "did you mean `level`"],
    ),
    (
        "every = \"interval\"",
        "every = \"trough\"",
        ["line 26", "only numbers and choices"],
    ),
    ("[7, 14]", "[0, 14]", ["line 26", "with interval = 0"]),
    (
        "{ infusion = \"start\", tablet = 4 }",
        "\"start\"",
        ["line 28", "must name its drugs"],
    ),
    (
        "integral(level)",
        "median(final(level))",
        ["line 40", "inside a statistic"],
    ),
    (", 90)", ", 190)", ["line 41", "from 0 to 100"]),
];

#[test]
fn a_mistake_in_the_scenario_is_refused() {
    for (old, new, parts) in MISTAKES {
        changed(&[(old, new)]).refuses("run scenario.toml", &parts);
    }
}

#[test]
fn too_many_rules_visits_or_patients_are_refused() {
    let rule = "{ when = \"trough < 0\", stop = true },";
    changed(&[(rule, &rule.repeat(40))]).refuses("run scenario.toml", &["protocol.rules", "32"]);
    let daily = [
        ("last_day = 60", "last_day = 3000"),
        ("delay = 2", "delay = 1"),
    ];
    changed(&daily).refuses("run scenario.toml", &["visits"]);
    folder().refuses(
        &format!("trial scenario.toml {WEEKLY} --size 100001"),
        &["100000"],
    );
}

#[test]
fn a_trial_needs_a_protocol_and_a_value_for_each_choice() {
    let folder = folder();
    folder.refuses("trial docetaxel", &["has no [protocol]", "stress"]);
    folder.refuses(
        "trial scenario.toml --set start=60",
        &["lacks interval, course"],
    );
    folder.refuses(
        "trial scenario.toml --set strt=60",
        &["did you mean `start`"],
    );
}

#[test]
fn a_spreadsheet_error_in_the_first_patient_is_no_row_of_units() {
    let folder = folder();
    folder.write("cohort.csv", "id,eta.rate\n1,#DIV/0!\n2,0.25");
    folder.refuses(
        &format!("trial scenario.toml {WEEKLY} --cohort cohort.csv"),
        &["line 2", "not a number"],
    );
}
