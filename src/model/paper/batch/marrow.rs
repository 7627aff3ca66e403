//! The marrow in lanes. With w = K/M - 1 the logistic equation is linear: w' = (g - δ) w + g.

use fearless_simd::{Simd, f64x8, prelude::*};

use super::drugs::{Drugs, Pass};
use super::{Harm, Lanes, Plan, Seating, unrolled};
use crate::model::paper::steps::{STAGES, WEIGHTS};

/// Keeps w finite when the marrow is wiped out.
const MAX_DEPLETION: f64 = 1e250;

#[inline(always)]
pub fn follow<S: Simd, const DRUGS: usize, const HARM: bool>(
    simd: S,
    plan: &Plan,
    seating: &Seating,
    amounts: &[Lanes],
    extremes: &mut [Lanes],
    course: &mut [Lanes],
) -> Harm {
    let pass = Pass { simd, first: 0 };
    let (marrow, end) = (&plan.parameters.marrow, plan.parameters.treatment.end());
    let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
    let capacity = f64x8::splat(simd, marrow.capacity);
    let regrowth: f64x8<S> = pass.each(seating, |patient| {
        marrow.growth_rate * patient.marrow_growth
    });
    let mut drugs = Drugs::<S, f64x8<S>, DRUGS>::new(pass, plan, seating);
    let mut w = f64x8::splat(simd, marrow.capacity / marrow.initial - 1.0);
    let (mut worst, mut peak) = (w, drugs.concentration);
    let (mut deficit, mut damage, mut shortfall) = (zero, zero, zero);
    let (bearable, mut period) = (1.0 - marrow.floor / marrow.capacity, 0);

    for span in &plan.spans {
        drugs.enter(span, amounts);
        for &step in &span.steps {
            let (h, weights) = (plan.steps[step].length, &plan.steps[step].weights);
            let kills = drugs.step(&seating.rises[step]);
            let (mut kill, mut slopes, mut next) = ([zero; STAGES], [zero; STAGES], w);
            unrolled!(STAGE in 0 1 2 3 4 5 => {
                kill[STAGE] = kills[STAGE][0];
                for i in 1..DRUGS {
                    kill[STAGE] += kills[STAGE][i];
                }
                // The second stage has no weight in a step's result.
                if HARM && STAGE != 1 {
                    let lost = next / (one + next);
                    deficit = lost.mul_add(weights[STAGES - 1][STAGE], deficit);
                    shortfall = (lost - bearable).max(0.0).mul_add(weights[STAGES - 1][STAGE], shortfall);
                }
                slopes[STAGE] = (kill[STAGE] - regrowth).mul_add(next, kill[STAGE]);
                next = w;
                unrolled!(EARLIER in 0 1 2 3 4 5 => {
                    if const { WEIGHTS[STAGE][EARLIER] != 0.0 } {
                        next = slopes[EARLIER].mul_add(weights[STAGE][EARLIER], next);
                    }
                });
            });
            next = next.min(MAX_DEPLETION);
            worst = worst.max(next);

            let last = STAGES - 1;
            let slope = (kill[last] - regrowth) * next + kill[last];
            let turns = slopes[0].simd_gt(0.0) & slope.simd_lt(0.0);
            if turns.any_true() {
                let bend_from =
                    (kill[0] - regrowth) * slopes[0] + drugs.kill_slope(&kills[0]) * (one + w);
                let bend_to =
                    (kill[last] - regrowth) * slope + drugs.kill_slope(&kills[last]) * (one + next);
                let top = summit(
                    [w, slopes[0] * h, bend_from * (h * h)],
                    [next, slope * h, bend_to * (h * h)],
                );
                worst = (turns & top.simd_gt(worst)).select(top, worst);
            }
            w = next;
        }
        for i in 0..DRUGS {
            peak[i] = peak[i].max(drugs.concentration[i]);
        }
        if span.end == end {
            damage = deficit;
        }
        if span.ends_period {
            let extremes = &mut extremes[period * (1 + DRUGS)..];
            extremes[0] = (capacity / (one + worst)).to_array();
            for i in 0..DRUGS {
                extremes[1 + i] = peak[i].to_array();
            }
            if let Some(at_end) = course.get_mut(period) {
                *at_end = (capacity / (one + w)).to_array();
            }
            (worst, peak, period) = (w, drugs.concentration, period + 1);
        }
    }
    Harm {
        damage: (damage * capacity).to_array(),
        shortfall: (shortfall.max(0.0) * capacity).to_array(),
    }
}

/// The top of the quintic on [0, 1] that has the given value, slope and curvature at each end.
#[inline(always)]
fn summit<S: Simd>(from: [f64x8<S>; 3], to: [f64x8<S>; 3]) -> f64x8<S> {
    let (c0, c1, c2) = (from[0], from[1], from[2] * 0.5);
    let (value, slope, bend) = (to[0] - c0 - c1 - c2, to[1] - c1 - from[2], to[2] - from[2]);
    let c3 = value * 10.0 - slope * 4.0 + bend * 0.5;
    let c4 = slope * 7.0 - value * 15.0 - bend;
    let c5 = value * 6.0 - slope * 3.0 + bend * 0.5;
    let mut t = c1 / (c1 - to[1]);
    for _ in 0..2 {
        let slope = c1 + t * (from[2] + t * (c3 * 3.0 + t * (c4 * 4.0 + t * (c5 * 5.0))));
        let bend = from[2] + t * (c3 * 6.0 + t * (c4 * 12.0 + t * (c5 * 20.0)));
        t = bend
            .simd_lt(0.0)
            .select(t - slope / bend, t)
            .max(0.0)
            .min(1.0);
    }
    c0 + t * (c1 + t * (c2 + t * (c3 + t * (c4 + t * c5))))
}
