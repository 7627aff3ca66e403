//! What panels draw on: cells that clip, and a record of what can be clicked.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Widget};
use unicode_width::UnicodeWidthStr;

use super::target::Target;
use super::text::wrap;
use crate::dashboard::commands::Command;
use crate::dashboard::theme::{self, Look};

/// The columns that a placeholder leaves free on each side.
const PLACEHOLDER_MARGIN: u16 = 2;

pub struct Screen<'a> {
    pub buffer: &'a mut Buffer,
    pub look: Look,
    pub targets: Vec<Target>,
}

impl Screen<'_> {
    /// The columns that a dialog's border and padding take, on both sides together.
    pub const DIALOG_FRAME_WIDTH: u16 = 4;
    pub const DIALOG_FRAME_HEIGHT: u16 = 2;

    pub fn put(&mut self, x: u16, y: u16, symbol: char, style: Style) {
        if let Some(cell) = self.buffer.cell_mut((x, y)) {
            cell.reset();
            cell.set_char(symbol).set_style(style);
        }
    }

    /// What has been drawn in a cell so far.
    pub fn symbol(&self, x: u16, y: u16) -> Option<char> {
        self.buffer.cell((x, y))?.symbol().chars().next()
    }

    /// Writes on row `row` of `area`, as far as it fits.
    pub fn line<'a>(&mut self, area: Rect, row: usize, line: impl Into<Line<'a>>) {
        if row < usize::from(area.height) {
            let place = Rect {
                y: area.y + row as u16,
                height: 1,
                ..area
            };
            line.into().render(place, self.buffer);
        }
    }

    pub fn text(&mut self, x: u16, y: u16, text: &str, style: Style) {
        let place = Rect::new(x, y, text.width() as u16, 1);
        self.line(place, 0, Span::styled(text, style));
    }

    /// Has a click anywhere in `area` give `command`.
    pub fn button(&mut self, area: Rect, command: Command) {
        // A lone spot is the nearest wherever it lies.
        let spots = vec![([0.0, 0.0], command)];
        self.targets.push(Target { area, spots });
    }

    /// Heads `area` with a title, a note and a rule, and returns what is left below.
    pub fn heading(&mut self, area: Rect, title: &str, note: &str) -> Rect {
        let note = if note.is_empty() {
            " ".to_owned()
        } else {
            format!(" {note} ")
        };
        let rule_width = usize::from(area.width).saturating_sub(title.width() + note.width());
        let rule = "─".repeat(rule_width);
        let spans = vec![
            Span::styled(title, theme::STRONG),
            Span::styled(note + &rule, theme::FAINT),
        ];
        self.line(area, 0, spans);

        let taken = area.height.min(1);
        Rect {
            y: area.y + taken,
            height: area.height - taken,
            ..area
        }
    }

    /// Says why a panel is empty.
    pub fn placeholder(&mut self, area: Rect, text: &str) {
        let lines = wrap(text, area.width.saturating_sub(2 * PLACEHOLDER_MARGIN));
        let top = usize::from(area.height).saturating_sub(lines.len()) / 2;
        for (row, line) in lines.into_iter().enumerate() {
            self.line(area, top + row, Line::styled(line, theme::FAINT).centered());
        }
    }

    /// Fades `area`, clears a framed box in its middle, and returns the inside of the box.
    /// That has `size`, a width and a height, if `area` is large enough.
    pub fn dialog(&mut self, area: Rect, title: &str, keys: &str, size: [u16; 2]) -> Rect {
        let [inner_width, inner_height] = size;
        let width = (inner_width + Self::DIALOG_FRAME_WIDTH).min(area.width);
        let height = (inner_height + Self::DIALOG_FRAME_HEIGHT).min(area.height);
        let outer = Rect {
            x: area.x + (area.width - width) / 2,
            y: area.y + (area.height - height) / 2,
            width,
            height,
        };
        let frame = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(theme::FAINT)
            .padding(Padding::horizontal(1))
            .title(Span::styled(format!(" {title} "), theme::ACCENT))
            .title_bottom(Line::styled(format!(" {keys} "), theme::FAINT).right_aligned());
        let inner = frame.inner(outer);
        self.buffer.set_style(area, theme::FAINT.not_bold());
        Clear.render(outer, self.buffer);
        frame.render(outer, self.buffer);
        inner
    }
}
