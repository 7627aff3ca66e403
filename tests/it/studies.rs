//! The studies, at a small size.

use serde_json::Value;

use crate::support::{Folder, assert_contains, list, number};

#[test]
fn a_comparison_is_made_of_ordinary_runs_at_equal_evaluations() {
    let folder = Folder::new();
    let compare = "compare --evaluations 1000 --seeds 6 --seed 4";
    let study = folder.json(compare);
    assert_eq!(list(&study["algorithms"]).len(), 9);
    assert_eq!(list(&study["tests"]).len(), 24);

    for entrant in list(&study["algorithms"]) {
        let algorithm = entrant["algorithm"].as_str().unwrap();
        let runs = list(&entrant["runs"]);
        // Seeds count up from 4, so the second run has seed 5.
        let alone = folder.json(&format!(
            "run --algorithm {algorithm} --evaluations 1000 --seed 5 --no-refine"
        ));
        assert_eq!(runs[1]["hypervolume"], alone["hypervolume"]);
        for run in runs {
            assert_eq!(run["evaluations"], 1000);
            assert!(number(&run["igd_plus"]) > 0.0);
        }
    }
    for test in list(&study["tests"]) {
        assert!(number(&test["holm_p_value"]) >= number(&test["p_value"]));
    }
    assert_eq!(folder.json(&format!("{compare} --threads 1")), study);

    let csv = folder.ok(&format!("{compare} --algorithms mopso,NSGA-II --csv"));
    // A header, and six seeds of two algorithms.
    assert_eq!(csv.lines().count(), 13);
}

fn growth_rate(condition: &Value) -> f64 {
    number(&condition["scenario"]["tumor"]["growth_rate"])
}

fn least_tumor(condition: &Value) -> f64 {
    number(&condition["aggressive"]["outcome"]["tumor_cells"])
}

#[test]
fn robustness_changes_the_tumor_and_nothing_else() {
    let folder = Folder::new();
    let study = folder.json("robustness --change -20%,50 --seeds 1 --evaluations 600 --refine");
    let conditions = list(&study["conditions"]);
    let [unchanged, slower, faster] = conditions else {
        panic!("{} conditions instead of three", conditions.len());
    };
    assert_eq!(growth_rate(unchanged), 0.5);
    assert_eq!(growth_rate(slower), 0.4);
    assert_eq!(growth_rate(faster), 0.75);
    for condition in conditions {
        assert_eq!(condition["scenario"]["marrow"], study["scenario"]["marrow"]);
    }
    assert!(least_tumor(slower) <= least_tumor(unchanged));
    assert!(least_tumor(unchanged) <= least_tumor(faster));
}

#[test]
fn reproduce_writes_one_report_with_the_papers_tables_beside_ours() {
    let folder = Folder::new();
    let printed = folder.ok("reproduce --seeds 1 --evaluations 600 --out all");
    let page = folder.read("all/report.html");
    for table in 4..=11 {
        let title = format!("Paper, Table {table}");
        assert_contains(&page, &title);
        assert_contains(&printed, &title);
    }
    assert!(page.contains(&folder.read("all/changed-mild-follow-up-tumor.svg")));
    // A header, then the runs of the comparison, of robustness and of tuning.
    assert_eq!(folder.read("all/runs.csv").lines().count(), 1 + 9 + 3 + 16);

    let study = folder.read_json("all/reproduce.json");
    for experiment in list(&study["tune"]["experiments"]) {
        let budget = number(&experiment["iterations"]) * number(&experiment["population"]);
        assert_eq!(number(&experiment["runs"][0]["evaluations"]), budget);
    }
    assert_eq!(list(&study["tune"]["response"]).len(), 3);
}
