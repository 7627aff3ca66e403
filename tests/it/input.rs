//! Files as people save them, their mistakes, and what must not be lost.

use std::process::Stdio;
use std::time::{Duration, Instant};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{Folder, data};

#[test]
fn each_mistake_in_a_scenario_names_its_line_its_field_and_the_fix() {
    let folder = Folder::new();
    let drug = |keys: &str| format!("[[drugs]]\nname = 'cisplatin'\n{keys}");
    for (text, message) in [
        (
            "[tumor]\ngrowht_rate = 1".to_owned(),
            "line 2, tumor.growht_rate: unknown key; did you mean `growth_rate`?",
        ),
        (
            "[tumor]\n\ngrowth_rate = -1".into(),
            "line 3, tumor.growth_rate: is -1; it must be a number from 0 to 100",
        ),
        (
            "[tumor]\ngrowth_rate = nan".into(),
            "line 2, tumor.growth_rate: is NaN; it must be a number from 0 to 100",
        ),
        (
            "[marrow]\ncapacity = inf".into(),
            "line 2, marrow.capacity: is inf; it must be a number from 1e-6 to 1e20",
        ),
        (
            "[tumor]\nresistance = 'per-divison'".into(),
            "line 2, tumor.resistance: `per-divison` is unknown; did you mean `per-division`?",
        ),
        (
            "[marrow]\nfloor = 2e9".into(),
            "line 2, marrow.floor: is 2e9; it must be from 0 to below the initial marrow, 1e9",
        ),
        (
            "[tumor]\ngrowth_rate = 9".into(),
            "line 2, tumor.growth_rate: the tumor grows by",
        ),
        (
            "[tumor]\ngrowth_rate = 0,5".into(),
            "line 2: `growth_rate = 0,5` is not valid TOML",
        ),
        ("name = 'x".into(), "may be truncated"),
        (
            "format = 2\nnew_key = 1".into(),
            "line 1, format: is 2, newer than",
        ),
        (
            "format = '1'".into(),
            "line 1, format: is \"1\", which is text; write the number",
        ),
        (
            "[marrow]\nfloor = 1\nFloor = 2".into(),
            "line 3: a key is given twice, as `floor` and `Floor`; keys ignore letter case",
        ),
        (
            "optimizer.population = 1e9".into(),
            "line 1, optimizer.population: is 1e9; it must be a whole number from 2 to 5000",
        ),
        (
            "optimizer.iterations = 1e6".into(),
            "the limit is 100000000",
        ),
        (
            "cohort.size = 1e7".into(),
            "cohort.size: is 1e7; it must be a whole number from 1 to 100000",
        ),
        (
            "objectives = ['tumor_cells', 'drug_cost']".into(),
            "needs a price for each drug",
        ),
        (
            "[[drugs]]\nname = 'cisplatn'".into(),
            "did you mean `cisplatin`?",
        ),
        (
            drug("dose = { min = 60 }"),
            "line 3, drugs[0].dose.min: is 60; it must be from 0 to max, 50",
        ),
        (
            drug("dose = { min = 11, max = 14, step = 5 }"),
            "line 3, drugs[0].dose.step: has no multiple",
        ),
        (
            drug("resistance_probability = 1.5"),
            "line 3, drugs[0].resistance_probability: is 1.5; it must be a number from 0 to 1",
        ),
        (
            drug("days = [\n0,\n0]"),
            "line 5, drugs[0].days[1]: day 0 is repeated",
        ),
        (
            drug("days = [200]"),
            "line 3, drugs[0].days[0]: cisplatin on day 200 is after treatment.last_day; days must be from 0 to 106",
        ),
        (
            drug("min_gap = 30"),
            "line 3, drugs[0].min_gap: is 30, but days 0 and 21 are closer",
        ),
        (drug("kill_rate = 100"), "too fast to integrate"),
        (
            drug(&drug("")),
            "line 4, drugs[1].name: `cisplatin` is repeated",
        ),
        ("#".repeat(5 << 20), "larger than the limit of 4 MB"),
    ] {
        folder
            .write("bad.toml", text)
            .refuses("check bad.toml", &["bad.toml", message]);
    }
    folder.refuses("run wekly", &["did you mean `weekly`?"]);
    folder.refuses("simulat", &["did you mean `simulate`?"]);
    folder.refuses("run --algorithm nsga", &["did you mean `nsga2`?"]);
    folder.refuses("run --evaluations 1000000000", &["100000000"]);
}

