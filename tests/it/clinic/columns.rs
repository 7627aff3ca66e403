//! Units, and columns that are not read.

use super::{folder, measurements, reading};
use crate::support::{assert_contains, assert_near, list, number};

const NOT_READ: &str = "Not read";

#[test]
fn other_units_and_forms_read_like_the_clean_sheet() {
    let folder = folder();
    let clean = folder.read("clean.csv");
    let bare = clean
        .replace("anc (10^9/L)", "ANC x10^9/L")
        .replace("tumor (mm)", "tumor");
    folder.write(
        "in-cells.csv",
        bare.replace(",76", ",76 mm").replace(",63", ",6.3cm"),
    );
    let (expected, _) = reading(&folder, "docetaxel --data clean.csv");
    for data in [
        "per-microlitre.csv",
        "tumor-in-cm.csv",
        "in-cells.csv",
        "long.csv",
        "unknown-heading.csv --column Neuts=anc",
    ] {
        let (record, warnings) = reading(&folder, &format!("docetaxel --data {data}"));
        assert_eq!(measurements(&record), measurements(&expected), "{data}");
        assert_eq!(record["fit"], expected["fit"], "{data}");
        assert!(!warnings.contains(NOT_READ), "{warnings}");
    }
}

#[test]
fn covariates_are_converted_or_named_as_the_scenarios() {
    let folder = folder();
    let (record, warnings) = reading(&folder, "docetaxel --data albumin-in-g-dl.csv");
    assert_eq!(record["covariates"][0]["value"], 41.0);
    assert_contains(&warnings, "scenario: BSA 1.8, AAG 1.34, AGE 56, HEP 0.");

    let (record, warnings) = reading(&folder, "docetaxel --data height-and-weight.csv");
    let area = list(&record["covariates"])
        .iter()
        .find(|entry| entry["name"] == "BSA");
    assert_near(number(&area.unwrap()["value"]), 1.4376, 1e-4);
    assert_contains(&warnings, "scenario: AAG 1.34, AGE 56, HEP 0.");

    folder.write("bare.csv", "day,docetaxel,anc,ALB\n0,75,4,4.1");
    let (_, warnings) = reading(&folder, "docetaxel --data bare.csv");
    assert_contains(&warnings, "ALB is 4.1 in the data and 41 in the scenario");
}

#[test]
fn no_plan_is_made_from_what_was_likely_misread() {
    let folder = folder();
    folder.write(
        "bare.csv",
        folder.read("per-microlitre.csv").replace(" (cells/uL)", ""),
    );
    let cases = [
        ("percent.csv", "`%`, which cannot be converted to 10^9/L"),
        ("doses-in-mg.csv", "line 2, docetaxel: is 135 with no unit"),
        ("unknown-heading.csv", "--column Neuts=anc"),
        ("bare.csv", "line 2, anc: is 4400 with no unit"),
        ("clean.csv --ignore Neuts", "there is no column `Neuts`"),
    ];
    for (data, part) in cases {
        folder.refuses(&format!("run docetaxel --data {data}"), &[part]);
    }
}

#[test]
fn a_large_dose_is_a_warning_in_a_fit_or_under_its_unit() {
    let folder = folder();
    let warning = "135 mg/m2 of docetaxel on day 0 is above the scenario's dose.max";
    assert_contains(&folder.ok("fit docetaxel doses-in-mg.csv"), warning);
    folder.write(
        "large.csv",
        folder.read("clean.csv").replace(",75,", ",135,"),
    );
    assert_contains(&reading(&folder, "docetaxel --data large.csv").1, warning);
}

#[test]
fn a_dose_in_mg_is_divided_by_the_patients_own_surface_area() {
    let folder = folder();
    folder.write("mg.csv", "day,docetaxel mg,anc,BSA\n0,120,4,1.6");
    let (record, _) = reading(&folder, "docetaxel --data mg.csv");
    assert_eq!(record["doses"][0]["amount"], 75.0);
}

#[test]
fn numbers_that_are_not_read_are_a_warning_until_they_are_set_aside() {
    let folder = folder();
    let (_, warnings) = reading(&folder, "docetaxel --data growth-factor.csv");
    assert_contains(&warnings, "`Neulasta` shows a growth factor");
    let (_, warnings) = reading(
        &folder,
        "docetaxel --data growth-factor.csv --ignore neulasta",
    );
    assert!(!warnings.contains("Neulasta"), "{warnings}");

    let export = "date,analyte,result,units\n2026-01-05,Neutrophils,62,%\n\
                  2026-01-05,Neutrophils,4400,/uL\n2026-01-05,Platelets,210,10^9/L";
    folder.write("export.csv", export);
    let (record, warnings) = reading(&folder, "docetaxel --data export.csv");
    assert_eq!(measurements(&record).len(), 1);
    assert_eq!(record["observations"][0]["value"], 4.4);
    assert_contains(&warnings, "Not read: the numbers under `Platelets` (line ");
}

#[test]
fn a_unit_that_the_scenario_does_not_give_is_a_warning() {
    let folder = folder();
    folder.ok("init docetaxel --out own.toml");
    folder.write(
        "own.toml",
        folder
            .read("own.toml")
            .replace("ALB = { unit = \"g/L\",", "ALB = {"),
    );
    let (record, warnings) = reading(&folder, "own.toml --data albumin-in-g-dl.csv");
    assert_eq!(record["covariates"][0]["value"], 4.1);
    assert_contains(
        &warnings,
        "ALB is in g/dL, which is taken for the model's unit",
    );
}

#[test]
fn the_example_has_no_warning() {
    assert_eq!(reading(&folder(), "docetaxel --data example").1, "");
}
