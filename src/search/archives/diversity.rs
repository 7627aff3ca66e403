//! The diversity archive: the extremes first, then the farthest by the L(1/M) distance (equations 32 and 33).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::scaled_columns;
use crate::search::Solution;
use crate::search::dominance::non_dominated;

pub fn update(archive: &[Solution], newcomers: &[Solution], capacity: usize) -> Vec<Solution> {
    let mut front = non_dominated(archive.iter().chain(newcomers));
    if front.len() > capacity {
        let columns = scaled_columns(front.iter());
        let chosen = if columns.len() == 2 {
            choose_along(&columns, capacity)
        } else {
            choose(&columns, capacity)
        };
        let mut chosen = chosen.into_iter();
        front.retain(|_| chosen.next() == Some(true));
    }
    front
}

/// The distance before its last power, which does not change the order.
fn distance(columns: &[Vec<f64>], i: usize, j: usize) -> f64 {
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

/// The rule as the paper states it.
pub fn choose(columns: &[Vec<f64>], capacity: usize) -> Vec<bool> {
    let count = columns[0].len();
    let ends = [0.0, 1.0].into_iter().flat_map(|end| {
        columns
            .iter()
            .filter_map(move |c| c.iter().position(|&f| f == end))
    });
    let mut ends = ends.collect::<Vec<_>>().into_iter();
    let (mut chosen, mut nearest) = (vec![false; count], vec![f64::INFINITY; count]);
    for _ in 0..capacity {
        let farthest = || {
            (0..count)
                .rev()
                .filter(|&i| !chosen[i])
                .max_by(|&i, &j| nearest[i].total_cmp(&nearest[j]))
        };
        let Some(next) = ends.find(|&end| !chosen[end]).or_else(farthest) else {
            break;
        };
        chosen[next] = true;
        for i in 0..count {
            // Scaled gaps are at most 1, so their roots are no smaller than they are.
            if !chosen[i]
                && columns.iter().map(|c| (c[i] - c[next]).abs()).sum::<f64>() < nearest[i]
            {
                nearest[i] = nearest[i].min(distance(columns, i, next));
            }
        }
    }
    chosen
}

/// The same choice for a sorted front of two objectives, in n log n: a point's nearest chosen one is next to it.
pub fn choose_along(columns: &[Vec<f64>], capacity: usize) -> Vec<bool> {
    let (last, rising, falling) = (columns[0].len() - 1, &columns[0], &columns[1]);
    let apart =
        |i: usize, j: usize| (rising[j] - rising[i]).sqrt() + (falling[i] - falling[j]).sqrt();
    let farthest_between = |left: usize, right: usize| {
        // Distances are not negative, so their bits sort as they do.
        let room = |i| apart(left, i).min(apart(i, right)).to_bits();
        (left + 1..right)
            .map(|i| (room(i), Reverse(i), left, right))
            .max()
    };
    let mut chosen = vec![false; last + 1];
    (chosen[0], chosen[last]) = (true, true);
    let mut gaps: BinaryHeap<_> = farthest_between(0, last).into_iter().collect();
    for _ in 2..capacity {
        let Some((_, Reverse(next), left, right)) = gaps.pop() else {
            break;
        };
        chosen[next] = true;
        gaps.extend(
            farthest_between(left, next)
                .into_iter()
                .chain(farthest_between(next, right)),
        );
    }
    chosen
}
