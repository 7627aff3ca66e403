//! Starts that lie in other valleys than the optima that are known.

use std::ops::Range;

use rand::RngExt;

use super::lattice::Lattice;
use super::operators::pick;
use super::{Random, Solution};

/// Exchanging two variables that differ by less than this would lead back to the same optimum.
const LEAST_EXCHANGE: f64 = 0.05;
/// The number of blocks in a group is drawn from these.
const BLOCKS: [usize; 4] = [1, 1, 2, 3];
/// So often, a group begins where the one before it does.
const TOGETHER: f64 = 0.35;
/// So often, a point is spliced with itself.
const OWN_DONOR: f64 = 0.35;
/// Only the first so many groups are tried as the one that begins first.
pub const MAX_LEADERS: usize = 4;
/// A staggered point is so many times as long as its model, and its other groups lag by one of
/// these shares of that.
const STAGGERED_LENGTH: f64 = 1.5;
const LAGS: [f64; 2] = [1.0 / 3.0, 2.0 / 3.0];
const STAGGERED_LEVEL: f64 = 0.3;

/// A few blocks at one level each, with nothing between them. Good regimens are mostly such, and
/// points drawn variable by variable never are.
pub fn opening(groups: &[Range<usize>], rng: &mut Random) -> Vec<f64> {
    let mut x = vec![0.0; groups.last().map_or(0, |group| group.end)];
    for group in groups {
        fill_with_blocks(&mut x[group.clone()], rng);
    }
    x
}

/// Each group at one level, from a random place to its end.
pub fn late_opening(groups: &[Range<usize>], rng: &mut Random) -> Vec<f64> {
    let mut x = vec![0.0; groups.last().map_or(0, |group| group.end)];
    let mut share = 0.0;
    for (place, group) in groups.iter().enumerate() {
        if place == 0 || !rng.random_bool(TOGETHER) {
            // A fifth begin at once.
            share = rng.random_range(-0.25..1.0_f64).max(0.0);
        }
        let first = group.start + (share * group.len() as f64) as usize;
        x[first..group.end].fill(0.5);
    }
    x
}

/// For each leading group and each lag, a point at one level in which the others begin later. It
/// begins earlier than `x`, since one group after another takes longer than all together.
pub fn staggered(x: &[f64], groups: &[Range<usize>]) -> Vec<Vec<f64>> {
    let mut points = Vec::new();
    if groups.len() < 2 {
        return points;
    }
    let share_given = |group: &Range<usize>| {
        let first = x[group.clone()].iter().position(|&value| value > 0.0);
        first.map_or(0.0, |first| 1.0 - first as f64 / group.len() as f64)
    };
    let longest = groups.iter().map(share_given).fold(0.0, f64::max);
    let length = (STAGGERED_LENGTH * longest).min(1.0);
    for leader in 0..groups.len().min(MAX_LEADERS) {
        for lag in LAGS {
            let mut point = vec![0.0; x.len()];
            for (place, group) in groups.iter().enumerate() {
                let own_lag = if place == leader { 0.0 } else { lag };
                let start = 1.0 - length * (1.0 - own_lag);
                let first = group.start + (start * group.len() as f64) as usize;
                point[first..group.end].fill(STAGGERED_LEVEL);
            }
            points.push(point);
        }
    }
    points
}

/// `x` with a part of one of `donors`, or with a part of its own moved.
pub fn random_splice(
    problem: &dyn Lattice,
    x: &[f64],
    donors: &[Solution],
    rng: &mut Random,
) -> Vec<f64> {
    if rng.random_bool(OWN_DONOR) {
        problem.spliced(x, x, rng)
    } else {
        problem.spliced(x, &pick(donors, rng).x, rng)
    }
}

/// `x` with one group begun afresh, or with two that are alike in length exchanged.
pub fn with_a_new_group(x: &[f64], groups: &[Range<usize>], rng: &mut Random) -> Vec<f64> {
    let mut changed = x.to_vec();
    let group = pick(groups, rng).clone();
    let other = pick(groups, rng).clone();
    if other != group && other.len() == group.len() && rng.random() {
        changed[group.clone()].copy_from_slice(&x[other.clone()]);
        changed[other].copy_from_slice(&x[group]);
    } else {
        fill_with_blocks(&mut changed[group], rng);
    }
    changed
}

fn fill_with_blocks(group: &mut [f64], rng: &mut Random) {
    let blocks = *pick(&BLOCKS, rng);
    let length = group.len();
    let mut edges: Vec<usize> = (0..2 * blocks)
        .map(|_| rng.random_range(0..=length))
        .collect();
    if rng.random_bool(0.3) {
        edges[0] = 0;
    }
    if rng.random_bool(0.7) {
        edges[1] = length;
    }
    edges.sort_unstable();
    group.fill(0.0);
    for block in edges.chunks(2) {
        group[block[0]..block[1]].fill(rng.random_range(0.3..1.0));
    }
}

/// `x` with one or two changes, of a kind drawn at random.
pub fn perturbed(x: &[f64], groups: &[Range<usize>], rng: &mut Random) -> Vec<f64> {
    let mut x = x.to_vec();
    for _ in 0..rng.random_range(1..=2) {
        let group = &mut x[pick(groups, rng).clone()];
        let first = rng.random_range(0..group.len());
        let longest = group.len().div_ceil(3);
        let end = group.len().min(first + rng.random_range(1..=longest));
        match rng.random_range(0..4) {
            0 => exchange(group, first, rng),
            1 => group[first..end].fill(*pick(&[0.0, 0.6, 1.0], rng)),
            2 => {
                let stretch = &mut group[first..];
                let length = stretch.len();
                stretch[..length.min(2 * longest)].rotate_left(end - first);
            }
            _ => {
                exchange(group, first, rng);
                group[end - 1] = rng.random();
            }
        }
    }
    x
}

/// Exchanges one variable with another that is unlike it.
fn exchange(group: &mut [f64], first: usize, rng: &mut Random) {
    let is_unlike = |&other: &usize| (group[other] - group[first]).abs() > LEAST_EXCHANGE;
    let unlike: Vec<usize> = (0..group.len()).filter(is_unlike).collect();
    if !unlike.is_empty() {
        group.swap(first, *pick(&unlike, rng));
    }
}
