//! Measures of a front.

/// Where the box of a hypervolume ends, in objectives scaled from 0 to 1. Beyond 1, so that the ends count too.
pub const REFERENCE: f64 = 1.1;

/// The volume that `points` dominate within the box that ends at `reference` in every objective. Exact.
pub fn hypervolume(points: &[&[f64]], reference: f64) -> f64 {
    let mut inside: Vec<&[f64]> = points
        .iter()
        .copied()
        .filter(|f| f.iter().all(|&value| value < reference))
        .collect();
    match inside.first() {
        Some(first) => {
            let objectives = first.len();
            sliced(&mut inside, objectives, reference)
        }
        None => 0.0,
    }
}

/// Sweeps the last of the first `objectives`, adding up slabs whose base has one objective fewer.
fn sliced(points: &mut [&[f64]], objectives: usize, reference: f64) -> f64 {
    let last = objectives - 1;
    points.sort_by(|a, b| a[last].total_cmp(&b[last]));
    let (mut volume, mut base, mut stairs, mut below) = (0.0, 0.0_f64, Vec::new(), Vec::new());
    for (index, point) in points.iter().enumerate() {
        base = match objectives {
            1 => 1.0,
            2 => base.max(reference - point[0]),
            3 => base + add_stair(&mut stairs, [point[0], point[1]], reference),
            _ => {
                below.push(*point);
                sliced(&mut below, last, reference)
            }
        };
        volume += base * (points.get(index + 1).map_or(reference, |next| next[last]) - point[last]);
    }
    volume
}

/// Puts a point into a staircase that descends to the right, and returns the area that it adds.
fn add_stair(stairs: &mut Vec<[f64; 2]>, [x, y]: [f64; 2], reference: f64) -> f64 {
    let first = stairs.partition_point(|stair| stair[0] < x);
    let mut height = if first == 0 {
        reference
    } else {
        stairs[first - 1][1]
    };
    if height <= y
        || stairs
            .get(first)
            .is_some_and(|stair| stair[0] == x && stair[1] <= y)
    {
        return 0.0;
    }
    let (mut area, mut left, mut end) = (0.0, x, first);
    while let Some(stair) = stairs.get(end).filter(|stair| stair[1] >= y) {
        area += (stair[0] - left) * (height - y);
        (left, height, end) = (stair[0], stair[1], end + 1);
    }
    area += (stairs.get(end).map_or(reference, |stair| stair[0]) - left) * (height - y);
    stairs.splice(first..end, [[x, y]]);
    area
}

/// SP (equation 38): the standard deviation of the distance from each point to its nearest neighbour.
pub fn spacing(points: &[&[f64]]) -> f64 {
    if points.len() < 2 {
        return 0.0;
    }
    let index = Neighbours::new(points, |f| f[0]);
    let gaps: Vec<f64> = points
        .iter()
        .map(|point| index.nearest(point, true))
        .collect();
    let mean = gaps.iter().sum::<f64>() / gaps.len() as f64;
    (gaps.iter().map(|gap| (gap - mean).powi(2)).sum::<f64>() / (gaps.len() - 1) as f64).sqrt()
}

/// IGD+ (Ishibuchi and others 2015): the mean distance from each reference point to the region that `points` dominate.
pub fn igd_plus(points: &[impl AsRef<[f64]>], reference: &[&[f64]]) -> Option<f64> {
    let behind = |point: &[f64], target: &[f64]| {
        point
            .iter()
            .zip(target)
            .map(|(p, t)| (p - t).max(0.0).powi(2))
            .sum::<f64>()
    };
    let nearest = |target: &&[f64]| {
        points
            .iter()
            .map(|point| behind(point.as_ref(), target))
            .reduce(f64::min)
            .map(f64::sqrt)
    };
    let total: f64 = reference.iter().map(nearest).sum::<Option<f64>>()?;
    (!reference.is_empty()).then(|| total / reference.len() as f64)
}

/// G (equations 35 and 36): the mean distance from each point of the last front to the nearest of the new one.
pub fn generation_gap(last: &[&[f64]], new: &[&[f64]]) -> f64 {
    let index = Neighbours::new(new, |x| x.iter().sum::<f64>() / (x.len() as f64).sqrt());
    last.iter()
        .map(|point| index.nearest(point, false))
        .sum::<f64>()
        / last.len() as f64
}

pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// Points sorted by their shadow on a line. Two points are no nearer than their shadows, which ends a search early.
struct Neighbours<'a> {
    shadow: fn(&[f64]) -> f64,
    sorted: Vec<(f64, &'a [f64])>,
}

impl<'a> Neighbours<'a> {
    fn new(points: &[&'a [f64]], shadow: fn(&[f64]) -> f64) -> Self {
        let mut sorted: Vec<_> = points.iter().map(|&point| (shadow(point), point)).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { shadow, sorted }
    }

    fn nearest(&self, point: &[f64], skip_itself: bool) -> f64 {
        let shadow = (self.shadow)(point);
        let (left, right) = self
            .sorted
            .split_at(self.sorted.partition_point(|other| other.0 < shadow));
        let mut best = f64::INFINITY;
        for side in [
            &mut right.iter() as &mut dyn Iterator<Item = _>,
            &mut left.iter().rev(),
        ] {
            for &(other_shadow, other) in side {
                if (other_shadow - shadow).powi(2) >= best {
                    break;
                }
                if !(skip_itself && std::ptr::eq(other, point)) {
                    best = best.min(squared_distance(point, other));
                }
            }
        }
        best.sqrt()
    }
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

    #[test]
    fn hypervolume_counts_the_dominated_cells_of_a_grid() {
        let mut rng = Random::seed_from_u64(1);
        for objectives in (1..=5).flat_map(|objectives| [objectives; 20]) {
            let mut point = |_| {
                (0..objectives)
                    .map(|_| f64::from(rng.random_range(0..6)))
                    .collect()
            };
            let points: Vec<Vec<f64>> = (0..12).map(&mut point).collect();
            let cell = |n: u32| {
                (0..objectives)
                    .map(|m| f64::from(n / 5_u32.pow(m) % 5))
                    .collect::<Vec<_>>()
            };
            let cells = (0..5_u32.pow(objectives))
                .filter(|&n| points.iter().any(|point| covers(point, &cell(n))));
            let points: Vec<&[f64]> = points.iter().map(Vec::as_slice).collect();
            assert_eq!(hypervolume(&points, 5.0), cells.count() as f64);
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
        let points = [vec![0.0, 12.0], vec![3.0, 8.0], vec![9.0, 0.0]];
        assert!(
            (spacing(&points.each_ref().map(Vec::as_slice)) - (25.0_f64 / 3.0).sqrt()).abs()
                < 1e-12
        );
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
