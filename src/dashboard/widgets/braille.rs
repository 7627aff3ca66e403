//! Lines at two by four dots to a cell.

use ratatui::layout::Rect;

use super::Screen;
use crate::chart::{Dash, Ink};
use crate::dashboard::theme;

/// The bit of each dot in a braille pattern, by row and column.
const BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

/// A dash's pattern of dots, its sample in a legend, and the character that stands for it in ASCII.
fn pattern(dash: Dash) -> (&'static [u8], &'static str, char) {
    match dash {
        Dash::Solid => (b"1", "⠒⠒", '*'),
        Dash::Dashed => (b"11100", "⠒⠂", '-'),
        Dash::Dotted => (b"10", "⠂⠂", '.'),
        Dash::Long => (b"111111100", "⠐⠒", '~'),
    }
}

pub fn sample(dash: Dash, ascii: bool) -> String {
    let (_, braille, plain) = pattern(dash);
    if ascii {
        [plain; 2].iter().collect()
    } else {
        braille.to_owned()
    }
}

pub struct Dots {
    area: Rect,
    /// Each cell's dots, their colour, and what stands for them in ASCII.
    cells: Vec<(u8, Ink, char)>,
}

impl Dots {
    pub fn new(area: Rect) -> Self {
        Self {
            area,
            cells: vec![(0, Ink::Plain, ' '); area.area() as usize],
        }
    }

    fn dot(&self, [x, y]: [f64; 2]) -> [i32; 2] {
        let (x, y) = (
            2.0 * (x - f64::from(self.area.x)) + 1.0,
            4.0 * (y - f64::from(self.area.y)) + 1.999,
        );
        [
            (x as i32).clamp(-1, 2 * i32::from(self.area.width)),
            (y.floor() as i32).clamp(-1, 4 * i32::from(self.area.height)),
        ]
    }

    /// A cell has one colour, so a later colour takes it over. A limit keeps every fourth cell, lest a curve hide it.
    fn set(&mut self, [x, y]: [i32; 2], ink: Ink, plain: char) {
        let (width, height) = (i32::from(self.area.width), i32::from(self.area.height));
        if (0..2 * width).contains(&x) && (0..4 * height).contains(&y) {
            let cell = &mut self.cells[(y / 4 * width + x / 2) as usize];
            let bit = BITS[y as usize % 4][x as usize % 2];
            if cell.1 == ink {
                *cell = (cell.0 | bit, ink, plain);
            } else if cell.1 == Ink::Alarm && x / 2 % 4 == 0 {
                cell.0 |= bit;
            } else {
                *cell = (bit, ink, plain);
            }
        }
    }

    /// Two dots, one above the other.
    pub fn grain(&mut self, position: [f64; 2], ink: Ink) {
        let [x, y] = self.dot([position[0], position[1] + 0.125]);
        self.set([x, y], ink, 'o');
        self.set([x, y - 1], ink, 'o');
    }

    /// Stipples between a low and a high edge, given from left to right.
    pub fn band(&mut self, edges: &[([f64; 2], [f64; 2])], ink: Ink) {
        for pair in edges.windows(2) {
            let [(from_low, from_high), (to_low, to_high)] =
                [pair[0], pair[1]].map(|(low, high)| (self.dot(low), self.dot(high)));
            for x in from_low[0]..=to_low[0] {
                let between = |from: i32, to: i32| {
                    from + (to - from) * (x - from_low[0]) / (to_low[0] - from_low[0]).max(1)
                };
                for y in (between(from_high[1], to_high[1])..=between(from_low[1], to_low[1]))
                    .filter(|y| (x + y) % 2 == 0)
                {
                    self.set([x, y], ink, ':');
                }
            }
        }
    }

    /// Joins positions given in cells of the screen. What lies outside the area is left off.
    pub fn polyline(&mut self, positions: impl Iterator<Item = [f64; 2]>, dash: Dash, ink: Ink) {
        let ((pattern, _, plain), mut drawn, mut last) = (pattern(dash), 0, None);
        for to in positions {
            let to = self.dot(to);
            let from: [i32; 2] = last.unwrap_or([to[0] - 1, to[1]]);
            let steps = (to[0] - from[0]).abs().max((to[1] - from[1]).abs());
            for step in 1..=steps {
                let [x, y] = [0, 1].map(|d| {
                    from[d] + (2 * step * (to[d] - from[d]) + steps).div_euclid(2 * steps)
                });
                if pattern[drawn % pattern.len()] == b'1' {
                    self.set([x, y], ink, plain);
                }
                drawn += 1;
            }
            last = Some(to);
        }
    }

    pub fn show(&self, screen: &mut Screen) {
        for (position, &(bits, ink, plain)) in self
            .area
            .positions()
            .zip(&self.cells)
            .filter(|(_, cell)| cell.0 != 0)
        {
            let braille = char::from_u32(0x2800 + u32::from(bits)).filter(|_| !screen.look.ascii);
            screen.put(
                position.x,
                position.y,
                braille.unwrap_or(plain),
                theme::ink(ink),
            );
        }
    }
}
