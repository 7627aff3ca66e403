//! C-TAEA's decomposition of the objective space into subregions.
//!
//! Each subregion lies about one direction from the ideal point. A point belongs to the direction
//! nearest in angle, and is judged there by its Tchebycheff value.
//!
//! Angles depend on the objectives' scales. Where the limits leave only a small corner of the space,
//! few directions from the ideal of all points would meet it. So the space is scaled to the feasible
//! front.

use std::ops::Range;

use crate::search::problem::WORST_VIOLATION;
use crate::search::{Objectives, Solution};

/// Stands in for a weight of 0, which the Tchebycheff value would divide by.
const LEAST_WEIGHT: f64 = 1e-4;

pub struct Subregions {
    /// One for each subregion, of length 1.
    directions: Vec<Vec<f64>>,
    /// For each objective, its best value and its extent.
    ideal: Vec<f64>,
    widths: Vec<f64>,
}

/// Where a point belongs, and how good it is there.
pub struct Association {
    subregion: usize,
    offset: Objectives,
    /// Less is better.
    pub tchebycheff: f64,
}

/// A point within its subregion.
#[derive(Clone)]
pub struct Member {
    pub point: Solution,
    /// From the ideal point, scaled.
    pub offset: Objectives,
    tchebycheff: f64,
}

impl Subregions {
    /// The finest lattice with no more directions than `population`.
    pub fn new(objectives: usize, population: usize) -> Self {
        let divisions = (1..=population)
            .take_while(|&divisions| lattice_size(objectives, divisions) <= population)
            .last()
            .unwrap_or(1);
        let mut directions = lattice(objectives, divisions);
        for direction in &mut directions {
            let length = dot(direction, direction).sqrt();
            for component in direction {
                *component /= length;
            }
        }
        Self {
            directions,
            ideal: vec![f64::MAX; objectives],
            widths: vec![1.0; objectives],
        }
    }

    /// Fits the space to `front`, if that has an extent in every objective. Until then, the ideal is
    /// the best of all `points` so far.
    pub fn rescale(&mut self, front: &[Solution], points: &[Solution]) {
        let extent = |objective: usize| {
            let values = front.iter().map(|point| point.f[objective]);
            let best = values.clone().reduce(f64::min)?;
            let width = values.reduce(f64::max)? - best;
            (width > 0.0).then_some((best, width))
        };
        if let Some((ideal, widths)) = (0..self.ideal.len()).map(extent).collect() {
            self.ideal = ideal;
            self.widths = widths;
            return;
        }
        // The objectives of a point whose score was not finite are only placeholders.
        for point in points
            .iter()
            .filter(|point| point.violation < WORST_VIOLATION)
        {
            for (ideal, &value) in self.ideal.iter_mut().zip(&point.f) {
                *ideal = ideal.min(value);
            }
        }
    }

    pub fn associate(&self, point: &Solution) -> Association {
        let scaled = |objective: usize| {
            (point.f[objective] - self.ideal[objective]) / self.widths[objective]
        };
        let offset: Objectives = (0..self.ideal.len()).map(scaled).collect();
        let subregion = self.nearest_direction(&offset);
        let tchebycheff = tchebycheff(&offset, &self.directions[subregion]);
        Association {
            subregion,
            offset,
            tchebycheff,
        }
    }

    /// The members of each subregion, the worst first.
    pub fn group(&self, points: Vec<Solution>) -> Vec<Vec<Member>> {
        let mut groups = vec![Vec::new(); self.directions.len()];
        for point in points {
            let Association {
                subregion,
                offset,
                tchebycheff,
            } = self.associate(&point);
            groups[subregion].push(Member {
                point,
                offset,
                tchebycheff,
            });
        }
        for members in &mut groups {
            members.sort_by(|a, b| b.tchebycheff.total_cmp(&a.tchebycheff));
        }
        groups
    }

    /// The direction on which `offset` has the longest projection. Of equals, the last.
    fn nearest_direction(&self, offset: &[f64]) -> usize {
        self.candidates(offset)
            .map(|index| (index, dot(offset, &self.directions[index])))
            .max_by(|(_, a), (_, b)| a.total_cmp(b))
            .map_or(0, |(index, _)| index)
    }

    /// The directions that may be the nearest to `offset`.
    fn candidates(&self, offset: &[f64]) -> Range<usize> {
        let count = self.directions.len();
        let &[x, y] = offset else {
            return 0..count;
        };
        if x < 0.0 && y < 0.0 {
            return 0..count;
        }
        // With two objectives they are in order of angle, so bisection finds the two around it.
        let after = self
            .directions
            .partition_point(|direction| direction[0] * y < direction[1] * x);
        after.saturating_sub(1)..(after + 1).min(count)
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The greatest of the objectives, each divided by its weight. The weights sum to 1.
fn tchebycheff(offset: &[f64], direction: &[f64]) -> f64 {
    let total: f64 = direction.iter().sum();
    let mut greatest = 0.0_f64;
    for (value, component) in offset.iter().zip(direction) {
        let weight = (component / total).max(LEAST_WEIGHT);
        greatest = greatest.max(value / weight);
    }
    greatest
}

/// Das and Dennis's simplex lattice: every way to share `divisions` among `objectives`.
pub fn lattice(objectives: usize, divisions: usize) -> Vec<Vec<f64>> {
    if objectives == 1 {
        return vec![vec![divisions as f64]];
    }
    let mut points = Vec::new();
    for first in 0..=divisions {
        for mut point in lattice(objectives - 1, divisions - first) {
            point.insert(0, first as f64);
            points.push(point);
        }
    }
    points
}

/// The number of points in a [`lattice`]: `divisions + objectives - 1` choose `objectives - 1`.
fn lattice_size(objectives: usize, divisions: usize) -> usize {
    let mut size = 1_usize;
    for m in 1..objectives {
        size = size.saturating_mul(divisions + m) / m;
    }
    size
}
