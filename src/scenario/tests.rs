//! Reading scenarios: the built-in ones, partial ones, and damaged ones.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::{Purpose, Regimen, Scenario, builtin};
use crate::model::Infusion;
use crate::model::paper::Factors;

#[test]
fn every_built_in_scenario_survives_being_written_and_read() {
    for name in builtin::names() {
        let scenario = Scenario::load(name).unwrap();
        assert_eq!(
            Scenario::from_toml(&scenario.to_toml()).unwrap(),
            scenario,
            "{name}"
        );
    }
}

#[test]
fn amending_a_drug_keeps_the_others_and_a_complete_list_replaces_them() {
    let amended = Scenario::from_toml("[[Drugs]]\nName = 'DOCETAXEL'\nkill_rate = 1e-2").unwrap();
    let drugs = &amended.tree()["drugs"];
    assert_eq!(drugs[0]["kill_rate"], 0.0074);
    assert_eq!(drugs[1]["kill_rate"], 0.01);

    let last_drug = builtin::DEFAULT.rfind("[[drugs]]").unwrap();
    let alone = &builtin::DEFAULT[..last_drug];
    assert_eq!(Scenario::from_toml(alone).unwrap().drugs().len(), 1);
}

#[test]
fn a_cycle_is_its_list_of_days() {
    let cycle = Scenario::from_toml(
        "drugs = [{ name = 'docetaxel', days = { start = 1, every = 21.0, times = 6 } }]",
    )
    .unwrap();
    assert_eq!(cycle.tree()["drugs"], Scenario::default().tree()["drugs"]);
}

#[test]
fn a_reference_is_flat_on_the_drugs_days_or_on_its_own_or_else_listed() {
    let scenario = Scenario::from_toml(
        "references = [
            { name = 'a', amount = { Docetaxel = 25 } },
            { name = 'b', amount = { docetaxel = 5, cisplatin = 7 }, days = [3] },
            { name = 'c', doses = [{ drug = 'cisplatin', day = 9, amount = 60 }] },
        ]",
    )
    .unwrap();
    let dose = |drug, day, amount| Infusion { drug, day, amount };
    let flat = [1, 22, 43, 64, 85, 106].map(|day| dose(1, day, 25.0));
    let references = &scenario.references;
    assert_eq!(references[0].doses, flat);
    assert_eq!(references[1].doses, [dose(0, 3, 7.0), dose(1, 3, 5.0)]);
    assert_eq!(references[2].doses, [dose(0, 9, 60.0)]);
    let again = Scenario::from_toml(&scenario.to_toml()).unwrap();
    assert_eq!(again.references, scenario.references);
}

/// Holds 20,000 factors to a median of one and a coefficient of variation of `cv`.
fn assert_spread(factors: &[f64], cv: f64) {
    let count = factors.len() as f64;
    let mean = factors.iter().sum::<f64>() / count;
    let squares: f64 = factors.iter().map(|factor| (factor - mean).powi(2)).sum();
    let deviation = (squares / count).sqrt();
    assert!((deviation / mean / cv - 1.0).abs() < 0.03);
    let below_one = factors.iter().filter(|&&factor| factor < 1.0).count();
    assert!((9800..10_200).contains(&below_one));
}

#[test]
fn drawn_factors_have_median_one_and_their_own_variation() {
    let scenario =
        Scenario::from_toml("cohort = { cv = 0.1, tumor_size_cv = 0.5, tumor_rates_cv = 0 }")
            .unwrap();
    let drawn = scenario.patients(Purpose::Stress, 20_000);
    let patients: Vec<Factors> = drawn.iter().map(Factors::of).collect();
    let kills: Vec<f64> = patients.iter().map(|patient| patient.kill[1]).collect();
    assert_spread(&kills, 0.1);
    let sizes: Vec<f64> = patients.iter().map(|patient| patient.tumor_size).collect();
    assert_spread(&sizes, 0.5);
    assert!(patients.iter().all(|patient| patient.tumor_rates == 1.0));
    assert_eq!(drawn[..9], scenario.patients(Purpose::Stress, 9));
    assert_ne!(drawn[..9], scenario.patients(Purpose::Search, 9));
}

/// What a careless hand or a bad copy might leave in place of a value.
const SLIPS: &[&str] = &[
    "0",
    "-1",
    "1e-320",
    "1e-9",
    "0.999",
    "1",
    "3",
    "99",
    "3650",
    "1e9",
    "1e20",
    "1e308",
    "nan",
    "-inf",
    "true",
    "''",
    "'é\\'",
    "[]",
    "[0]",
    "[[1]]",
    "{}",
    "{ min = 0, max = 0 }",
    "{ every = 1, times = 100 }",
    "1979-05-27",
    "\"",
    "",
];

/// The TOML of a built-in scenario, with each slip in place of the value on some line. A line
/// that has no value is lost.
fn damaged(name: &str, slips: &[(Index, &str)]) -> String {
    let text = Scenario::load(name).unwrap().to_toml();
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    for (place, slip) in slips {
        let line = place.get_mut(&mut lines);
        *line = match line.split_once('=') {
            Some((key, _)) => format!("{key}= {slip}"),
            None => String::new(),
        };
    }
    lines.join("\n")
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_damaged_scenario_is_refused_or_gives_finite_figures(
        name in select(builtin::names()),
        slips in prop::collection::vec((any::<Index>(), select(SLIPS)), 1..4),
    ) {
        if let Ok(scenario) = Scenario::from_toml(&damaged(name, &slips)) {
            let outcome = Regimen::simulate(&scenario, &scenario.slots()).outcome;
            let figures = serde_json::to_string(&outcome).unwrap();
            // The solution of a model from a file may fail, which makes the regimen infeasible.
            let may_fail = scenario.format() == 2 && !outcome.feasible;
            prop_assert!(may_fail || outcome.harm().is_finite(), "{figures}");
            prop_assert!(scenario.format() == 2 || !figures.contains("null"), "{figures}");
        }
    }
}
