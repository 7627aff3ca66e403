//! The estimate of the Lagrangian's Hessian that SQP keeps. It stays positive definite, so that each
//! quadratic programme has one minimum.

use super::differences::{Linearization, MAX_DERIVATIVE};
use crate::numerics::bfgs;
use crate::numerics::linear::add_scaled;

/// The diagonal of the first estimate. It is small, so that the first steps are long.
const INITIAL_CURVATURE: f64 = 0.03;

/// The first estimate for `n` variables, row by row.
pub fn initial(n: usize) -> Vec<f64> {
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
    if !is_too_steep(multipliers) && !is_too_steep(&change) {
        bfgs::update(hessian, &step, &change);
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
