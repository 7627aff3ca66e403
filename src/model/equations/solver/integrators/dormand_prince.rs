//! One step of Dormand and Prince's explicit Runge-Kutta pair of orders 5 and 4, with its dense
//! output. It is the usual choice where a system is not stiff. The coefficients are as in Hairer,
//! Nørsett and Wanner, Solving Ordinary Differential Equations I.

use super::step::{INNER_POINTS, Slope, Trial};
use crate::model::equations::graph::Expr;

const STAGES: usize = 7;
/// When in the step each stage after the first is taken.
const NODES: [f64; STAGES - 1] = [0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];
/// What each such stage weighs the slopes before it by. The last is the end of the step.
const WEIGHTS: [&[f64]; STAGES - 1] = [
    &[0.2],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[
        19372.0 / 6561.0,
        -25360.0 / 2187.0,
        64448.0 / 6561.0,
        -212.0 / 729.0,
    ],
    &[
        9017.0 / 3168.0,
        -355.0 / 33.0,
        46732.0 / 5247.0,
        49.0 / 176.0,
        -5103.0 / 18656.0,
    ],
    &[
        35.0 / 384.0,
        0.0,
        500.0 / 1113.0,
        125.0 / 192.0,
        -2187.0 / 6784.0,
        11.0 / 84.0,
    ],
];
/// The result of order 5 less that of order 4.
const ERROR: [f64; STAGES] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339_200.0,
    22.0 / 525.0,
    -1.0 / 40.0,
];
/// The highest term of the dense output.
const DENSE: [f64; STAGES] = [
    -12_715_105_075.0 / 11_282_082_432.0,
    0.0,
    87_487_479_700.0 / 32_700_410_799.0,
    -10_690_763_975.0 / 1_880_347_072.0,
    701_980_252_875.0 / 199_316_789_632.0,
    -1_453_857_185.0 / 822_651_844.0,
    69_997_945.0 / 29_380_423.0,
];

/// A step of length `h` from `y`, where the slope is `first_slope`.
pub fn step<'b>(
    h: Expr<'b>,
    y: &[Expr<'b>],
    first_slope: &[Expr<'b>],
    slope: &Slope<'_, 'b>,
) -> Trial<'b> {
    let mut slopes = vec![first_slope.to_vec()];
    let mut at_stage = y.to_vec();
    for (&node, weights) in NODES.iter().zip(WEIGHTS) {
        at_stage = advanced(h, y, &slopes, weights);
        slopes.push(slope(node, &at_stage));
    }
    let origin = vec![h.constant(0.0); y.len()];
    Trial {
        end: at_stage,
        error: advanced(h, &origin, &slopes, &ERROR),
        inner: INNER_POINTS.map(|share| advanced(h, y, &slopes, &dense_weights(share))),
        slope_at_end: slopes.swap_remove(STAGES - 1),
    }
}

fn advanced<'b>(
    h: Expr<'b>,
    y: &[Expr<'b>],
    slopes: &[Vec<Expr<'b>>],
    weights: &[f64],
) -> Vec<Expr<'b>> {
    let moved = |(state, &value): (usize, &Expr<'b>)| {
        let terms = slopes.iter().zip(weights);
        let mean_slope = terms.fold(h.constant(0.0), |sum, (slope, &weight)| {
            sum + weight * slope[state]
        });
        value + h * mean_slope
    };
    y.iter().enumerate().map(moved).collect()
}

/// The weights that lead to this share of the step.
fn dense_weights(share: f64) -> [f64; STAGES] {
    let rest = 1.0 - share;
    std::array::from_fn(|stage| {
        let whole = WEIGHTS[STAGES - 2].get(stage).copied().unwrap_or(0.0);
        let at_start = f64::from(stage == 0) - whole;
        let at_end = whole - f64::from(stage == STAGES - 1) - at_start;
        share * (whole + rest * (at_start + share * (at_end + rest * DENSE[stage])))
    })
}
