//! Regimens in patients who are not the typical one.

use serde_json::{Value, json};

use crate::support::{
    ACCURACY, Folder, ONE_DOSE, assert_contains, assert_near, list, median_patient, number,
    strongest,
};

#[test]
fn the_strongest_nominal_regimen_fails_about_half_of_a_cohort() {
    let folder = Folder::new();
    folder.ok("run paper --out run.json");
    folder.ok("export run.json --pick aggressive --out regimen.json");
    let trial = folder.json("stress regimen.json --size 2000");

    let share = number(&trial["crossing_share"]);
    let lower_bound = number(&trial["confidence_interval"][0]);
    let upper_bound = number(&trial["confidence_interval"][1]);
    assert!((0.52..0.60).contains(&share), "{share}");
    assert!(lower_bound < share && share < upper_bound);
    for percentiles in list(&trial["bands"]["marrow"]) {
        assert!(list(percentiles).iter().map(number).is_sorted());
    }
    assert_eq!(trial["influences"][0]["parameter"], "cisplatin kill rate");

    let without_variation = folder.json("stress regimen.json --cv 0");
    assert_eq!(without_variation["crossing"], 0);
}

#[test]
fn a_listed_patient_is_the_scenario_with_their_values() {
    let folder = Folder::new();
    folder.write(
        "doses.csv",
        "day,drug,amount\n0,cisplatin,40\n1,docetaxel,30\n30,cisplatin,20",
    );
    folder.write(
        "one.csv",
        "ID;Marrow growth rate;tumor_size;tumor_rates_factor;Cisplatin decay rate;\
         docetaxel_kill_rate_factor\n\
         A;0,08;2e12;2;0,2;1,5",
    );
    folder.write("listed.toml", "cohort.file = 'one.csv'");
    folder.write(
        "same.toml",
        "marrow.growth_rate = 0.08\n\
         drugs = [{ name = 'cisplatin', decay_rate = 0.2 }, \
                  { name = 'docetaxel', kill_rate = 0.0138 }]\n\
         tumor = { proliferating = 4e11, quiescent = 1.6e12, growth_rate = 1, \
                   death_rate = 0.954, quiescence_rate = 0.436, reactivation_rate = 0.1 }",
    );
    let trial = folder.json("stress doses.csv --scenario listed.toml");
    let same = folder.json("simulate doses.csv --scenario same.toml");
    for figure in ["tumor_cells", "marrow_nadir"] {
        let expected = number(&same["outcome"][figure]);
        assert_near(median_patient(&trial[figure]), expected, ACCURACY);
    }

    folder.write("one.csv", "tumor_size,marow_growth_rate\n1e12,0.1");
    folder.refuses(
        "check listed.toml",
        &["one.csv", "did you mean `marrow_growth_rate`?"],
    );
    folder.write("one.csv", "tumor_size\n1e12\n1.1");
    folder.refuses(
        "check listed.toml",
        &["one.csv, line 3, tumor_size: is 1.1; it must be from 1e9 to 1e15"],
    );
}

/// The share of patients in whom `regimen` is safe, in a cohort that the search never saw.
fn safe_share_in_other_patients(folder: &Folder, regimen: &Value) -> f64 {
    let doses = json!({"doses": regimen["doses"]});
    folder.write("doses.json", doses.to_string());
    let trial = folder.json("stress doses.json --size 5000 --seed 77");
    1.0 - number(&trial["crossing_share"])
}

#[test]
fn a_front_that_is_asked_to_be_safe_is_so_in_other_patients() {
    let folder = Folder::new();
    let run = folder.json("run uncertain --evaluations 3000");
    let front = list(&run["front"]);
    for regimen in front {
        assert!(number(&regimen["safety"]["safe_share"]) >= 0.95);
    }

    // A sample of the front, from its strongest regimen down.
    let mut shares = Vec::new();
    for regimen in front.iter().rev().step_by(15) {
        shares.push(safe_share_in_other_patients(&folder, regimen));
    }
    assert!(shares.iter().all(|&share| share >= 0.94), "{shares:?}");
    // The strongest is not much safer than was asked.
    assert!(shares[0] <= 0.97, "{shares:?}");

    let strongest_nominal = list(&run["nominal_front"]).last().unwrap();
    let nominal_tumor = number(&strongest_nominal["tumor_cells"]);
    let safe_tumor = number(&strongest(&run)["outcome"]["tumor_cells"]);
    assert!(nominal_tumor < safe_tumor);
}

#[test]
fn safety_that_cannot_be_had_is_a_failure() {
    let folder = Folder::new();
    folder.write(
        "hard.toml",
        "marrow.floor = 5.9e8\ncohort = { size = 40, safety = 0.95 }",
    );
    let output = folder.run("run hard.toml --evaluations 900");
    assert_eq!(output.status, 1);
    assert_contains(&output.err, "short of the cohort's safety of 95.0%");
}

#[test]
fn a_saved_verdict_is_checked_again_and_full_safety_keeps_a_front() {
    let folder = Folder::new();
    folder.write(
        "all.toml",
        "optimizer = { population = 20, iterations = 20 }\ncohort = { size = 50, safety = 1 }",
    );
    let run = folder.json("run all.toml");
    assert!(list(&run["front"]).len() > 10);

    let mut regimen = strongest(&run).clone();
    regimen["scenario"] = run["scenario"].clone();
    folder.write("regimen.json", regimen.to_string());
    let again = folder.json("simulate regimen.json");
    assert_eq!(again["safety"], regimen["safety"]);

    regimen["scenario"]["cohort"]["cv"] = 0.3.into();
    folder.write("regimen.json", regimen.to_string());
    let more_varied = folder.json("simulate regimen.json");
    assert_eq!(more_varied["safety"]["enough"], false);
}

#[test]
fn simulate_tries_any_regimen_on_a_cohort_that_it_must_be_safe_in() {
    let folder = Folder::new();
    folder.write(
        "doses.csv",
        "day,drug,amount\n3,cisplatin,50\n4,docetaxel,50",
    );
    let regimen = folder.json("simulate doses.csv --scenario uncertain");
    assert_eq!(regimen["outcome"]["feasible"], true);
    assert_eq!(regimen["safety"]["enough"], false);

    let trial = folder.json("stress doses.csv --size 5000");
    let safe_share = number(&regimen["safety"]["safe_share"]);
    let crossing_share = number(&trial["crossing_share"]);
    assert_near(safe_share + crossing_share, 1.0, 0.02);
}

#[test]
fn a_cohort_is_described_as_it_is_drawn_and_one_that_cannot_be_says_why() {
    let folder = Folder::new();
    folder.write("doses.csv", ONE_DOSE);
    assert_contains(&folder.ok("stress doses.csv --cv 0"), "nothing varies");

    folder.write("own.toml", "cohort.tumor_size_cv = 0.3");
    let printed = folder.ok("stress doses.csv --scenario own.toml --cv 0");
    assert_contains(&printed, "cv 0, but 0.3 for tumor size");

    folder.write("fast.toml", "tumor.growth_rate = 1.7");
    assert_eq!(
        folder.json("stress doses.csv --scenario fast.toml --threads 1"),
        folder.json("stress doses.csv --scenario fast.toml")
    );
    folder.refuses(
        "stress doses.csv --scenario fast.toml --cv 0.5",
        &["cohort.cv: is 0.5", "lower it"],
    );

    folder.write(
        "long.toml",
        "tumor.growth_rate = 1.0\ntreatment.last_day = 1100",
    );
    let output = folder.run("check long.toml");
    assert_contains(&output.err, "will refuse the default cohort");
}
