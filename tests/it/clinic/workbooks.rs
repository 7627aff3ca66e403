//! The clean sheet as a workbook, with a title, typed dates and a worksheet of notes.

use std::fs;

use super::{folder, measurements, reading};
use crate::support::assert_contains;

#[test]
fn a_workbook_reads_like_its_csv() {
    let folder = folder();
    let (expected, _) = reading(&folder, "docetaxel --data clean.csv");
    for name in ["clean.xlsx", "clean.ods"] {
        let (record, warnings) = reading(&folder, &format!("docetaxel --data {name}"));
        assert_eq!(measurements(&record), measurements(&expected), "{name}");
        assert_eq!(record["doses"][1]["line"], 8, "{name}");
        assert_contains(
            &warnings,
            "Only the worksheet `Visits` is read, and not: Notes.",
        );
        let (_, warnings) = reading(&folder, &format!("docetaxel --data {name} --sheet visits"));
        assert!(!warnings.contains("worksheet"), "{warnings}");
    }
}

#[test]
fn a_workbook_is_never_written_over() {
    let folder = folder();
    let before = fs::read(folder.path("clean.ods")).unwrap();
    folder.refuses(
        "fit docetaxel clean.xlsx --out clean.ods",
        &["is a workbook"],
    );
    assert_eq!(fs::read(folder.path("clean.ods")).unwrap(), before);
}

#[test]
fn a_workbook_that_is_cut_short_is_refused() {
    let folder = folder();
    for name in ["clean.xlsx", "clean.ods"] {
        let bytes = fs::read(folder.path(name)).unwrap();
        folder.write(name, &bytes[..bytes.len() / 2]);
        folder.refuses(
            &format!("fit docetaxel {name}"),
            &[name, "cannot be read as a workbook"],
        );
    }
}
