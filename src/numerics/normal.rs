//! The standard normal distribution.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

pub fn log_density(z: f64) -> f64 {
    -0.5 * (z * z + libm::log(TAU))
}

pub fn share_below(z: f64) -> f64 {
    0.5 * libm::erfc(-z * FRAC_1_SQRT_2)
}

/// Its logarithm, also where the share itself is too small for a float.
pub fn log_share_below(z: f64) -> f64 {
    const FAR_BELOW: f64 = -30.0;
    if z < FAR_BELOW {
        // The first terms of the asymptotic series for Mills's ratio.
        return log_density(z) - libm::log(-z) - 1.0 / (z * z);
    }
    libm::log(share_below(z))
}

/// Also where both ends are far out in one tail.
pub fn log_share_between(low: f64, high: f64) -> f64 {
    let (low, high) = if low > 0.0 {
        (-high, -low)
    } else {
        (low, high)
    };
    let below_high = log_share_below(high);
    below_high + libm::log1p(-libm::exp(log_share_below(low) - below_high))
}
