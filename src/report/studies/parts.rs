//! Tables and series that several studies show.

use crate::chart::{Glyph, Ink, Mark, Series};
use crate::files::table::{Cell, Table};
use crate::number::significant;
use crate::numerics::statistics::Summary;
use crate::report::plots::charts::{Plane, nth_ink};
use crate::scenario::Scenario;

/// A row for each label, with the summary of its runs if it had any.
pub fn summary_table(title: &str, rows: impl Iterator<Item = (String, Option<Summary>)>) -> Table {
    let mut table = Table::new(title, ["", "runs", "mean", "SD", "median", "IQR"]);
    for (label, summary) in rows {
        table.row(label, summary_cells(summary));
    }
    table
}

fn summary_cells(summary: Option<Summary>) -> [Cell; 5] {
    let Some(summary) = summary else {
        let dash = || Cell::from("-");
        return [Cell::from(0_u64), dash(), dash(), dash(), dash()];
    };
    [
        Cell::from(summary.count as u64),
        rounded_cell(summary.mean, 4),
        rounded_cell(summary.standard_deviation, 2),
        rounded_cell(summary.median, 4),
        rounded_cell(summary.interquartile_range, 2),
    ]
}

/// Shows so many significant digits.
pub fn rounded_cell(value: f64, digits: usize) -> Cell {
    Cell::number(value, significant(value, digits))
}

/// A front in the scenario's order of objectives, on its first plane.
pub fn front_series(
    scenario: &Scenario,
    name: &str,
    mark: Mark,
    ink: Ink,
    front: &[Vec<f64>],
) -> Series {
    let [x, y] = Plane::of(scenario).columns(scenario);
    let points = front.iter().map(|point| [point[x], point[y]]);
    Series::new(name, mark, ink, points)
}

/// One of several fronts on a chart, with a glyph and an ink of its own.
pub fn nth_front(scenario: &Scenario, index: usize, name: &str, front: &[Vec<f64>]) -> Series {
    let mark = Mark::Points(Glyph::nth(index));
    front_series(scenario, name, mark, nth_ink(index), front)
}
