//! The one widget that draws every chart: round ticks in their true places, log axes, units and a legend.

use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::braille::{self, Dots};
use super::{Screen, ellipsis};
use crate::chart::ticks::Ruler;
use crate::chart::{Chart, Glyph, Mark, Series};
use crate::dashboard::theme::{self, Look};

/// The least room for y labels, so that charts above each other share their x axis.
const GUTTER: usize = 4;
const BAR_TOPS: [char; 8] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇'];

/// Where a chart's data lies on the screen. The ends of each axis are at the centres of the outermost cells.
pub struct Mapping {
    pub area: Rect,
    pub x: Ruler,
    y: Ruler,
}

impl Mapping {
    pub fn position(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let area = self.area;
        [
            f64::from(area.x) + self.x.place(x) * f64::from(area.width - 1),
            f64::from(area.y) + (1.0 - self.y.place(y)) * f64::from(area.height - 1),
        ]
    }

    fn column(&self, x: f64) -> u16 {
        self.position([x, 0.0])[0].round() as u16
    }

    fn row(&self, y: f64) -> u16 {
        self.position([0.0, y])[1].round() as u16
    }

    fn cell(&self, [x, y]: [f64; 2]) -> Option<Position> {
        Some(Position::new(self.column(x), self.row(y))).filter(|&cell| self.area.contains(cell))
    }
}

/// Draws `chart`, unless there is no room for it.
pub fn plot(screen: &mut Screen, chart: &Chart, area: Rect) -> Option<Mapping> {
    let long_name = chart.x.label.width() > 3;
    let in_title = long_name && chart.y.label.is_empty();
    let body = head(
        screen,
        chart,
        &if in_title {
            format!("by {}", chart.x.label)
        } else {
            chart.y.label.clone()
        },
        area,
    );
    // A long name of the x axis gets a row of its own. A low chart sets its tick labels into the axis line.
    let named_below = long_name && !in_title && body.height >= 6;
    let labels_inline = body.height < 9 || (named_below && body.height < 14);
    let height = body
        .height
        .checked_sub(2 + u16::from(named_below) - u16::from(labels_inline))
        .filter(|&rows| rows >= 2)?;
    let [low, high] = chart.range(1);
    let y = Ruler::on_rows(low, high, chart.y.logarithmic, usize::from(height));
    let gutter = y
        .ticks
        .iter()
        .map(|&tick| Ruler::label(tick).len())
        .fold(GUTTER, usize::max) as u16
        + 1;
    let width = body
        .width
        .checked_sub(gutter)
        .filter(|&columns| columns >= 6)?;
    let map = Mapping {
        area: Rect::new(body.x + gutter, body.y, width, height),
        x: chart.ruler(0, usize::from(width / 9 + 1).min(9)),
        y,
    };

    y_axis(screen, &map);
    let label_row = map.area.bottom() + u16::from(!labels_inline);
    let name = Rect {
        y: label_row + u16::from(named_below),
        height: 1,
        ..map.area
    };
    x_axis(
        screen,
        &map,
        label_row,
        if long_name { "" } else { &chart.x.label },
    );
    if named_below {
        screen.line(
            name,
            0,
            Line::styled(chart.x.label.as_str(), theme::FAINT).centered(),
        );
    }
    data(screen, &map, &chart.series);
    Some(map)
}

/// The title with the legend beside it, or under it if need be.
fn head(screen: &mut Screen, chart: &Chart, note: &str, area: Rect) -> Rect {
    let mut body = screen.heading(area, &chart.title, note);
    let look = screen.look;
    let entry = |series: &Series| {
        let sample = match series.mark {
            Mark::Line(dash) => braille::sample(dash, look.ascii),
            Mark::Points(glyph) => theme::glyph(glyph).to_string(),
            Mark::Bars(fill) => bar_fill(fill, look).to_string(),
            Mark::Band => if look.ascii { "::" } else { "⢕⢕" }.to_owned(),
            Mark::Upright => "┊".to_owned(),
        };
        let style = theme::ink(series.ink);
        Span::styled(format!(" {sample} {}", ellipsis(&series.name, 24)), style)
    };
    let room = usize::from(area.width).saturating_sub(chart.title.width() + note.width() + 1);
    let width = |entries: &[Span]| entries.iter().map(Span::width).sum::<usize>();
    let mut entries: Vec<Span> = chart.legend().map(entry).collect();
    if width(&entries) > room {
        entries = chart
            .legend()
            .filter(|series| series.mark != Mark::Upright)
            .map(entry)
            .collect();
    }
    if width(&entries) <= room {
        screen.line(area, 0, Line::from(entries).right_aligned());
        return body;
    }
    while !entries.is_empty() && body.height >= 5 {
        let fitting = (1..=entries.len())
            .rev()
            .find(|&count| width(&entries[..count]) <= usize::from(area.width) + 1);
        screen.line(
            body,
            0,
            entries
                .drain(..fitting.unwrap_or(1))
                .collect::<Line>()
                .right_aligned(),
        );
        (body.y, body.height) = (body.y + 1, body.height - 1);
    }
    body
}

/// Without colour, bars differ by their shading.
fn bar_fill(index: usize, look: Look) -> char {
    if look.colour && !look.ascii {
        '█'
    } else {
        ['█', '▒', '▓'][index % 3]
    }
}

