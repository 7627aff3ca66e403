//! Room for as many charts as a model has.

use ratatui::layout::Constraint::Fill;
use ratatui::layout::Rect;

use super::{columns, rows};

/// One area for each main plot, above each other. A model has one or two.
pub fn above_each_other(area: Rect, count: usize) -> Vec<Rect> {
    match count {
        0 | 1 => vec![area],
        _ => rows(area, [Fill(1), Fill(1)]).to_vec(),
    }
}

/// The same, side by side.
pub fn side_by_side(area: Rect, count: usize) -> Vec<Rect> {
    match count {
        0 | 1 => vec![area],
        _ => columns(area, [Fill(1), Fill(1)]).to_vec(),
    }
}

/// Areas for up to six charts, in rows of two.
pub fn grid(area: Rect, count: usize) -> Vec<Rect> {
    let bands = match count {
        0..=2 => return above_each_other(area, count),
        3 | 4 => rows(area, [Fill(1); 2]).to_vec(),
        _ => rows(area, [Fill(1); 3]).to_vec(),
    };
    let mut areas = Vec::new();
    for band in bands {
        areas.extend(side_by_side(band, count.saturating_sub(areas.len())));
    }
    areas
}