#[test]
fn each_mistake_in_a_regimen_says_what_it_is() {
    let folder = Folder::new();
    let dose = |rest: &str| format!(r#"{{"doses": [{{"drug": "cisplatin", {rest}}}]}}"#);
    for (text, message) in [
        (
            dose(r#""day": 0, "amount": -1"#),
            "doses[0].amount: is -1; it must be a number from 0 to 1e9",
        ),
        (
            dose(r#""note": "a \" NaN", "day": 0, "amount": -Infinity"#),
            "doses[0].amount: is -inf; it must be a number from 0",
        ),
        (
            dose(r#""day": 107, "amount": 1"#),
            "doses[0].day: is 107, after the last day; it must be from 0 to 106",
        ),
        (
            dose(r#""day": 0, "amount": 1, "Amount": 2"#),
            "is given twice",
        ),
        (dose(r#""day": 0, "amount": 1e9"#), "too fast to integrate"),
        (r#"{"doses": [{"drug": "cis"#.into(), "is truncated"),
        (r#"{"format": 2, "doses": []}"#.into(), "newer than"),
        (
            r#"{"front": [], "scenario": {}, "algorithm": "nsga2", "seed": 1, "evaluations": 1}"#
                .into(),
            "is a run, not a regimen",
        ),
        ("[tumor]\ngrowth_rate = 1".into(), "is a scenario"),
        (
            "day,drug,amount\n0,docetaxl,5".into(),
            "line 2, drug: `docetaxl` is not in the scenario; did you mean `docetaxel`?",
        ),
        (
            "day,drug,amount\n0,docetaxel,5\n\n0,Docetaxel,6".into(),
            "line 4, day: Docetaxel on day 0 is repeated",
        ),
        (
            "day,drug,amount\n0,docetaxel,NaN".into(),
            "line 2, amount: is NaN; it must be",
        ),
        (
            "day,drug,amout\n0,docetaxel,5".into(),
            "is `amout` meant to be it?",
        ),
    ] {
        folder
            .write("bad", text)
            .refuses("simulate bad", &["bad", message]);
    }
}

#[test]
fn a_schedule_reads_the_same_however_it_was_saved() {
    let folder = Folder::new();
    let simulated = |contents: &[u8]| folder.write("doses", contents).json("simulate doses");
    let clean = simulated(b"day,drug,amount\n0,cisplatin,12.5\n21,docetaxel,10\n");
    let spreadsheet = "Plan for Zo\u{eb};;;\r\n;;;\r\nNote;Amount (mg/mL);DRUG;Day\r\n;1,0E+01; Docetaxel ;21,0\r\n;;;\r\n\u{e9};12,5;CISPLATIN;0\r\n";
    assert_eq!(
        simulated(&spreadsheet.chars().map(|c| c as u8).collect::<Vec<u8>>()),
        clean
    );
    let unicode_text = format!("\u{feff}{}", spreadsheet.replace(';', "\t"));
    assert_eq!(
        simulated(
            &unicode_text
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect::<Vec<u8>>()
        ),
        clean
    );
    let json = r#"{"Doses": [{"Drug": "Cisplatin", "day": 0.0, "amount": 12.5}, {"drug": "docetaxel", "day": 2.1e1, "amount": 10}]}"#;
    assert_eq!(simulated(format!("\u{feff}{json}").as_bytes()), clean);
}

#[test]
fn names_stay_text_everywhere() {
    let folder = Folder::new();
    folder.ok("init");
    let hostile = r#"=cmd|<script>alert(1)</script>\u001b[31m\u009b\"é"#;
    folder.write(
        "scenario.toml",
        folder
            .read("scenario.toml")
            .replace("cisplatin", hostile)
            .replace("Cisplatin", hostile),
    );
    let printed = folder.ok("run scenario.toml --evaluations 300 --out run.json");
    folder.ok("report run.json --out page.html --svg figures");
    folder.ok("export run.json --out schedule.csv");
    let page = folder.read("page.html");
    let figure = folder.read("figures/schedule-mild.svg");
    let schedule = folder.read("schedule.csv");
    let run = folder.read("run.json");
    for text in [&printed, &page, &figure, &schedule, &run] {
        // The whole name must be there: to cut it short would also get rid of the rest.
        assert!(
            text.contains("=cmd|") && text.contains("[31m") && text.contains('é'),
            "{text}"
        );
        assert!(!text.contains(['\u{1b}', '\u{9b}']), "{text}");
    }
    for markup in [&page, &figure] {
        assert!(markup.contains("=cmd|&lt;script&gt;alert(1)&lt;/script&gt;"));
        assert!(!markup.contains("<script"));
    }
    for row in schedule.lines().filter(|row| row.contains("=cmd|")) {
        assert!(row.contains("\"'=cmd|"), "{row}");
    }
    folder.ok("export run.json --out regimen.json");
    assert_eq!(
        folder.json("simulate schedule.csv --scenario scenario.toml")["outcome"],
        folder.json("simulate regimen.json")["outcome"]
    );
}

/// The message of a command that must be refused at once. Its work would take far longer.
fn prompt_refusal(folder: &Folder, arguments: &str) -> String {
    let mut command = folder.command(arguments);
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let deadline = Instant::now() + Duration::from_secs(10);
    while child.try_wait().unwrap().is_none() && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        output.status.code(),
        Some(2),
        "`{arguments}` was not refused before its work"
    );
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn an_output_path_is_checked_before_the_work() {
    let folder = Folder::new();
    let message = prompt_refusal(
        &folder,
        "run --evaluations 100000000 --out missing/run.json",
    );
    assert!(
        message.contains("missing/run.json: its folder does not exist"),
        "{message}"
    );

    folder
        .write("taken", "")
        .write("doses.csv", "day,drug,amount\n0,cisplatin,30");
    for study in [
        "compare --evaluations 10000000",
        "robustness --evaluations 10000000",
        "reproduce --evaluations 10000000",
        "tune --seeds 100",
        "stress doses.csv --patients 100000",
    ] {
        let message = prompt_refusal(&folder, &format!("{study} --out taken"));
        assert!(
            message.contains("taken: that is a file"),
            "{study}: {message}"
        );
    }
}

#[test]
fn a_refused_output_leaves_the_input_as_it_was() {
    let folder = Folder::new();
    folder.ok("init frail --out mine.toml");
    folder.ok("run --evaluations 300 --out run.json");
    for (arguments, input, words) in [
        ("run mine.toml --out mine.toml", "mine.toml", "input"),
        ("run mine.toml --out ./mine.toml", "mine.toml", "input"),
        ("export run.json --out run.json", "run.json", "input"),
        ("report run.json --out run.json", "run.json", "input"),
        ("init --out mine.toml", "mine.toml", "--force"),
    ] {
        let before = folder.read(input);
        folder.refuses(arguments, &[input, words]);
        assert_eq!(folder.read(input), before, "{arguments}");
    }
}

#[test]
fn shift_jis_is_read_as_such_and_a_note_says_so() {
    // The last character ends in the byte of a backslash, which would escape the closing quote.
    let (bytes, _, _) = encoding_rs::SHIFT_JIS.encode("name = \"治療の予定表\"\n");
    let output = Folder::new()
        .write("plan.toml", bytes)
        .run("check plan.toml");
    assert_eq!(output.status, 0, "{}", output.err);
    assert!(output.out.contains("治療の予定表"), "{}", output.out);
    assert!(output.err.contains("read as Shift_JIS"), "{}", output.err);
}

#[test]
#[cfg(unix)]
fn a_write_that_runs_out_of_room_leaves_the_earlier_file_whole() {
    let folder = Folder::new();
    folder.write("run.json", "earlier");
    // With the signal ignored the write fails, as on a full disk. Otherwise the signal kills the process within it.
    for (trap, status) in [("trap '' XFSZ;", Some(1)), ("", None)] {
        let script = format!(
            "{trap} ulimit -f 8; ulimit -c 0; exec {} run --evaluations 600 --out run.json",
            crate::support::BINARY
        );
        let output = std::process::Command::new("sh")
            .args(["-c", &script])
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert_eq!(
            (output.status.code(), folder.read("run.json").as_str()),
            (status, "earlier")
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Folder::new()
        .command("run --evaluations 600 --json")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

/// What is put into a file to damage it.
const SCRAPS: &[&[u8]] = &[
    b"", b"-", b"9", b"e9", b"e-320", b"\"", b",", b";", b"\n", b"\0", b"\xff", b"[", b"}",
    b"null", b"0.0", b"nan",
];

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_damaged_file_is_read_or_refused_but_never_crashes(
        (name, command) in prop::sample::select(vec![
            ("run.json", "report file --out page.html"), ("regimen.json", "simulate file --json"), ("schedule.csv", "simulate file --json"),
            ("scenario.toml", "check file"), ("patients.csv", "stress doses.csv --cohort file --json"),
        ]),
        damage in prop::collection::vec((any::<prop::sample::Index>(), 0..4_usize, prop::sample::select(SCRAPS)), 1..4),
    ) {
        let mut bytes = std::fs::read(data(&format!("format-1/{name}"))).unwrap();
        for (place, cut, scrap) in damage {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + cut), scrap.iter().copied());
        }
        let output = Folder::new().write("file", bytes).write("doses.csv", "day,drug,amount\n0,cisplatin,30").run(command);
        // JSON writes a number that is not finite as null. The word itself may also have landed in a name.
        let not_finite = [":null", ": null", "[null", ",null"].iter().any(|null| output.out.contains(null));
        prop_assert!([0, 2].contains(&output.status) && !(not_finite && command.ends_with("--json")), "{}", output.err);
    }
}
