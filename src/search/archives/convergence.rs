//! The convergence archive, truncated by the additive ε indicator (equations 30 and 31).
//!
//! `I(j, i)` is how far point `j` must move in every objective to cover point `i`. Each point's
//! loss, which is minus the paper's fitness F, is the sum of `e^(-I(j, i)/κ)` over the others. The
//! point with the greatest loss is the one best covered, and goes first.

use fearless_simd::{Level, dispatch};

use crate::search::Solution;
use crate::search::dominance::lexicographic;
use crate::search::scaling::scaled_columns;

/// Truncation compares all pairs, so newcomers are offered in batches of this many times the
/// capacity. That keeps the work linear in the population. At the paper's sizes there is one batch.
const BATCH_FACTOR: usize = 3;
/// This many running maxima let the compiler use SIMD.
const LANES: usize = 8;

/// The best `capacity` of `archive` and `newcomers`, each once.
pub fn update(
    archive: &[Solution],
    newcomers: &[Solution],
    capacity: usize,
    kappa: f64,
) -> Vec<Solution> {
    let mut members: Vec<&Solution> = archive.iter().collect();
    for batch in newcomers.chunks(BATCH_FACTOR * capacity) {
        members.extend(batch);
        members.sort_by(|a, b| lexicographic(a, b));
        members.dedup_by(|a, b| lexicographic(a, b).is_eq());
        // Infeasible points only fill places that are left over, the smallest violation first.
        let feasible = members.partition_point(|point| point.is_feasible());
        members.truncate(feasible.max(capacity));
        if members.len() > capacity {
            members = fittest(&members, capacity, kappa);
        }
    }
    members.into_iter().cloned().collect()
}

fn fittest<'a>(members: &[&'a Solution], capacity: usize, kappa: f64) -> Vec<&'a Solution> {
    let columns = scaled_columns(members.iter().copied());
    let losses = dispatch!(Level::new(), _ => truncate(&columns, capacity, kappa));
    members
        .iter()
        .zip(losses)
        .filter(|(_, loss)| loss.is_finite())
        .map(|(&member, _)| member)
        .collect()
}

/// Removes the point with the greatest loss until `capacity` are left. Returns the losses, of which
/// those of the removed points are not finite.
///
/// `e^(-I(j, i)/κ)` is the least, over the objectives, of `e^(f_i/κ) / e^(f_j/κ)`, so no pair needs
/// an exponential of its own.
#[inline(always)]
fn truncate(columns: &[Vec<f64>], capacity: usize, kappa: f64) -> Vec<f64> {
    let count = columns[0].len();
    let exponentials: Vec<Vec<f64>> = columns
        .iter()
        .map(|column| column.iter().map(|f| (f / kappa).exp()).collect())
        .collect();
    let mut losses = vec![0.0; count];
    let mut scratch = vec![0.0; count];
    for rival in 0..count {
        add_losses(&mut losses, &mut scratch, &exponentials, rival, 1.0);
    }
    for _ in capacity..count {
        let worst = argmax(&losses);
        losses[worst] = f64::NEG_INFINITY;
        // What it cost the others is given back.
        add_losses(&mut losses, &mut scratch, &exponentials, worst, -1.0);
    }
    losses
}

/// Adds `sign` times what `rival` costs each of the other points.
#[inline(always)]
fn add_losses(
    losses: &mut [f64],
    scratch: &mut [f64],
    exponentials: &[Vec<f64>],
    rival: usize,
    sign: f64,
) {
    // The loops run faster with no branch to skip the rival, so its own loss is put back after.
    let loss_of_rival = losses[rival];
    if exponentials.len() <= 2 {
        // One pass does. With a single objective, the first column is also the last.
        let first = &exponentials[0];
        let last = &exponentials[exponentials.len() - 1];
        let first_factor = 1.0 / first[rival];
        let last_factor = 1.0 / last[rival];
        for ((loss, first), last) in losses.iter_mut().zip(first).zip(last) {
            *loss += sign * lesser(first * first_factor, last * last_factor);
        }
    } else {
        scratch.fill(f64::MAX);
        for column in exponentials {
            let factor = 1.0 / column[rival];
            for (least, value) in scratch.iter_mut().zip(column) {
                *least = lesser(value * factor, *least);
            }
        }
        for (loss, least) in losses.iter_mut().zip(scratch.iter()) {
            *loss += sign * least;
        }
    }
    losses[rival] = loss_of_rival;
}

/// Unlike `f64::min`, which takes care over NaN, this is a single instruction.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The first place of the greatest value.
#[inline(always)]
fn argmax(values: &[f64]) -> usize {
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut maxima = [f64::NEG_INFINITY; LANES];
    for chunk in chunks {
        for (maximum, &value) in maxima.iter_mut().zip(chunk) {
            *maximum = if value > *maximum { value } else { *maximum };
        }
    }
    let greatest = maxima
        .iter()
        .chain(rest)
        .copied()
        .fold(f64::NEG_INFINITY, f64::max);
    // Whole chunks are passed over first, which is SIMD too.
    let chunks_before = chunks
        .iter()
        .take_while(|chunk| !chunk.contains(&greatest))
        .count();
    let start = LANES * chunks_before;
    let offset = values[start..].iter().position(|&value| value == greatest);
    start + offset.unwrap_or(0)
}
