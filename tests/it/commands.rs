//! The headless commands, end to end.

use crate::support::{Folder, list, number, read_json};

#[test]
fn a_run_exports_a_regimen_that_simulates_to_its_own_outcome() {
    let folder = Folder::new();
    assert!(
        folder
            .ok("run paper --seed 3 --evaluations 3000 --out run.json")
            .contains("aggressive: Limits hold only to day 107")
    );
    let run = read_json(&folder.path("run.json"));
    assert_eq!(
        (&run["format"], &run["seed"], &run["evaluations"]),
        (&1.into(), &3.into(), &3000.into())
    );
    assert_eq!(run["algorithm"], "ta-mossa");
    folder.ok("export run.json --pick aggressive --out regimen.json");
    let regimen = read_json(&folder.path("regimen.json"));
    let least = list(&run["front"])
        .iter()
        .map(|point| number(&point["outcome"]["tumor_cells"]))
        .fold(f64::MAX, f64::min);
    assert_eq!(number(&regimen["outcome"]["tumor_cells"]), least);
    assert_eq!(folder.json("simulate regimen.json"), regimen);
    assert_eq!(
        folder.json("simulate regimen.json --scenario default")["outcome"]["feasible"],
        false
    );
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
fn without_a_terminal_the_bare_command_prints_the_result() {
    let folder = Folder::new();
    let printed = folder.ok("");
    assert!(printed.contains("not clinical advice"));
    assert_eq!(printed, folder.ok("run"));
}

#[test]
fn with_nothing_feasible_the_limit_and_the_nearest_miss_are_shown() {
    let folder = Folder::new();
    for (scenario, limit) in [
        ("marrow.floor = 9e8", "below the floor"),
        (
            "drugs = [{ name = 'docetaxel', max_concentration = 5 }]",
            "docetaxel peaks",
        ),
    ] {
        let output = folder
            .write("hard.toml", scenario)
            .run("run hard.toml --json");
        assert_eq!(output.status, 1);
        assert!(
            output.err.contains("no feasible regimen") && output.err.contains(limit),
            "{}",
            output.err
        );
        let run: serde_json::Value = serde_json::from_str(&output.out).unwrap();
        assert!(list(&run["front"]).is_empty());
        assert_eq!(run["nearest_miss"]["outcome"]["feasible"], false);
    }
}

#[test]
fn history_is_bounded() {
    let run = Folder::new()
        .write(
            "long.toml",
            "optimizer = { population = 2, iterations = 9000, convergence_archive = 2 }",
        )
        .json("run long.toml --no-refine");
    let history = list(&run["history"]);
    assert!((500..=1000).contains(&history.len()));
    assert_eq!(history.last().unwrap()["evaluations"], 18_000);
}
