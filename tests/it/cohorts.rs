//! Regimens in patients who are not the typical one.

use serde_json::json;

use crate::support::{Folder, list, number};

#[test]
fn the_strongest_nominal_regimen_fails_about_half_of_a_cohort() {
    let folder = Folder::new();
    folder.ok("run paper --out run.json");
    folder.ok("export run.json --pick aggressive --out regimen.json");
    let trial = folder.json("stress regimen.json --size 2000");
    let (share, interval) = (
        number(&trial["crossing_share"]),
        list(&trial["confidence_interval"]),
    );
    assert!(
        (0.52..0.60).contains(&share)
            && number(&interval[0]) < share
            && share < number(&interval[1])
    );
    assert!(
        list(&trial["bands"]["marrow"])
            .iter()
            .all(|day| list(day).iter().map(number).is_sorted())
    );
    assert_eq!(trial["influences"][0]["parameter"], "cisplatin kill rate");
    assert_eq!(folder.json("stress regimen.json --cv 0")["crossing"], 0);
}

#[test]
fn a_listed_patient_is_the_scenario_with_their_values() {
    let folder = Folder::new();
    folder.write(
        "doses.csv",
        "day,drug,amount\n0,cisplatin,40\n1,docetaxel,30\n30,cisplatin,20",
    );
    folder.write("one.csv", "ID;Marrow growth rate;tumor_size;tumor_rates_factor;Cisplatin decay rate;docetaxel_kill_rate_factor\nA;0,08;2e12;2;0,2;1,5");
    folder.write("listed.toml", "cohort.file = 'one.csv'");
    folder.write(
        "same.toml",
        "marrow.growth_rate = 0.08\ndrugs = [{ name = 'cisplatin', decay_rate = 0.2 }, { name = 'docetaxel', kill_rate = 0.0138 }]\n\
         tumor = { proliferating = 4e11, quiescent = 1.6e12, growth_rate = 1, death_rate = 0.954, quiescence_rate = 0.436, reactivation_rate = 0.1 }",
    );
    let (trial, same) = (
        folder.json("stress doses.csv --scenario listed.toml"),
        folder.json("simulate doses.csv --scenario same.toml"),
    );
    for figure in ["tumor_cells", "marrow_nadir"] {
        assert!(
            (number(&trial[figure][1]) / number(&same["outcome"][figure]) - 1.0).abs() < 1e-4,
            "{figure}"
        );
    }
    folder
        .write("one.csv", "tumor_size,marow_growth_rate\n1e12,0.1")
        .refuses(
            "check listed.toml",
            &["one.csv", "did you mean `marrow_growth_rate`?"],
        );
    folder.write("one.csv", "tumor_size\n1e12\n1.1").refuses(
        "check listed.toml",
        &["one.csv, line 3, tumor_size: is 1.1; it must be from 1e9 to 1e15"],
    );
}

#[test]
fn a_front_that_is_asked_to_be_safe_is_so_in_other_patients() {
    let folder = Folder::new();
    let run = folder.json("run uncertain --evaluations 3000");
    let front = list(&run["front"]);
    assert!(
        front
            .iter()
            .all(|point| number(&point["safety"]["safe_share"]) >= 0.95)
    );
    let safe_share = |point: &serde_json::Value| {
        folder.write("point.json", json!({"doses": point["doses"]}).to_string());
        1.0 - number(&folder.json("stress point.json --size 5000 --seed 77")["crossing_share"])
    };
    let shares: Vec<f64> = front.iter().rev().step_by(15).map(safe_share).collect();
    assert!(
        shares[0] <= 0.97 && shares.iter().all(|&share| share >= 0.94),
        "{shares:?}"
    );
    assert!(
        number(&list(&run["nominal_front"]).last().unwrap()["tumor_cells"])
            < number(&front.last().unwrap()["outcome"]["tumor_cells"])
    );
}

#[test]
fn safety_that_cannot_be_had_is_a_failure() {
    let output = Folder::new()
        .write(
            "hard.toml",
            "marrow.floor = 5.9e8\ncohort = { size = 40, safety = 0.95 }",
        )
        .run("run hard.toml --evaluations 900");
    assert_eq!(output.status, 1);
    assert!(
        output.err.contains("short of the cohort's safety of 95.0%"),
        "{}",
        output.err
    );
}

#[test]
fn a_saved_verdict_is_checked_again_and_full_safety_keeps_a_front() {
    let folder = Folder::new();
    let run = folder
        .write(
            "all.toml",
            "optimizer = { population = 20, iterations = 20 }\ncohort = { size = 50, safety = 1 }",
        )
        .json("run all.toml");
    assert!(list(&run["front"]).len() > 10);
    let mut regimen = list(&run["front"]).last().unwrap().clone();
    regimen["scenario"] = run["scenario"].clone();
    assert_eq!(
        folder
            .write("regimen.json", regimen.to_string())
            .json("simulate regimen.json")["safety"],
        regimen["safety"]
    );
    regimen["scenario"]["cohort"]["cv"] = 0.3.into();
    assert_eq!(
        folder
            .write("regimen.json", regimen.to_string())
            .json("simulate regimen.json")["safety"]["enough"],
        false
    );
}
