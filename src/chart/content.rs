//! A whole chart: its title, its two axes and its series.

use super::axis::Axis;
use super::ruler::Ruler;
use super::series::Series;

#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// Drawn in order, so the last is on top.
    pub series: Vec<Series>,
}

impl Chart {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            series: Vec::new(),
        }
    }

    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    pub fn x_ruler(&self, max_ticks: usize) -> Ruler {
        let rule = |low, high| Ruler::new(low, high, self.x.logarithmic, max_ticks);
        self.x.ruler(self.points_to_cover().map(|&[x, _]| x), rule)
    }

    pub fn y_ruler(&self, max_ticks: usize) -> Ruler {
        let rule = |low, high| Ruler::new(low, high, self.y.logarithmic, max_ticks);
        self.y.ruler(self.points_to_cover().map(|&[_, y]| y), rule)
    }

    /// For a terminal, where a tick can only stand on one of so many `rows`.
    pub fn y_ruler_on_rows(&self, rows: usize) -> Ruler {
        let rule = |low, high| Ruler::on_rows(low, high, self.y.logarithmic, rows);
        self.y.ruler(self.points_to_cover().map(|&[_, y]| y), rule)
    }

    /// The series that have a name and something to show, the topmost first.
    pub fn legend(&self) -> impl Iterator<Item = &Series> {
        self.series
            .iter()
            .rev()
            .filter(|series| !series.name.is_empty() && !series.points.is_empty())
    }

    fn points_to_cover(&self) -> impl Iterator<Item = &[f64; 2]> {
        self.series
            .iter()
            .filter(|series| series.sets_range)
            .flat_map(|series| &series.points)
    }
}
