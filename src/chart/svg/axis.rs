//! Our rulers as axes of plotters, so that a figure has the same ticks as the terminal.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};

use crate::chart::ruler::Ruler;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone)]
pub struct RuledAxis {
    pub ruler: Ruler,
}

impl Ranged for RuledAxis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        // A value far off the axis would overflow the pixels.
        let place = self.ruler.place(*value).clamp(-1.0, 2.0);
        from + (place * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        // Light points are the lines of a finer grid, which figures do without.
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        self.ruler.ticks.clone()
    }

    fn range(&self) -> Range<f64> {
        self.ruler.value(0.0)..self.ruler.value(1.0)
    }
}

impl RuledAxis {
    /// 2e10 is set as 2×10¹⁰.
    pub fn label(&self, tick: f64) -> String {
        let label = self.ruler.label(tick);
        let Some((factor, exponent)) = label.split_once('e') else {
            return label;
        };
        let exponent: String = exponent.chars().map(superscript).collect();
        if factor == "1" {
            format!("10{exponent}")
        } else {
            format!("{factor}×10{exponent}")
        }
    }
}

fn superscript(symbol: char) -> char {
    match symbol.to_digit(10) {
        Some(digit) => SUPERSCRIPTS[digit as usize],
        None if symbol == '-' => '⁻',
        None => symbol,
    }
}
