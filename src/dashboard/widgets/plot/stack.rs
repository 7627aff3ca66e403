//! Charts above each other, on one x axis and with one cursor through all.

use ratatui::layout::{Constraint, Layout, Rect};

use super::axes::{self, MIN_DATA_ROWS, XAxis};
use super::layout::{above_x_axis, note};
use super::mapping::{Columns, Mapping};
use super::{legend, series};
use crate::chart::{Chart, Ruler};
use crate::dashboard::widgets::screen::Screen;

pub struct Stack<'a> {
    /// The chart whose x axis all share.
    pub base: &'a Chart,
    pub charts: &'a [Chart],
    pub cursor: Option<f64>,
}

impl<'a> Stack<'a> {
    /// On the first one's axis, without a cursor. None if there are no charts.
    pub fn of(charts: &'a [Chart]) -> Option<Self> {
        Some(Self {
            base: charts.first()?,
            charts,
            cursor: None,
        })
    }

    /// Returns where the data lie, unless there is no room for them.
    pub fn draw(&self, screen: &mut Screen, area: Rect) -> Option<Columns> {
        if area.height == 0 {
            return None;
        }
        let (area, has_line) = above_x_axis(area, self.charts.len());
        let parts = self.draw_headings(screen, area);
        let rulers: Vec<&Ruler> = parts.iter().map(|part| &part.y).collect();
        let columns = axes::columns(self.base, &rulers, area)?;
        for Part { chart, body, y } in parts {
            let map = Mapping {
                area: body.intersection(columns.area),
                x: columns.ruler.clone(),
                y,
            };
            axes::draw_y(screen, &map);
            series::draw(screen, &map, &chart.series);
            if let Some(cursor) = self.cursor {
                axes::draw_cursor(screen, columns.column(cursor), map.area);
            }
        }
        let x_axis = XAxis {
            columns: &columns,
            has_line,
            name: &self.base.x.label,
            cursor: self.cursor,
        };
        x_axis.draw(screen);
        Some(columns)
    }

    /// Returns the charts that have room under theirs.
    fn draw_headings(&self, screen: &mut Screen, area: Rect) -> Vec<Part<'a>> {
        let areas = Layout::vertical(vec![Constraint::Fill(1); self.charts.len()]).split(area);
        let mut parts = Vec::new();
        for (chart, &area) in self.charts.iter().zip(areas.iter()) {
            // The x axis need be named only once.
            let note = if parts.is_empty() {
                note(chart)
            } else {
                chart.y.label.clone()
            };
            let body = legend::draw_with_heading(screen, chart, &note, area);
            if body.height >= MIN_DATA_ROWS {
                let y = chart.y_ruler_on_rows(usize::from(body.height));
                parts.push(Part { chart, body, y });
            }
        }
        parts
    }
}

/// One chart, with the rows that it has under its heading.
struct Part<'a> {
    chart: &'a Chart,
    body: Rect,
    y: Ruler,
}
