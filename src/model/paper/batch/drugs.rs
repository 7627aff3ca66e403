//! The concentrations in lanes, and the kill g = λD that follows from each.
//!
//! They are taken in closed form, from tabulated exponentials. That is exact, and costs one
//! multiply-add for each stage.

use fearless_simd::{Simd, prelude::*};

use super::lanes::{Lanes, Pass};
use super::patients::{LanePatients, Responses};
use super::plan::{PlannedSegment, StepPlan};
use crate::numerics::dormand_prince::{LAST_STAGE, STAGES};

/// Keeps a long decay clear of subnormal numbers, which are slow.
const MIN_CONCENTRATION: f64 = 1e-100;

pub struct Drugs<S, V, const DRUGS: usize> {
    pass: Pass<S>,
    decay: [V; DRUGS],
    kill_rate: [V; DRUGS],
    pub inflow: [V; DRUGS],
    pub concentration: [V; DRUGS],
}

impl<S: Simd, V: SimdFloat<S, Element = f64>, const DRUGS: usize> Drugs<S, V, DRUGS> {
    #[inline(always)]
    pub fn new(pass: Pass<S>, plan: &StepPlan, patients: &LanePatients) -> Self {
        let zero = [pass.splat(0.0); DRUGS];
        let mut drugs = Self {
            pass,
            decay: zero,
            kill_rate: zero,
            inflow: zero,
            concentration: zero,
        };
        let factors = &patients.factors;
        for i in 0..DRUGS {
            let drug = &plan.parameters.drugs[i];
            drugs.decay[i] =
                pass.per_patient(factors, |patient| drug.decay_rate * patient.decay[i]);
            drugs.kill_rate[i] =
                pass.per_patient(factors, |patient| drug.kill_rate * patient.kill[i]);
        }
        drugs
    }

    /// Sets the inflows. `amounts` has the lanes of each slot.
    #[inline(always)]
    pub fn enter(&mut self, segment: &PlannedSegment, amounts: &[Lanes]) {
        for i in 0..DRUGS {
            self.inflow[i] = self.pass.splat(0.0);
            for dose in &segment.running[i] {
                self.inflow[i] += self.pass.load::<V>(&amounts[dose.slot]) * dose.share_per_day;
            }
        }
    }

    /// Takes one step, and returns each drug's kill at each of its stages.
    #[inline(always)]
    pub fn step(&mut self, responses: &Responses) -> [[V; DRUGS]; STAGES] {
        let mut kill = [self.concentration; STAGES];
        for i in 0..DRUGS {
            let derivative = self.inflow[i] - self.decay[i] * self.concentration[i];
            let kill_now = self.kill_rate[i] * self.concentration[i];
            let kill_derivative = self.kill_rate[i] * derivative;
            kill[0][i] = kill_now;
            for stage in 1..STAGES {
                let response: V = self.pass.load(&responses[stage][i]);
                kill[stage][i] = kill_derivative.mul_add(response, kill_now);
            }
            let response: V = self.pass.load(&responses[LAST_STAGE][i]);
            let at_end = derivative.mul_add(response, self.concentration[i]);
            self.concentration[i] = at_end.max(MIN_CONCENTRATION);
        }
        kill
    }

    /// Takes the adjoint of the concentrations back over one step, given that of its kills, and adds
    /// to the adjoint of the inflows.
    #[inline(always)]
    pub fn step_back(
        &self,
        responses: &Responses,
        of_kill: &[[V; DRUGS]; STAGES],
        of_concentration: &mut [V; DRUGS],
        of_inflow: &mut [V; DRUGS],
    ) {
        for i in 0..DRUGS {
            let mut of_kill_now = of_kill[0][i];
            let mut of_kill_derivative: V = self.pass.splat(0.0);
            for stage in 1..STAGES {
                let response: V = self.pass.load(&responses[stage][i]);
                of_kill_now += of_kill[stage][i];
                of_kill_derivative = of_kill[stage][i].mul_add(response, of_kill_derivative);
            }
            let response: V = self.pass.load(&responses[LAST_STAGE][i]);
            let of_derivative =
                self.kill_rate[i] * of_kill_derivative + of_concentration[i] * response;
            of_inflow[i] += of_derivative;
            of_concentration[i] += self.kill_rate[i] * of_kill_now - self.decay[i] * of_derivative;
        }
    }

    /// How fast the total kill changes, given each drug's kill.
    #[inline(always)]
    pub fn kill_derivative(&self, kill: &[V; DRUGS]) -> V {
        let mut derivative: V = self.pass.splat(0.0);
        for i in 0..DRUGS {
            derivative += self.kill_rate[i] * self.inflow[i] - self.decay[i] * kill[i];
        }
        derivative
    }
}
