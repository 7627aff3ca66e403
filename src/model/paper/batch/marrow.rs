//! The marrow in lanes, linearised, by Dormand and Prince's method.
//!
//! In the depletion w = K/M - 1 the logistic equation is linear: w' = (g - δ) w + g, where g is the
//! drugs' kill. A stage is then one multiply-add. The marrow's nadir is the highest depletion,
//! which between the ends of a step comes from [`hermite`].

use fearless_simd::{Simd, dispatch, f64x8, prelude::*};

use super::drugs::Drugs;
use super::hermite::{self, Knot};
use super::lanes::{Lanes, Notes, Pass, unrolled};
use super::patients::LanePatients;
use super::plan::StepPlan;
use crate::numerics::dormand_prince::{LAST_STAGE, STAGES, WEIGHTS};

/// Keeps w finite when the marrow is wiped out.
const MAX_DEPLETION: f64 = 1e250;

/// What is kept of a step for the adjoint: the depletion at each stage and at the end, and by how
/// much the period's highest rose.
pub const END_ROW: usize = STAGES;
pub const RISE_ROW: usize = STAGES + 1;
pub const ROWS_PER_STEP: usize = STAGES + 2;

/// Integrals of the marrow over time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Harm {
    /// Of what it lacks of its capacity, up to T.
    pub damage: Lanes,
    /// The same through the watched period.
    pub damage_with_recovery: Lanes,
    /// Of its depth below the floor, through the watched period.
    pub shortfall: Lanes,
}

/// Follows the marrow and the concentrations. `amounts` has the lanes of each slot.
///
/// The first rows of each period in `extremes` get the nadir and then each drug's peak. Without
/// `HARM` the integrals are left at zero, which saves their divisions.
pub fn simulate<const HARM: bool>(
    plan: &StepPlan,
    patients: &LanePatients,
    amounts: &[Lanes],
    extremes: &mut [Lanes],
    notes: Notes,
) -> Harm {
    match plan.parameters.drugs.len() {
        1 => dispatch!(plan.instruction_set, simd => {
            kernel::<_, 1, HARM>(simd, plan, patients, amounts, extremes, notes)
        }),
        2 => dispatch!(plan.instruction_set, simd => {
            kernel::<_, 2, HARM>(simd, plan, patients, amounts, extremes, notes)
        }),
        _ => dispatch!(plan.instruction_set, simd => {
            kernel::<_, 3, HARM>(simd, plan, patients, amounts, extremes, notes)
        }),
    }
}

