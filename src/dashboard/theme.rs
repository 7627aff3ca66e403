//! Colours and glyphs. The terminal keeps its own background, and every colour reads on both light and dark.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

use crate::chart::{Glyph, Ink};
use crate::report::figures::Tone;

/// What the terminal and its user can take.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub ascii: bool,
    pub colour: bool,
}

const GREY: Color = Color::Indexed(244);
/// Blue, orange, teal, purple, ochre, slate: of middle brightness, and near Okabe and Ito's colours for the colour-blind.
const HUES: [u8; 6] = [32, 166, 30, 133, 136, 67];

pub const PLAIN: Style = Style::new();
pub const FAINT: Style = Style::new().fg(GREY);
pub const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
pub const ACCENT: Style = STRONG.fg(Color::Indexed(HUES[0]));
/// Reversed rather than coloured, so that it shows without colour too.
pub const CHOSEN: Style = STRONG.add_modifier(Modifier::REVERSED);

pub fn ink(ink: Ink) -> Style {
    match ink {
        Ink::Plain => PLAIN,
        Ink::Faint => FAINT,
        Ink::Alarm => PLAIN.fg(Color::Indexed(196)),
        Ink::Hue(index) => PLAIN.fg(Color::Indexed(HUES[index % HUES.len()])),
    }
}

pub fn tone(tone: Tone) -> Style {
    ink(match tone {
        Tone::Good => Ink::Hue(2),
        Tone::Caution => Ink::Hue(1),
        Tone::Bad => Ink::Alarm,
    })
    .add_modifier(Modifier::BOLD)
}

pub fn glyph(glyph: Glyph) -> char {
    match glyph {
        Glyph::Dot => '·',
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
                if cell.fg == GREY {
                    cell.modifier |= Modifier::DIM;
                }
                (cell.fg, cell.bg) = (Color::Reset, Color::Reset);
            }
            if let Some(plain) = cell
                .symbol()
                .chars()
                .next()
                .filter(|_| self.ascii)
                .and_then(in_ascii)
            {
                cell.set_char(plain);
            }
        }
    }
}

fn in_ascii(symbol: char) -> Option<char> {
    Some(match symbol {
        '─' | '╌' | '–' => '-',
        '│' => '|',
        '┊' | '░' => ':',
        '└' | '┤' | '┬' | '╭' | '╮' | '╰' | '╯' | '✓' => '+',
        '·' | '▁' | '▂' => '.',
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
    })
}
