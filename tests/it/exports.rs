//! What is taken away: CSV, event tables, pages and figures.

use crate::support::{Folder, assert_contains, front_figures, list};

#[test]
fn a_regimen_goes_out_in_every_form() {
    let folder = Folder::new();
    folder.write(
        "short.toml",
        "drugs = [{ name = 'docetaxel', infusion_hours = 6 }]",
    );
    folder.write(
        "doses.csv",
        "day,drug,amount\n3,docetaxel,20\n0,cisplatin,12.5\n21,cisplatin,0\n",
    );
    folder.write(
        "regimen.json",
        folder.ok("simulate doses.csv --scenario short.toml --json"),
    );
    let exported = |form: &str| {
        folder.ok(&format!("export regimen.json --as {form} --out out"));
        folder.read("out")
    };
    assert_eq!(
        exported("schedule"),
        "day,drug,amount\n0,cisplatin,12.5\n3,docetaxel,20\n21,cisplatin,0\n"
    );
    assert_eq!(
        exported("events"),
        "ID,TIME,AMT,RATE,CMT,EVID\n1,0,12.5,12.5,1,1\n1,3,20,80,2,1\n"
    );

    let trajectory = exported("trajectory");
    let header = "day,tumor_cells,resistant_cells,sensitive_cells,resists_cisplatin,";
    assert!(trajectory.starts_with(header));
    let regimen = folder.read_json("regimen.json");
    let days = list(&regimen["trajectory"]["day"]);
    assert_eq!(trajectory.lines().count(), 1 + days.len());

    assert_eq!(exported("html").matches("<svg").count(), 4);
}

#[test]
fn a_run_gives_its_front_and_a_page_that_needs_nothing_else() {
    let folder = Folder::new();
    let run = folder.json("run --seed 7 --evaluations 900 --out run.json");
    folder.ok("export run.json --as front --out front.csv");
    let tumor_column = 1;
    let mut tumors: Vec<f64> = Vec::new();
    for row in folder.read("front.csv").lines().skip(1) {
        let cell = row.split(',').nth(tumor_column).unwrap();
        tumors.push(cell.parse().unwrap());
    }
    assert_eq!(tumors, front_figures(&run, "tumor_cells"));

    folder.ok("report run.json --svg figures");
    let page = folder.read("run.html");
    assert_contains(&page, "seed 7");
    assert_contains(&page, env!("CARGO_PKG_VERSION"));
    assert_contains(&page, "not clinical advice");
    assert_contains(&page, "quiescence_rate");
    for unwanted in ["src=", "href=", "url(", "NaN"] {
        assert!(!page.contains(unwanted), "{unwanted}");
    }
    for figure in [
        "front",
        "convergence",
        "schedule-balanced",
        "tumor",
        "marrow",
    ] {
        let svg = folder.read(&format!("figures/{figure}.svg"));
        assert!(page.contains(&svg), "{figure}");
    }
}
