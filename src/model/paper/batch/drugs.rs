//! Concentrations in closed form, in lanes.

use fearless_simd::{Simd, prelude::*};

use super::{Lanes, Plan, Seating, Span};
use crate::model::paper::steps::STAGES;
use crate::model::paper::{Factors, MAX_DRUGS};

/// The lanes that one vector holds. Where the registers are narrow, a batch takes several passes.
#[derive(Clone, Copy)]
pub struct Pass<S> {
    pub simd: S,
    pub first: usize,
}

impl<S: Simd> Pass<S> {
    #[inline(always)]
    pub fn splat<V: SimdFloat<S, Element = f64>>(self, value: f64) -> V {
        V::splat(self.simd, value)
    }

    #[inline(always)]
    pub fn load<V: SimdFloat<S, Element = f64>>(self, lanes: &Lanes) -> V {
        V::from_slice(self.simd, &lanes[self.first..][..V::LEN])
    }

    #[inline(always)]
    pub fn store<V: SimdFloat<S, Element = f64>>(self, vector: V, lanes: &mut Lanes) {
        vector.store_slice(&mut lanes[self.first..][..V::LEN]);
    }

    /// One value for each lane's patient.
    #[inline(always)]
    pub fn each<V: SimdFloat<S, Element = f64>>(
        self,
        seating: &Seating,
        value: impl Fn(&Factors) -> f64,
    ) -> V {
        self.load(&std::array::from_fn(|lane| value(&seating.patients[lane])))
    }
}

pub struct Drugs<S, V, const DRUGS: usize> {
    pass: Pass<S>,
    decay: [V; DRUGS],
    kill_rate: [V; DRUGS],
    pub inflow: [V; DRUGS],
    pub concentration: [V; DRUGS],
}

impl<S: Simd, V: SimdFloat<S, Element = f64>, const DRUGS: usize> Drugs<S, V, DRUGS> {
    #[inline(always)]
    pub fn new(pass: Pass<S>, plan: &Plan, seating: &Seating) -> Self {
        let zero = [pass.splat(0.0); DRUGS];
        let mut drugs = Self {
            pass,
            decay: zero,
            kill_rate: zero,
            inflow: zero,
            concentration: zero,
        };
        for i in 0..DRUGS {
            let drug = &plan.parameters.drugs[i];
            drugs.decay[i] = pass.each(seating, |patient| drug.decay_rate * patient.decay[i]);
            drugs.kill_rate[i] = pass.each(seating, |patient| drug.kill_rate * patient.kill[i]);
        }
        drugs
    }

    #[inline(always)]
    pub fn enter(&mut self, span: &Span, amounts: &[Lanes]) {
        for i in 0..DRUGS {
            self.inflow[i] = self.pass.splat(0.0);
            for &(dose, per_day) in &span.running[i] {
                self.inflow[i] += self.pass.load::<V>(&amounts[dose]) * per_day;
            }
        }
    }

    /// Takes one step, and returns each drug's kill g at each of its stages.
    #[inline(always)]
    pub fn step(&mut self, rises: &[[Lanes; MAX_DRUGS]; STAGES]) -> [[V; DRUGS]; STAGES] {
        let mut kill = [self.concentration; STAGES];
        for i in 0..DRUGS {
            let slope = self.inflow[i] - self.decay[i] * self.concentration[i];
            let (kill_now, kill_slope) = (
                self.kill_rate[i] * self.concentration[i],
                self.kill_rate[i] * slope,
            );
            kill[0][i] = kill_now;
            for stage in 1..STAGES {
                kill[stage][i] =
                    kill_slope.mul_add(self.pass.load::<V>(&rises[stage][i]), kill_now);
            }
            // The least level keeps a long decay clear of subnormal numbers, which are slow.
            let level = slope.mul_add(
                self.pass.load::<V>(&rises[STAGES - 1][i]),
                self.concentration[i],
            );
            self.concentration[i] = level.max(1e-100);
        }
        kill
    }

    /// How fast the total kill changes, given each drug's kill.
    #[inline(always)]
    pub fn kill_slope(&self, kill: &[V; DRUGS]) -> V {
        let mut slope: V = self.pass.splat(0.0);
        for i in 0..DRUGS {
            slope += self.kill_rate[i] * self.inflow[i] - self.decay[i] * kill[i];
        }
        slope
    }
}
