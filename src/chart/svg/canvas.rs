//! What a figure is drawn on and with: its size, colours and font.

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::chart::mark::Ink;

/// Plotters rounds to whole pixels, so a figure is drawn this many times larger than it is shown.
/// A length of `8 * ZOOM` thus shows as eight pixels.
pub const ZOOM: i32 = 4;
pub const WIDTH: i32 = 520 * ZOOM;
pub const HAIRLINE: u32 = ZOOM as u32;

pub const TITLE_TEXT: i32 = 15 * ZOOM;
pub const NORMAL_TEXT: i32 = 13 * ZOOM;
pub const SMALL_TEXT: i32 = 12 * ZOOM;
pub const TINY_TEXT: i32 = 11 * ZOOM;

/// Lines and points show through a band.
pub const BAND_OPACITY: f64 = 0.2;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const HUES: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;
/// `(x, y)` from the top left corner.
pub type Pixel = (i32, i32);

pub fn colour(ink: Ink) -> RGBColor {
    match ink {
        Ink::Plain => RGBColor(30, 30, 30),
        Ink::Faint => RGBColor(140, 140, 140),
        Ink::Alarm => RGBColor(200, 30, 30),
        Ink::Hue(index) => HUES[index % HUES.len()],
    }
}

pub fn font(size: i32) -> TextStyle<'static> {
    // Plotters draws text at four fifths of the size asked for.
    let font = ("sans-serif", size * 5 / 4).into_font();
    font.color(&colour(Ink::Plain))
}
