//! From a chart's values to cells of the screen.

use ratatui::layout::{Position, Rect};

use crate::chart::Ruler;

/// Where a chart's data lies. The ends of each axis are at the centres of the outermost cells.
pub struct Mapping {
    pub area: Rect,
    pub x: Ruler,
    pub y: Ruler,
}

/// The same for the columns alone, which charts above each other share.
pub struct Columns {
    pub area: Rect,
    pub ruler: Ruler,
}

impl Columns {
    pub fn column(&self, x: f64) -> u16 {
        exact_column(&self.ruler, self.area, x).round() as u16
    }
}

fn exact_column(ruler: &Ruler, area: Rect, x: f64) -> f64 {
    f64::from(area.x) + ruler.place(x) * f64::from(area.width - 1)
}

impl Mapping {
    /// In cells of the screen, with their fractions.
    pub fn position(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.exact_column(x), self.exact_row(y)]
    }

    pub(super) fn column(&self, x: f64) -> u16 {
        self.exact_column(x).round() as u16
    }

    pub(super) fn row(&self, y: f64) -> u16 {
        self.exact_row(y).round() as u16
    }

    /// The cell of a point, unless it lies outside the area.
    pub(super) fn cell(&self, [x, y]: [f64; 2]) -> Option<Position> {
        let cell = Position::new(self.column(x), self.row(y));
        self.area.contains(cell).then_some(cell)
    }

    fn exact_column(&self, x: f64) -> f64 {
        exact_column(&self.x, self.area, x)
    }

    fn exact_row(&self, y: f64) -> f64 {
        f64::from(self.area.y) + (1.0 - self.y.place(y)) * f64::from(self.area.height - 1)
    }
}
