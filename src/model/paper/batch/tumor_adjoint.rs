//! One step back through the tumor's kernel.

use fearless_simd::{Simd, prelude::*};

use super::lanes::{Lanes, Pass, unrolled};
use super::patients::LanePatients;
use super::plan::{Step, StepPlan};
use super::tumor::{ByKind, Coefficients, SENSITIVE};
use crate::numerics::dormand_prince::{STAGES, WEIGHTS};

pub struct TumorAdjoint<'a, S: Simd, const DRUGS: usize, const CLONES: usize> {
    pass: Pass<S>,
    plan: &'a StepPlan,
    patients: &'a LanePatients,
    coefficients: Coefficients<S, DRUGS, CLONES>,
    of_cells: [ByKind<S>; CLONES],
}

impl<'a, S: Simd, const DRUGS: usize, const CLONES: usize> TumorAdjoint<'a, S, DRUGS, CLONES> {
    #[inline(always)]
    pub fn new(pass: Pass<S>, plan: &'a StepPlan, patients: &'a LanePatients) -> Self {
        Self {
            pass,
            plan,
            patients,
            coefficients: Coefficients::new(pass, plan, patients),
            of_cells: [[pass.splat(0.0); 2]; CLONES],
        }
    }

    /// Lets resistance set in where `begins` is 1 or, with a `direction` of -1, takes that back.
    #[inline(always)]
    pub fn shift_resistance(&mut self, begins: &[S::f64s; DRUGS], direction: f64) {
        for i in 0..DRUGS {
            if begins[i].simd_gt(0.0).any_true() {
                let share = begins[i] * direction;
                self.coefficients
                    .add_resistance(self.pass, self.plan, self.patients, i, share);
            }
        }
    }

    /// All cells now have one adjoint, and the resistant ones another on top of it.
    #[inline(always)]
    pub fn count(&mut self, of_all: &Lanes, of_resistant: &Lanes) {
        for clone in 0..CLONES {
            for adjoint in &mut self.of_cells[clone] {
                *adjoint += self.pass.load::<S::f64s>(of_all);
                if clone != SENSITIVE {
                    *adjoint += self.pass.load::<S::f64s>(of_resistant);
                }
            }
        }
    }

    /// `rows` are the cells at each stage of the step. Adds to the adjoint of each kill.
    #[inline(always)]
    pub fn step_back(
        &mut self,
        step: &Step,
        kill: &[[S::f64s; DRUGS]; STAGES],
        rows: &[Lanes],
        of_kill: &mut [[S::f64s; DRUGS]; STAGES],
    ) {
        let nothing = [[self.pass.splat::<S::f64s>(0.0); 2]; CLONES];
        // The adjoint of the cells at each stage, and at last at the end of the step.
        let mut of_stages = [self.of_cells; STAGES + 1];
        unrolled!(STAGE in 5 4 3 2 1 0 => {
            let mut of_derivative = nothing;
            unrolled!(LATER in 0 1 2 3 4 5 => {
                if const { WEIGHTS[LATER][STAGE] != 0.0 } {
                    let weight = step.weights[LATER][STAGE];
                    for clone in 0..CLONES {
                        for kind in 0..2 {
                            let later = of_stages[LATER + 1][clone][kind];
                            of_derivative[clone][kind] = later.mul_add(weight, of_derivative[clone][kind]);
                        }
                    }
                }
            });
            let cells = &rows[STAGE * 2 * CLONES..][..2 * CLONES];
            of_stages[STAGE] = self.derivative_back(&of_derivative, cells, &kill[STAGE], &mut of_kill[STAGE]);
            for clone in 0..CLONES {
                for kind in 0..2 {
                    self.of_cells[clone][kind] += of_stages[STAGE][clone][kind];
                }
            }
        });
    }

    /// The adjoint of the cells at one stage, from that of their derivatives.
    #[inline(always)]
    fn derivative_back(
        &self,
        of_derivative: &[ByKind<S>; CLONES],
        cells: &[Lanes],
        kill: &[S::f64s; DRUGS],
        of_kill: &mut [S::f64s; DRUGS],
    ) -> [ByKind<S>; CLONES] {
        let rates = &self.coefficients;
        let mut of_cells = *of_derivative;
        for clone in 0..CLONES {
            for kind in 0..2 {
                let of_kind = of_derivative[clone][kind];
                let other_kind = rates.from_other_kind[1 - kind] * of_derivative[clone][1 - kind];
                let mut adjoint = rates.diagonal[clone][kind].mul_add(of_kind, other_kind);
                let count: S::f64s = self.pass.load(&cells[2 * clone + kind]);
                for i in 0..DRUGS {
                    if clone & (1 << i) == 0 {
                        let resistant = of_derivative[clone | (1 << i)][kind];
                        let lost = of_kind * rates.lost_per_kill[i][kind];
                        let per_kill = resistant.mul_add(rates.gained_per_kill[i][kind], lost);
                        adjoint = rates.arriving[i][kind].mul_add(resistant, adjoint);
                        adjoint = kill[i].mul_add(per_kill, adjoint);
                        of_kill[i] = count.mul_add(per_kill, of_kill[i]);
                    }
                }
                of_cells[clone][kind] = adjoint;
            }
        }
        of_cells
    }
}
