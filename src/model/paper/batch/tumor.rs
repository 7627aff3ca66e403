//! The tumor in lanes, by Dormand and Prince's method.
//!
//! The system is linear, but its coefficients follow the drugs' kill, so it has no closed form.
//! The kernel is compiled for each number of drugs, so that which clone resists which drug is
//! settled before it runs. Bit `i` of a clone's index is set if it resists drug `i`.

use std::array::from_fn;

use fearless_simd::{Simd, dispatch, prelude::*};

use super::drugs::Drugs;
use super::lanes::{LANES, Lanes, Notes, Pass, unrolled};
use super::patients::LanePatients;
use super::plan::StepPlan;
use crate::model::paper::parameters::Resistance;
use crate::numerics::dormand_prince::{STAGES, WEIGHTS};

/// A vector for each kind of cell.
pub(super) type ByKind<S> = [<S as Simd>::f64s; 2];
const PROLIFERATING: usize = 0;
const QUIESCENT: usize = 1;

/// The clone that resists no drug.
pub(super) const SENSITIVE: usize = 0;

/// The tumor at T.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cells {
    pub total: Lanes,
    pub resistant: Lanes,
}

/// Follows the tumor to T, and further if that is needed for the counts in `notes`.
/// `amounts` has the lanes of each slot.
pub fn simulate(
    plan: &StepPlan,
    patients: &LanePatients,
    amounts: &[Lanes],
    notes: Notes,
) -> Cells {
    match plan.parameters.tumor.resistance {
        Resistance::KillCoupled => choose_kernel::<true>(plan, patients, amounts, notes),
        Resistance::PerDivision | Resistance::AsPrinted => {
            choose_kernel::<false>(plan, patients, amounts, notes)
        }
    }
}

/// `COUPLED` says whether cells turn resistant as they are killed, or at rates of their own.
fn choose_kernel<const COUPLED: bool>(
    plan: &StepPlan,
    patients: &LanePatients,
    amounts: &[Lanes],
    notes: Notes,
) -> Cells {
    match plan.parameters.drugs.len() {
        1 => dispatch!(plan.instruction_set, simd => {
            kernel::<_, 1, 2, COUPLED>(simd, plan, patients, amounts, notes)
        }),
        2 => dispatch!(plan.instruction_set, simd => {
            kernel::<_, 2, 4, COUPLED>(simd, plan, patients, amounts, notes)
        }),
        _ => dispatch!(plan.instruction_set, simd => {
            kernel::<_, 3, 8, COUPLED>(simd, plan, patients, amounts, notes)
        }),
    }
}

/// The coefficients that stay the same through a segment.
pub(super) struct Coefficients<S: Simd, const DRUGS: usize, const CLONES: usize> {
    /// The rate of a compartment's own change, but for the kill.
    pub diagonal: [ByKind<S>; CLONES],
    /// The rate at which it gains from the other kind of cell in its clone.
    pub from_other_kind: ByKind<S>,
    /// The rate at which it gains from the clone that differs only in being sensitive to a drug.
    pub arriving: [ByKind<S>; DRUGS],
    /// The share of a drug's kill that a sensitive compartment loses, as a negative number.
    pub lost_per_kill: [[f64; 2]; DRUGS],
    /// The share of that kill that the resistant compartment gains.
    pub gained_per_kill: [[f64; 2]; DRUGS],
}

impl<S: Simd, const DRUGS: usize, const CLONES: usize> Coefficients<S, DRUGS, CLONES> {
    /// Before any drug has been given.
    #[inline(always)]
    pub fn new(pass: Pass<S>, plan: &StepPlan, patients: &LanePatients) -> Self {
        let parameters = &plan.parameters;
        let tumor = &parameters.tumor;
        let zero = pass.splat::<S::f64s>(0.0);
        let pace: S::f64s = pass.per_patient(&patients.factors, |patient| patient.tumor_rates);
        Self {
            diagonal: [[pace * tumor.net_rate(), pace * -tumor.reactivation_rate]; CLONES],
            from_other_kind: [pace * tumor.reactivation_rate, pace * tumor.quiescence_rate],
            arriving: [[zero; 2]; DRUGS],
            lost_per_kill: from_fn(|i| parameters.drugs[i].acts_on().map(|share| -share)),
            gained_per_kill: from_fn(|i| {
                let per_kill = patients.transfers[i].per_kill;
                parameters.drugs[i].acts_on().map(|share| share * per_kill)
            }),
        }
    }

    /// Adds `share` times the rates at which cells come to resist a drug.
    #[inline(always)]
    pub fn add_resistance(
        &mut self,
        pass: Pass<S>,
        plan: &StepPlan,
        patients: &LanePatients,
        drug: usize,
        share: S::f64s,
    ) {
        let transfer = &patients.transfers[drug];
        for kind in (0..2).filter(|&kind| plan.parameters.drugs[drug].acts_on()[kind] > 0.0) {
            self.arriving[drug][kind] += share * pass.load::<S::f64s>(&transfer.arriving[kind]);
            for sensitive in (0..CLONES).filter(|clone| clone & (1 << drug) == 0) {
                self.diagonal[sensitive][kind] -=
                    share * pass.load::<S::f64s>(&transfer.leaving[kind]);
            }
        }
    }

