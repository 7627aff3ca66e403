//! A figure's legend, in rows under its title.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::{
    BAND_OPACITY, Canvas, Drawn, NORMAL_TEXT, Pixel, SMALL_TEXT, WIDTH, ZOOM, colour, font,
};
use super::shapes;
use crate::chart::content::Chart;
use crate::chart::mark::{Dash, Mark};
use crate::chart::series::Series;

/// Rows start above the y axis.
const LEFT: i32 = 84 * ZOOM;
const TITLE_BOTTOM: i32 = 20 * ZOOM;
const ROW_HEIGHT: i32 = 18 * ZOOM;
/// From the middle of the last row to the axes.
const SPACE_BELOW: i32 = 14 * ZOOM;
const SAMPLE_WIDTH: i32 = 20 * ZOOM;
const SAMPLE_HALF_HEIGHT: i32 = 5 * ZOOM;
/// From the start of an entry to its name.
const NAME_INDENT: i32 = 24 * ZOOM;
const ENTRY_GAP: i32 = 12 * ZOOM;

/// Draws the legend, and returns where it ends.
pub fn draw(canvas: &Canvas, chart: &Chart) -> Drawn<i32> {
    // The title's row counts as full, so the first entry opens a new one.
    let mut x = WIDTH;
    let mut y = TITLE_BOTTOM;
    for series in chart.legend() {
        let width = NAME_INDENT + text_width(&series.name) + ENTRY_GAP;
        if x + width > WIDTH {
            x = LEFT;
            y += ROW_HEIGHT;
        }
        sample(canvas, series, (x, y))?;
        let style = font(SMALL_TEXT).pos(Pos::new(HPos::Left, VPos::Center));
        canvas.draw(&Text::new(series.name.clone(), (x + NAME_INDENT, y), style))?;
        x += width;
    }
    Ok(y + SPACE_BELOW)
}

/// An estimate, since the font is the viewer's.
fn text_width(text: &str) -> i32 {
    let mut width = 0;
    for letter in text.chars() {
        let is_narrow = letter.is_lowercase() || letter == ' ';
        width += if is_narrow {
            NORMAL_TEXT / 2
        } else {
            NORMAL_TEXT * 2 / 3
        };
    }
    width
}

fn sample(canvas: &Canvas, series: &Series, (x, y): Pixel) -> Drawn {
    let ink = series.ink;
    let stroke = vec![(x, y), (x + SAMPLE_WIDTH, y)];
    let top = y - SAMPLE_HALF_HEIGHT;
    let bottom = y + SAMPLE_HALF_HEIGHT;
    match series.mark {
        Mark::Line(dash) => shapes::line(canvas, stroke, dash, ink),
        Mark::Upright => shapes::line(canvas, stroke, Dash::Dotted, ink),
        Mark::Points(glyph) => shapes::point(canvas, (x + 12 * ZOOM, y), glyph, ink),
        Mark::Band => {
            let corners = [(x, top), (x + SAMPLE_WIDTH, bottom)];
            let fill = colour(ink).mix(BAND_OPACITY).filled();
            canvas.draw(&Rectangle::new(corners, fill))
        }
        Mark::Bars(_) => {
            let corners = [(x + 8 * ZOOM, top), (x + 18 * ZOOM, bottom)];
            canvas.draw(&Rectangle::new(corners, colour(ink).filled()))
        }
    }
}
