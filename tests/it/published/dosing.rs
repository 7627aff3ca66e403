//! A drug's listed doses, its pattern of days, and what it is scaled by.

use super::{HALVING, amounts};
use crate::support::{ACCURACY, Folder, assert_near, list, number};

fn folder(drug: &str) -> Folder {
    let folder = Folder::new();
    folder.write("model.R", HALVING);
    folder.write(
        "my.toml",
        format!(
            r#"model = "model.R"
            patient.BSA = 2
            treatment.last_day = 55
            objectives.peak = {{ maximize = "highest(central)" }}
            [[drugs]]
            name = "agent"
            per = "1.5 * BSA"
            {drug}"#
        ),
    );
    folder
}

#[test]
fn only_listed_doses_are_chosen_on_the_days_of_the_pattern() {
    let folder = folder(
        "dose.values = [25, 10, 37.5]\ndays = { start = 1, every = 28, times = 2, on = [0, 7, 14] }",
    );
    let run = folder.json("run my.toml --evaluations 600");
    let front = list(&run["front"]);
    assert_eq!(amounts(&front[0]), [10.0; 6]);
    assert!(front.len() > 2);
    for regimen in front {
        assert!(
            amounts(regimen)
                .iter()
                .all(|amount| [10.0, 25.0, 37.5].contains(amount))
        );
        let days: Vec<f64> = list(&regimen["doses"])
            .iter()
            .map(|dose| number(&dose["day"]))
            .collect();
        assert_eq!(days, [1.0, 8.0, 15.0, 29.0, 36.0, 43.0]);
    }
}

#[test]
fn a_dose_may_be_scaled_by_a_covariate_that_the_model_lacks() {
    let folder = folder("dose = { min = 0, max = 9 }\ndays = [0]");
    folder.write("dose.csv", "day,drug,amount\n0,agent,7");
    let regimen = folder.json("simulate dose.csv --scenario my.toml");
    assert_near(
        number(&regimen["outcome"]["objectives"]["peak"]),
        21.0,
        ACCURACY,
    );

    folder.write(
        "my.toml",
        folder.read("my.toml").replace("patient.BSA = 2", ""),
    );
    folder.refuses("check my.toml", &["BSA", "[patient]"]);
}

#[test]
fn a_list_beside_a_range_and_a_day_outside_its_cycle_are_refused() {
    folder("dose = { min = 1, values = [2] }\ndays = [0]")
        .refuses("check my.toml", &["dose.values"]);
    folder("dose.values = [2]\ndays = { start = 0, every = 7, times = 2, on = [0, 7] }")
        .refuses("check my.toml", &["days.on"]);
}
