//! Lanes of numbers, and moving them into and out of SIMD vectors.

use fearless_simd::{Simd, prelude::*};

use crate::model::paper::Factors;

pub const LANES: usize = 8;

/// One number for each lane.
pub type Lanes = [f64; LANES];

/// What a kernel is to write down on its way. What is empty is not wanted.
#[derive(Default)]
pub struct Notes<'a> {
    /// The number of cells at the end of each period.
    pub counts: &'a mut [Lanes],
    /// What the adjoint needs of each step.
    pub stages: &'a mut [Lanes],
}

/// Repeats a block with a constant set to each index. Left to itself, the compiler keeps the arrays
/// of such loops in memory, and not in registers.
macro_rules! unrolled {
    ($name:ident in $($index:literal)+ => $block:block) => {
        $({ const $name: usize = $index; $block })+
    };
}
pub(super) use unrolled;

/// The lanes that one vector holds. Where the registers are narrow, a batch takes several passes.
#[derive(Clone, Copy)]
pub struct Pass<S> {
    pub simd: S,
    pub first_lane: usize,
}

impl<S: Simd> Pass<S> {
    #[inline(always)]
    pub fn first(simd: S) -> Self {
        Self {
            simd,
            first_lane: 0,
        }
    }

    #[inline(always)]
    pub fn splat<V: SimdFloat<S, Element = f64>>(self, value: f64) -> V {
        V::splat(self.simd, value)
    }

    #[inline(always)]
    pub fn load<V: SimdFloat<S, Element = f64>>(self, lanes: &Lanes) -> V {
        V::from_slice(self.simd, &lanes[self.first_lane..][..V::LEN])
    }

    #[inline(always)]
    pub fn store<V: SimdFloat<S, Element = f64>>(self, vector: V, lanes: &mut Lanes) {
        vector.store_slice(&mut lanes[self.first_lane..][..V::LEN]);
    }

    /// One value for each lane's patient.
    #[inline(always)]
    pub fn per_patient<V: SimdFloat<S, Element = f64>>(
        self,
        patients: &[Factors; LANES],
        value: impl Fn(&Factors) -> f64,
    ) -> V {
        self.load(&std::array::from_fn(|lane| value(&patients[lane])))
    }
}
