//! What a chart shows, apart from how it is drawn. The terminal and SVG both draw these.

pub mod svg;
pub mod ticks;

use ticks::Ruler;

/// On a log axis, values this far below the largest are left off.
const LOG_SPAN: f64 = 1e-12;

#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// Drawn in order, so the last is on top.
    pub series: Vec<Series>,
}

#[derive(Clone, Debug, Default)]
pub struct Axis {
    /// The quantity, or only its unit where the title names it.
    pub label: String,
    pub logarithmic: bool,
    /// Values that the axis covers whatever the data.
    pub include: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Series {
    /// Empty to stay out of the legend.
    pub name: String,
    pub mark: Mark,
    pub ink: Ink,
    pub points: Vec<[f64; 2]>,
    /// Whether the axes stretch to show all of it.
    pub sets_range: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Line(Dash),
    Points(Glyph),
    /// From zero up. Bars of different series differ by this number's pattern.
    Bars(usize),
    /// Shading between pairs of points, each the low and the high edge at one x.
    Band,
    /// A vertical line at each point's x.
    Upright,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
    Long,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glyph {
    Dot,
    /// For points so many that they form a curve.
    Grain,
    Disc,
    Ring,
    Cross,
    Plus,
    Diamond,
    Triangle,
    Square,
    /// The regimen being looked at.
    Selected,
    Letter(char),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Plain,
    Faint,
    /// For limits and what breaks them.
    Alarm,
    /// One of a cycle of colours that colour-blind readers can tell apart.
    Hue(usize),
}

impl Dash {
    pub fn nth(index: usize) -> Self {
        [Self::Solid, Self::Dashed, Self::Dotted, Self::Long][index % 4]
    }
}

impl Glyph {
    /// For the fronts of several runs on one chart.
    pub fn nth(index: usize) -> Self {
        [
            Self::Disc,
            Self::Triangle,
            Self::Square,
            Self::Plus,
            Self::Ring,
            Self::Diamond,
            Self::Letter('1'),
            Self::Letter('2'),
            Self::Letter('3'),
        ][index % 9]
    }
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            ..Self::default()
        }
    }

    pub fn log(label: impl Into<String>) -> Self {
        Self {
            logarithmic: true,
            ..Self::linear(label)
        }
    }

    pub fn including(mut self, values: &[f64]) -> Self {
        self.include.extend(values);
        self
    }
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
        Self::new(
            name,
            Mark::Line(dash),
            ink,
            x.iter().zip(y).map(|(&x, &y)| [x, y]),
        )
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

    /// The ruler of x (0) or y (1), with at most `most` ticks.
    pub fn ruler(&self, dimension: usize, most: usize) -> Ruler {
        let [low, high] = self.range(dimension);
        Ruler::new(low, high, [&self.x, &self.y][dimension].logarithmic, most)
    }

    /// The least and the greatest value that x (0) or y (1) must show.
    pub fn range(&self, dimension: usize) -> [f64; 2] {
        let axis = [&self.x, &self.y][dimension];
        let data = self
            .series
            .iter()
            .filter(|series| series.sets_range)
            .flat_map(|series| &series.points);
        let values = data
            .map(|point| point[dimension])
            .chain(axis.include.iter().copied());
        let values =
            values.filter(|&value| value.is_finite() && (value > 0.0 || !axis.logarithmic));
        match values.fold((f64::MAX, f64::MIN), |(low, high), value| {
            (low.min(value), high.max(value))
        }) {
            (low, high) if low > high => [if axis.logarithmic { 0.1 } else { 0.0 }, 1.0],
            (low, high) if axis.logarithmic => [low.max(high * LOG_SPAN), high],
            (low, high) => [low, high],
        }
    }

    /// The series that have a name and something to show, the topmost first.
    pub fn legend(&self) -> impl Iterator<Item = &Series> {
        self.series
            .iter()
            .rev()
            .filter(|series| !series.name.is_empty() && !series.points.is_empty())
    }
}
