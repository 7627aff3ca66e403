//! The diversity archive, truncated by farthest-point selection (equations 32 and 33).
//!
//! The extremes of the front are chosen first, and then always the point that is farthest from all
//! those chosen. With M objectives the distance is the L(1/M) norm, as in Two_Arch2.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::search::Solution;
use crate::search::dominance::non_dominated;
use crate::search::scaling::{places_of, scaled_columns};

/// At most `capacity` non-dominated points of `archive` and `newcomers`, spread over their front.
pub fn update(archive: &[Solution], newcomers: &[Solution], capacity: usize) -> Vec<Solution> {
    let front = non_dominated(archive.iter().chain(newcomers));
    if front.len() <= capacity {
        return front;
    }
    let columns = scaled_columns(&front);
    let chosen = if columns.len() == 2 {
        choose_along(&columns, capacity)
    } else {
        choose(&columns, capacity)
    };
    front
        .into_iter()
        .zip(chosen)
        .filter(|&(_, is_chosen)| is_chosen)
        .map(|(point, _)| point)
        .collect()
}

/// Whether each point is chosen, by the rule as the paper states it.
pub fn choose(columns: &[Vec<f64>], capacity: usize) -> Vec<bool> {
    let count = columns[0].len();
    let mut extremes = places_of(columns, 0.0);
    extremes.extend(places_of(columns, 1.0));
    let mut chosen = vec![false; count];
    // The distance from each point to the nearest chosen one.
    let mut nearest = vec![f64::INFINITY; count];
    for _ in 0..capacity {
        let extreme = extremes.iter().copied().find(|&index| !chosen[index]);
        let Some(next) = extreme.or_else(|| farthest(&nearest, &chosen)) else {
            break;
        };
        chosen[next] = true;
        for i in 0..count {
            // Scaled gaps are at most 1, so their roots are no smaller than they are. That makes
            // the Manhattan distance a cheap lower bound.
            if !chosen[i] && manhattan_distance(columns, i, next) < nearest[i] {
                nearest[i] = nearest[i].min(fractional_distance(columns, i, next));
            }
        }
    }
    chosen
}

/// The point not yet chosen that is farthest from those that are. Of equals, the first.
fn farthest(nearest: &[f64], chosen: &[bool]) -> Option<usize> {
    // `max_by` takes the last of equals, so the points go in backwards.
    (0..nearest.len())
        .rev()
        .filter(|&i| !chosen[i])
        .max_by(|&i, &j| nearest[i].total_cmp(&nearest[j]))
}

fn manhattan_distance(columns: &[Vec<f64>], i: usize, j: usize) -> f64 {
    columns
        .iter()
        .map(|column| (column[i] - column[j]).abs())
        .sum()
}

/// The L(1/M) distance before its last power, which does not change the order.
fn fractional_distance(columns: &[Vec<f64>], i: usize, j: usize) -> f64 {
    let root = |gap: f64| match columns.len() {
        2 => gap.sqrt(),
        4 => gap.sqrt().sqrt(),
        objectives => gap.powf(1.0 / objectives as f64),
    };
    columns
        .iter()
        .map(|column| root((column[i] - column[j]).abs()))
        .sum()
}

/// The same choice for a sorted front of two objectives, in n log n.
///
/// The nearest chosen point is then the next to the left or to the right. So each gap between two
/// chosen points has one candidate, and a choice changes only the gap that it splits.
pub fn choose_along(columns: &[Vec<f64>], capacity: usize) -> Vec<bool> {
    let curve = Curve {
        rising: &columns[0],
        falling: &columns[1],
    };
    let last = curve.rising.len() - 1;
    let mut chosen = vec![false; last + 1];
    chosen[0] = true;
    chosen[last] = true;
    let mut candidates = BinaryHeap::new();
    curve.nominate(0, last, &mut candidates);
    for _ in 2..capacity {
        let Some(best) = candidates.pop() else {
            break;
        };
        let Reverse(next) = best.index;
        chosen[next] = true;
        curve.nominate(best.left, next, &mut candidates);
        curve.nominate(next, best.right, &mut candidates);
    }
    chosen
}

/// A sorted front of two objectives.
struct Curve<'a> {
    rising: &'a [f64],
    falling: &'a [f64],
}

/// A point between the chosen points `left` and `right`. The greatest candidate is the farthest
/// from its nearer end, and of equals the first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// Distances are not negative, so their bits sort as they do.
    distance_bits: u64,
    index: Reverse<usize>,
    left: usize,
    right: usize,
}

impl Curve<'_> {
    /// The same as [`fractional_distance`], for `left` before `right`.
    fn distance(&self, left: usize, right: usize) -> f64 {
        let rise = self.rising[right] - self.rising[left];
        let fall = self.falling[left] - self.falling[right];
        rise.sqrt() + fall.sqrt()
    }

    /// Adds the best point between `left` and `right` to `candidates`, if any lies between.
    fn nominate(&self, left: usize, right: usize, candidates: &mut BinaryHeap<Candidate>) {
        let candidate = |index: usize| {
            let distance = self.distance(left, index).min(self.distance(index, right));
            Candidate {
                distance_bits: distance.to_bits(),
                index: Reverse(index),
                left,
                right,
            }
        };
        if let Some(best) = (left + 1..right).map(candidate).max() {
            candidates.push(best);
        }
    }
}
