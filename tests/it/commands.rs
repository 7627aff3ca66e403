//! The headless commands, end to end.

use serde_json::Value;

use crate::support::{Folder, assert_contains, front_figures, least, list, number};

#[test]
fn a_run_exports_a_regimen_that_simulates_to_its_own_outcome() {
    let folder = Folder::new();
    let printed = folder.ok("run paper --seed 3 --evaluations 3000 --out run.json");
    assert_contains(&printed, "aggressive: Limits hold only to day 107");
    let run = folder.read_json("run.json");
    assert_eq!(run["format"], 1);
    assert_eq!(run["seed"], 3);
    assert_eq!(run["evaluations"], 3000);
    assert_eq!(run["algorithm"], "ta-mossa");

    folder.ok("export run.json --pick aggressive --out regimen.json");
    let regimen = folder.read_json("regimen.json");
    let least_tumor = least(&front_figures(&run, "tumor_cells"));
    assert_eq!(number(&regimen["outcome"]["tumor_cells"]), least_tumor);
    assert_eq!(folder.json("simulate regimen.json"), regimen);

    let with_recovery = folder.json("simulate regimen.json --scenario default");
    assert_eq!(with_recovery["outcome"]["feasible"], false);
}

#[test]
fn one_seed_gives_one_result_on_any_number_of_threads() {
    let folder = Folder::new();
    let run = |flags: &str| folder.ok(&format!("run --evaluations 3000 --json {flags}"));
    let one = run("--threads 1");
    assert_eq!(one, run("--threads 2"));
    assert_eq!(one, run("--threads 5"));
    assert_ne!(one, run("--seed 2"));
}

#[test]
fn far_too_many_threads_are_named_as_such() {
    let output = Folder::new().run("run --threads 60000 --evaluations 300 --no-refine");
    assert_eq!(output.status, 0, "{}", output.err);
    assert_contains(&output.err, "--threads 60000 is far more");
}

#[test]
fn without_a_terminal_the_bare_command_prints_the_result() {
    let folder = Folder::new();
    let printed = folder.ok("");
    assert!(printed.contains("not clinical advice"));
    assert_eq!(printed, folder.ok("run"));
}

#[test]
fn with_nothing_feasible_the_limit_and_the_nearest_miss_are_shown() {
    let folder = Folder::new();
    let high_floor = "marrow.floor = 9e8";
    let low_peak = "drugs = [{ name = 'docetaxel', max_concentration = 5 }]";
    for (scenario, limit) in [
        (high_floor, "below the floor"),
        (low_peak, "docetaxel peaks"),
    ] {
        folder.write("hard.toml", scenario);
        let output = folder.run("run hard.toml --json");
        assert_eq!(output.status, 1);
        assert_contains(&output.err, "no feasible regimen");
        assert_contains(&output.err, limit);

        let run: Value = serde_json::from_str(&output.out).unwrap();
        assert!(list(&run["front"]).is_empty());
        assert_eq!(run["nearest_miss"]["outcome"]["feasible"], false);
    }
}

#[test]
fn history_is_bounded() {
    let folder = Folder::new();
    folder.write(
        "long.toml",
        "optimizer = { population = 2, iterations = 9000, convergence_archive = 2 }",
    );
    let run = folder.json("run long.toml --no-refine");
    let history = list(&run["history"]);
    assert!((500..=1000).contains(&history.len()));
    assert_eq!(history.last().unwrap()["evaluations"], 18_000);
}