#[inline(always)]
fn kernel<S: Simd, const DRUGS: usize, const HARM: bool>(
    simd: S,
    plan: &StepPlan,
    patients: &LanePatients,
    amounts: &[Lanes],
    extremes: &mut [Lanes],
    Notes { counts, stages }: Notes,
) -> Harm {
    let pass = Pass::first(simd);
    let marrow = &plan.parameters.marrow;
    let treatment_end = plan.parameters.treatment.end();
    let zero = f64x8::splat(simd, 0.0);
    let one = f64x8::splat(simd, 1.0);
    let capacity = f64x8::splat(simd, marrow.capacity);
    let regrowth: f64x8<S> = pass.per_patient(&patients.factors, |patient| {
        marrow.growth_rate * patient.marrow_growth
    });
    let mut drugs = Drugs::<S, f64x8<S>, DRUGS>::new(pass, plan, patients);
    let mut w = f64x8::splat(simd, marrow.capacity / marrow.initial - 1.0);
    // The extremes of the current period.
    let mut highest_w = w;
    let mut peaks = drugs.concentration;
    // Until the end, deficits and their integrals are shares of the capacity.
    let mut damage_so_far = zero;
    let mut damage = zero;
    let mut shortfall = zero;
    let deficit_at_floor = 1.0 - marrow.floor / marrow.capacity;
    let mut period = 0;
    let rows_per_period = extremes.len() / plan.period_count();
    let mut stages = stages.as_chunks_mut::<ROWS_PER_STEP>().0.iter_mut();

    for segment in &plan.segments {
        drugs.enter(segment, amounts);
        for &step in &segment.steps {
            let h = plan.distinct_steps[step].length;
            let weights = &plan.distinct_steps[step].weights;
            let kill_by_drug = drugs.step(&patients.responses[step]);
            let mut kill = [zero; STAGES];
            let mut derivatives = [zero; STAGES];
            // The depletion at each stage in turn, and at last at the end of the step.
            let mut next = w;
            let mut kept = stages.next();
            unrolled!(STAGE in 0 1 2 3 4 5 => {
                if let Some(rows) = &mut kept {
                    rows[STAGE] = next.to_array();
                }
                kill[STAGE] = kill_by_drug[STAGE][0];
                for i in 1..DRUGS {
                    kill[STAGE] += kill_by_drug[STAGE][i];
                }
                // The second stage has no weight in a step's result.
                if HARM && STAGE != 1 {
                    let weight = weights[LAST_STAGE][STAGE];
                    let deficit = next / (one + next);
                    damage_so_far = deficit.mul_add(weight, damage_so_far);
                    let below_floor = (deficit - deficit_at_floor).max(0.0);
                    shortfall = below_floor.mul_add(weight, shortfall);
                }
                derivatives[STAGE] = (kill[STAGE] - regrowth).mul_add(next, kill[STAGE]);
                next = w;
                unrolled!(EARLIER in 0 1 2 3 4 5 => {
                    if const { WEIGHTS[STAGE][EARLIER] != 0.0 } {
                        next = derivatives[EARLIER].mul_add(weights[STAGE][EARLIER], next);
                    }
                });
            });
            next = next.min(MAX_DEPLETION);
            let highest_before = highest_w;
            highest_w = highest_w.max(next);

            let rates = [kill[0] - regrowth, kill[LAST_STAGE] - regrowth];
            let end_derivative = rates[1] * next + kill[LAST_STAGE];
            let has_trough = derivatives[0].simd_gt(0.0) & end_derivative.simd_lt(0.0);
            if has_trough.any_true() {
                let kill_derivative = drugs.kill_derivative(&kill_by_drug[0]);
                let start = knot(h, w, derivatives[0], rates[0], kill_derivative);
                let kill_derivative = drugs.kill_derivative(&kill_by_drug[LAST_STAGE]);
                let end = knot(h, next, end_derivative, rates[1], kill_derivative);
                let at_trough = hermite::maximum(start, end);
                let is_highest = has_trough & at_trough.simd_gt(highest_w);
                highest_w = is_highest.select(at_trough, highest_w);
            }
            if let Some(rows) = kept {
                rows[END_ROW] = next.to_array();
                rows[RISE_ROW] = (highest_w - highest_before).to_array();
            }
            w = next;
        }
        // Within a segment a concentration only rises or only falls.
        for i in 0..DRUGS {
            peaks[i] = peaks[i].max(drugs.concentration[i]);
        }
        if segment.end == treatment_end {
            damage = damage_so_far;
        }
        if segment.ends_period {
            let rows = &mut extremes[period * rows_per_period..];
            rows[0] = (capacity / (one + highest_w)).to_array();
            for i in 0..DRUGS {
                rows[1 + i] = peaks[i].to_array();
            }
            if let Some(count) = counts.get_mut(period) {
                *count = (capacity / (one + w)).to_array();
            }
            highest_w = w;
            peaks = drugs.concentration;
            period += 1;
        }
    }
    Harm {
        damage: (damage * capacity).to_array(),
        damage_with_recovery: (damage_so_far * capacity).to_array(),
        shortfall: (shortfall.max(0.0) * capacity).to_array(),
    }
}

/// The depletion `w` at one end of a step of length `h`, where `rate` is g - δ.
#[inline(always)]
fn knot<S: Simd>(
    h: f64,
    w: f64x8<S>,
    derivative: f64x8<S>,
    rate: f64x8<S>,
    kill_derivative: f64x8<S>,
) -> Knot<S> {
    // w'' = (g - δ) w' + g' (1 + w).
    let curvature = rate * derivative + kill_derivative * (w + 1.0);
    Knot {
        value: w,
        derivative: derivative * h,
        curvature: curvature * (h * h),
    }
}
