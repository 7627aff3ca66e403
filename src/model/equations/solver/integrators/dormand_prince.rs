//! One step of Dormand and Prince's explicit Runge-Kutta pair of orders 5 and 4, with its dense
//! output. It is the usual choice where a system is not stiff. The coefficients are as in Hairer,
//! Nørsett and Wanner, Solving Ordinary Differential Equations I.

use super::step::{INNER_POINTS, RightHandSide, Trial};
use crate::model::equations::graph::Expr;
use crate::numerics::dormand_prince::{self, LAST_STAGE, NODES, WEIGHTS};

/// With one more at the end of the step, for the error. It is also the first of the next step.
const STAGES: usize = dormand_prince::STAGES + 1;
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

/// A step of length `h` from `y`, where the right-hand side is `first_rhs`.
pub fn step<'b>(
    h: Expr<'b>,
    y: &[Expr<'b>],
    first_rhs: &[Expr<'b>],
    rhs: &RightHandSide<'_, 'b>,
) -> Trial<'b> {
    let mut stages = vec![first_rhs.to_vec()];
    let mut at_stage = y.to_vec();
    let nodes = NODES[1..].iter().chain(&[1.0]);
    for (&node, weights) in nodes.zip(&WEIGHTS) {
        at_stage = advanced(h, y, &stages, weights);
        stages.push(rhs(node, &at_stage));
    }
    let origin = vec![h.constant(0.0); y.len()];
    Trial {
        end: at_stage,
        error: advanced(h, &origin, &stages, &ERROR),
        inner: INNER_POINTS.map(|share| advanced(h, y, &stages, &dense_weights(share))),
        rhs_at_end: stages.swap_remove(STAGES - 1),
    }
}

fn advanced<'b>(
    h: Expr<'b>,
    y: &[Expr<'b>],
    stages: &[Vec<Expr<'b>>],
    weights: &[f64],
) -> Vec<Expr<'b>> {
    let moved = |(state, &value): (usize, &Expr<'b>)| {
        let terms = stages.iter().zip(weights);
        let mean_rhs = terms.fold(h.constant(0.0), |sum, (rhs, &weight)| {
            sum + weight * rhs[state]
        });
        value + h * mean_rhs
    };
    y.iter().enumerate().map(moved).collect()
}

/// The weights that lead to this share of the step.
fn dense_weights(share: f64) -> [f64; STAGES] {
    let rest = 1.0 - share;
    std::array::from_fn(|stage| {
        let whole = WEIGHTS[LAST_STAGE].get(stage).copied().unwrap_or(0.0);
        let at_start = f64::from(stage == 0) - whole;
        let at_end = whole - f64::from(stage == STAGES - 1) - at_start;
        share * (whole + rest * (at_start + share * (at_end + rest * DENSE[stage])))
    })
}
