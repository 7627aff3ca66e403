//! The adjoints of both kinds of model, held against central differences.

use serde_json::{Value, json};

use crate::planning::problem::DosingProblem;
use crate::planning::refining::smooth::SmoothDosing;
use crate::scenario::Scenario;
use crate::search::Problem;
use crate::search::refine::Smooth;

/// Of a sum in which every objective, facet and constraint counts.
fn assert_gradients_agree(name: &str, changes: &[(&str, Value)], tolerance: f64) {
    let scenario = Scenario::load(name).unwrap().changed(changes).unwrap();
    let problem = DosingProblem::new(&scenario);
    let smooth = SmoothDosing::new(&problem);
    assert!(smooth.has_gradients());
    let scattered = |count: usize, step: f64| (1..=count).map(move |i| (i as f64 * step).fract());
    let x: Vec<f64> = scattered(smooth.variables(), 0.618)
        .map(|share| 0.37 + 0.5 * share)
        .collect();
    let weights: Vec<f64> = scattered(smooth.row_length(), 0.414).collect();
    let gradients = smooth.gradients(std::slice::from_ref(&x), &mut |_, row, seeds| {
        for place in 0..row.len() {
            // A period without a piece has a constant in its place.
            seeds[place] = if row[place] > -100.0 {
                weights[place]
            } else {
                0.0
            };
        }
    });
    let sum = |variable: usize, step: f64| -> f64 {
        let mut moved = x.clone();
        moved[variable] += step;
        let row = smooth.measure(&[moved]);
        row.iter()
            .zip(&weights)
            .map(|(value, weight)| value * weight)
            .sum()
    };
    let largest = gradients[0]
        .iter()
        .fold(0.0, |most: f64, derivative| most.max(derivative.abs()));
    assert!(largest > 0.1, "{name}");
    for variable in (0..scenario.dose_count()).step_by(1 + x.len() / 8) {
        // Steps that adapt put small jumps into a result, and a difference may straddle one.
        let differences = [1e-5, 1e-4, 1e-3]
            .map(|step| (sum(variable, step) - sum(variable, -step)) / (2.0 * step));
        let derivative = gradients[0][variable];
        // A small derivative must be right too, down to where differences are only noise.
        let allowed = tolerance * (derivative.abs() + 0.01 * largest);
        let agrees = |difference: &f64| (derivative - difference).abs() < allowed;
        assert!(
            differences.iter().any(agrees),
            "{name}, variable {variable}: {derivative} against {differences:?}"
        );
    }
}

#[test]
fn the_papers_adjoint_holds_under_every_law_of_resistance() {
    for law in ["per-division", "kill-coupled", "as-printed"] {
        assert_gradients_agree("three-drugs", &[("/tumor/resistance", json!(law))], 1e-3);
    }
}

#[test]
fn the_papers_adjoint_serves_every_smooth_figure() {
    let objectives = json!([
        "resistant_cells",
        "marrow_damage_with_recovery",
        "marrow_nadir",
        "drug_cost"
    ]);
    let changes = [
        ("/objectives", objectives),
        ("/tumor/max_growth", json!(0.1)),
    ];
    assert_gradients_agree("cost", &changes, 1e-3);
    assert_gradients_agree("frail", &[], 1e-3);
}

#[test]
fn the_adjoint_of_a_file_follows_infusions_tablets_extremes_and_spells() {
    for name in ["martin", "docetaxel", "mercaptopurine", "huo"] {
        assert_gradients_agree(name, &[], 1e-2);
    }
}
