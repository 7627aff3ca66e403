//! Points that are drawn alike and share an entry in the legend.

use super::mark::{Dash, Ink, Mark};

#[derive(Clone, Debug)]
pub struct Series {
    /// Empty to stay out of the legend.
    pub name: String,
    pub mark: Mark,
    pub ink: Ink,
    /// Each is `[x, y]`.
    pub points: Vec<[f64; 2]>,
    /// Whether the axes stretch to show all of it.
    pub sets_range: bool,
}

impl Series {
    pub fn new(
        name: impl Into<String>,
        mark: Mark,
        ink: Ink,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        Self {
            name: name.into(),
            mark,
            ink,
            points: points.into_iter().collect(),
            sets_range: true,
        }
    }

    pub fn line(name: impl Into<String>, dash: Dash, ink: Ink, x: &[f64], y: &[f64]) -> Self {
        let points = x.iter().zip(y).map(|(&x, &y)| [x, y]);
        Self::new(name, Mark::Line(dash), ink, points)
    }

    pub fn upright(name: impl Into<String>, ink: Ink, x: f64) -> Self {
        Self::new(name, Mark::Upright, ink, [[x, 0.0]]).clipped()
    }

    /// Shown only as far as it lies within the other series' range.
    pub fn clipped(self) -> Self {
        Self {
            sets_range: false,
            ..self
        }
    }

    /// The first of each pair of points of a [`Mark::Band`].
    pub fn low_edge(&self) -> impl DoubleEndedIterator<Item = [f64; 2]> {
        self.points.iter().step_by(2).copied()
    }

    /// The second of each pair of points of a [`Mark::Band`].
    pub fn high_edge(&self) -> impl DoubleEndedIterator<Item = [f64; 2]> {
        self.points.iter().skip(1).step_by(2).copied()
    }
}
