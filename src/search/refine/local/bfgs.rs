//! An estimate of the Hessian of the Lagrangian, by the BFGS update with Powell's damping.
//!
//! The damping keeps the estimate positive definite where the problem is not convex, so that each
//! quadratic programme has one minimum.

use super::differences::{Linearization, MAX_DERIVATIVE};
use super::linear::{add_scaled, dot};

/// The diagonal of the first estimate. It is small, so that the first steps are long.
const INITIAL_CURVATURE: f64 = 0.03;
/// A step along which the estimate has less curvature than this is too short to divide by.
const LEAST_CURVATURE: f64 = 1e-18;
/// One update leaves at least this share of the curvature along its step.
const DAMPING_THRESHOLD: f64 = 0.2;

/// The first estimate for `n` variables, row by row.
pub fn initial_hessian(n: usize) -> Vec<f64> {
    let mut hessian = vec![0.0; n * n];
    for j in 0..n {
        hessian[j * n + j] = INITIAL_CURVATURE;
    }
    hessian
}

/// Makes `hessian` agree with how the gradient changed over one step.
pub fn update(hessian: &mut [f64], from: &Linearization, to: &Linearization, multipliers: &[f64]) {
    let n = from.x.len();
    let step: Vec<f64> =
        to.x.iter()
            .zip(&from.x)
            .map(|(to, from)| to - from)
            .collect();
    let mut change = vec![0.0; n];
    add_lagrangian_gradient(&mut change, 1.0, to, multipliers);
    add_lagrangian_gradient(&mut change, -1.0, from, multipliers);
    let predicted_change: Vec<f64> = hessian.chunks(n).map(|row| dot(row, &step)).collect();
    let predicted_curvature = dot(&step, &predicted_change);
    if predicted_curvature < LEAST_CURVATURE || is_too_steep(multipliers) || is_too_steep(&change) {
        return;
    }

    let observed_curvature = dot(&step, &change);
    if observed_curvature < DAMPING_THRESHOLD * predicted_curvature {
        // The change is blended with the predicted one, just enough to reach the threshold.
        let shortfall = predicted_curvature - observed_curvature;
        let share = (1.0 - DAMPING_THRESHOLD) * predicted_curvature / shortfall;
        for (change, predicted) in change.iter_mut().zip(&predicted_change) {
            *change = share * *change + (1.0 - share) * predicted;
        }
    }
    let curvature = dot(&step, &change);
    for (j, row) in hessian.chunks_mut(n).enumerate() {
        add_scaled(row, change[j] / curvature, &change);
        add_scaled(
            row,
            -predicted_change[j] / predicted_curvature,
            &predicted_change,
        );
    }
}

/// Adds `sign` times the gradient of the Lagrangian at `point` to `sum`.
fn add_lagrangian_gradient(sum: &mut [f64], sign: f64, point: &Linearization, multipliers: &[f64]) {
    add_scaled(sum, sign, &point.gradient);
    for (&multiplier, row) in multipliers.iter().zip(point.jacobian_rows()) {
        if multiplier > 0.0 {
            add_scaled(sum, sign * multiplier, row);
        }
    }
}

/// Whether any value is so large that it may come from one that was clipped.
fn is_too_steep(values: &[f64]) -> bool {
    values
        .iter()
        .any(|value| value.abs() >= 0.5 * MAX_DERIVATIVE)
}
