//! Arithmetic on whole rows. All of it is inlined into the interpreter, and so takes on the
//! instruction set that was chosen for that.

use super::elementary::{exp, log};
use super::row::{LANES, Row};
use crate::model::equations::graph::{Binary, Unary};

/// A row from a formula for one lane. It is a macro because a closure that the compiler chose not
/// to inline would lose the instruction set.
macro_rules! each_lane {
    ($lane:ident => $value:expr) => {{
        let mut row = Row::ZERO;
        for $lane in 0..LANES {
            row.0[$lane] = $value;
        }
        row
    }};
}
pub(super) use each_lane;

#[inline(always)]
pub fn multiply_add(a: &Row, b: &Row, sum: &Row) -> Row {
    each_lane!(lane => a[lane].mul_add(b[lane], sum[lane]))
}

#[inline(always)]
pub fn select(condition: &Row, then: &Row, otherwise: &Row) -> Row {
    each_lane!(lane => {
        let mask = if condition[lane] == 0.0 { 0 } else { u64::MAX };
        f64::from_bits((then[lane].to_bits() & mask) | (otherwise[lane].to_bits() & !mask))
    })
}

#[inline(always)]
pub fn truth(holds: bool) -> f64 {
    if holds { 1.0 } else { 0.0 }
}

#[inline(always)]
pub fn power(base: &Row, exponent: &Row) -> Row {
    let logarithm = each_lane!(lane => exponent[lane] * log(base[lane]));
    let mut row = each_lane!(lane => exp(logarithm[lane]));
    // A negative base with a whole exponent, and 0^0, have a value but no logarithm.
    let mut undefined = false;
    for lane in 0..LANES {
        undefined |= row[lane].is_nan();
    }
    if undefined {
        row = patched_power(base, exponent, &row);
    }
    row
}

#[cold]
fn patched_power(base: &Row, exponent: &Row, found: &Row) -> Row {
    Row::from_fn(|lane| {
        if found[lane].is_nan() {
            Binary::Power.apply(base[lane], exponent[lane])
        } else {
            found[lane]
        }
    })
}

/// For the functions that models seldom have.
#[inline(never)]
pub fn lane_by_lane(function: Unary, a: &Row) -> Row {
    Row::from_fn(|lane| function.apply(a[lane]))
}
