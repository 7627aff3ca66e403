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
    let path = simplified(&path);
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

/// Without the corners that lie within a pixel of a straight stretch, by the method of Ramer, Douglas
/// and Peucker. A page holds hundreds of courses.
fn simplified(path: &[Pixel]) -> Vec<Pixel> {
    let mut kept = vec![path[0]];
    let mut stretches = vec![path];
    while let Some(stretch) = stretches.pop() {
        let last = stretch.len() - 1;
        let distance =
            |&place: &usize| distance_from_chord(stretch[place], stretch[0], stretch[last]);
        let farthest = (1..last).max_by(|a, b| distance(a).total_cmp(&distance(b)));
        match farthest.filter(|place| distance(place) > 1.0) {
            Some(place) => stretches.extend([&stretch[place..], &stretch[..=place]]),
            None => kept.push(stretch[last]),
        }
    }
    kept
}

fn distance_from_chord(point: Pixel, from: Pixel, to: Pixel) -> f64 {
    let from_start = |(x, y): Pixel| [f64::from(x - from.0), f64::from(y - from.1)];
    let [x, y] = from_start(point);
    let [across, down] = from_start(to);
    let along =
        ((x * across + y * down) / (across * across + down * down).max(1.0)).clamp(0.0, 1.0);
    (x - along * across).hypot(y - along * down)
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
