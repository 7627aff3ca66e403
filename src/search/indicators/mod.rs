//! Quality indicators: numbers that say how good a front is, or how far it has moved.

mod hypervolume;
mod neighbours;

pub use hypervolume::{REFERENCE, hypervolume};
use neighbours::Neighbours;
pub use neighbours::squared_distance;

/// SP (equation 38): the standard deviation of the distance from each point to its nearest
/// neighbour.
pub fn spacing(points: &[&[f64]]) -> f64 {
    if points.len() < 2 {
        return 0.0;
    }
    let neighbours = Neighbours::new(points, |f| f[0]);
    let gaps: Vec<f64> = points
        .iter()
        .map(|point| neighbours.nearest_other(point))
        .collect();
    let mean = gaps.iter().sum::<f64>() / gaps.len() as f64;
    let sum_of_squares: f64 = gaps.iter().map(|gap| (gap - mean).powi(2)).sum();
    (sum_of_squares / (gaps.len() - 1) as f64).sqrt()
}

/// IGD+ (Ishibuchi and others 2015): the mean distance from each reference point to the region
/// that `points` dominate. There is none if either set is empty.
pub fn igd_plus(points: &[impl AsRef<[f64]>], reference: &[&[f64]]) -> Option<f64> {
    if reference.is_empty() {
        return None;
    }
    let mut total = 0.0;
    for target in reference {
        let least_square = points
            .iter()
            .map(|point| squared_shortfall(point.as_ref(), target))
            .reduce(f64::min)?;
        total += least_square.sqrt();
    }
    Some(total / reference.len() as f64)
}

/// The squared distance in only those objectives in which `point` is worse than `target`.
fn squared_shortfall(point: &[f64], target: &[f64]) -> f64 {
    point
        .iter()
        .zip(target)
        .map(|(value, target)| (value - target).max(0.0).powi(2))
        .sum()
}

/// G (equations 35 and 36): the mean distance from each point of the last front to the nearest of
/// the new one.
pub fn generation_gap(last: &[&[f64]], new: &[&[f64]]) -> f64 {
    let neighbours = Neighbours::new(new, along_diagonal);
    let total: f64 = last.iter().map(|point| neighbours.nearest(point)).sum();
    total / last.len() as f64
}

/// The projection on the diagonal of the box.
fn along_diagonal(x: &[f64]) -> f64 {
    x.iter().sum::<f64>() / (x.len() as f64).sqrt()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::search::Random;
    use crate::search::dominance::covers;

    #[test]
    fn hypervolume_of_a_staircase() {
        let points: [&[f64]; 5] = [
            &[1.0, 3.0],
            &[2.0, 2.0],
            &[3.0, 1.0],
            &[3.0, 3.0],
            &[0.0, 5.0],
        ];
        assert_eq!(hypervolume(&points, 4.0), 6.0);
        assert_eq!(hypervolume(&[], 4.0), 0.0);
    }

    /// A point with whole coordinates from 0 to 5.
    fn grid_point(objectives: u32, rng: &mut Random) -> Vec<f64> {
        (0..objectives)
            .map(|_| f64::from(rng.random_range(0..6)))
            .collect()
    }

    /// The lower corner of a cell in a grid of side 5: the digits of its number in base 5.
    fn cell_corner(cell: u32, objectives: u32) -> Vec<f64> {
        (0..objectives)
            .map(|digit| f64::from(cell / 5_u32.pow(digit) % 5))
            .collect()
    }

    #[test]
    fn hypervolume_counts_the_dominated_cells_of_a_grid() {
        let mut rng = Random::seed_from_u64(1);
        for objectives in 1..=5 {
            for _ in 0..20 {
                let points: Vec<_> = (0..12).map(|_| grid_point(objectives, &mut rng)).collect();
                let points: Vec<&[f64]> = points.iter().map(Vec::as_slice).collect();
                let dominated = (0..5_u32.pow(objectives))
                    .map(|cell| cell_corner(cell, objectives))
                    .filter(|corner| points.iter().any(|point| covers(point, corner)))
                    .count();
                assert_eq!(hypervolume(&points, 5.0), dominated as f64);
            }
        }
    }

    #[test]
    fn igd_plus_counts_only_the_objectives_that_are_worse() {
        assert_eq!(
            igd_plus(
                &[[3.0, 4.0], [9.0, 0.0]],
                &[&[0.0, 0.0], &[5.0, 3.0], &[9.0, 1.0]]
            ),
            Some(2.0)
        );
    }

    #[test]
    fn spacing_of_three_points() {
        // The nearest neighbours are 5, 5 and 10 away.
        let found = spacing(&[&[0.0, 12.0], &[3.0, 8.0], &[9.0, 0.0]]);
        let expected = (25.0_f64 / 3.0).sqrt();
        assert!((found - expected).abs() < 1e-12);
    }

    #[test]
    fn the_generation_gap_is_the_mean_distance_to_the_new_front() {
        assert_eq!(
            generation_gap(
                &[&[0.0, 0.0], &[1.0, 1.0]],
                &[&[0.0, 0.0], &[1.0, 0.5], &[0.25, 1.0]]
            ),
            0.25
        );
    }
}
