//! What is wrong with the file that was saved, over the foot of the view. It takes no keys but Esc.

use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use crate::dashboard::panels::text;
use crate::dashboard::state::State;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::report::sentences::figures::Tone;

const TITLE: &str = "Not run; the last good run stays";
const KEYS: &str = "mend it and save · Esc hides";

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let mistake = state.files.mistake.as_ref();
    let Some(mistake) = mistake.filter(|mistake| !mistake.is_dismissed) else {
        return;
    };
    let width = area.width - Screen::DIALOG_FRAME_WIDTH;
    let mut rows = mistake.text.lines();
    let mut lines = text::signed(Tone::Bad, rows.next().unwrap_or_default(), width);
    lines.extend(excerpt(&rows.collect::<Vec<_>>(), usize::from(width)));

    let inner_height = lines.len().min(usize::from(area.height)) as u16;
    let height = (inner_height + Screen::DIALOG_FRAME_HEIGHT).min(area.height);
    let foot = Rect {
        y: area.bottom() - height,
        height,
        ..area
    };
    let body = screen.dialog(foot, TITLE, KEYS, [width, inner_height]);
    text::write(screen, lines, body);
}

/// Wrapping would take a caret away from its place, so all rows move left until it shows.
fn excerpt(rows: &[&str], width: usize) -> Vec<Line<'static>> {
    let caret = rows.iter().rev().find_map(|row| {
        let (before, _) = row.split_once('^')?;
        Some(before.width())
    });
    let shift = match caret {
        Some(column) if column + 1 >= width => column - width / 2,
        _ => 0,
    };
    let line = |row: &&str| Line::raw(ellipsis(without_columns(row, shift), width));
    rows.iter().map(line).collect()
}

/// What follows the first `count` columns of `row`.
fn without_columns(row: &str, count: usize) -> &str {
    let mut starts = row.char_indices().map(|(start, _)| start);
    let start = starts.find(|&start| row[..start].width() >= count);
    start.map_or("", |start| &row[start..])
}
