//! Dashed lines and glyphs, for a figure's data and its legend alike.

use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::{Canvas, Drawn, HAIRLINE, Pixel, TINY_TEXT, ZOOM, colour, font};
use crate::chart::mark::{Dash, Glyph, Ink};

/// Data stands out against the hairlines of limits and guides.
const DATA_LINE: u32 = 7 * HAIRLINE / 4;
const DASH_GAP: i32 = 3 * ZOOM;
const RADIUS: i32 = 5 * ZOOM / 2;

/// The paths of glyphs, in radii from their centre.
const PLUS: [(i32, i32); 5] = [(-1, 0), (1, 0), (0, 0), (0, -1), (0, 1)];
const DIAMOND: [(i32, i32); 5] = [(-1, 0), (0, 1), (1, 0), (0, -1), (-1, 0)];
const SQUARE: [(i32, i32); 5] = [(-1, -1), (-1, 1), (1, 1), (1, -1), (-1, -1)];

pub fn line(canvas: &Canvas, mut path: Vec<Pixel>, dash: Dash, ink: Ink) -> Drawn {
    path.dedup();
    if path.len() < 2 {
        return Ok(());
    }
    let width = match ink {
        Ink::Faint | Ink::Alarm => HAIRLINE,
        Ink::Plain | Ink::Hue(_) => DATA_LINE,
    };
    let style = colour(ink).stroke_width(width);
    let dash_length = match dash {
        Dash::Solid => return canvas.draw(&PathElement::new(path, style)),
        Dash::Dashed => 6 * ZOOM,
        Dash::Dotted => 2 * ZOOM,
        Dash::Long => 12 * ZOOM,
    };
    canvas.draw(&DashedPathElement::new(path, dash_length, DASH_GAP, style))
}

pub fn point(canvas: &Canvas, centre: Pixel, glyph: Glyph, ink: Ink) -> Drawn {
    let filled = colour(ink).filled();
    let stroked = colour(ink).stroke_width(HAIRLINE);
    match glyph {
        Glyph::Dot => canvas.draw(&Circle::new(centre, ZOOM, filled)),
        Glyph::Grain | Glyph::Disc => canvas.draw(&Circle::new(centre, 2 * ZOOM, filled)),
        Glyph::Ring => canvas.draw(&Circle::new(centre, RADIUS, stroked)),
        Glyph::Selected => canvas.draw(&Circle::new(centre, 2 * RADIUS, stroked)),
        Glyph::Cross => canvas.draw(&Cross::new(centre, RADIUS, stroked)),
        Glyph::Triangle => canvas.draw(&TriangleMarker::new(centre, RADIUS + ZOOM, filled)),
        Glyph::Plus => outline(canvas, centre, &PLUS, stroked),
        Glyph::Diamond => outline(canvas, centre, &DIAMOND, stroked),
        Glyph::Square => outline(canvas, centre, &SQUARE, stroked),
        Glyph::Letter(letter) => ringed_letter(canvas, centre, letter, stroked),
    }
}

fn outline(canvas: &Canvas, (x, y): Pixel, corners: &[(i32, i32)], style: ShapeStyle) -> Drawn {
    let path: Vec<Pixel> = corners
        .iter()
        .map(|(dx, dy)| (x + dx * RADIUS, y + dy * RADIUS))
        .collect();
    canvas.draw(&PathElement::new(path, style))
}

fn ringed_letter(canvas: &Canvas, (x, y): Pixel, letter: char, ring: ShapeStyle) -> Drawn {
    canvas.draw(&Circle::new((x, y), 3 * RADIUS, WHITE.filled()))?;
    canvas.draw(&Circle::new((x, y), 3 * RADIUS, ring))?;
    let style = font(TINY_TEXT).pos(Pos::new(HPos::Center, VPos::Center));
    canvas.draw(&Text::new(letter.to_string(), (x, y - ZOOM), style))
}
