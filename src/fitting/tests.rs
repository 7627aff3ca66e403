//! Fits against a posterior that is known in closed form.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::files::Notes;
use crate::scenario::Scenario;
use crate::store::data::DataFile;

use super::Assessment;
use crate::numerics::{normal, weighted};

const POOR_FORECAST: &str = "worse than their own earlier mean";

/// The level is 10 + eta, with a prior variance of 4, and is measured with an error of variance 1.
const LINEAR: &str = r#"
format = 2
time_unit = "day"
model_text = """
ini({ base <- 10; eta ~ 4; error <- 1 })
model({ d/dt(x) <- -x; level <- base + eta + W; level ~ add(error) })
"""
patient.W = 0
treatment.last_day = 10
drugs = [{ name = "drug", dose = { min = 0, max = 1 }, days = [10] }]
objectives.level = { minimize = "final(x)" }
"#;

fn assess(scenario: &str, data: &str) -> Assessment {
    let scenario = Scenario::from_toml(scenario).unwrap();
    let file = DataFile {
        path: "data.csv".into(),
        text: data.to_owned(),
        ..DataFile::default()
    };
    let mut notes = Notes::new();
    let record = file
        .parse(&scenario, &mut notes)
        .unwrap()
        .record(None, &mut notes)
        .unwrap();
    scenario.fit(&record).unwrap().assessment().clone()
}

#[track_caller]
fn assert_within(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() < tolerance,
        "{found} for {expected}"
    );
}

#[test]
fn a_linear_model_has_the_posterior_of_the_textbook() {
    let fit = assess(LINEAR, "day,level\n0,13\n1,14\n2,12");
    let precision: f64 = 0.25 + 3.0;
    let mean = 9.0 / precision;
    let sd = precision.powf(-0.5);
    assert_within(fit.eta["eta"], mean, 1e-3);
    assert_within(fit.objective, 29.0 - 9.0 * mean, 1e-4);
    assert_within(fit.posterior.mean["eta"], mean, 0.05 * sd);
    assert_within(fit.posterior.sd["eta"], sd, 0.05 * sd);
    assert_within(
        fit.observations[0].high,
        10.0 + mean + 1.645 * sd.hypot(1.0),
        0.05,
    );
    let assumed = "Not in the data, so taken from the scenario: W 0.";
    assert_eq!(fit.warnings, [assumed]);
}

#[test]
fn a_value_below_a_limit_says_only_that() {
    // Below the prior's mean: half a normal, blurred by the error.
    let fit = assess(LINEAR, "day,level\n0,<10");
    let mean = -4.0 / 5.0_f64.sqrt() * (2.0 / std::f64::consts::PI).sqrt();
    assert_within(fit.posterior.mean["eta"], mean, 0.08);
}

#[test]
fn a_covariate_counts_from_its_row_on() {
    let fit = assess(LINEAR, "day,level,W\n0,10,0\n1,,5\n2,15,");
    assert_within(fit.eta["eta"], 0.0, 1e-3);
    assert_within(fit.observations[1].population, 15.0, 1e-6);
}

#[test]
fn both_of_two_modes_are_sampled_and_named() {
    let fit = assess(
        &LINEAR.replace("base + eta", "eta * eta"),
        "day,level\n0,9\n1,9",
    );
    assert!(
        fit.warnings
            .iter()
            .any(|warning| warning.contains("second mode"))
    );
    assert!(fit.posterior.low["eta"] < -2.5 && fit.posterior.high["eta"] > 2.5);
}

#[test]
fn a_far_eta_and_a_poor_forecast_are_warned_of() {
    let steady = |count: usize| {
        let rows: Vec<String> = (0..count).map(|day| format!("{day},18")).collect();
        assess(LINEAR, &format!("day,level\n{}", rows.join("\n")))
    };
    let has =
        |fit: &Assessment, part: &str| fit.warnings.iter().any(|warning| warning.contains(part));
    assert!(has(&steady(10), "standard deviations from typical"));
    assert!(has(&steady(10), POOR_FORECAST));
    assert!(!has(&steady(8), POOR_FORECAST));
}

#[test]
fn a_true_model_is_seldom_said_to_forecast_poorly() {
    const PATIENTS: usize = 100;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut normal = || rng.sample::<f64, _>(StandardNormal);
    let mut warned = 0;
    for patient in 0..PATIENTS {
        let level = 10.0 + 2.0 * normal();
        let days = 0..4 + patient % 40;
        let rows: Vec<String> = days
            .map(|day| format!("{day},{:.6}", level + normal()))
            .collect();
        let fit = assess(LINEAR, &format!("day,level\n{}", rows.join("\n")));
        warned += usize::from(
            fit.warnings
                .iter()
                .any(|warning| warning.contains(POOR_FORECAST)),
        );
    }
    assert!(warned < PATIENTS / 20, "{warned}");
}

/// The posterior's mean, by a sum over a grid, given the likelihood of each level.
fn mean_on_a_grid(likelihood: impl Fn(f64) -> f64) -> f64 {
    let etas: Vec<f64> = (-1000..=1000).map(|step| f64::from(step) / 100.0).collect();
    let density = |eta: &f64| (-eta * eta / 8.0).exp() * likelihood(10.0 + eta);
    weighted::mean(&etas, &etas.iter().map(density).collect::<Vec<_>>())
}

#[test]
fn a_limit_cuts_the_error_off() {
    let kept = |level: f64| normal::share_below(level - 9.0);
    let measured = assess(LINEAR, "TIME,AMT,DV,CENS,LIMIT\n0,.,9.5,0,9");
    let expected = mean_on_a_grid(|level| normal::log_density(9.5 - level).exp() / kept(level));
    assert_within(measured.posterior.mean["eta"], expected, 0.08);

    let censored = assess(LINEAR, "TIME,AMT,DV,CENS,LIMIT\n0,.,10,1,9");
    let expected = mean_on_a_grid(|level| 1.0 - normal::share_below(level - 10.0) / kept(level));
    assert_within(censored.posterior.mean["eta"], expected, 0.08);
}
