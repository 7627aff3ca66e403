//! Finds the longest steps that are accurate enough for a scenario, by trying them.
//!
//! A bound on the error that held for every scenario would be far too cautious for most. So eight
//! probe regimens are simulated with ever shorter steps, until they agree with the shortest.

use std::sync::Arc;

use super::lanes::{LANES, Lanes, Notes};
use super::patients::LanePatients;
use super::plan::StepPlan;
use super::{marrow, tumor};
use crate::model::Infusion;
use crate::model::paper::{Factors, Parameters};

/// A step times the fastest rate within it: the values that are tried, in this order.
const SCALED_STEPS: [f64; 7] = [1.7, 1.45, 1.25, 1.05, 0.9, 0.75, 0.6];
/// The value that they are judged against, and that is taken if none will do.
const FINEST_SCALED_STEP: f64 = 0.45;

/// A third of the 1e-4 that is promised, since other doses than the probes' will be simulated.
const TOLERANCE: f64 = 3e-5;
/// Once the marrow has been below this share of its floor, its count only ranks one infeasible
/// regimen against another, and a looser tolerance will do.
const FAR_BELOW_FLOOR: f64 = 0.25;
const LOOSE_TOLERANCE: f64 = 30.0 * TOLERANCE;

/// The steps that are tried for a rough tumor, and the error that it may have.
const ROUGH_STEPS: [f64; 4] = [8.0, 5.0, 3.5, 2.5];
const ROUGH_TOLERANCE: f64 = 2e-3;

/// One result of one probe.
struct ProbeResult {
    value: f64,
    /// The relative error that is allowed in it.
    tolerance: f64,
}

impl ProbeResult {
    fn accepts(&self, other: &Self) -> bool {
        (other.value - self.value).abs() <= self.tolerance * self.value.abs()
    }
}

/// Plans for amounts up to those of `slots`, in the typical patient.
pub fn calibrated_plan(
    parameters: &Arc<Parameters>,
    slots: &[Infusion],
    period_ends: &[f64],
) -> StepPlan {
    let plan_with = |scaled_step: f64| {
        StepPlan::new(
            parameters,
            slots,
            &[Factors::TYPICAL],
            period_ends,
            scaled_step,
        )
    };
    let probes = probes(slots);
    let finest = plan_with(FINEST_SCALED_STEP);
    let reference = simulate(&finest, &probes);
    for scaled_step in SCALED_STEPS {
        let plan = plan_with(scaled_step);
        let results = simulate(&plan, &probes);
        let mut pairs = reference.iter().zip(&results);
        if pairs.all(|(exact, result)| exact.accepts(result)) {
            return plan;
        }
    }
    finest
}

/// Fewer steps than `plan` has, in which the typical patient's tumor still comes out nearly right.
pub fn rough_plan(plan: &StepPlan) -> Option<StepPlan> {
    let probes = probes(plan.slots());
    let cells = |plan: &StepPlan| {
        let patients = LanePatients::new(plan, &[Factors::TYPICAL]);
        let cells = tumor::simulate(plan, &patients, &probes, Notes::default());
        [cells.total, cells.resistant].concat()
    };
    let reference = cells(plan);
    let is_near = |rough: &StepPlan| {
        let mut pairs = reference.iter().zip(cells(rough));
        pairs.all(|(exact, value)| (value - exact).abs() <= ROUGH_TOLERANCE * exact)
    };
    let mut plans = ROUGH_STEPS.iter().map(|&step| plan.with_scaled_step(step));
    let rough = plans.find(is_near)?;
    (rough.cost() < plan.cost()).then_some(rough)
}

/// The amounts of regimens that span the range, a regimen to a lane.
fn probes(slots: &[Infusion]) -> Vec<Lanes> {
    let last_day = slots.iter().map(|slot| slot.day).max().unwrap_or(0);
    let full_if = |is_full: bool| if is_full { 1.0 } else { 0.05 };
    let mut amounts = Vec::with_capacity(slots.len());
    for (index, slot) in slots.iter().enumerate() {
        let shares: Lanes = [
            // Even regimens of four sizes.
            1.0,
            0.55,
            0.25,
            0.02,
            // Every second dose, and every third.
            full_if(index % 2 == 0),
            full_if(index % 3 == 2),
            // The first third of the days, and the last two days.
            full_if(3 * slot.day <= last_day),
            full_if(slot.day + 2 > last_day),
        ];
        amounts.push(shares.map(|share| share * slot.amount));
    }
    amounts
}

fn simulate(plan: &StepPlan, probes: &[Lanes]) -> Vec<ProbeResult> {
    let patients = LanePatients::new(plan, &[Factors::TYPICAL]);
    let rows_per_period = 1 + plan.parameters.drugs.len();
    let mut extremes = vec![Lanes::default(); plan.period_count() * rows_per_period];
    let harm = marrow::simulate::<true>(plan, &patients, probes, &mut extremes, Notes::default());
    let cells = tumor::simulate(plan, &patients, probes, Notes::default());

    let mut results = Vec::new();
    for lane in 0..LANES {
        let mut tolerance = TOLERANCE;
        for value in [cells.total[lane], cells.resistant[lane], harm.damage[lane]] {
            results.push(ProbeResult { value, tolerance });
        }
        for nadirs in extremes.iter().step_by(rows_per_period) {
            let value = nadirs[lane];
            if value < plan.parameters.marrow.floor * FAR_BELOW_FLOOR {
                tolerance = LOOSE_TOLERANCE;
            }
            results.push(ProbeResult { value, tolerance });
        }
    }
    results
}