    /// The derivative of one clone, given the cells of all.
    #[inline(always)]
    fn derivative<const CLONE: usize, const COUPLED: bool>(
        &self,
        cells: &[ByKind<S>],
        kill: &[S::f64s; DRUGS],
    ) -> ByKind<S> {
        let mut derivative = cells[CLONE];
        unrolled!(KIND in 0 1 => {
            let mut rate = self.diagonal[CLONE][KIND];
            derivative[KIND] = self.from_other_kind[KIND] * cells[CLONE][1 - KIND];
            for i in (0..DRUGS).rev() {
                let resists_drug = 1 << i;
                if CLONE & resists_drug == 0 {
                    rate = kill[i].mul_add(self.lost_per_kill[i][KIND], rate);
                } else {
                    let gained = if COUPLED {
                        kill[i] * self.gained_per_kill[i][KIND]
                    } else {
                        self.arriving[i][KIND]
                    };
                    let source = cells[CLONE ^ resists_drug][KIND];
                    derivative[KIND] = gained.mul_add(source, derivative[KIND]);
                }
            }
            derivative[KIND] = rate.mul_add(cells[CLONE][KIND], derivative[KIND]);
        });
        derivative
    }
}

#[inline(always)]
fn kernel<S: Simd, const DRUGS: usize, const CLONES: usize, const COUPLED: bool>(
    simd: S,
    plan: &StepPlan,
    patients: &LanePatients,
    amounts: &[Lanes],
    mut notes: Notes,
) -> Cells {
    // Wider vectors than the machine's own would not fit its registers.
    let mut at_end = Cells::default();
    for first_lane in (0..LANES).step_by(S::f64s::LEN) {
        let pass = Pass { simd, first_lane };
        one_pass::<S, DRUGS, CLONES, COUPLED>(
            pass,
            plan,
            patients,
            amounts,
            &mut notes,
            &mut at_end,
        );
    }
    at_end
}

#[inline(always)]
fn one_pass<S: Simd, const DRUGS: usize, const CLONES: usize, const COUPLED: bool>(
    pass: Pass<S>,
    plan: &StepPlan,
    patients: &LanePatients,
    amounts: &[Lanes],
    notes: &mut Notes,
    at_end: &mut Cells,
) {
    let parameters = &plan.parameters;
    let tumor = &parameters.tumor;
    let treatment_end = parameters.treatment.end();
    let zero = pass.splat::<S::f64s>(0.0);
    let size: S::f64s = pass.per_patient(&patients.factors, |patient| patient.tumor_size);
    let mut coefficients = Coefficients::<S, DRUGS, CLONES>::new(pass, plan, patients);
    let mut drugs = Drugs::<S, S::f64s, DRUGS>::new(pass, plan, patients);
    let mut cells = [[zero; 2]; CLONES];
    cells[SENSITIVE] = [size * tumor.proliferating, size * tumor.quiescent];
    let mut derivatives = [cells; STAGES];
    // For each drug, the lanes in which it has been given: at first, none.
    let mut given = [zero.simd_gt(0.0); DRUGS];
    let mut period = 0;
    let mut stages = notes.stages.chunks_exact_mut(2 * CLONES);

    for segment in &plan.segments {
        if segment.end > treatment_end && period == notes.counts.len() {
            break;
        }
        drugs.enter(segment, amounts);
        // Resistance to a drug sets in with its first dose above zero, which differs by lane.
        for i in 0..DRUGS {
            let begins = drugs.inflow[i].simd_gt(0.0) & !given[i];
            if begins.any_true() {
                given[i] |= begins;
                let share = begins.select(pass.splat::<S::f64s>(1.0), zero);
                coefficients.add_resistance(pass, plan, patients, i, share);
            }
        }
        for &step in &segment.steps {
            let kill = drugs.step(&patients.responses[step]);
            let weights = &plan.distinct_steps[step].weights;
            // The cells at each stage in turn, and at last at the end of the step.
            let mut next = cells;
            unrolled!(STAGE in 0 1 2 3 4 5 => {
                if let Some(rows) = stages.next() {
                    for compartment in 0..2 * CLONES {
                        pass.store(next[compartment / 2][compartment % 2], &mut rows[compartment]);
                    }
                }
                unrolled!(CLONE in 0 1 2 3 4 5 6 7 => {
                    // With fewer drugs, the clones past the last compile to nothing.
                    if let Some(derivative) = derivatives[STAGE].get_mut(CLONE) {
                        *derivative = coefficients.derivative::<CLONE, COUPLED>(&next, &kill[STAGE]);
                    }
                });
                next = cells;
                unrolled!(EARLIER in 0 1 2 3 4 5 => {
                    if const { WEIGHTS[STAGE][EARLIER] != 0.0 } {
                        for (clone, derivative) in next.iter_mut().zip(&derivatives[EARLIER]) {
                            let weight = weights[STAGE][EARLIER];
                            *clone = [
                                derivative[PROLIFERATING].mul_add(weight, clone[PROLIFERATING]),
                                derivative[QUIESCENT].mul_add(weight, clone[QUIESCENT]),
                            ];
                        }
                    }
                });
            });
            cells = next;
        }
        let ends_treatment = segment.end == treatment_end;
        let size_is_wanted = segment.ends_period && period < notes.counts.len();
        if ends_treatment || size_is_wanted {
            let mut resistant = zero;
            for clone in SENSITIVE + 1..CLONES {
                resistant += cells[clone][PROLIFERATING] + cells[clone][QUIESCENT];
            }
            let total = resistant + cells[SENSITIVE][PROLIFERATING] + cells[SENSITIVE][QUIESCENT];
            if ends_treatment {
                pass.store(total, &mut at_end.total);
                pass.store(resistant, &mut at_end.resistant);
            }
            if size_is_wanted {
                pass.store(total, &mut notes.counts[period]);
                period += 1;
            }
        }
    }
}
