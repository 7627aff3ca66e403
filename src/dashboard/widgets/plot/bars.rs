//! Bars one column wide, with heights in eighths of a row.

use super::mapping::Mapping;
use crate::chart::{Ink, Mark, Series};
use crate::dashboard::theme::{self, Look};
use crate::dashboard::widgets::screen::Screen;

const SOLID: char = '█';
const FILLS: [char; 3] = [SOLID, '▒', '▓'];
/// A cell that is filled by so many eighths.
const TOPS: [char; 8] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇'];
/// In eighths.
const ROW: usize = 8;
const HALF_ROW: usize = 4;

struct Bar {
    x: f64,
    y: f64,
    pattern: usize,
    ink: Ink,
}

/// Without colour, bars differ by their shading.
pub fn fill(pattern: usize, look: Look) -> char {
    if look.colour && !look.ascii {
        SOLID
    } else {
        FILLS[pattern % FILLS.len()]
    }
}

/// Draws the bars of all series together, since they make way for each other.
pub fn draw(screen: &mut Screen, map: &Mapping, all: &[Series]) {
    let bars = from_left_to_right(all);
    for (bar, column) in bars.iter().zip(columns(map, &bars)) {
        draw_bar(screen, map, bar, column);
    }
}

fn from_left_to_right(all: &[Series]) -> Vec<Bar> {
    let mut bars = Vec::new();
    for series in all {
        let Mark::Bars(pattern) = series.mark else {
            continue;
        };
        for &[x, y] in &series.points {
            if y > 0.0 {
                bars.push(Bar {
                    x,
                    y,
                    pattern,
                    ink: series.ink,
                });
            }
        }
    }
    bars.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.pattern.cmp(&b.pattern)));
    bars
}

/// Bars step aside rather than hide each other, if there are columns enough.
fn columns(map: &Mapping, bars: &[Bar]) -> Vec<u16> {
    let mut columns: Vec<u16> = bars.iter().map(|bar| map.column(bar.x)).collect();
    let count = columns.len();
    if count > usize::from(map.area.width) {
        return columns;
    }
    for index in 1..count {
        columns[index] = columns[index].max(columns[index - 1] + 1);
    }
    // That may have pushed the last ones over the right edge.
    for index in 0..count {
        let rightmost = map.area.right() - (count - index) as u16;
        columns[index] = columns[index].min(rightmost);
    }
    columns
}

fn draw_bar(screen: &mut Screen, map: &Mapping, bar: &Bar, column: u16) {
    let fill = fill(bar.pattern, screen.look);
    let rows_above_zero = map.y.place(bar.y) * f64::from(map.area.height - 1);
    // Zero lies in the middle of the lowest row.
    let eighths = (rows_above_zero * ROW as f64 + HALF_ROW as f64).round() as usize;
    let rows = eighths.div_ceil(ROW).min(usize::from(map.area.height));
    for row in 0..rows {
        if let Some(symbol) = symbol(fill, row, eighths - ROW * row) {
            let y = map.area.bottom() - 1 - row as u16;
            screen.put(column, y, symbol, theme::ink(bar.ink));
        }
    }
}

/// What shows in a bar's `row`, counted from the lowest, with so many `eighths` still to draw.
fn symbol(fill: char, row: usize, eighths: usize) -> Option<char> {
    if fill != SOLID {
        // Shading comes in whole cells only.
        let is_shown = row == 0 || eighths >= HALF_ROW;
        return is_shown.then_some(fill);
    }
    if row == 0 {
        Some('▀')
    } else if eighths < ROW {
        Some(TOPS[eighths])
    } else {
        Some(SOLID)
    }
}
