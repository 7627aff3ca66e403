//! Dormand and Prince's Runge-Kutta method of order five (J. Comput. Appl. Math. 1980, 6, 19).
//!
//! The equations are smooth between the edges of infusions, so a high order pays: few long steps
//! give five or six digits. The method's own error estimate, and the seventh stage that it needs,
//! are left out, because the steps are chosen beforehand from the rates.

pub const STAGES: usize = 6;
/// The stage that is taken at the end of a step.
pub const LAST_STAGE: usize = STAGES - 1;

/// When each stage is taken, as a share of the step.
pub const NODES: [f64; STAGES] = [0.0, 0.2, 0.3, 0.8, 8.0 / 9.0, 1.0];
/// Row `i` weighs the slopes so far to reach stage `i + 1`; the last row ends the step.
pub const WEIGHTS: [[f64; STAGES]; STAGES] = [
    [0.2, 0.0, 0.0, 0.0, 0.0, 0.0],
    [3.0 / 40.0, 9.0 / 40.0, 0.0, 0.0, 0.0, 0.0],
    [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0, 0.0, 0.0, 0.0],
    [
        19372.0 / 6561.0,
        -25360.0 / 2187.0,
        64448.0 / 6561.0,
        -212.0 / 729.0,
        0.0,
        0.0,
    ],
    [
        9017.0 / 3168.0,
        -355.0 / 33.0,
        46732.0 / 5247.0,
        49.0 / 176.0,
        -5103.0 / 18656.0,
        0.0,
    ],
    [
        35.0 / 384.0,
        0.0,
        500.0 / 1113.0,
        125.0 / 192.0,
        -2187.0 / 6784.0,
        11.0 / 84.0,
    ],
];

/// One step of length `h` from `y`, for unknowns that come in pairs.
///
/// `slope_at` is given the stage and the values at it.
pub fn step<const N: usize>(
    y: [[f64; 2]; N],
    h: f64,
    slope_at: impl Fn(usize, &[[f64; 2]; N]) -> [[f64; 2]; N],
) -> [[f64; 2]; N] {
    // Row `i` gathers the values at stage `i + 1`.
    let mut ahead = [y; STAGES];
    for stage in 0..STAGES {
        let at_stage = if stage == 0 { &y } else { &ahead[stage - 1] };
        let slopes = slope_at(stage, at_stage);
        for later in stage..STAGES {
            let weight = h * WEIGHTS[later][stage];
            let values = ahead[later].as_flattened_mut();
            for (value, slope) in values.iter_mut().zip(slopes.as_flattened()) {
                *value += weight * slope;
            }
        }
    }
    ahead[LAST_STAGE]
}

#[cfg(test)]
mod tests {
    use super::{NODES, step};

    /// On y' = -2 t y², whose solution is 1 / (1 + t²).
    #[test]
    fn it_is_of_order_five() {
        let solution = |time: f64| 1.0 / (1.0 + time * time);
        let error = |h: f64| {
            let slope = |stage: usize, &[pair]: &[[f64; 2]; 1]| {
                [pair.map(|y| -2.0 * (0.7 + NODES[stage] * h) * y * y)]
            };
            (step([[solution(0.7); 2]], h, slope)[0][0] - solution(0.7 + h)).abs()
        };
        let order = (error(0.04) / error(0.02)).log2() - 1.0;
        assert!(order > 4.7, "{order}");
    }
}
