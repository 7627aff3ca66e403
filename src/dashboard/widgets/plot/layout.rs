//! Dividing a chart's area among its heading, its axes and its data.

use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::axes::{self, MAX_CORNER_WIDTH, MIN_DATA_ROWS, XAxis};
use super::mapping::Mapping;
use super::{legend, series};
use crate::chart::Chart;
use crate::dashboard::theme;
use crate::dashboard::widgets::screen::Screen;

/// The height under the heading from which a row is spared for the x axis's name.
const HEIGHT_FOR_NAME: u16 = 6;
/// The rows that the data keep if one is spared for that axis's line.
const ROWS_FOR_LINE: u16 = 7;

/// What follows the title: the name of the y axis, or else that of the x axis.
pub fn note(chart: &Chart) -> String {
    if chart.y.label.is_empty() && has_long_x_name(chart) {
        format!("by {}", chart.x.label)
    } else {
        chart.y.label.clone()
    }
}

fn has_long_x_name(chart: &Chart) -> bool {
    chart.x.label.width() > MAX_CORNER_WIDTH
}

/// The rows of `area` that so many charts keep above the labels of their x axis, and whether the
/// axis has a row for its line.
pub fn above_x_axis(area: Rect, charts: usize) -> (Rect, bool) {
    let above_labels = area.height.saturating_sub(1);
    let has_line = above_labels > ROWS_FOR_LINE * charts.max(1) as u16;
    let height = above_labels - u16::from(has_line);
    (Rect { height, ..area }, has_line)
}

/// Draws `chart`, unless there is no room for it.
pub fn plot(screen: &mut Screen, chart: &Chart, area: Rect) -> Option<Mapping> {
    let body = legend::draw_with_heading(screen, chart, &note(chart), area);
    let has_name =
        has_long_x_name(chart) && !chart.y.label.is_empty() && body.height >= HEIGHT_FOR_NAME;
    let height = body.height - u16::from(has_name);
    let (data, has_line) = above_x_axis(Rect { height, ..body }, 1);
    if data.height < MIN_DATA_ROWS {
        return None;
    }
    let y = chart.y_ruler_on_rows(usize::from(data.height));
    let columns = axes::columns(chart, &[&y], data)?;
    let x_axis = XAxis {
        columns: &columns,
        has_line,
        name: &chart.x.label,
        cursor: None,
    };
    x_axis.draw(screen);
    if has_name {
        let name = Line::styled(chart.x.label.as_str(), theme::FAINT);
        let mut under_data = Rect {
            height: body.height,
            ..columns.area
        };
        if name.width() > usize::from(under_data.width) {
            under_data = body;
        }
        screen.line(under_data, usize::from(body.height - 1), name.centered());
    }
    let map = Mapping {
        area: columns.area,
        x: columns.ruler,
        y,
    };
    axes::draw_y(screen, &map);
    series::draw(screen, &map, &chart.series);
    Some(map)
}
