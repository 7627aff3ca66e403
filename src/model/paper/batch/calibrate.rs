//! The longest steps that are accurate enough for a parameters, found by trying them.

use std::array::from_fn;

use super::{LANES, Lanes, Plan};
use crate::model::Infusion;
use crate::model::paper::Factors;

/// A step times the fastest rate: the values tried, and the one that they are judged against.
const REACHES: [f64; 7] = [1.7, 1.45, 1.25, 1.05, 0.9, 0.75, 0.6];
const FINEST: f64 = 0.45;
/// A third of the 1e-4 that is promised, since other doses than the probes' will be simulated.
const TOLERANCE: f64 = 3e-5;

pub fn reach(largest: &[Infusion], plan: impl Fn(f64) -> Plan) -> f64 {
    let probes = probes(largest);
    let exact = figures(&plan(FINEST), &probes);
    let accurate = |&reach: &f64| {
        let mut pairs = figures(&plan(reach), &probes).into_iter().zip(&exact);
        pairs.all(|((value, _), &(exact, tolerance))| {
            (value - exact).abs() <= tolerance * exact.abs()
        })
    };
    REACHES.into_iter().find(accurate).unwrap_or(FINEST)
}

/// Regimens that span the range: even ones of four sizes, alternating ones, and ones that start or end hard.
fn probes(largest: &[Infusion]) -> Vec<Lanes> {
    let last_day = largest
        .iter()
        .map(|infusion| infusion.day)
        .max()
        .unwrap_or(0);
    let probe = |(index, infusion): (usize, &Infusion)| {
        let either = |full: bool| if full { 1.0 } else { 0.05 };
        let early = 3 * infusion.day <= last_day;
        let shares: Lanes = [
            1.0,
            0.55,
            0.25,
            0.02,
            either(index % 2 == 0),
            either(index % 3 == 2),
            either(early),
            either(infusion.day + 2 > last_day),
        ];
        from_fn(|lane| shares[lane] * infusion.amount)
    };
    largest.iter().enumerate().map(probe).collect()
}

/// Every result, with its tolerance.
fn figures(plan: &Plan, probes: &[Lanes]) -> Vec<(f64, f64)> {
    let seating = plan.seat(&[Factors::TYPICAL]);
    let rows_per_period = 1 + plan.parameters.drugs.len();
    let mut extremes = vec![Lanes::default(); plan.period_count() * rows_per_period];
    let harm = plan.marrow::<true>(&seating, probes, &mut extremes, &mut []);
    let cells = plan.tumor(&seating, probes, &mut []);
    let mut figures: Vec<(f64, f64)> = [cells.total, cells.resistant, harm.damage]
        .concat()
        .into_iter()
        .map(|v| (v, TOLERANCE))
        .collect();
    for lane in 0..LANES {
        // Once the marrow has been far below its floor, its count only ranks one infeasible regimen against another.
        let mut tolerance = TOLERANCE;
        for nadir in extremes
            .chunks(rows_per_period)
            .map(|period| period[0][lane])
        {
            tolerance = if nadir < plan.parameters.marrow.floor / 4.0 {
                30.0 * TOLERANCE
            } else {
                tolerance
            };
            figures.push((nadir, tolerance));
        }
    }
    figures
}
