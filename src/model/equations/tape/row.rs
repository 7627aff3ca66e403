//! One number for each of the simulations that run side by side.

use std::ops::{Deref, DerefMut};

/// Enough to hide the cost of interpreting, and few enough for a tape's rows to stay in the cache.
pub const LANES: usize = 16;

/// Aligned, so that no vector straddles two lines of the cache.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub struct Row(pub [f64; LANES]);

impl Row {
    pub const ZERO: Self = Self::splat(0.0);

    pub const fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    /// `value` is given each lane. Inlined, this loop becomes SIMD instructions.
    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> f64) -> Self {
        let mut row = Self::ZERO;
        for lane in 0..LANES {
            row.0[lane] = value(lane);
        }
        row
    }
}

impl Deref for Row {
    type Target = [f64; LANES];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Row {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
