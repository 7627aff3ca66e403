//! Each mistake in a file or a command is refused, in a message that says where and what it is.

use crate::support::Folder;

#[track_caller]
fn scenario_is_refused(text: &str, message: &str) {
    let folder = Folder::new();
    folder.write("bad.toml", text);
    folder.refuses("check bad.toml", &["bad.toml", message]);
}

/// The file has no extension, so its contents must tell what it is.
#[track_caller]
fn regimen_is_refused(text: &str, message: &str) {
    let folder = Folder::new();
    folder.write("bad", text);
    folder.refuses("simulate bad", &["bad", message]);
}

/// A scenario whose `keys` for cisplatin start on line 3.
fn cisplatin_with(keys: &str) -> String {
    format!("[[drugs]]\nname = 'cisplatin'\n{keys}")
}

/// A regimen of one dose of cisplatin, whose other keys are `keys`.
fn cisplatin_dose(keys: &str) -> String {
    format!(r#"{{"doses": [{{"drug": "cisplatin", {keys}}}]}}"#)
}

#[test]
fn each_mistake_in_a_scenario_names_its_line_its_field_and_the_fix() {
    scenario_is_refused(
        "[tumor]\ngrowht_rate = 1",
        "line 2, tumor.growht_rate: unknown key; did you mean `growth_rate`?",
    );
    scenario_is_refused(
        "[tumor]\n\ngrowth_rate = -1",
        "line 3, tumor.growth_rate: is -1; it must be a number from 0 to 100",
    );
    scenario_is_refused(
        "[tumor]\ngrowth_rate = nan",
        "line 2, tumor.growth_rate: is NaN; it must be a number from 0 to 100",
    );
    scenario_is_refused(
        "[marrow]\ncapacity = inf",
        "line 2, marrow.capacity: is inf; it must be a number from 1e-6 to 1e20",
    );
    scenario_is_refused(
        "[tumor]\nresistance = 'per-divison'",
        "line 2, tumor.resistance: `per-divison` is unknown; did you mean `per-division`?",
    );
    scenario_is_refused(
        "[marrow]\nfloor = 2e9",
        "line 2, marrow.floor: is 2e9; it must be from 0 to below the initial marrow, 1e9",
    );
    scenario_is_refused(
        "[tumor]\ngrowth_rate = 9",
        "line 2, tumor.growth_rate: the tumor grows by",
    );
    scenario_is_refused(
        "[tumor]\ngrowth_rate = 0,5",
        "line 2: `growth_rate = 0,5` is not valid TOML",
    );
    scenario_is_refused("name = 'x", "may be truncated");
    scenario_is_refused(
        "format = 3\nnew_key = 1",
        "line 1, format: is 3, newer than",
    );
    scenario_is_refused(
        "format = '1'",
        "line 1, format: is \"1\", which is text; write the number",
    );
    scenario_is_refused(
        "[marrow]\nfloor = 1\nFloor = 2",
        "line 3: a key is given twice, as `floor` and `Floor`; keys ignore letter case",
    );
    scenario_is_refused(
        "optimizer.population = 1e9",
        "line 1, optimizer.population: is 1e9; it must be a whole number from 2 to 5000",
    );
    scenario_is_refused("optimizer.iterations = 1e6", "the limit is 100000000");
    scenario_is_refused(
        "cohort.size = 1e7",
        "cohort.size: is 1e7; it must be a whole number from 1 to 100000",
    );
    scenario_is_refused(
        "objectives = ['tumor_cells', 'drug_cost']",
        "needs a price for each drug",
    );
    let five_megabytes = "#".repeat(5 * 1024 * 1024);
    scenario_is_refused(&five_megabytes, "larger than the limit of 4 MB");
}

#[test]
fn each_mistake_in_a_drug_names_its_line_its_field_and_the_fix() {
    scenario_is_refused("[[drugs]]\nname = 'cisplatn'", "did you mean `cisplatin`?");
    scenario_is_refused(
        &cisplatin_with("dose = { min = 60 }"),
        "line 3, drugs[0].dose.min: is 60; it must be from 0 to max, 50",
    );
    scenario_is_refused(
        &cisplatin_with("dose = { min = 11, max = 14, step = 5 }"),
        "line 3, drugs[0].dose.step: has no multiple",
    );
    scenario_is_refused(
        &cisplatin_with("resistance_probability = 1.5"),
        "line 3, drugs[0].resistance_probability: is 1.5; it must be a number from 0 to 1",
    );
    scenario_is_refused(
        &cisplatin_with("days = [\n0,\n0]"),
        "line 5, drugs[0].days[1]: day 0 is repeated",
    );
    scenario_is_refused(
        &cisplatin_with("days = [200]"),
        "line 3, drugs[0].days[0]: cisplatin on day 200 is after treatment.last_day; \
         days must be from 0 to 106",
    );
    scenario_is_refused(
        &cisplatin_with("min_gap = 30"),
        "line 3, drugs[0].min_gap: is 30, but days 0 and 21 are closer",
    );
    scenario_is_refused(&cisplatin_with("kill_rate = 100"), "too fast to integrate");
    scenario_is_refused(
        &cisplatin_with(&cisplatin_with("")),
        "line 4, drugs[1].name: `cisplatin` is repeated",
    );
}

#[test]
fn each_mistake_in_a_command_names_the_fix() {
    let folder = Folder::new();
    folder.refuses("run wekly", &["did you mean `weekly`?"]);
    folder.refuses("simulat", &["did you mean `simulate`?"]);
    folder.refuses("run --algorithm nsga", &["did you mean `nsga2`?"]);
    folder.refuses("run --evaluations 1000000000", &["100000000"]);
}

#[test]
fn each_mistake_in_a_regimen_says_what_it_is() {
    regimen_is_refused(
        &cisplatin_dose(r#""day": 0, "amount": -1"#),
        "doses[0].amount: is -1; it must be a number from 0 to 1e9",
    );
    regimen_is_refused(
        &cisplatin_dose(r#""note": "a \" NaN", "day": 0, "amount": -Infinity"#),
        "doses[0].amount: is -inf; it must be a number from 0",
    );
    regimen_is_refused(
        &cisplatin_dose(r#""day": 107, "amount": 1"#),
        "doses[0].day: is 107, after the last day; it must be from 0 to 106",
    );
    regimen_is_refused(
        &cisplatin_dose(r#""day": 0, "amount": 1, "Amount": 2"#),
        "is given twice",
    );
    regimen_is_refused(
        &cisplatin_dose(r#""day": 0, "amount": 1e9"#),
        "too fast to integrate",
    );
    regimen_is_refused(r#"{"doses": [{"drug": "cis"#, "is truncated");
    regimen_is_refused(r#"{"format": 3, "doses": []}"#, "newer than");
    regimen_is_refused(
        r#"{"front": [], "scenario": {}, "algorithm": "nsga2", "seed": 1, "evaluations": 1}"#,
        "is a run, not a regimen",
    );
    regimen_is_refused("[tumor]\ngrowth_rate = 1", "is a scenario");
    regimen_is_refused(
        "day,drug,amount\n0,docetaxl,5",
        "line 2, drug: `docetaxl` is not in the scenario; did you mean `docetaxel`?",
    );
    regimen_is_refused(
        "day,drug,amount\n0,docetaxel,5\n\n0,Docetaxel,6",
        "line 4, day: docetaxel on day 0 is repeated",
    );
    regimen_is_refused(
        "day,drug,amount\n0,docetaxel,NaN",
        "line 2, amount: is NaN; it must be",
    );
    regimen_is_refused(
        "day,drug,amout\n0,docetaxel,5",
        "is `amout` meant to be it?",
    );
}

#[test]
fn the_format_is_read_before_anything_else_and_a_bad_value_has_its_line() {
    let folder = Folder::new();
    folder.write("later.toml", "format = 9\n[patient]\nK = 1\nk = 2");
    folder.refuses("check later.toml", &["line 1, format: is 9, newer than"]);
    folder.write(
        "bad.json",
        "{\"doses\": [\n{\"drug\": \"cisplatin\", \"day\": 0,\n\"amount\": -1}]}",
    );
    folder.refuses(
        "simulate bad.json",
        &["bad.json, line 3, doses[0].amount: is -1"],
    );
}
