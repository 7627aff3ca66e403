//! How a front is measured: its hypervolume in the scenario's box, and what has no measure.

use serde_json::Value;

use crate::support::{Folder, assert_contains, front_figures, least, list, number};

#[test]
fn a_run_is_measured_in_the_box_that_it_was_saved_with() {
    let folder = Folder::new();
    let mut run = folder.json("run --evaluations 600 --no-refine");
    let hypervolume = format!("hypervolume {:.4}", number(&run["hypervolume"]));
    folder.write("run.json", run.to_string());
    assert_contains(&folder.ok("open run.json"), &hypervolume);

    run["hypervolume_box"][1]["worst"] = 1e15.into();
    folder.write("run.json", run.to_string());
    assert!(!folder.ok("open run.json").contains(&hypervolume));
}

#[test]
fn hypervolume_is_a_share_even_where_a_regimen_beats_the_box() {
    let folder = Folder::new();
    folder.write(
        "short.toml",
        "objectives = ['marrow_damage', 'treatment_duration']\n\
         drugs = [{ name = 'cisplatin', window = 3 }, { name = 'docetaxel', window = 3 }]",
    );
    let run = folder.json("run short.toml --evaluations 900");
    let shortest = least(&front_figures(&run, "treatment_duration"));
    let duration_range = &run["hypervolume_box"][1];
    assert!(shortest < number(&duration_range["best"]));

    assert!(number(&run["hypervolume"]) <= 1.0);
    for record in list(&run["history"]) {
        assert!(number(&record["hypervolume"]) <= 1.0);
    }
}

#[test]
fn the_box_holds_a_front_whose_objective_peaks_at_middling_doses() {
    let folder = Folder::new();
    folder.write(
        "peak.toml",
        "objectives = ['marrow_damage', 'resistant_cells']\n\
         drugs = [{ name = 'cisplatin', dose = { min = 0, max = 20 } }, \
                  { name = 'docetaxel', dose.min = 0 }]",
    );
    let run = folder.json("run peak.toml --evaluations 900 --no-refine");
    assert!(number(&run["hypervolume"]) > 0.1);
}

/// Indexing also gives null for a key that is missing, so this uses `get`.
#[test]
fn what_cannot_be_measured_is_null() {
    let folder = Folder::new();
    folder.write(
        "one.toml",
        "drugs = [{ name = 'cisplatin', dose.max = 10 }, { name = 'docetaxel', dose.max = 10 }]",
    );
    let run = folder.json("run one.toml --evaluations 300");
    assert_eq!(list(&run["front"]).len(), 1);
    assert_eq!(run.get("spacing"), Some(&Value::Null));

    folder.write("none.toml", "marrow.floor = 9e8");
    let output =
        folder.run("compare none.toml --algorithms nsga2 --seeds 1 --evaluations 300 --json");
    let study: Value = serde_json::from_str(&output.out).unwrap();
    let only_run = &study["algorithms"][0]["runs"][0];
    assert_eq!(only_run.get("igd_plus"), Some(&Value::Null));
}
