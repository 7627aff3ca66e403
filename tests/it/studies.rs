//! The studies, at a small size.

use crate::support::{Folder, list, number, read_json};

#[test]
fn a_comparison_is_made_of_ordinary_runs_at_equal_evaluations() {
    let folder = Folder::new();
    let flags = "--evaluations 1000 --seeds 6 --seed 4";
    let study = folder.json(&format!("compare {flags}"));
    assert_eq!(
        (
            list(&study["algorithms"]).len(),
            list(&study["tests"]).len()
        ),
        (9, 24)
    );
    for entrant in list(&study["algorithms"]) {
        let alone = folder.json(&format!(
            "run --algorithm {} --evaluations 1000 --seed 5 --no-refine",
            entrant["algorithm"].as_str().unwrap()
        ));
        assert_eq!(entrant["runs"][1]["hypervolume"], alone["hypervolume"]);
        assert!(
            list(&entrant["runs"])
                .iter()
                .all(|run| run["evaluations"] == 1000 && number(&run["igd_plus"]) > 0.0)
        );
    }
    assert!(
        list(&study["tests"])
            .iter()
            .all(|test| number(&test["holm_p_value"]) >= number(&test["p_value"]))
    );
    assert_eq!(folder.json(&format!("compare {flags} --threads 1")), study);
    assert_eq!(
        folder
            .ok(&format!("compare {flags} --algorithms mopso,NSGA-II --csv"))
            .lines()
            .count(),
        13
    );
}

#[test]
fn robustness_changes_the_tumor_and_nothing_else() {
    let study =
        Folder::new().json("robustness --change -20%,50 --seeds 1 --evaluations 600 --refine");
    let conditions = list(&study["conditions"]);
    assert_eq!(
        conditions
            .iter()
            .map(|c| number(&c["scenario"]["tumor"]["growth_rate"]))
            .collect::<Vec<_>>(),
        [0.5, 0.4, 0.75]
    );
    assert!(
        conditions
            .iter()
            .all(|condition| condition["scenario"]["marrow"] == study["scenario"]["marrow"])
    );
    assert!(
        [1, 0, 2]
            .map(|index| number(&conditions[index]["aggressive"]["outcome"]["tumor_cells"]))
            .is_sorted()
    );
}

#[test]
fn reproduce_writes_one_report_with_the_papers_tables_beside_ours() {
    let folder = Folder::new();
    let text = folder.ok("reproduce --seeds 1 --evaluations 600 --out all");
    let (page, study) = (
        folder.read("all/report.html"),
        read_json(&folder.path("all/reproduce.json")),
    );
    assert!((4..=11).all(|table| {
        [&page, &text]
            .iter()
            .all(|text| text.contains(&format!("Paper, Table {table}")))
    }));
    assert!(page.contains(&folder.read("all/changed-mild-follow-up-tumor.svg")));
    assert_eq!(folder.read("all/runs.csv").lines().count(), 1 + 9 + 3 + 16);
    let experiments = list(&study["tune"]["experiments"]);
    assert!(
        experiments
            .iter()
            .all(|e| number(&e["runs"][0]["evaluations"])
                == number(&e["iterations"]) * number(&e["population"]))
    );
    assert_eq!(list(&study["tune"]["response"]).len(), 3);
}
