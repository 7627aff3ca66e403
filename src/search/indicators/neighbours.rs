//! Nearest neighbours, by projection on a line.
//!
//! Two points are no nearer than their projections. So a search walks outwards from a point's
//! place on the line, and stops where the projections alone are farther than the best so far.

pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

pub struct Neighbours<'a> {
    project: fn(&[f64]) -> f64,
    /// In order of projection.
    entries: Vec<Entry<'a>>,
}

struct Entry<'a> {
    projection: f64,
    point: &'a [f64],
}

impl<'a> Neighbours<'a> {
    /// `project` must be an orthogonal projection, which stretches no distance.
    pub fn new(points: &[&'a [f64]], project: fn(&[f64]) -> f64) -> Self {
        let mut entries: Vec<Entry> = points
            .iter()
            .map(|&point| Entry {
                projection: project(point),
                point,
            })
            .collect();
        entries.sort_by(|a, b| a.projection.total_cmp(&b.projection));
        Self { project, entries }
    }

    /// The distance from `point` to the nearest of the points.
    pub fn nearest(&self, point: &[f64]) -> f64 {
        self.nearest_where(point, |_| true)
    }

    /// The distance from one of the points to the nearest of the others.
    pub fn nearest_other(&self, point: &[f64]) -> f64 {
        self.nearest_where(point, |other| !std::ptr::eq(other, point))
    }

    fn nearest_where(&self, point: &[f64], counts: impl Fn(&[f64]) -> bool) -> f64 {
        let projection = (self.project)(point);
        let place = self
            .entries
            .partition_point(|entry| entry.projection < projection);
        let (left, right) = self.entries.split_at(place);
        let sides: [&mut dyn Iterator<Item = &Entry>; 2] =
            [&mut right.iter(), &mut left.iter().rev()];
        let mut least_square = f64::INFINITY;
        for side in sides {
            for entry in side {
                if (entry.projection - projection).powi(2) >= least_square {
                    break;
                }
                if counts(entry.point) {
                    least_square = least_square.min(squared_distance(point, entry.point));
                }
            }
        }
        least_square.sqrt()
    }
}
