//! The lines, ticks and labels left of a chart's data and under it.

use unicode_width::UnicodeWidthStr;

use super::mapping::Mapping;
use crate::chart::Ruler;
use crate::dashboard::theme::FAINT;
use crate::dashboard::widgets::screen::Screen;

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
        let label = Ruler::label(tick);
        screen.put(line_column, row, '┤', FAINT);
        screen.text(line_column - label.len() as u16, row, &label, FAINT);
        labelled_row = Some(row);
    }
}

/// A tick is left out if its label would touch the one before.
pub fn draw_x(screen: &mut Screen, map: &Mapping, label_row: u16) {
    let area = map.area;
    let line = format!("└{}", "─".repeat(usize::from(area.width)));
    screen.text(area.x - 1, area.bottom(), &line, FAINT);

    let mut first_free = area.x - 1;
    for &tick in &map.x.ticks {
        let column = map.column(tick);
        let label = Ruler::label(tick);
        let width = label.len() as u16;
        let centred = column.saturating_sub(width / 2);
        let start = centred.min(area.right().saturating_sub(width));
        if start >= first_free {
            screen.put(column, area.bottom(), '┬', FAINT);
            screen.text(start, label_row, &label, FAINT);
            first_free = start + width + 1;
        }
    }
}

/// The unit stands left of the y axis, a space apart from it.
pub fn draw_x_unit(screen: &mut Screen, map: &Mapping, label_row: u16, unit: &str) {
    let end = map.area.x - 2;
    screen.text(end - unit.width() as u16, label_row, unit, FAINT);
}
