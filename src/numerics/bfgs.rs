//! The BFGS update with Powell's damping (Nocedal and Wright 2006, Numerical Optimization,
//! procedure 18.2). The damping keeps an estimate of a Hessian positive definite where the function
//! is not convex.

use super::linear::{add_scaled, dot};

/// A step along which the estimate has less curvature than this is too short to divide by.
const LEAST_CURVATURE: f64 = 1e-18;
/// One update leaves at least this share of the curvature along its step.
const DAMPING_THRESHOLD: f64 = 0.2;

/// Makes the symmetric matrix `hessian` agree with the `change` of the gradient over one `step`.
pub fn update(hessian: &mut [f64], step: &[f64], change: &[f64]) {
    let n = step.len();
    let predicted_change: Vec<f64> = hessian.chunks(n).map(|row| dot(row, step)).collect();
    let predicted_curvature = dot(step, &predicted_change);
    if predicted_curvature < LEAST_CURVATURE {
        return;
    }

    let mut change = change.to_vec();
    let observed_curvature = dot(step, &change);
    if observed_curvature < DAMPING_THRESHOLD * predicted_curvature {
        // The change is blended with the predicted one, just enough to reach the threshold.
        let shortfall = predicted_curvature - observed_curvature;
        let share = (1.0 - DAMPING_THRESHOLD) * predicted_curvature / shortfall;
        for (change, predicted) in change.iter_mut().zip(&predicted_change) {
            *change = share * *change + (1.0 - share) * predicted;
        }
    }
    let curvature = dot(step, &change);
    for (j, row) in hessian.chunks_mut(n).enumerate() {
        add_scaled(row, change[j] / curvature, &change);
        let factor = -predicted_change[j] / predicted_curvature;
        add_scaled(row, factor, &predicted_change);
    }
}

#[cfg(test)]
mod tests {
    use super::{dot, update};

    const STEP: [f64; 2] = [1.0, 2.0];

    fn along_step_after(change: [f64; 2]) -> [f64; 2] {
        let mut hessian = [1.0, 0.0, 0.0, 1.0];
        update(&mut hessian, &STEP, &change);
        [dot(&hessian[..2], &STEP), dot(&hessian[2..], &STEP)]
    }

    #[test]
    fn it_meets_the_secant_equation() {
        let [first, second] = along_step_after([3.0, 1.0]);
        assert!((first - 3.0).hypot(second - 1.0) < 1e-12);
    }

    #[test]
    fn a_negative_curvature_leaves_a_fifth_of_the_old_one() {
        let curvature = dot(&along_step_after([-3.0, -1.0]), &STEP);
        assert!((curvature - 1.0).abs() < 1e-12);
    }
}
