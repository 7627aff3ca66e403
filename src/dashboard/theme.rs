//! Colours and glyphs.
//!
//! The terminal keeps its own background, and every colour reads on both light and dark.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier, Style};

use crate::chart::{Glyph, Ink};
use crate::report::sentences::figures::Tone;

/// What the terminal and its user can take.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub ascii: bool,
    pub colour: bool,
}

const GREY: Color = Color::Indexed(244);
const RED: Color = Color::Indexed(196);
const BLUE: Color = Color::Indexed(32);
const ORANGE: Color = Color::Indexed(166);
const TEAL: Color = Color::Indexed(30);
const PURPLE: Color = Color::Indexed(133);
const OCHRE: Color = Color::Indexed(136);
const SLATE: Color = Color::Indexed(67);
/// Of middle brightness, and near Okabe and Ito's colours for the colour-blind.
const HUES: [Color; 6] = [BLUE, ORANGE, TEAL, PURPLE, OCHRE, SLATE];

pub const PLAIN: Style = Style::new();
pub const FAINT: Style = Style::new().fg(GREY);
pub const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
pub const ACCENT: Style = STRONG.fg(BLUE);
/// Reversed rather than coloured, so that it shows without colour too.
pub const CHOSEN: Style = STRONG.add_modifier(Modifier::REVERSED);

pub fn ink(ink: Ink) -> Style {
    match ink {
        Ink::Plain => PLAIN,
        Ink::Faint => FAINT,
        Ink::Alarm => PLAIN.fg(RED),
        Ink::Hue(index) => PLAIN.fg(HUES[index % HUES.len()]),
    }
}

pub fn tone(tone: Tone) -> Style {
    match tone {
        Tone::Good => STRONG.fg(TEAL),
        Tone::Caution => STRONG.fg(ORANGE),
        Tone::Bad => STRONG.fg(RED),
    }
}

pub fn glyph(glyph: Glyph) -> char {
    match glyph {
        Glyph::Dot => '⠂',
        Glyph::Grain => '⠶',
        Glyph::Disc => '•',
        Glyph::Ring => '○',
        Glyph::Cross => '×',
        Glyph::Plus => '+',
        Glyph::Diamond => '◇',
        Glyph::Triangle => '▲',
        Glyph::Square => '□',
        Glyph::Selected => '◆',
        Glyph::Letter(letter) => letter,
    }
}

impl Look {
    /// Takes out of a finished screen what cannot be shown. Letters in users' names stay.
    pub fn adapt(self, buffer: &mut Buffer) {
        if self.colour && !self.ascii {
            return;
        }
        for cell in &mut buffer.content {
            if !self.colour {
                remove_colour(cell);
            }
            if self.ascii {
                replace_with_ascii(cell);
            }
        }
    }
}

fn remove_colour(cell: &mut Cell) {
    if cell.fg == GREY {
        cell.modifier |= Modifier::DIM;
    }
    cell.fg = Color::Reset;
    cell.bg = Color::Reset;
}

fn replace_with_ascii(cell: &mut Cell) {
    let symbol = cell.symbol().chars().next();
    if let Some(ascii) = symbol.and_then(in_ascii) {
        cell.set_char(ascii);
    }
}

/// What stands in for a symbol that the dashboard itself draws.
fn in_ascii(symbol: char) -> Option<char> {
    let ascii = match symbol {
        '─' | '╌' | '–' => '-',
        '│' => '|',
        '┊' | '░' => ':',
        '└' | '┤' | '┬' | '╭' | '╮' | '╰' | '╯' | '✓' | '±' => '+',
        '·' | '⠂' | '▁' | '▂' => '.',
        '•' | '⠶' => 'o',
        '○' => 'O',
        '×' | '✗' => 'x',
        '◇' | '▓' => '%',
        '▲' | '↑' => '^',
        '▼' | '↓' => 'v',
        '□' | '▒' | '▃' | '▄' | '▅' | '━' => '=',
        '◆' => '@',
        '█' | '▆' | '▇' | '▀' => '#',
        '←' | '≤' => '<',
        '→' | '≥' | '▸' => '>',
        '…' => '~',
        _ => return None,
    };
    Some(ascii)
}
