//! What is taken away: CSV, event tables, pages and figures.

use crate::support::{Folder, ONE_DOSE, assert_contains, front_figures, list};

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

#[test]
fn a_script_for_rxode2_has_the_equations_and_nothing_else_that_could_run() {
    let folder = Folder::new();
    folder.write(
        "model.R",
        "system('outside')\nini({ k <- 0.3; s <- 0.1 })\n\
         model({\n  d/dt(x) <- -k * x * WT\n  conc <- x / 2; conc ~ prop(s) | level\n})",
    );
    folder.write(
        "own.toml",
        r#"name = "a\nsystem('name')"
        model = "model.R"
        time_unit = "hour"
        patient.WT = 0.5
        treatment.last_day = 9
        drugs = [{ name = "agent", dose = { min = 0, max = 9 }, days = [2] }]
        objectives.exposure = { maximize = "integral(conc)" }
        charts.conc = { unit = '"); system("unit' }"#,
    );
    folder.write("doses.csv", "day,drug,amount\n2,agent,7");
    folder.ok("export doses.csv --scenario own.toml --out regimen.R");
    let script = folder.read("regimen.R");
    assert_contains(
        &script,
        "rxode2({\n  conc <- x / 2\n  level <- conc\n  tamossa_chart1 <- conc\n  d/dt(x) <- (-k) * x * WT\n})",
    );
    assert_contains(&script, r#"patient <- c("k"=0.3, "s"=0.1, "WT"=0.5)"#);
    assert_contains(&script, "\n1,48,7,0,1,1\n");
    assert_contains(&script, r#"ylab = "\"); system(\"unit")"#);
    assert!(!script.contains("outside") && !script.contains("\nsystem"));

    folder.write("doses.csv", ONE_DOSE);
    folder.refuses("export doses.csv --as rxode2 --out paper.R", &["`huo`"]);
}
