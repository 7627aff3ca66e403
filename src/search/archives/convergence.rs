//! The convergence archive, cut by the additive ε indicator (equations 30 and 31).

use fearless_simd::{Level, dispatch};

use super::scaled_columns;
use crate::search::Solution;
use crate::search::dominance::order;

/// A cut compares all pairs, so newcomers are offered in lots of this many times the capacity.
/// That keeps the work linear in the population. At the paper's sizes there is one lot.
const LOT: usize = 3;

pub fn update(
    archive: &[Solution],
    newcomers: &[Solution],
    capacity: usize,
    kappa: f64,
) -> Vec<Solution> {
    let mut archive: Vec<&Solution> = archive.iter().collect();
    for lot in newcomers.chunks(LOT * capacity) {
        archive.extend(lot);
        archive.sort_by(|a, b| order(a, b));
        archive.dedup_by(|a, b| order(a, b).is_eq());
        // Infeasible points only fill places that are left over, the smallest violation first.
        archive.truncate(
            archive
                .partition_point(|point| point.is_feasible())
                .max(capacity),
        );
        if archive.len() > capacity {
            let columns = scaled_columns(archive.iter().copied());
            let loss = dispatch!(Level::new(), _ => cut(&columns, capacity, kappa));
            let mut kept = loss.iter().map(|loss| loss.is_finite());
            archive.retain(|_| kept.next() == Some(true));
        }
    }
    archive.into_iter().cloned().collect()
}

/// Removes the point with the greatest loss, -F, until `capacity` are left. A removed point's loss is not finite.
///
/// `e^(-I(j, i)/κ)` is the least, over the objectives, of `e^(-f_j/κ) e^(f_i/κ)`, so no pair needs an exponential.
#[inline(always)]
fn cut(columns: &[Vec<f64>], capacity: usize, kappa: f64) -> Vec<f64> {
    let count = columns[0].len();
    let grown: Vec<Vec<f64>> = columns
        .iter()
        .map(|column| column.iter().map(|f| (f / kappa).exp()).collect())
        .collect();
    let (mut loss, mut row) = (vec![0.0; count], vec![0.0; count]);
    for rival in 0..count {
        add_pressure(&mut loss, &mut row, &grown, rival, 1.0);
    }
    for _ in capacity..count {
        let worst = greatest(&loss);
        loss[worst] = f64::NEG_INFINITY;
        add_pressure(&mut loss, &mut row, &grown, worst, -1.0);
    }
    loss
}

/// Adds `sign` times what `rival` costs each of the other points.
#[inline(always)]
fn add_pressure(loss: &mut [f64], row: &mut [f64], grown: &[Vec<f64>], rival: usize, sign: f64) {
    let least = |a: f64, b: f64| if a < b { a } else { b };
    let own = loss[rival];
    let (first, last) = (&grown[0], &grown[grown.len() - 1]);
    let (by_first, by_last) = (1.0 / first[rival], 1.0 / last[rival]);
    if grown.len() <= 2 {
        for ((loss, first), last) in loss.iter_mut().zip(first).zip(last) {
            *loss += sign * least(first * by_first, last * by_last);
        }
    } else {
        row.fill(f64::MAX);
        for column in grown {
            let shrunk = 1.0 / column[rival];
            row.iter_mut()
                .zip(column)
                .for_each(|(pressure, value)| *pressure = least(value * shrunk, *pressure));
        }
        loss.iter_mut()
            .zip(&*row)
            .for_each(|(loss, pressure)| *loss += sign * pressure);
    }
    loss[rival] = own;
}

/// The first place of the greatest value. Eight running maxima let the compiler use SIMD.
#[inline(always)]
fn greatest(values: &[f64]) -> usize {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut tops = [f64::NEG_INFINITY; 8];
    for chunk in chunks {
        for (top, &value) in tops.iter_mut().zip(chunk) {
            *top = if value > *top { value } else { *top };
        }
    }
    let top = tops
        .iter()
        .chain(rest)
        .copied()
        .fold(f64::NEG_INFINITY, f64::max);
    let skipped = 8 * chunks
        .iter()
        .take_while(|chunk| !chunk.contains(&top))
        .count();
    skipped
        + values[skipped..]
            .iter()
            .position(|&value| value == top)
            .unwrap_or(0)
}
