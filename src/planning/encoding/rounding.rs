//! The points with round amounts that lie around a point with smooth ones.
//!
//! All amounts are first rounded down. There are too many ways to round some of them up again, so
//! all ways are tried only for the few that are nearest to their next step. The rest are then
//! added one by one.

use super::drug::DrugCoding;
use crate::model::DoseRange;

/// Every way of rounding this many doses is tried.
const TRIED_BOTH_WAYS: usize = 5;
/// An amount that is within this share of a step from a round one counts as round.
const ROUND_WITHIN: f64 = 1e-6;

/// A dose that was rounded down, and could be rounded up.
struct Raise {
    /// Of its variable.
    index: usize,
    rounded_up: f64,
    /// How far the amount was on the way to its next step, from 0 to 1.
    fraction: f64,
}

pub fn roundings(codings: &[DrugCoding], mut x: Vec<f64>) -> Vec<Vec<f64>> {
    let mut raises = round_down(codings, &mut x);
    raises.sort_by(|a, b| b.fraction.total_cmp(&a.fraction));
    let tried = raises.len().min(TRIED_BOTH_WAYS);

    let mut points = Vec::new();
    for combination in 0..1_usize << tried {
        let mut point = x.clone();
        for (bit, raise) in raises[..tried].iter().enumerate() {
            if combination & (1 << bit) != 0 {
                point[raise.index] = raise.rounded_up;
            }
        }
        points.push(point);
    }
    for count in tried + 1..=raises.len() {
        let mut point = x.clone();
        for raise in &raises[..count] {
            point[raise.index] = raise.rounded_up;
        }
        points.push(point);
    }
    points
}

/// Rounds down each amount of `x` that is not round, and returns how to round it up instead.
fn round_down(codings: &[DrugCoding], x: &mut [f64]) -> Vec<Raise> {
    let mut raises = Vec::new();
    for coding in codings.iter().filter(|coding| coding.amount_can_vary()) {
        for index in coding.amount_variables.clone() {
            let is_given = x[index] >= coding.given_from;
            if let Some(([down, up], fraction)) =
                between(&coding.drug.dose, coding.smooth_amount(x[index]))
                && is_given
                && fraction > 2.0 * ROUND_WITHIN
            {
                x[index] = coding.variable_for(down);
                raises.push(Raise {
                    index,
                    rounded_up: coding.variable_for(up),
                    fraction,
                });
            }
        }
    }
    raises
}

/// The round amounts on each side of `amount`, and how far it is on the way from one to the other.
fn between(range: &DoseRange, amount: f64) -> Option<([f64; 2], f64)> {
    if let Some(step) = range.step {
        let steps = amount / step + ROUND_WITHIN;
        return Some(([steps.floor() * step, steps.ceil() * step], steps.fract()));
    }
    let on_the_way = |pair: &[f64]| {
        (
            [pair[0], pair[1]],
            (amount - pair[0]) / (pair[1] - pair[0]) + ROUND_WITHIN,
        )
    };
    range
        .values
        .windows(2)
        .map(on_the_way)
        .find(|&(_, fraction)| fraction < 1.0)
}
