//! The regimen on screen in a sentence, with its verdict and its cautions.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::dashboard::panels::layout::SPACIOUS_WIDTH;
use crate::dashboard::panels::{text, verdict};
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::wrap;
use crate::report::sentences::figures::Tone;

/// It takes at least so many rows, so that the charts under it hold still.
const USUAL_HEIGHT: usize = 5;

/// At most half of `area`.
pub fn lines(state: &State, area: Rect) -> Vec<Line<'static>> {
    let most = usize::from(area.height / 2);
    let mut lines = sentences(state, area.width);
    lines.extend(verdict::lines(state, area.width));
    if let Some(caution) = restriction_caution(state) {
        lines.extend(text::signed(Tone::Caution, caution, area.width));
    }
    let rows_left = most.saturating_sub(lines.len());
    lines.extend(verdict::cautions(state, area.width, rows_left));
    lines.resize(lines.len().max(USUAL_HEIGHT).min(most), Line::default());
    lines
}

/// Each on a row of its own if it fits there.
fn sentences(state: &State, width: u16) -> Vec<Line<'static>> {
    let Some(trade_off) = state.trade_off() else {
        return Vec::new();
    };
    let title = state.subject_title();
    let place = place_on_front(state).filter(|_| width >= SPACIOUS_WIDTH);
    let first = format!("{title}{}: {trade_off}", place.unwrap_or_default());
    let second = state.next_step().unwrap_or_default();
    let rows = if first.width() <= usize::from(width) {
        [vec![first], wrap(&second, width)].concat()
    } else {
        wrap(&format!("{first} {second}"), width)
    };
    let mut lines = Vec::new();
    for row in &rows {
        let mut line = Line::default();
        let rest = match row.strip_prefix(&title) {
            Some(rest) => {
                line.push_span(Span::styled(title.clone(), theme::ACCENT));
                rest
            }
            None => row,
        };
        line.extend(rest.split_inclusive(' ').map(with_emphasis));
        lines.push(line);
    }
    lines
}

/// Numbers stand out.
fn with_emphasis(word: &str) -> Span<'static> {
    if word.starts_with(|letter: char| letter.is_ascii_digit()) {
        Span::styled(word.to_owned(), theme::STRONG)
    } else {
        Span::raw(word.to_owned())
    }
}

/// Such as `, 3 of 40`. An edited regimen has no place.
fn place_on_front(state: &State) -> Option<String> {
    let order = state.order();
    if order.len() <= 1 || state.editing.edit.is_some() {
        return None;
    }
    let place = order
        .iter()
        .position(|&index| Some(index) == state.selected)?;
    Some(format!(", {} of {}", place + 1, order.len()))
}

fn restriction_caution(state: &State) -> Option<&'static str> {
    if state.is_excluded() {
        Some("Outside your restriction")
    } else if state.limits_wanted().is_some() {
        Some("G optimizes for the restriction")
    } else {
        None
    }
}
