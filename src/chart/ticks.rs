//! Round values along an axis.
//!
//! Sets of ticks are tried from fine to coarse, and the first that is not too many is taken.

/// A log axis over fewer decades than this has too few of 1, 2 and 5, and gets linear ticks.
pub const MIN_DECADES: f64 = 0.7;
/// Those linear ticks crowd towards the high end, so they are kept few.
const MAX_TICKS_WITHIN_DECADE: usize = 4;
/// Keeps a tick that only rounding has put beyond an end.
const TOLERANCE: f64 = 1e-9;

/// The steps of a linear axis, as multiples of a power of ten.
const LINEAR_STEPS: [f64; 7] = [0.5, 1.0, 2.0, 2.5, 5.0, 10.0, 20.0];
/// The ticks within each decade, on a log axis with room for more than powers of ten.
const FACTORS: [&[f64]; 2] = [&[1.0, 2.0, 5.0], &[1.0, 3.0]];
/// The decades from one tick to the next, on any other log axis.
const STRIDES: [i32; 8] = [1, 2, 5, 10, 20, 50, 100, 200];

/// Multiples of 1, 2, 2.5 or 5 times a power of ten.
pub fn linear(low: f64, high: f64, max_ticks: usize) -> Vec<f64> {
    let least_step = (high - low) / max_ticks as f64;
    let power = 10_f64.powf(least_step.log10().floor());
    let choices = LINEAR_STEPS.map(|step| multiples(step * power, low, high));
    finest_that_fits(choices, max_ticks)
}

/// Ticks from 10^`low` to 10^`high`.
pub fn logarithmic(low: f64, high: f64, max_ticks: usize) -> Vec<f64> {
    if high - low < MIN_DECADES {
        let max_ticks = max_ticks.min(MAX_TICKS_WITHIN_DECADE);
        return linear(10_f64.powf(low), 10_f64.powf(high), max_ticks);
    }
    let mut choices = Vec::new();
    for factors in FACTORS {
        choices.push(powers_of_ten(factors, 1, low, high));
    }
    for stride in STRIDES {
        choices.push(powers_of_ten(&[1.0], stride, low, high));
    }
    finest_that_fits(choices, max_ticks)
}

fn multiples(step: f64, low: f64, high: f64) -> Vec<f64> {
    let first = (low / step - TOLERANCE).ceil() as i64;
    let last = (high / step + TOLERANCE).floor() as i64;
    (first..=last).map(|n| n as f64 * step).collect()
}

/// Each of `factors` times every `stride`th power of ten, from 10^`low` to 10^`high`.
fn powers_of_ten(factors: &[f64], stride: i32, low: f64, high: f64) -> Vec<f64> {
    let covered = low - TOLERANCE..=high + TOLERANCE;
    let mut ticks = Vec::new();
    for exponent in low.floor() as i32..=high.ceil() as i32 {
        if exponent % stride != 0 {
            continue;
        }
        for factor in factors {
            let tick = factor * 10_f64.powi(exponent);
            if covered.contains(&tick.log10()) {
                ticks.push(tick);
            }
        }
    }
    ticks
}

/// From choices that run from fine to coarse. One tick gives no scale, so too many is preferred.
fn finest_that_fits(choices: impl IntoIterator<Item = Vec<f64>>, max_ticks: usize) -> Vec<f64> {
    let mut chosen = Vec::new();
    for ticks in choices {
        let too_many = chosen.len() > max_ticks;
        if chosen.is_empty() || (too_many && ticks.len() >= 2) {
            chosen = ticks;
        }
    }
    chosen
}
