//! Models from files against solutions that are known: SciPy's LSODA at a tolerance of 1e-10,
//! closed forms, and published values. And solutions that do not exist.

use serde_json::json;

use crate::support::case::{BOLUS, Case};
use crate::support::{Folder, assert_contains, assert_matches};
use crate::support::{data, list, number, read_json};

#[test]
fn every_reference_case_is_matched() {
    let folder = Folder::copy_of(&data("models"));
    for scenario in [
        "docetaxel",
        "huo",
        "martin",
        "antibody.toml",
        "tablets.toml",
    ] {
        let name = scenario.trim_end_matches(".toml");
        let cases = read_json(&folder.path(&format!("{name}-cases.json")));
        assert!(list(&cases).len() >= 3);
        for case in list(&cases) {
            folder.write("case.json", json!({"doses": case["doses"]}).to_string());
            let found = folder.json(&format!("simulate case.json --scenario {scenario}"));
            assert_matches(&found["outcome"], &case["outcome"], name);
        }
    }
}

#[test]
fn a_tablet_with_a_lag_follows_batemans_function() {
    let case = Case {
        equations: "d/dt(x) <- -3 * x \n d/dt(blood) <- 3 * x - 0.5 * blood \n\
                    alag(x) <- 0.3 \n f(x) <- 0.8",
        drug: BOLUS,
        figures: &["at(blood, 2)", "highest(blood)", "integral(blood)"],
    };
    let bateman = |day: f64| 80.0 * 3.0 / 2.5 * ((-0.5 * day).exp() - (-3.0 * day).exp());
    let peak_day = 6.0_f64.ln() / 2.5;
    case.assert_figures(&[bateman(1.7), bateman(peak_day), 160.0]);
}

#[test]
fn equal_rates_need_no_closed_form() {
    let case = Case {
        equations: "d/dt(x) <- -2 * x \n d/dt(y) <- 2 * (x - y) \n d/dt(z) <- 2 * (y - z)",
        drug: BOLUS,
        figures: &["highest(z)", "mean(z)"],
    };
    case.assert_figures(&[200.0 * (-2.0_f64).exp(), 50.0 / 40.0]);
}

#[test]
fn saturable_clearance_takes_the_time_that_its_integral_gives() {
    let case = Case {
        equations: "d/dt(x) <- -20 * x / (5 + x)",
        drug: BOLUS,
        figures: &[
            "time_above(x, 1)",
            "time_below(x, 1)",
            "longest_below(x, 1)",
        ],
    };
    let days = (5.0 * 100.0_f64.ln() + 99.0) / 20.0;
    case.assert_figures(&[days, 40.0 - days, 40.0 - days]);
}

#[test]
fn repeated_doses_add_up() {
    let case = Case {
        equations: "d/dt(x) <- -x",
        drug: &format!("{BOLUS}, repeat = {{ every_hours = 12, times = 10 }}"),
        figures: &["highest(x)", "at(x, 0.5)", "total(drug)"],
    };
    let left = (-0.5_f64).exp();
    case.assert_figures(&[
        100.0 * (1.0 - left.powi(10)) / (1.0 - left),
        100.0 * left,
        1000.0,
    ]);
}

#[test]
fn an_infusion_passes_a_level_when_it_should() {
    let case = Case {
        equations: "d/dt(x) <- -x",
        drug: "compartment = 'x', infusion_hours = 48",
        figures: &[
            "first_above(x, 25)",
            "lowest(x, 1, 3)",
            "first_above(x, 99)",
        ],
    };
    let at_end = 50.0 * (1.0 - (-2.0_f64).exp());
    case.assert_figures(&[2.0_f64.ln(), at_end * (-1.0_f64).exp(), 40.0]);
}

/// The values on day 40 are from Hairer and Wanner, Solving Ordinary Differential Equations II.
#[test]
fn robertsons_stiff_reactions_are_solved() {
    let case = Case {
        equations: "d/dt(x) <- -0.04 * x + 1e4 * y * z \n\
                    d/dt(y) <- 0.04 * x - 1e4 * y * z - 3e7 * y^2 \n\
                    d/dt(z) <- 3e7 * y^2 \n f(x) <- 0.01",
        drug: BOLUS,
        figures: &["final(x)", "final(y)", "final(z)"],
    };
    case.assert_figures(&[0.715_827_068_7, 9.185_534_764e-6, 0.284_163_745_7]);
}

#[test]
fn a_solution_that_fails_is_infeasible_and_explained() {
    for (equations, explanation) in [
        ("d/dt(x) <- x^2", "on day 0.01"),
        ("d/dt(x) <- -10 + 0.001 * log(x)", "turns NaN"),
        ("d/dt(x) <- ifelse(x > 50, -100, 100)", "back and forth"),
        ("d/dt(x) <- -x \n alag(x) <- -1", "lag or duration"),
    ] {
        let case = Case {
            equations,
            drug: BOLUS,
            figures: &["final(x)"],
        };
        assert_eq!(case.outcome()["feasible"], false, "{equations}");
        let report = case
            .folder()
            .ok("simulate doses.csv --scenario scenario.toml");
        let words: Vec<&str> = report.split_whitespace().collect();
        assert_contains(&words.join(" "), explanation);
    }
}

#[test]
fn a_search_keeps_to_the_doses_that_have_a_solution() {
    // Above a dose of 50 the amount grows without bound.
    let case = Case {
        equations: "d/dt(x) <- x * (x - 50) \n d/dt(y) <- x",
        drug: BOLUS,
        figures: &["-final(y)"],
    };
    let run = case.folder().json("run scenario.toml --evaluations 900");
    assert!(list(&run["front"]).len() > 20);
    for regimen in list(&run["front"]) {
        assert_eq!(regimen["outcome"]["feasible"], true);
        assert!(number(&regimen["doses"][0]["amount"]) <= 50.0);
    }
}
