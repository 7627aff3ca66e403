//! `exp` and `log` without branches or tables, so that a row of them becomes SIMD instructions.
//!
//! Each splits off a power of two and sums a series for the small rest. They are good to about
//! 1e-14, far below any solver's tolerance, and give the same bits on every processor.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// What `LN_2` lacks of the logarithm of 2.
const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;
/// Adding this rounds to a whole number, and leaves that in the lowest bits.
const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: u64 = 1023;
/// Beyond these, e^x is taken for 0 and for infinity.
const LEAST_EXPONENT: f64 = -708.0;
const MOST_EXPONENT: f64 = 709.0;

/// 1/k! for k from 1 to 12.
const EXP_SERIES: [[f64; 4]; 3] = [
    [1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0],
    [1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0, 1.0 / 40_320.0],
    [
        1.0 / 362_880.0,
        1.0 / 3_628_800.0,
        1.0 / 39_916_800.0,
        1.0 / 479_001_600.0,
    ],
];

/// 2/k for odd k from 1 to 15.
const LOG_SERIES: [[f64; 4]; 2] = [
    [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0],
    [2.0 / 9.0, 2.0 / 11.0, 2.0 / 13.0, 2.0 / 15.0],
];

/// A polynomial by Estrin's scheme, for coefficients from the lowest power up. Its terms are summed in
/// pairs, so that few operations wait for each other, as all do in Horner's rule.
#[inline(always)]
fn cubic([a, b, c, d]: [f64; 4], x: f64) -> f64 {
    d.mul_add(x, c).mul_add(x * x, b.mul_add(x, a))
}

#[inline(always)]
fn septic([low, high]: [[f64; 4]; 2], x: f64) -> f64 {
    let square = x * x;
    cubic(high, x).mul_add(square * square, cubic(low, x))
}

/// With x = n ln 2 + r: 2^n, and e^r - 1. A NaN goes into the second.
#[inline(always)]
fn split_exp(x: f64) -> (f64, f64) {
    let x = if x < LEAST_EXPONENT {
        LEAST_EXPONENT
    } else {
        x
    };
    let shifted = x.mul_add(LOG2_E, ROUNDER);
    let n = shifted - ROUNDER;
    let r = n.mul_add(-LN_2_REST, n.mul_add(-LN_2, x));
    let power = f64::from_bits(shifted.to_bits().wrapping_add(EXPONENT_BIAS) << MANTISSA_BITS);
    let [low, middle, high] = EXP_SERIES;
    let fourth = (r * r) * (r * r);
    let series = cubic(high, r).mul_add(fourth * fourth, septic([low, middle], r));
    (power, r * series)
}

#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let (power, rest) = split_exp(x);
    let value = power.mul_add(rest, power);
    let value = if x < LEAST_EXPONENT { 0.0 } else { value };
    if x > MOST_EXPONENT {
        f64::INFINITY
    } else {
        value
    }
}

/// e^x - 1, which keeps its digits where x is small.
#[inline(always)]
pub fn expm1(x: f64) -> f64 {
    let (power, rest) = split_exp(x);
    let value = power.mul_add(rest, power - 1.0);
    if x > MOST_EXPONENT {
        f64::INFINITY
    } else {
        value
    }
}

/// With x = 2^n m and m near 1, the logarithm of m is 2 artanh((m - 1)/(m + 1)).
#[inline(always)]
pub fn log(x: f64) -> f64 {
    const MANTISSA: u64 = (1 << MANTISSA_BITS) - 1;
    let lowest_m = FRAC_1_SQRT_2.to_bits();
    let bits = x.to_bits().wrapping_add(1_f64.to_bits() - lowest_m);
    let biased = f64::from_bits(ROUNDER.to_bits() | (bits >> MANTISSA_BITS));
    let n = biased - (ROUNDER + EXPONENT_BIAS as f64);
    let m = f64::from_bits((bits & MANTISSA).wrapping_add(lowest_m));
    let s = (m - 1.0) / (m + 1.0);
    let value = n.mul_add(LN_2, s * septic(LOG_SERIES, s * s));

    let value = if x < f64::INFINITY { value } else { x };
    let value = if x == 0.0 { f64::NEG_INFINITY } else { value };
    if x < 0.0 { f64::NAN } else { value }
}

#[cfg(test)]
mod tests {
    use super::{exp, expm1, log};

    fn assert_close(found: f64, expected: f64, of: f64) {
        let agrees = (found - expected).abs() <= 5e-14 * expected.abs();
        assert!(
            agrees || found == expected,
            "{found} for {expected} at {of}"
        );
    }

    #[test]
    fn they_agree_with_the_standard_library() {
        for step in -70_000..=70_000 {
            let x = f64::from(step) * 0.010_03;
            let small = x.powi(5) * 1e-14;
            assert_close(exp(x), x.exp(), x);
            assert_close(expm1(x), x.exp_m1(), x);
            assert_close(expm1(small), small.exp_m1(), small);
            assert_close(log(x.exp()), x.exp().ln(), x);
        }
    }

    #[test]
    fn they_keep_infinities_and_nan() {
        let edges = [f64::NEG_INFINITY, -1e300, 1e300, f64::INFINITY];
        assert_eq!(edges.map(exp), [0.0, 0.0, f64::INFINITY, f64::INFINITY]);
        assert_eq!(edges.map(expm1), [-1.0, -1.0, f64::INFINITY, f64::INFINITY]);
        assert_eq!(
            [0.0, f64::INFINITY].map(log),
            [f64::NEG_INFINITY, f64::INFINITY]
        );
        let undefined = [exp(f64::NAN), expm1(f64::NAN), log(f64::NAN), log(-1.0)];
        assert!(undefined.iter().all(|value| value.is_nan()));
    }
}
