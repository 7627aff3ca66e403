//! The tumor in lanes: a linear system, whose coefficients follow the drugs' kill.

use std::array::from_fn;

use fearless_simd::{Simd, prelude::*};

use super::drugs::{Drugs, Pass};
use super::{Cells, LANES, Lanes, Plan, Seating, unrolled};
use crate::model::paper::steps::{STAGES, WEIGHTS};

/// A value for proliferating cells and one for quiescent cells.
type Pair<S> = [<S as Simd>::f64s; 2];

/// The coefficients that stay the same through a span.
struct System<S: Simd, const DRUGS: usize, const CLONES: usize> {
    /// The rate of a compartment's own change, and of what it gets from the other, but for the kill.
    own: [Pair<S>; CLONES],
    other: Pair<S>,
    arriving: [Pair<S>; DRUGS],
    /// The share of a drug's kill that a compartment loses, as a negative number, and that its resistant twin gains.
    hit: [[f64; 2]; DRUGS],
    per_kill: [[f64; 2]; DRUGS],
}

impl<S: Simd, const DRUGS: usize, const CLONES: usize> System<S, DRUGS, CLONES> {
    /// The slope of one clone.
    #[inline(always)]
    fn slope<const CLONE: usize, const COUPLED: bool>(
        &self,
        y: &[Pair<S>],
        kill: &[S::f64s; DRUGS],
    ) -> Pair<S> {
        let mut slope = y[CLONE];
        unrolled!(KIND in 0 1 => {
            let mut own = self.own[CLONE][KIND];
            slope[KIND] = self.other[KIND] * y[CLONE][1 - KIND];
            for i in (0..DRUGS).rev() {
                if CLONE & (1 << i) == 0 {
                    own = kill[i].mul_add(self.hit[i][KIND], own);
                } else {
                    let gained = if COUPLED { kill[i] * self.per_kill[i][KIND] } else { self.arriving[i][KIND] };
                    slope[KIND] = gained.mul_add(y[CLONE ^ (1 << i)][KIND], slope[KIND]);
                }
            }
            slope[KIND] = own.mul_add(y[CLONE][KIND], slope[KIND]);
        });
        slope
    }
}

/// `COUPLED` says whether cells turn resistant as they are killed, or at rates of their own.
#[inline(always)]
pub fn follow<S: Simd, const DRUGS: usize, const CLONES: usize, const COUPLED: bool>(
    simd: S,
    plan: &Plan,
    seating: &Seating,
    amounts: &[Lanes],
    course: &mut [Lanes],
) -> Cells {
    // Wider vectors than the machine's own would not fit its registers.
    let mut cells = Cells::default();
    for first in (0..LANES).step_by(S::f64s::LEN) {
        follow_pass::<S, DRUGS, CLONES, COUPLED>(
            Pass { simd, first },
            (plan, seating, amounts),
            course,
            &mut cells,
        );
    }
    cells
}

#[inline(always)]
fn follow_pass<S: Simd, const DRUGS: usize, const CLONES: usize, const COUPLED: bool>(
    pass: Pass<S>,
    (plan, seating, amounts): (&Plan, &Seating, &[Lanes]),
    course: &mut [Lanes],
    cells: &mut Cells,
) {
    let (parameters, zero) = (&plan.parameters, pass.splat::<S::f64s>(0.0));
    let (tumor, end) = (&parameters.tumor, parameters.treatment.end());
    let pace: S::f64s = pass.each(seating, |patient| patient.tumor_rates);
    let size: S::f64s = pass.each(seating, |patient| patient.tumor_size);
    let mut system = System::<S, DRUGS, CLONES> {
        own: [[pace * tumor.net_rate(), pace * -tumor.reactivation_rate]; CLONES],
        other: [pace * tumor.reactivation_rate, pace * tumor.quiescence_rate],

        arriving: [[zero; 2]; DRUGS],
        hit: from_fn(|i| parameters.drugs[i].acts_on().map(|reached| -reached)),
        per_kill: from_fn(|i| {
            parameters.drugs[i]
                .acts_on()
                .map(|share| share * seating.transfers[i].per_kill)
        }),
    };
    let mut drugs = Drugs::<S, S::f64s, DRUGS>::new(pass, plan, seating);
    let mut y = [[zero; 2]; CLONES];
    y[0] = [size * tumor.proliferating, size * tumor.quiescent];
    let (mut slopes, mut given) = ([y; STAGES], [zero.simd_gt(0.0); DRUGS]);
    let mut period = 0;

    for span in &plan.spans {
        if span.end > end && period == course.len() {
            break;
        }
        drugs.enter(span, amounts);
        for i in 0..DRUGS {
            let begins = drugs.inflow[i].simd_gt(0.0) & !given[i];
            if begins.any_true() {
                given[i] |= begins;
                for kind in (0..2).filter(|&kind| parameters.drugs[i].acts_on()[kind] > 0.0) {
                    let rate = |lanes: &Lanes| begins.select(pass.load::<S::f64s>(lanes), zero);
                    system.arriving[i][kind] += rate(&seating.transfers[i].arriving[kind]);
                    for clone in (0..CLONES).filter(|clone| clone & (1 << i) == 0) {
                        system.own[clone][kind] -= rate(&seating.transfers[i].leaving[kind]);
                    }
                }
            }
        }
        for &step in &span.steps {
            let (kills, weights, mut next) = (
                drugs.step(&seating.rises[step]),
                &plan.steps[step].weights,
                y,
            );
            unrolled!(STAGE in 0 1 2 3 4 5 => {
                unrolled!(CLONE in 0 1 2 3 4 5 6 7 => {
                    if let Some(slope) = slopes[STAGE].get_mut(CLONE) {
                        *slope = system.slope::<CLONE, COUPLED>(&next, &kills[STAGE]);
                    }
                });
                next = y;
                unrolled!(EARLIER in 0 1 2 3 4 5 => {
                    if const { WEIGHTS[STAGE][EARLIER] != 0.0 } {
                        for (next, slope) in next.iter_mut().zip(&slopes[EARLIER]) {
                            let weight = weights[STAGE][EARLIER];
                            *next = [slope[0].mul_add(weight, next[0]), slope[1].mul_add(weight, next[1])];
                        }
                    }
                });
            });
            y = next;
        }
        if span.end == end || (span.ends_period && period < course.len()) {
            let mut resistant = zero;
            for clone in 1..CLONES {
                resistant += y[clone][0] + y[clone][1];
            }
            let total = resistant + y[0][0] + y[0][1];
            if span.end == end {
                pass.store(total, &mut cells.total);
                pass.store(resistant, &mut cells.resistant);
            }
            if span.ends_period && period < course.len() {
                pass.store(total, &mut course[period]);
                period += 1;
            }
        }
    }
}
