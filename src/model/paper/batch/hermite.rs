//! The maximum of a curve within one step, by quintic Hermite interpolation.
//!
//! The value, derivative and curvature at both ends of the step fix a polynomial of degree five, whose
//! order matches the step's own. So a trough of the marrow is found with no further step, and with
//! the same operations in every lane.

use fearless_simd::{Simd, f64x8, prelude::*};

/// The curve is flat at its maximum, so the place of it need not be exact.
const NEWTON_ITERATIONS: usize = 2;

/// A curve at one end of a step, with the step's length as the unit of time.
#[derive(Clone, Copy)]
pub struct Knot<S: Simd> {
    pub value: f64x8<S>,
    pub derivative: f64x8<S>,
    pub curvature: f64x8<S>,
}

/// Means something only in the lanes where the curve rises at `start` and falls at `end`.
#[inline(always)]
pub fn maximum<S: Simd>(start: Knot<S>, end: Knot<S>) -> f64x8<S> {
    // The polynomial is c0 + c1 t + ... + c5 t^5. The start fixes the first three coefficients.
    let c0 = start.value;
    let c1 = start.derivative;
    let c2 = start.curvature * 0.5;
    // The others make up what those three miss at the end.
    let value_gap = end.value - c0 - c1 - c2;
    let derivative_gap = end.derivative - c1 - start.curvature;
    let curvature_gap = end.curvature - start.curvature;
    let c3 = value_gap * 10.0 - derivative_gap * 4.0 + curvature_gap * 0.5;
    let c4 = derivative_gap * 7.0 - value_gap * 15.0 - curvature_gap;
    let c5 = value_gap * 6.0 - derivative_gap * 3.0 + curvature_gap * 0.5;

    // Newton's method on the derivative, from where a straight line between the two derivatives is zero.
    let mut t = c1 / (c1 - end.derivative);
    for _ in 0..NEWTON_ITERATIONS {
        let derivative =
            c1 + t * (start.curvature + t * (c3 * 3.0 + t * (c4 * 4.0 + t * (c5 * 5.0))));
        let curvature = start.curvature + t * (c3 * 6.0 + t * (c4 * 12.0 + t * (c5 * 20.0)));
        let is_concave = curvature.simd_lt(0.0);
        t = is_concave.select(t - derivative / curvature, t);
        t = t.max(0.0).min(1.0);
    }
    c0 + t * (c1 + t * (c2 + t * (c3 + t * (c4 + t * c5))))
}
