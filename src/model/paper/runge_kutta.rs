//! A step of Dormand and Prince's method, of a length that is chosen beforehand.
//!
//! The equations are smooth between the edges of infusions, so a high order pays: few long steps
//! give five or six digits. The method's own error estimate, and the seventh stage that it needs,
//! are left out, because the steps are chosen beforehand from the rates.

use crate::numerics::dormand_prince::{LAST_STAGE, STAGES, WEIGHTS};

/// One step of length `h` from `y`, for unknowns that come in pairs.
///
/// `derivative_at` is given the stage and the values at it.
pub fn step<const N: usize>(
    y: [[f64; 2]; N],
    h: f64,
    derivative_at: impl Fn(usize, &[[f64; 2]; N]) -> [[f64; 2]; N],
) -> [[f64; 2]; N] {
    // Row `i` gathers the values at stage `i + 1`.
    let mut ahead = [y; STAGES];
    for stage in 0..STAGES {
        let at_stage = if stage == 0 { &y } else { &ahead[stage - 1] };
        let derivatives = derivative_at(stage, at_stage);
        for later in stage..STAGES {
            let weight = h * WEIGHTS[later][stage];
            let values = ahead[later].as_flattened_mut();
            for (value, derivative) in values.iter_mut().zip(derivatives.as_flattened()) {
                *value += weight * derivative;
            }
        }
    }
    ahead[LAST_STAGE]
}

#[cfg(test)]
mod tests {
    use super::step;
    use crate::numerics::dormand_prince::NODES;

    /// On y' = -2 t y², whose solution is 1 / (1 + t²).
    #[test]
    fn it_is_of_order_five() {
        let solution = |time: f64| 1.0 / (1.0 + time * time);
        let error = |h: f64| {
            let derivative = |stage: usize, &[pair]: &[[f64; 2]; 1]| {
                [pair.map(|y| -2.0 * (0.7 + NODES[stage] * h) * y * y)]
            };
            (step([[solution(0.7); 2]], h, derivative)[0][0] - solution(0.7 + h)).abs()
        };
        let order = (error(0.04) / error(0.02)).log2() - 1.0;
        assert!(order > 4.7, "{order}");
    }
}
