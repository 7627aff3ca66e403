//! Lines of text that several panels write.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, ellipsis, wrap};
use crate::report::sentences::figures::Tone;

/// A tone's sign and a space.
const SIGN_WIDTH: u16 = 2;

/// Writes `lines` from the top of `area`, as many as fit.
pub fn write(screen: &mut Screen, lines: Vec<Line>, area: Rect) {
    for (row, line) in lines.into_iter().enumerate() {
        screen.line(area, row, line);
    }
}

/// Writes at the right end of a row, and leaves the rest of the row as it is.
pub fn write_right(screen: &mut Screen, area: Rect, row: usize, spans: Vec<Span>) {
    screen.line(area, row, Line::from(spans).right_aligned());
}

/// A faint paragraph, wrapped to `width`.
pub fn faint(text: &str, width: u16) -> Vec<Line<'static>> {
    let lines = wrap(text, width).into_iter();
    lines.map(|line| Line::styled(line, theme::FAINT)).collect()
}

/// A sentence under the sign of its tone, wrapped to `width`.
pub fn signed(tone: Tone, text: &str, width: u16) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for line in wrap(text, width.saturating_sub(SIGN_WIDTH)) {
        let sign = if lines.is_empty() { tone.sign() } else { ' ' };
        lines.push(Span::styled(format!("{sign} {line}"), theme::tone(tone)).into());
    }
    lines
}

/// Such sentences, side by side where they fit on a row.
pub fn packed(sentences: &[(Tone, String)], width: u16) -> Vec<Line<'static>> {
    const GAP: &str = "  ";
    let mut lines: Vec<Line> = Vec::new();
    for (tone, sentence) in sentences {
        let signed_lines = signed(*tone, sentence, width);
        match (lines.last_mut(), &signed_lines[..]) {
            (Some(last), [only])
                if last.width() + GAP.len() + only.width() <= usize::from(width) =>
            {
                last.push_span(GAP);
                last.extend(only.spans.clone());
            }
            _ => lines.extend(signed_lines),
        }
    }
    lines
}

/// An entry of a table: right-aligned, with at least a space before it.
pub fn as_entry(text: &str, column_width: u16) -> String {
    let width = usize::from(column_width);
    format!("{:>width$}", ellipsis(text, width - 1))
}
