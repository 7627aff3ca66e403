//! Dividing an area among panels, and a list among rows.

use std::ops::Range;

use ratatui::layout::Constraint::Fill;
use ratatui::layout::{Constraint, Layout, Rect};

/// From this width and height on, an area has columns and rows to spare for blank space.
pub const SPACIOUS_WIDTH: u16 = 100;
pub const SPACIOUS_HEIGHT: u16 = 30;

/// Splits from top to bottom, with a blank row between the parts where there is height to spare.
pub fn rows<const N: usize>(area: Rect, heights: [Constraint; N]) -> [Rect; N] {
    let layout = Layout::vertical(heights);
    if area.height >= SPACIOUS_HEIGHT {
        layout.spacing(1).areas(area)
    } else {
        layout.areas(area)
    }
}

/// Splits from left to right, with blank columns between the parts.
pub fn columns<const N: usize>(area: Rect, widths: [Constraint; N]) -> [Rect; N] {
    let gap = if area.width >= SPACIOUS_WIDTH { 3 } else { 2 };
    Layout::horizontal(widths).spacing(gap).areas(area)
}

/// One area for each of one or two charts.
pub fn side_by_side(area: Rect, count: usize) -> Vec<Rect> {
    match count {
        0 | 1 => vec![area],
        _ => columns(area, [Fill(1), Fill(1)]).to_vec(),
    }
}

/// One row of `area`, counted from its top.
pub fn row_of(area: Rect, row: usize) -> Rect {
    Rect {
        y: area.y + row as u16,
        height: 1,
        ..area
    }
}

/// What is left of `area` below its first `taken` rows.
pub fn below(area: Rect, taken: u16) -> Rect {
    Rect {
        y: area.y + taken,
        height: area.height - taken,
        ..area
    }
}

/// Which of `count` rows to show in `height`, so that `chosen` is among them.
pub fn scroll(chosen: usize, count: usize, height: usize) -> Range<usize> {
    let centred = chosen.saturating_sub(height / 2);
    let last_page = count.saturating_sub(height);
    let first = centred.min(last_page);
    first..count.min(first + height)
}
