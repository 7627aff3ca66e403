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
use crate::report::sentences::protocol::Instructions;

/// It takes at least so many rows, so that the charts under it hold still.
const USUAL_HEIGHT: usize = 5;
const USUAL_HEIGHT_OF_PROTOCOL: usize = 1;

/// At most half of `area`.
pub fn lines(state: &State, area: Rect) -> Vec<Line<'static>> {
    let most = usize::from(area.height / 2);
    let mut lines = sentences(state, area.width);
    let verdict = verdict::lines(state, area.width);
    let cautions = state
        .regimen_shown()
        .map_or(0, |regimen| regimen.cautions().len());
    let rows_left = most.saturating_sub(lines.len() + verdict.len() + cautions);
    lines.extend(instructions(state, area.width, rows_left));
    lines.extend(verdict);
    if let Some(caution) = restriction_caution(state) {
        lines.extend(text::signed(Tone::Caution, caution, area.width));
    }
    let rows_left = most.saturating_sub(lines.len());
    lines.extend(verdict::cautions(state, area.width, rows_left));
    let usual = match state.scenario.protocol() {
        Some(_) => USUAL_HEIGHT + USUAL_HEIGHT_OF_PROTOCOL,
        None => USUAL_HEIGHT,
    };
    lines.resize(lines.len().max(usual).min(most), Line::default());
    lines
}

/// The protocol on screen, behind a bar. Where `rows` are too few, the last says where the rest is.
fn instructions(state: &State, width: u16, rows: usize) -> Vec<Line<'static>> {
    let regimen = state.regimen_shown();
    let Some(instructions) = regimen.and_then(|regimen| Instructions::of(&state.scenario, regimen))
    else {
        return Vec::new();
    };
    let mut wrapped = wrap(&instructions.paragraph(), width - 2);
    if wrapped.len() > rows {
        wrapped.truncate(rows.saturating_sub(1));
        wrapped.push("… The Course view has every rule.".to_owned());
    }
    let line = |row: &String| {
        let mut line = Line::from(Span::styled("│ ", theme::ACCENT));
        line.extend(row.split_inclusive(' ').map(with_emphasis));
        line
    };
    wrapped.iter().map(line).collect()
}

/// Each on a row of its own if it fits there.
fn sentences(state: &State, width: u16) -> Vec<Line<'static>> {
    let Some(trade_off) = state.trade_off() else {
        return Vec::new();
    };
    let title = state.subject_title();
    let place = place_on_front(state).filter(|_| width >= SPACIOUS_WIDTH);
    let first = format!("{title}{}: {trade_off}", place.unwrap_or_default());
    let second = state
        .worth()
        .or_else(|| state.next_step())
        .unwrap_or_default();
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
