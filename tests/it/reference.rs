//! The model against SciPy's DOP853 at a tolerance of 1e-11, and against a case that has a closed
//! form.

use tamossa::{Dose, Scenario};

use crate::support::{ACCURACY, Folder, assert_matches, assert_near, data, list, read_json};

#[test]
fn every_reference_case_is_matched() {
    let folder = Folder::new();
    let cases = read_json(&data("cases.json"));
    assert_eq!(list(&cases).len(), 13);
    for case in list(&cases) {
        folder.write("case.json", case.to_string());
        let found = folder.json("simulate case.json");
        let name = case["name"].to_string();
        assert_matches(&found["outcome"], &case["outcome"], &name);
    }
}

#[test]
fn no_doses_at_all_is_the_untreated_case() {
    let cases = read_json(&data("cases.json"));
    let untreated = list(&cases)
        .iter()
        .find(|case| case["name"] == "untreated")
        .unwrap();
    let folder = Folder::new();
    folder.write("none.json", r#"{"doses": []}"#);
    let found = folder.json("simulate none.json --scenario paper");
    assert_matches(&found["outcome"], &untreated["outcome"], "untreated");
}

/// With no regrowth and no resistance, a drug that reaches all cells multiplies them by
/// e^(-λ x dose / γ), where λ is its kill rate and γ its decay rate.
#[test]
fn fast_decay_and_large_doses_stay_accurate() {
    // As in the default scenario.
    let kill_rate = 0.0074;
    let initial_marrow = 1e9;
    let treatment_days = 107.0;

    for (decay_rate, amount, hours) in [
        (5.0, 500.0, 1.0),
        (0.27, 500.0, 24.0),
        (200.0, 5000.0, 100.0),
    ] {
        let text = format!(
            "marrow.growth_rate = 0\n\
             drugs = [{{ name = 'cisplatin', decay_rate = {decay_rate}, \
                         resistance_probability = 0, infusion_hours = {hours} }}]"
        );
        let scenario = Scenario::from_toml(&text).unwrap();
        let doses = [Dose::new("cisplatin", 3, amount)];
        let untreated = tamossa::simulate(&scenario, &[]).unwrap().outcome;
        let treated = tamossa::simulate(&scenario, &doses).unwrap().outcome;

        let exposure = amount / decay_rate;
        let survival = f64::exp(-kill_rate * exposure);
        let tumor_left = treated.tumor_cells / untreated.tumor_cells;
        let marrow_left = treated.marrow_nadir / initial_marrow;
        let mean_cisplatin = treated.mean_concentration[0];
        assert_near(tumor_left, survival, ACCURACY);
        assert_near(marrow_left, survival, ACCURACY);
        assert_near(mean_cisplatin * treatment_days, exposure, ACCURACY);
    }
}
