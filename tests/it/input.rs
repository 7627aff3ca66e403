//! Files as people save them: any encoding, any layout and any name.

use crate::support::{Folder, assert_contains};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// Latin-1 writes each of the first 256 characters as its number.
fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

fn utf_16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_schedule_reads_the_same_however_it_was_saved() {
    let folder = Folder::new();
    let simulated = |contents: &[u8]| {
        folder.write("doses", contents);
        folder.json("simulate doses")
    };
    let clean = simulated(b"day,drug,amount\n0,cisplatin,12.5\n21,docetaxel,10\n");

    let spreadsheet = "Plan for Zo\u{eb};;;\r\n\
                       ;;;\r\n\
                       Note;Amount (mg/mL);DRUG;Day\r\n\
                       ;1,0E+01; Docetaxel ;21,0\r\n\
                       ;;;\r\n\
                       \u{e9};12,5;CISPLATIN;0\r\n";
    assert_eq!(simulated(&latin_1(spreadsheet)), clean);

    let with_tabs = spreadsheet.replace(';', "\t");
    let unicode_text = format!("{BYTE_ORDER_MARK}{with_tabs}");
    assert_eq!(simulated(&utf_16(&unicode_text)), clean);

    let json = concat!(
        r#"{"Doses": [{"Drug": "Cisplatin", "day": 0.0, "amount": 12.5}, "#,
        r#"{"drug": "docetaxel", "day": 2.1e1, "amount": 10}]}"#,
    );
    let marked_json = format!("{BYTE_ORDER_MARK}{json}");
    assert_eq!(simulated(marked_json.as_bytes()), clean);
}

#[test]
fn shift_jis_is_read_as_such_and_a_note_says_so() {
    // The last character ends in the byte of a backslash, which would escape the closing quote.
    let (bytes, _, _) = encoding_rs::SHIFT_JIS.encode("name = \"治療の予定表\"\n");
    let folder = Folder::new();
    folder.write("plan.toml", bytes);
    let output = folder.run("check plan.toml");
    assert_eq!(output.status, 0, "{}", output.err);
    assert_contains(&output.out, "治療の予定表");
    assert_contains(&output.err, "read as Shift_JIS");
}

#[test]
fn names_stay_text_everywhere() {
    let folder = Folder::new();
    folder.ok("init");
    let hostile = r#"=cmd|<script>alert(1)</script>\u001b[31m\u009b\"é"#;
    let scenario = folder.read("scenario.toml");
    let renamed = scenario
        .replace("cisplatin", hostile)
        .replace("Cisplatin", hostile);
    folder.write("scenario.toml", renamed);

    let printed = folder.ok("run scenario.toml --evaluations 300 --out run.json");
    folder.ok("report run.json --out page.html --svg figures");
    folder.ok("export run.json --out schedule.csv");
    let page = folder.read("page.html");
    let figure = folder.read("figures/schedule-mild.svg");
    let schedule = folder.read("schedule.csv");
    let run = folder.read("run.json");
    for text in [&printed, &page, &figure, &schedule, &run] {
        // The whole name must be there: to cut it short would also get rid of the rest.
        assert_contains(text, "=cmd|");
        assert_contains(text, "[31m");
        assert_contains(text, "é");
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
