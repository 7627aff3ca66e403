//! A chart's heading, with the legend beside it, or under it if need be.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::chart::{Chart, Mark, Series};
use crate::dashboard::theme::{self, Look};
use crate::dashboard::widgets::braille;
use crate::dashboard::widgets::screen::Screen;
use crate::dashboard::widgets::text::ellipsis;

const MAX_NAME_WIDTH: usize = 36;
/// A chart lower than this gives up no row to its legend.
const HEIGHT_FOR_LEGEND: u16 = 7;

/// Returns what is left of `area` below them.
pub fn draw_with_heading(screen: &mut Screen, chart: &Chart, note: &str, area: Rect) -> Rect {
    let body = screen.heading(area, &chart.title, note);
    let heading_width = chart.title.width() + 1 + note.width();
    let free_width = usize::from(area.width).saturating_sub(heading_width);

    let look = screen.look;
    let mut entries: Vec<Span> = chart.legend().map(|series| entry(series, look)).collect();
    if total_width(&entries) > free_width {
        // Uprights are the first to go.
        let others = chart.legend().filter(|series| series.mark != Mark::Upright);
        entries = others.map(|series| entry(series, look)).collect();
    }
    if total_width(&entries) > free_width && body.height >= HEIGHT_FOR_LEGEND {
        return draw_in_rows(screen, entries, body);
    }
    while total_width(&entries) > free_width {
        entries.pop();
    }
    screen.line(area, 0, Line::from(entries).right_aligned());
    body
}

/// Takes rows from the top of `body`, and returns the rest.
fn draw_in_rows(screen: &mut Screen, mut entries: Vec<Span>, mut body: Rect) -> Rect {
    // The space that opens the first entry may be cut off.
    let row_width = usize::from(body.width) + 1;
    while !entries.is_empty() && body.height >= HEIGHT_FOR_LEGEND {
        let mut count = entries.len();
        while count > 1 && total_width(&entries[..count]) > row_width {
            count -= 1;
        }
        let row: Line = entries.drain(..count).collect();
        screen.line(body, 0, row.right_aligned());
        body.y += 1;
        body.height -= 1;
    }
    body
}

fn entry(series: &Series, look: Look) -> Span<'static> {
    let sample = match series.mark {
        Mark::Line(dash) => braille::sample(dash, look.ascii),
        Mark::Points(glyph) => theme::glyph(glyph).to_string(),
        Mark::Bars(_) => "█".to_owned(),
        Mark::Band if look.ascii => "::".to_owned(),
        Mark::Band => "⠡⠡".to_owned(),
        Mark::Upright => "┊".to_owned(),
    };
    let name = ellipsis(&series.name, MAX_NAME_WIDTH);
    Span::styled(format!(" {sample} {name}"), theme::ink(series.ink))
}

fn total_width(entries: &[Span]) -> usize {
    entries.iter().map(Span::width).sum()
}
