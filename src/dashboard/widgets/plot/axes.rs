//! The lines, ticks and labels left of a chart's data and under it, and a cursor through it.

use std::ops::Range;

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::mapping::{Columns, Mapping};
use crate::chart::{Chart, Ruler};
use crate::dashboard::theme::{CHOSEN, FAINT};
use crate::dashboard::widgets::screen::Screen;
use crate::number::trimmed;

/// The least width of y labels, so that charts above each other begin alike.
const MIN_LABEL_WIDTH: usize = 4;
/// The name of an x axis that is this short fits under the y labels.
pub const MAX_CORNER_WIDTH: usize = 3;
const MIN_DATA_COLUMNS: u16 = 6;
pub const MIN_DATA_ROWS: u16 = 2;
const COLUMNS_PER_TICK: u16 = 7;
const CURSOR_DIGITS: usize = 4;
const MAX_X_TICKS: usize = 9;

/// The columns of `area` that the labels of `rulers` leave, with the x axis of `chart` along them.
pub fn columns(chart: &Chart, rulers: &[&Ruler], area: Rect) -> Option<Columns> {
    let mut label_width = MIN_LABEL_WIDTH;
    for ruler in rulers {
        let widths = ruler.ticks.iter().map(|&tick| ruler.label(tick).len());
        label_width = widths.fold(label_width, usize::max);
    }
    let left = label_width as u16 + 1;
    let width = area.width.saturating_sub(left);
    let max_ticks = usize::from(width / COLUMNS_PER_TICK + 1).min(MAX_X_TICKS);
    (width >= MIN_DATA_COLUMNS).then(|| Columns {
        area: Rect {
            x: area.x + left,
            width,
            ..area
        },
        ruler: chart.x_ruler(max_ticks),
    })
}

pub fn draw_y(screen: &mut Screen, map: &Mapping) {
    let line_column = map.area.x - 1;
    for row in map.area.rows() {
        screen.put(line_column, row.y, '│', FAINT);
    }
    let mut labelled_row = None;
    for &tick in &map.y.ticks {
        let row = map.row(tick);
        if labelled_row == Some(row) {
            continue;
        }
        let label = map.y.label(tick);
        screen.put(line_column, row, '┤', FAINT);
        screen.text(line_column - label.len() as u16, row, &label, FAINT);
        labelled_row = Some(row);
    }
}

/// An x axis, under the area of its columns.
pub struct XAxis<'a> {
    pub columns: &'a Columns,
    /// A low chart has only the labels.
    pub has_line: bool,
    pub name: &'a str,
    /// It gets a label, which the ticks' make way for.
    pub cursor: Option<f64>,
}

impl XAxis<'_> {
    pub fn draw(&self, screen: &mut Screen) {
        let Columns { area, ruler } = self.columns;
        let label_row = area.bottom() + u16::from(self.has_line);
        if self.has_line {
            let line = format!("└{}", "─".repeat(usize::from(area.width)));
            screen.text(area.x - 1, area.bottom(), &line, FAINT);
        }
        if self.name.width() <= MAX_CORNER_WIDTH {
            screen.text(
                area.x - 2 - self.name.width() as u16,
                label_row,
                self.name,
                FAINT,
            );
        }
        let mut taken = Vec::new();
        if let Some(cursor) = self.cursor {
            let label = trimmed(cursor, CURSOR_DIGITS);
            let place = self.place_of(cursor, &label);
            screen.text(place.start, label_row, &label, CHOSEN);
            taken.push(place);
        }
        for &tick in &ruler.ticks {
            let label = ruler.label(tick);
            let place = self.place_of(tick, &label);
            let touches = |other: &Range<u16>| place.start <= other.end && other.start <= place.end;
            if taken.iter().any(touches) {
                continue;
            }
            if self.has_line {
                screen.put(self.columns.column(tick), area.bottom(), '┬', FAINT);
            }
            screen.text(place.start, label_row, &label, FAINT);
            taken.push(place);
        }
    }

    /// The columns of a label that is centred on `x`, as far as the axis allows.
    fn place_of(&self, x: f64, label: &str) -> Range<u16> {
        let area = self.columns.area;
        let width = label.len() as u16;
        let centred = self.columns.column(x).saturating_sub(width / 2);
        let start = centred
            .min(area.right().saturating_sub(width))
            .max(area.x - 1);
        start..start + width
    }
}

/// A line down one column of `data`, behind what has been drawn there.
pub fn draw_cursor(screen: &mut Screen, column: u16, data: Rect) {
    for row in data.rows() {
        if matches!(screen.symbol(column, row.y), Some(' ' | '┊')) {
            screen.put(column, row.y, '│', FAINT);
        }
    }
}
