//! What panels draw on: cells that clip, and a record of what can be clicked.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Widget};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::dashboard::commands::Command;
use crate::dashboard::theme::{self, Look};

pub struct Screen<'a> {
    pub buffer: &'a mut Buffer,
    pub look: Look,
    pub targets: Vec<Target>,
}

/// A click within `area` gives the command of the nearest spot.
#[derive(Clone, Debug)]
pub struct Target {
    pub area: Rect,
    pub spots: Vec<([f64; 2], Command)>,
}

impl Target {
    pub fn command_at(&self, position: Position) -> Option<Command> {
        // A cell is about twice as tall as it is wide.
        let distance =
            |[x, y]: [f64; 2]| (x - f64::from(position.x)).hypot(2.0 * (y - f64::from(position.y)));
        let nearest = self
            .spots
            .iter()
            .min_by(|a, b| distance(a.0).total_cmp(&distance(b.0)));
        nearest
            .filter(|_| self.area.contains(position))
            .map(|spot| spot.1)
    }
}

impl Screen<'_> {
    pub fn put(&mut self, x: u16, y: u16, symbol: char, style: Style) {
        if let Some(cell) = self.buffer.cell_mut((x, y)) {
            cell.reset();
            cell.set_char(symbol).set_style(style);
        }
    }

    /// Writes on row `row` of `area`, as far as it fits.
    pub fn line<'a>(&mut self, area: Rect, row: usize, line: impl Into<Line<'a>>) {
        if row < usize::from(area.height) {
            line.into().render(
                Rect {
                    y: area.y + row as u16,
                    height: 1,
                    ..area
                },
                self.buffer,
            );
        }
    }

    pub fn text(&mut self, x: u16, y: u16, text: &str, style: Style) {
        self.line(
            Rect::new(x, y, text.width() as u16, 1),
            0,
            Span::styled(text, style),
        );
    }

    pub fn button(&mut self, area: Rect, command: Command) {
        self.targets.push(Target {
            area,
            spots: vec![([0.0; 2], command)],
        });
    }

    /// Heads `area` with a title, a note and a rule, and returns what is left below.
    pub fn heading(&mut self, area: Rect, title: &str, note: &str) -> Rect {
        let note = if note.is_empty() {
            " ".to_owned()
        } else {
            format!(" {note} ")
        };
        let rule = "─".repeat(usize::from(area.width).saturating_sub(title.width() + note.width()));
        self.line(
            area,
            0,
            vec![
                Span::styled(title, theme::STRONG),
                Span::styled(note + &rule, theme::FAINT),
            ],
        );
        Rect {
            y: area.y + area.height.min(1),
            height: area.height.saturating_sub(1),
            ..area
        }
    }

    /// Says why a panel is empty.
    pub fn placeholder(&mut self, area: Rect, text: &str) {
        let lines = wrap(text, area.width.saturating_sub(4));
        let top = usize::from(area.height).saturating_sub(lines.len()) / 2;
        for (row, line) in lines.into_iter().enumerate() {
            self.line(area, top + row, Line::styled(line, theme::FAINT).centered());
        }
    }

    /// Clears a framed box in the middle of `area`, with room for `size` inside, and returns that room.
    pub fn dialog(&mut self, area: Rect, title: &str, keys: &str, size: [u16; 2]) -> Rect {
        let (width, height) = (
            (size[0] + 4).min(area.width),
            (size[1] + 2).min(area.height),
        );
        let outer = Rect::new(
            area.x + (area.width - width) / 2,
            area.y + (area.height - height) / 2,
            width,
            height,
        );
        let block = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(theme::FAINT)
            .padding(Padding::horizontal(1));
        let block = block.title(Span::styled(format!(" {title} "), theme::ACCENT));
        let block =
            block.title_bottom(Line::styled(format!(" {keys} "), theme::FAINT).right_aligned());
        let inner = block.inner(outer);
        self.buffer.set_style(area, theme::FAINT.not_bold());
        Clear.render(outer, self.buffer);
        block.render(outer, self.buffer);
        inner
    }
}

/// `text`, cut to `width` columns with a mark if it is longer.
pub fn ellipsis(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut used = 1;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used <= width
    };
    text.chars()
        .take_while(fits)
        .chain((width > 0).then_some('…'))
        .collect()
}

/// Breaks `text` between words into lines of at most `width` columns.
pub fn wrap(text: &str, width: u16) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= usize::from(width) => {
                line.extend([" ", word])
            }
            _ => {
                // A word longer than a line, such as a path, is broken rather than cut.
                let letters: Vec<char> = word.chars().collect();
                lines.extend(
                    letters
                        .chunks(usize::from(width.max(1)))
                        .map(String::from_iter),
                );
            }
        }
    }
    lines
}
