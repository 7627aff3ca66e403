//! `check` and `init` on a model's file.

use crate::support::{Folder, assert_contains};

const MODEL: &str = r#"ini({
  cl <- 2; label("Clearance")
  v <- 10
  ka <- 1
  a + b ~ c(1, 0.25, 0.25)
})
model({
  cp <- linCmt() * WT.kg / 70
  cp ~ prop(0.1)
})
"#;

fn folder_with_model() -> Folder {
    let folder = Folder::new();
    folder.write("pk.R", MODEL);
    folder
}

#[test]
fn check_lists_what_a_model_holds() {
    let folder = folder_with_model();
    let printed = folder.ok("check pk.R");
    for part in [
        "Unit of time: not stated",
        "central  compartment 2",
        "cp  proportional error, SD 0.1",
        "cl   2  Clearance",
        "variance 0.25, correlation 0.50 with a",
        "WT.kg  used on line 8",
    ] {
        assert_contains(&printed, part);
    }
    folder.write("pk.txt", MODEL);
    assert_eq!(folder.ok("check pk.txt"), printed);

    folder.write("pk.R", MODEL.replace("linCmt", "linCMT"));
    folder.refuses("check pk.R", &["pk.R, line 8", "`linCmt`?", "^^^^^^^^"]);
}

#[test]
fn init_writes_a_scenario_that_runs_once_its_blanks_are_filled() {
    let folder = folder_with_model();
    std::fs::create_dir(folder.path("plans")).unwrap();
    let said = folder.run("init pk.R --out plans/pk.toml").err;
    assert_contains(&said, "time_unit");
    assert_contains(&said, "patient.WT.kg");
    folder.refuses("check plans/pk.toml", &["time_unit"]);

    let draft = folder.read("plans/pk.toml");
    assert_contains(&draft, "model = \"../pk.R\"");
    assert_contains(&draft, "compartment = \"depot\"");
    let filled = draft
        .replace("# time_unit = \"\"", "time_unit = \"day\"")
        .replace("# \"WT.kg\" = ", "\"WT.kg\" = 70");
    folder.write("plans/pk.toml", filled);
    folder.ok("run plans/pk.toml --evaluations 300 --no-refine");
}

#[test]
fn init_sets_a_tumor_against_a_blood_count() {
    let folder = Folder::new();
    folder.ok("init docetaxel");
    folder.ok("init docetaxel.R --out own.toml");
    let draft = folder.read("own.toml");
    assert_contains(&draft, "minimize = \"final(tumor)\"");
    assert_contains(&draft, "maximize = \"lowest(anc)\"");
}

#[test]
fn init_loses_no_file() {
    let folder = folder_with_model();
    folder.refuses("init pk.R --out ./pk.R --force", &["is the input file"]);
    assert_eq!(folder.read("pk.R"), MODEL);
    folder.write("scenario.toml", "mine");
    folder.refuses("init pk.R", &["--force"]);
    assert_eq!(folder.read("scenario.toml"), "mine");
}
