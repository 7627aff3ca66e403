//! Lines and shading in braille patterns, which give two by four dots to a cell.
//!
//! Positions are `[x, y]` in cells of the screen, with whole numbers at the centres of cells.

use ratatui::layout::Rect;

use super::screen::Screen;
use crate::chart::{Dash, Ink};
use crate::dashboard::theme;

const DOTS_ACROSS: i32 = 2;
const DOTS_DOWN: i32 = 4;
/// The pattern without dots. Each dot adds its bit to this code point.
const BLANK: u32 = 0x2800;
/// The bit of each dot, by row and column.
const BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
/// A line keeps one column in so many, lest a later one that runs along it hide it.
const EARLIER_KEEPS_EVERY: i32 = 3;

/// How a dash is drawn.
struct Stroke {
    /// Repeats along the line: `1` is a dot, and `0` a gap.
    rhythm: &'static [u8],
    /// For a legend.
    sample: &'static str,
    ascii: char,
}

impl Stroke {
    fn of(dash: Dash) -> Self {
        match dash {
            Dash::Solid => Self {
                rhythm: b"1",
                sample: "⠒⠒",
                ascii: '*',
            },
            Dash::Dashed => Self {
                rhythm: b"11100",
                sample: "⠒⠂",
                ascii: '-',
            },
            Dash::Dotted => Self {
                rhythm: b"10",
                sample: "⠂⠂",
                ascii: '.',
            },
            Dash::Long => Self {
                rhythm: b"111111100",
                sample: "⠐⠒",
                ascii: '~',
            },
        }
    }

    fn has_dot_at(&self, distance: usize) -> bool {
        self.rhythm[distance % self.rhythm.len()] == b'1'
    }
}

/// Two cells that show `dash` in a legend.
pub fn sample(dash: Dash, ascii: bool) -> String {
    let stroke = Stroke::of(dash);
    if ascii {
        stroke.ascii.to_string().repeat(2)
    } else {
        stroke.sample.to_owned()
    }
}

/// A dot's column and row, from the top left corner of the area.
#[derive(Clone, Copy)]
struct Dot {
    x: i32,
    y: i32,
}

#[derive(Clone, Copy)]
struct Cell {
    bits: u8,
    ink: Ink,
    /// Shading gives way to any line or point.
    is_shading: bool,
    /// What stands for the dots where braille cannot be shown.
    ascii: char,
}

/// Dots that are gathered first and shown at the end, so that lines can share a cell.
pub struct Dots {
    area: Rect,
    /// Row by row.
    cells: Vec<Cell>,
}

impl Dots {
    pub fn new(area: Rect) -> Self {
        let empty = Cell {
            bits: 0,
            ink: Ink::Plain,
            is_shading: true,
            ascii: ' ',
        };
        Self {
            area,
            cells: vec![empty; area.area() as usize],
        }
    }

    /// Two dots, one above the other.
    pub fn grain(&mut self, [x, y]: [f64; 2], ink: Ink) {
        let half_a_dot = 0.5 / f64::from(DOTS_DOWN);
        let lower = self.dot_at([x, y + half_a_dot]);
        let upper = Dot {
            y: lower.y - 1,
            ..lower
        };
        self.set(lower, ink, 'o');
        self.set(upper, ink, 'o');
    }

    /// One dot, beneath all else.
    pub fn speck(&mut self, position: [f64; 2], ink: Ink) {
        self.shade(self.dot_at(position), ink, '.');
    }

    /// Stipples between two edges, which run from left to right through the same columns.
    pub fn band(&mut self, low_edge: &[[f64; 2]], high_edge: &[[f64; 2]], ink: Ink) {
        for next in 1..low_edge.len().min(high_edge.len()) {
            let low_left = self.dot_at(low_edge[next - 1]);
            let low_right = self.dot_at(low_edge[next]);
            let high_left = self.dot_at(high_edge[next - 1]);
            let high_right = self.dot_at(high_edge[next]);
            let width = (low_right.x - low_left.x).max(1);
            for x in low_left.x..=low_right.x {
                let along = x - low_left.x;
                let top = high_left.y + (high_right.y - high_left.y) * along / width;
                let bottom = low_left.y + (low_right.y - low_left.y) * along / width;
                for y in top..=bottom {
                    // One dot in four, in staggered rows.
                    if y % 2 == 0 && (x + y / 2) % 2 == 0 {
                        self.shade(Dot { x, y }, ink, ':');
                    }
                }
            }
        }
    }

