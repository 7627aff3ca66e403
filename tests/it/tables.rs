//! Schedules, event tables and cohorts as users already have them.

use crate::support::{Folder, assert_contains, data, list, number};

/// A folder that holds every sample table.
fn samples() -> Folder {
    Folder::copy_of(&data("tables"))
}

/// The doses that `simulate` reads, each as `drug day amount`.
fn doses(folder: &Folder, arguments: &str) -> Vec<String> {
    let regimen = folder.json(&format!("simulate {arguments}"));
    let mut doses = Vec::new();
    for dose in list(&regimen["doses"]) {
        let drug = dose["drug"].as_str().unwrap();
        let day = &dose["day"];
        let amount = number(&dose["amount"]);
        doses.push(format!("{drug} {day} {amount}"));
    }
    doses
}

/// Checks that a command succeeds, and says each of `notes` on the way.
fn assert_notes(folder: &Folder, arguments: &str, notes: &[&str]) {
    let output = folder.run(arguments);
    assert_eq!(output.status, 0, "{}", output.err);
    for note in notes {
        assert_contains(&output.err, note);
    }
}

#[test]
fn every_dose_of_a_table_is_read() {
    let folder = samples();
    let pair = ["cisplatin 0 30", "docetaxel 1 20"];
    assert_eq!(doses(&folder, "spaces.txt"), pair);
    assert_eq!(doses(&folder, "units-row.csv"), pair);
    assert_eq!(
        doses(&folder, "ignored.csv"),
        ["cisplatin 0 30", "cisplatin 21 30"]
    );
    assert_eq!(
        doses(&folder, "observations.csv"),
        ["cisplatin 0 30", "cisplatin 21 30", "docetaxel 1 20"]
    );
    assert_eq!(
        doses(&folder, "numbered.csv"),
        ["cisplatin 0 30", "cisplatin 21 30", "cisplatin 42 30"]
    );
    folder.write(
        "named.csv",
        "TIME,AMT,CMT,RATE\n1,20,Docetaxel,-2\n0,30,cisplatin,30",
    );
    assert_eq!(doses(&folder, "named.csv"), pair);
    folder.write("classic.csv", "time,evid,amt\n0,101,30\n0.5,0,0\n1,201,20");
    assert_eq!(doses(&folder, "classic.csv"), pair);
}

#[test]
fn additional_doses_count_towards_the_limits() {
    let folder = samples();
    let mut expected = Vec::new();
    for day in [0, 3, 6, 9, 12, 15] {
        expected.push(format!("cisplatin {day} 50"));
    }
    for name in ["repeats.csv", "repeats-in-schedule.csv"] {
        assert_eq!(doses(&folder, name), expected);
        let regimen = folder.json(&format!("simulate {name}"));
        assert_eq!(regimen["outcome"]["feasible"], false);
    }
}

#[test]
fn what_was_assumed_is_said() {
    let folder = samples();
    let infusions = "no RATE or DUR, the scenario's infusions apply: cisplatin 24 h";
    assert_notes(
        &folder,
        "simulate repeats.csv",
        &["CMT 1 is cisplatin, 2 is docetaxel", infusions],
    );
    assert_notes(
        &folder,
        "simulate ignored.csv",
        &["as the C column says: line 3"],
    );
    assert_notes(
        &folder,
        "simulate observations.csv",
        &["observation rows not used: 2"],
    );
    assert_notes(&folder, "simulate units-row.csv", &["amount (mg/mL)"]);
    folder.write(
        "remarks.csv",
        "day,drug,amount\n# first cycle\n0,cisplatin,30\nTotal,,30",
    );
    assert_notes(
        &folder,
        "simulate remarks.csv",
        &["comments not read: line 2", "Total (line 4)"],
    );
    folder.write("hours.csv", "TIME,AMT,CMT,DV\n24,30,1,.\n504,.,3,2.1");
    assert_notes(
        &folder,
        "simulate hours.csv",
        &["check that time is in days"],
    );
}

