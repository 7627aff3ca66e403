//! One step back through the marrow's kernel.

use fearless_simd::{Simd, prelude::*};

use super::lanes::{Lanes, Pass};
use super::marrow::{END_ROW, RISE_ROW};
use super::patients::LanePatients;
use super::plan::{Step, StepPlan};
use crate::numerics::dormand_prince::{LAST_STAGE, STAGES};

pub struct MarrowAdjoint<S: Simd> {
    pass: Pass<S>,
    capacity: f64,
    regrowth: S::f64s,
    of_depletion: S::f64s,
    /// Of the deficit for one day, as a share of the capacity.
    of_deficit: S::f64s,
    /// Of the period's highest depletion, until it is found where that is.
    of_highest: S::f64s,
}

impl<S: Simd> MarrowAdjoint<S> {
    #[inline(always)]
    pub fn new(pass: Pass<S>, plan: &StepPlan, patients: &LanePatients) -> Self {
        let marrow = &plan.parameters.marrow;
        Self {
            pass,
            capacity: marrow.capacity,
            regrowth: pass.per_patient(&patients.factors, |patient| {
                marrow.growth_rate * patient.marrow_growth
            }),
            of_depletion: pass.splat(0.0),
            of_deficit: pass.splat(0.0),
            of_highest: pass.splat(0.0),
        }
    }

    /// The damage up to now has this adjoint.
    #[inline(always)]
    pub fn count_damage(&mut self, adjoint: &Lanes) {
        self.of_deficit += self.pass.load::<S::f64s>(adjoint) * self.capacity;
    }

    #[inline(always)]
    pub fn end_period(&mut self, nadir: &Lanes, adjoint: &Lanes) {
        // Where the next period's depletion never rose, it is highest now.
        self.of_depletion += self.of_highest;
        let nadir: S::f64s = self.pass.load(nadir);
        self.of_highest =
            self.pass.load::<S::f64s>(adjoint) * nadir * nadir * (-1.0 / self.capacity);
    }

    /// `rows` are what the kernel kept of the step. Returns the adjoint of each kill.
    #[inline(always)]
    pub fn step_back<const DRUGS: usize>(
        &mut self,
        step: &Step,
        kill_by_drug: &[[S::f64s; DRUGS]; STAGES],
        rows: &[Lanes],
    ) -> [[S::f64s; DRUGS]; STAGES] {
        let zero: S::f64s = self.pass.splat(0.0);
        let mut kill = [zero; STAGES];
        for stage in 0..STAGES {
            for i in 0..DRUGS {
                kill[stage] += kill_by_drug[stage][i];
            }
        }
        let mut of_derivatives = [zero; STAGES];
        let mut of_kill = [[zero; DRUGS]; STAGES];
        let mut of_start = zero;

        // Going back, the first rise that is met is the one to the highest.
        let rises = self.pass.load::<S::f64s>(&rows[RISE_ROW]).simd_gt(0.0);
        let of_highest = rises.select(self.of_highest, zero);
        self.of_highest = rises.select(zero, self.of_highest);
        if of_highest.abs().simd_gt(0.0).any_true() {
            let start: S::f64s = self.pass.load(&rows[0]);
            let end: S::f64s = self.pass.load(&rows[END_ROW]);
            let end_rate = kill[LAST_STAGE] - self.regrowth;
            let start_rise = (kill[0] - self.regrowth).mul_add(start, kill[0]) * step.length;
            let end_rise = end_rate.mul_add(end, kill[LAST_STAGE]) * step.length;
            let t = self.place_of_maximum(end - start, start_rise, end_rise);
            let [by_end, by_start_rise, by_end_rise] = hermite_basis::<S>(t);
            let of_end_derivative = of_highest * by_end_rise * step.length;
            of_start = of_highest - of_highest * by_end;
            of_derivatives[0] = of_highest * by_start_rise * step.length;
            of_kill[LAST_STAGE] = [of_end_derivative * (end + 1.0); DRUGS];
            self.of_depletion += of_highest * by_end + of_end_derivative * end_rate;
        }

        // The adjoint of what follows each stage: the next stage, or the end of the step.
        let mut of_next = self.of_depletion;
        for stage in (0..STAGES).rev() {
            for earlier in 0..=stage {
                of_derivatives[earlier] =
                    of_next.mul_add(step.weights[stage][earlier], of_derivatives[earlier]);
            }
            of_start += of_next;
            let reserve = self.pass.load::<S::f64s>(&rows[stage]) + 1.0;
            let by_damage = self.of_deficit * step.weights[LAST_STAGE][stage] / (reserve * reserve);
            of_next = (kill[stage] - self.regrowth).mul_add(of_derivatives[stage], by_damage);
            for i in 0..DRUGS {
                of_kill[stage][i] = of_derivatives[stage].mul_add(reserve, of_kill[stage][i]);
            }
        }
        self.of_depletion = of_start + of_next;
        of_kill
    }

    /// The share of the step at which the cubic through its ends is highest, by Newton's method.
    #[inline(always)]
    fn place_of_maximum(&self, gain: S::f64s, start_rise: S::f64s, end_rise: S::f64s) -> S::f64s {
        let square = gain * 3.0 - start_rise * 2.0 - end_rise;
        let cube = start_rise + end_rise - gain * 2.0;
        let mut t = start_rise / (start_rise - end_rise);
        for _ in 0..2 {
            let derivative = start_rise + t * (square * 2.0 + t * cube * 3.0);
            let curvature = square * 2.0 + t * cube * 6.0;
            t = curvature.simd_lt(0.0).select(t - derivative / curvature, t);
            t = t.max(0.0).min(1.0);
        }
        let has_trough = start_rise.simd_gt(0.0) & end_rise.simd_lt(0.0);
        has_trough.select(t, self.pass.splat(1.0))
    }
}

/// What a cubic at `t` gains from its value at 1, its derivative at 0 and its derivative at 1.
#[inline(always)]
fn hermite_basis<S: Simd>(t: S::f64s) -> [S::f64s; 3] {
    let from_end = t - 1.0;
    [
        t * t * (t * -2.0 + 3.0),
        t * from_end * from_end,
        t * t * from_end,
    ]
}