fn y_axis(screen: &mut Screen, map: &Mapping) {
    let x = map.area.x - 1;
    for row in map.area.rows() {
        screen.put(x, row.y, '│', theme::FAINT);
    }
    let mut last = None;
    for &tick in &map.y.ticks {
        let (row, label) = (map.row(tick), Ruler::label(tick));
        if last.replace(row) != Some(row) {
            screen.put(x, row, '┤', theme::FAINT);
            screen.text(x - label.len() as u16, row, &label, theme::FAINT);
        }
    }
}

/// The `unit`, of up to three letters, stands left of the labels.
fn x_axis(screen: &mut Screen, map: &Mapping, label_row: u16, unit: &str) {
    let area = map.area;
    screen.text(
        area.x - 1,
        area.bottom(),
        &format!("└{}", "─".repeat(usize::from(area.width))),
        theme::FAINT,
    );
    let mut free = area.x - 1;
    for &tick in &map.x.ticks {
        let (column, label) = (map.column(tick), Ruler::label(tick));
        let length = label.len() as u16;
        let start = column
            .saturating_sub(length / 2)
            .min(area.right().saturating_sub(length));
        if start >= free {
            screen.put(column, area.bottom(), '┬', theme::FAINT);
            screen.text(start, label_row, &label, theme::FAINT);
            free = start + length + 1;
        }
    }
    screen.text(
        area.x - 2 - unit.width() as u16,
        label_row,
        unit,
        theme::FAINT,
    );
}

/// Uprights and bars lie under lines, and points over them.
fn data(screen: &mut Screen, map: &Mapping, all: &[Series]) {
    let mut dots = Dots::new(map.area);
    let mut bars = Vec::new();
    for series in all {
        match series.mark {
            Mark::Line(dash) => dots.polyline(
                series.points.iter().map(|&point| map.position(point)),
                dash,
                series.ink,
            ),
            Mark::Bars(fill) => {
                bars.extend(
                    series
                        .points
                        .iter()
                        .filter(|point| point[1] > 0.0)
                        .map(|&point| (point, fill, series)),
                );
            }
            Mark::Band => {
                let edge = |side: usize| {
                    series
                        .points
                        .iter()
                        .skip(side)
                        .step_by(2)
                        .map(|&point| map.position(point))
                };
                dots.band(&edge(0).zip(edge(1)).collect::<Vec<_>>(), series.ink);
            }
            Mark::Upright => {
                let columns = series.points.iter().map(|point| map.column(point[0]));
                for column in
                    columns.filter(|column| (map.area.x..map.area.right()).contains(column))
                {
                    map.area
                        .rows()
                        .for_each(|row| screen.put(column, row.y, '┊', theme::ink(series.ink)));
                }
            }
            Mark::Points(Glyph::Grain) => {
                series
                    .points
                    .iter()
                    .for_each(|&point| dots.grain(map.position(point), series.ink));
            }
            Mark::Points(_) => {}
        }
    }
    bars.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.1.cmp(&b.1)));
    // Bars step aside rather than hide each other, if there are columns enough.
    let mut columns: Vec<u16> = bars.iter().map(|bar| map.column(bar.0[0])).collect();
    if columns.len() <= usize::from(map.area.width) {
        (1..columns.len()).for_each(|i| columns[i] = columns[i].max(columns[i - 1] + 1));
        columns
            .iter_mut()
            .rev()
            .zip((0..map.area.right()).rev())
            .for_each(|(column, last)| *column = last.min(*column));
    }
    for ((point, fill, series), column) in bars.into_iter().zip(columns) {
        let eighths =
            (map.y.place(point[1]) * f64::from(map.area.height - 1) * 8.0 + 4.0).round() as usize;
        for row in 0..eighths.div_ceil(8).min(usize::from(map.area.height)) {
            let symbol = match (bar_fill(fill, screen.look), BAR_TOPS.get(eighths - 8 * row)) {
                // Zero lies in the middle of the lowest row.
                ('█', _) if row == 0 => '▀',
                ('█', Some(&top)) => top,
                (_, Some(_)) if row > 0 && eighths - 8 * row < 4 => continue,
                (fill, _) => fill,
            };
            screen.put(
                column,
                map.area.bottom() - 1 - row as u16,
                symbol,
                theme::ink(series.ink),
            );
        }
    }
    dots.show(screen);
    for series in all {
        let Mark::Points(glyph) = series.mark else {
            continue;
        };
        let style = match glyph {
            Glyph::Grain => continue,
            Glyph::Selected => theme::CHOSEN,
            Glyph::Letter(_) => theme::STRONG,
            _ => theme::PLAIN,
        };
        for cell in series.points.iter().filter_map(|&point| map.cell(point)) {
            // Diamonds side by side would hide the curve that they lie on, so every other one gives way.
            let symbol = |x: u16| {
                screen
                    .buffer
                    .cell((x, cell.y))
                    .and_then(|cell| cell.symbol().chars().next())
            };
            let crowded = [cell.x - 1, cell.x + 1]
                .into_iter()
                .any(|x| symbol(x) == Some(theme::glyph(glyph)));
            if glyph == Glyph::Diamond
                && crowded
                && symbol(cell.x) == Some(theme::glyph(Glyph::Disc))
            {
                continue;
            }
            screen.put(
                cell.x,
                cell.y,
                theme::glyph(glyph),
                style.patch(theme::ink(series.ink)),
            );
        }
    }
}
