//! Dividing a chart's area among its heading, its axes and its data.

use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::mapping::Mapping;
use super::{axes, legend, series};
use crate::chart::{Chart, Ruler};
use crate::dashboard::theme;
use crate::dashboard::widgets::screen::Screen;

/// The least width of y labels, so that charts above each other share their x axis.
const MIN_LABEL_WIDTH: usize = 4;
/// An x label this short fits under the y labels.
const MAX_UNIT_WIDTH: usize = 3;
const MIN_DATA_ROWS: u16 = 2;
const MIN_DATA_COLUMNS: u16 = 6;
const COLUMNS_PER_TICK: u16 = 9;
const MAX_X_TICKS: usize = 9;

/// The height under the heading from which a row is spared for the x axis's name.
const HEIGHT_FOR_NAME: u16 = 6;
/// Likewise for its tick labels, which a lower chart sets into the axis line.
const HEIGHT_FOR_LABELS: u16 = 9;
/// Likewise for both.
const HEIGHT_FOR_NAME_AND_LABELS: u16 = 14;

/// Where the name of the x axis goes.
#[derive(Clone, Copy, PartialEq)]
enum NamePlace {
    /// Left of the tick labels.
    Corner,
    /// In the heading, where the y axis has no label to put there.
    Heading,
    /// In a row of its own, if one can be spared.
    Below,
}

impl NamePlace {
    fn of(chart: &Chart) -> Self {
        if chart.x.label.width() <= MAX_UNIT_WIDTH {
            Self::Corner
        } else if chart.y.label.is_empty() {
            Self::Heading
        } else {
            Self::Below
        }
    }
}

/// The rows that the x axis gets under its line.
struct AxisRows {
    labels: bool,
    name: bool,
}

impl AxisRows {
    fn within(height: u16, name_place: NamePlace) -> Self {
        let name = name_place == NamePlace::Below && height >= HEIGHT_FOR_NAME;
        let height_for_labels = if name {
            HEIGHT_FOR_NAME_AND_LABELS
        } else {
            HEIGHT_FOR_LABELS
        };
        Self {
            labels: height >= height_for_labels,
            name,
        }
    }

    /// With the line itself.
    fn count(&self) -> u16 {
        1 + u16::from(self.labels) + u16::from(self.name)
    }
}

/// Draws `chart`, unless there is no room for it.
pub fn plot(screen: &mut Screen, chart: &Chart, area: Rect) -> Option<Mapping> {
    let name_place = NamePlace::of(chart);
    let note = match name_place {
        NamePlace::Heading => format!("by {}", chart.x.label),
        NamePlace::Corner | NamePlace::Below => chart.y.label.clone(),
    };
    let body = legend::draw_with_heading(screen, chart, &note, area);
    let axis_rows = AxisRows::within(body.height, name_place);
    let map = fit(chart, body, axis_rows.count())?;

    let line_row = map.area.bottom();
    let label_row = if axis_rows.labels {
        line_row + 1
    } else {
        line_row
    };
    axes::draw_y(screen, &map);
    axes::draw_x(screen, &map, label_row);
    if name_place == NamePlace::Corner {
        axes::draw_x_unit(screen, &map, label_row, &chart.x.label);
    }
    if axis_rows.name {
        let row = Rect {
            y: label_row + 1,
            height: 1,
            ..map.area
        };
        let name = Line::styled(chart.x.label.as_str(), theme::FAINT);
        screen.line(row, 0, name.centered());
    }
    series::draw(screen, &map, &chart.series);
    Some(map)
}

/// Gives the data what the axes leave of `body`, if that is enough.
fn fit(chart: &Chart, body: Rect, x_axis_height: u16) -> Option<Mapping> {
    let height = body.height.saturating_sub(x_axis_height);
    if height < MIN_DATA_ROWS {
        return None;
    }
    let y = chart.y_ruler_on_rows(usize::from(height));
    let y_axis_width = label_width(&y) + 1;
    let width = body.width.saturating_sub(y_axis_width);
    if width < MIN_DATA_COLUMNS {
        return None;
    }
    let max_ticks = usize::from(width / COLUMNS_PER_TICK + 1).min(MAX_X_TICKS);
    Some(Mapping {
        area: Rect::new(body.x + y_axis_width, body.y, width, height),
        x: chart.x_ruler(max_ticks),
        y,
    })
}

fn label_width(ruler: &Ruler) -> u16 {
    let widths = ruler.ticks.iter().map(|&tick| Ruler::label(tick).len());
    widths.fold(MIN_LABEL_WIDTH, usize::max) as u16
}