    /// Joins `positions`, one dot at a time along the longer direction of each segment.
    /// What lies outside the area is left off.
    pub fn polyline(&mut self, positions: impl Iterator<Item = [f64; 2]>, dash: Dash, ink: Ink) {
        let stroke = Stroke::of(dash);
        // Counted over all segments, so that short ones do not restart the rhythm.
        let mut distance = 0;
        let mut previous = None;
        for position in positions {
            let to = self.dot_at(position);
            // A segment leaves out its start, so the first comes from one dot to the left.
            let from = previous.unwrap_or(Dot { x: to.x - 1, ..to });
            let steps = (to.x - from.x).abs().max((to.y - from.y).abs());
            for step in 1..=steps {
                if stroke.has_dot_at(distance) {
                    let x = from.x + divide_rounding(step * (to.x - from.x), steps);
                    let y = from.y + divide_rounding(step * (to.y - from.y), steps);
                    self.set(Dot { x, y }, ink, stroke.ascii);
                }
                distance += 1;
            }
            previous = Some(to);
        }
    }

    pub fn show(&self, screen: &mut Screen) {
        for (position, cell) in self.area.positions().zip(&self.cells) {
            if cell.bits == 0 {
                continue;
            }
            let symbol = if screen.look.ascii {
                cell.ascii
            } else {
                char::from_u32(BLANK + u32::from(cell.bits)).unwrap_or(cell.ascii)
            };
            screen.put(position.x, position.y, symbol, theme::ink(cell.ink));
        }
    }

    /// A position far outside comes to lie just outside, so that a line to it stays short.
    fn dot_at(&self, [x, y]: [f64; 2]) -> Dot {
        // A cell's centre lies between dots. It counts to the one on its right and above it.
        let x = f64::from(DOTS_ACROSS) * (x - f64::from(self.area.x)) + 1.0;
        let y = f64::from(DOTS_DOWN) * (y - f64::from(self.area.y)) + 1.999;
        Dot {
            x: (x as i32).clamp(-1, self.width_in_dots()),
            y: (y.floor() as i32).clamp(-1, self.height_in_dots()),
        }
    }

    /// The cell that holds a dot, and the dot's bit in it.
    fn cell_of(&mut self, Dot { x, y }: Dot) -> Option<(&mut Cell, u8)> {
        if !(0..self.width_in_dots()).contains(&x) || !(0..self.height_in_dots()).contains(&y) {
            return None;
        }
        let place = y / DOTS_DOWN * i32::from(self.area.width) + x / DOTS_ACROSS;
        let bit = BITS[(y % DOTS_DOWN) as usize][(x % DOTS_ACROSS) as usize];
        Some((&mut self.cells[place as usize], bit))
    }

    fn shade(&mut self, dot: Dot, ink: Ink, ascii: char) {
        if let Some((cell, bit)) = self.cell_of(dot)
            && cell.is_shading
        {
            cell.bits |= bit;
            cell.ink = ink;
            cell.ascii = ascii;
        }
    }

    /// A cell has one colour. Where lines share cells, all their dots show, and the later one
    /// leaves some of those cells the colour of the earlier.
    fn set(&mut self, dot: Dot, ink: Ink, ascii: char) {
        let leaves_colour = dot.x / DOTS_ACROSS % EARLIER_KEEPS_EVERY == 0;
        let Some((cell, bit)) = self.cell_of(dot) else {
            return;
        };
        if cell.is_shading {
            cell.bits = 0;
        }
        if cell.is_shading || cell.ink == Ink::Faint || !leaves_colour {
            cell.ink = ink;
            cell.ascii = ascii;
        }
        cell.bits |= bit;
        cell.is_shading = false;
    }

    fn width_in_dots(&self) -> i32 {
        DOTS_ACROSS * i32::from(self.area.width)
    }

    fn height_in_dots(&self) -> i32 {
        DOTS_DOWN * i32::from(self.area.height)
    }
}

/// The nearest whole number to the quotient, with halves rounded up.
fn divide_rounding(dividend: i32, divisor: i32) -> i32 {
    (2 * dividend + divisor).div_euclid(2 * divisor)
}