#[test]
fn one_subject_of_several_is_chosen_with_id() {
    let folder = samples();
    assert_eq!(
        doses(&folder, "two-subjects.csv --id 2"),
        ["cisplatin 1 20", "cisplatin 22 20"]
    );
    for command in [
        "simulate",
        "report",
        "stress --size 5",
        "export --out one.csv",
    ] {
        folder.refuses(
            &format!("{command} two-subjects.csv"),
            &["2 subjects (1, 2)", "--id"],
        );
        folder.ok(&format!("{command} two-subjects.csv --id 1"));
    }
    assert_eq!(
        folder.read("one.csv"),
        "day,drug,amount\n0,cisplatin,30\n21,cisplatin,30\n"
    );
    folder.refuses("simulate spaces.txt --id 1", &["has no IDs"]);
    folder.write("none.json", r#"{"doses": []}"#);
    folder.refuses("simulate none.json --id 1", &["leave out --id"]);
}

#[test]
fn another_infusion_is_refused_with_the_value_that_makes_it_right() {
    let folder = samples();
    folder.refuses(
        "simulate rate.csv",
        &["rate.csv, line 2, rate", "`infusion_hours = 1`"],
    );
    folder.write(
        "hour.toml",
        "drugs = [{ name = 'cisplatin', infusion_hours = 1 }]",
    );
    assert_eq!(
        doses(&folder, "rate.csv --scenario hour.toml"),
        ["cisplatin 0 50"]
    );
    folder.write("rounded.csv", "TIME,AMT,CMT,DUR\n0,50,1,0.04167");
    assert_eq!(
        doses(&folder, "rounded.csv --scenario hour.toml"),
        ["cisplatin 0 50"]
    );
}

#[test]
fn what_the_model_cannot_give_is_refused() {
    let folder = samples();
    folder.refuses("simulate years.csv", &["line 1, day: `yr` is not in days"]);
    for (text, message) in [
        ("TIME,AMT,CMT,RATE\n0,30,1,0", "line 2: is a bolus"),
        ("TIME,AMT,CMT,RATE\n0,30,1,.", "give RATE 30 or DUR 1"),
        (
            "day,drug,amount,duration\n0,cisplatin,30,0.5",
            "`infusion_hours = 12`",
        ),
        (
            "day,drug,amount,DUR (h)\n0,cisplatin,30,1",
            "dur: `h` is not in days",
        ),
        (
            "TIME,AMT,CMT\n0.5,30,1",
            "line 2, time: is 0.5; it must be a whole number of days",
        ),
        (
            "TIME,AMT,CMT,ADDL,II\n0,30,1,6,21",
            "additional dose 6: is 126, after the last day",
        ),
        ("TIME,AMT,CMT\n0,30,3", "cmt: is 3, which no drug goes into"),
        (
            "TIME,AMT,CMT\n0,30,central",
            "cmt: `central` is no drug of the scenario",
        ),
        ("TIME,AMT\n0,30", "line 2: does not say which drug"),
        (
            "day,drug,amount,CMT\n0,cisplatin,30,2",
            "means docetaxel, but the row's drug is",
        ),
        ("day,drug,amount\n0,cisplatin,", "line 2, amount: is empty"),
        (
            "day,drug,amount,frequency\n0,cisplatin,30,q3w",
            "frequency: `q3w` could change the dose",
        ),
        ("day,drug,amount,SS\n0,cisplatin,30,1", "steady state"),
        (
            "cycle,day,drug,amount\n1,8,cisplatin,30\n2,1,cisplatin,30",
            "from the start of treatment",
        ),
    ] {
        folder.write("bad.csv", text);
        folder.refuses("simulate bad.csv", &["bad.csv", message]);
    }
}

#[test]
fn an_exported_event_table_reads_back_to_the_same_outcome() {
    let folder = Folder::new();
    folder.write(
        "odd.toml",
        "drugs = [{ name = 'cisplatin' }, { name = 'docetaxel', infusion_hours = 7 }]",
    );
    folder.write(
        "doses.csv",
        "day,drug,amount\n0,cisplatin,12.345\n0,docetaxel,20.1\n22,docetaxel,1.234",
    );
    folder.write(
        "regimen.json",
        folder.ok("simulate doses.csv --scenario odd.toml --json"),
    );
    let original = folder.json("simulate regimen.json");
    for flags in ["--as events", "--observations"] {
        folder.ok(&format!("export regimen.json {flags} --out events.csv"));
        let again = folder.json("simulate events.csv --scenario odd.toml");
        assert_eq!(again["doses"], original["doses"]);
        assert_eq!(again["outcome"], original["outcome"]);
    }
}

#[test]
fn observation_rows_cover_the_watched_days_and_come_before_a_dose() {
    let folder = samples();
    folder.ok("export spaces.txt --as events --observations --out events.csv");
    let table = folder.read("events.csv");
    let start = "ID,TIME,AMT,RATE,CMT,EVID,DV,MDV\n1,0,0,0,1,0,0,0\n1,0,30,30,1,1,0,1\n\
                 1,1,0,0,1,0,0,0\n1,1,20,20,2,1,0,1\n1,2,0,0,1,0,0,0\n";
    assert!(table.starts_with(start), "{table}");
    assert_eq!(table.lines().last(), Some("1,128,0,0,1,0,0,0"));
    // A header, an observation on each of the days 0 to 128, and the two doses.
    assert_eq!(table.lines().count(), 1 + 129 + 2);
    folder.refuses(
        "export spaces.txt --as html --observations --out page.html",
        &["--as events"],
    );
}

#[test]
fn a_cohort_has_one_patient_for_each_id_and_none_for_a_summary() {
    let folder = samples();
    let stress = |cohort: &str| folder.json(&format!("stress spaces.txt --cohort {cohort}"));
    folder.write("two.csv", "marrow_growth_rate\n0.09\n0.11");
    assert_eq!(stress("repeated-ids.csv"), stress("two.csv"));
    folder.write(
        "three.txt",
        "name  marrow growth rate\n      1/day\nAnn   0.09\nBo    0.10\nCy    0.11",
    );
    assert_eq!(stress("summary-rows.csv"), stress("three.txt"));
    assert_ne!(stress("two.csv"), stress("three.txt"));
    assert_notes(
        &folder,
        "stress spaces.txt --cohort summary-rows.csv",
        &["Mean (line 5), SD (line 6)"],
    );
    assert_notes(
        &folder,
        "stress spaces.txt --cohort repeated-ids.csv",
        &["not counted: lines 3, 4"],
    );
    for (text, message) in [
        (
            "ID,marrow_growth_rate\n1,0.09\n1,0.1",
            "line 3, marrow_growth_rate: is 0.1, but 0.09",
        ),
        (
            "ID,marrow_growth_rate (1/mo)\n1,0.09",
            "`1/mo` is not in days",
        ),
    ] {
        folder.write("bad.csv", text);
        folder.refuses("stress spaces.txt --cohort bad.csv", &[message]);
    }
}
