//! A real patient's next dose and its warnings, which head every view.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::layout::{SPACIOUS_HEIGHT, below};
use super::text;
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, ellipsis, wrap};
use crate::report::sentences::figures::Tone;
use crate::report::sentences::patient;
use crate::report::sentences::summary::headlines_apart;

/// The rows for warnings above a view, on a low screen and on a high one.
const FEW_ROWS: usize = 1;
const MORE_ROWS: usize = 4;
const MAX_LIST_WIDTH: u16 = 96;

/// Returns what is left of `area`, which is all of it without a patient.
pub fn render_above(screen: &mut Screen, state: &State, area: Rect) -> Rect {
    let is_high = area.height >= SPACIOUS_HEIGHT;
    let rows = if is_high { MORE_ROWS } else { FEW_ROWS };
    let [holds, warnings] = headlines_apart(state.warnings());
    let mut lines = fitted(&holds, area.width, rows);
    lines.extend(dose_lines(state, area.width));
    lines.extend(fitted(&warnings, area.width, rows));
    if is_high && !lines.is_empty() {
        lines.push(Line::default());
    }
    let height = lines.len() as u16;
    text::write(screen, lines, area);
    below(area, height)
}

/// That of the regimen on screen. Its reasons and provisos may take a second line.
pub fn dose_lines(state: &State, width: u16) -> Vec<Line<'static>> {
    let (Some(_), Some(subject)) = (&state.scenario.data, &state.subject) else {
        return Vec::new();
    };
    let regimen = &subject.regimen;
    let (label, style) = if regimen.is_sound() {
        ("Next dose  ", theme::ACCENT)
    } else {
        ("Not safe  ", theme::tone(Tone::Bad))
    };
    let dose = patient::next_dose(&state.scenario, regimen);
    let room = width.saturating_sub(label.len() as u16);
    let wrapped = wrap(&dose, room);
    let Some((first, rest)) = wrapped.split_first() else {
        return Vec::new();
    };
    let first = Span::styled(first.clone(), theme::STRONG);
    let mut lines = vec![Line::from(vec![Span::styled(label, style), first])];
    if !rest.is_empty() {
        let indent = " ".repeat(label.len());
        let rest = ellipsis(&rest.join(" "), usize::from(room));
        lines.push(Line::styled(indent + &rest, theme::STRONG));
    }
    lines
}

/// Warnings in no more than `rows`. Where they are cut, the last row names the key that shows all.
pub fn fitted(warnings: &[(Tone, String)], width: u16, rows: usize) -> Vec<Line<'static>> {
    let wrapped = |(tone, warning): &(Tone, String)| text::signed(*tone, warning, width);
    let whole: Vec<Line> = warnings.iter().flat_map(wrapped).collect();
    if whole.len() <= rows {
        return whole;
    }
    let shown = &warnings[..rows.min(warnings.len())];
    let more = match warnings.len() - shown.len() {
        0 => " in full".to_owned(),
        hidden => format!(" {hidden} more"),
    };
    let hint = [
        Span::styled("  W", theme::STRONG),
        Span::styled(more, theme::FAINT),
    ];
    let mut lines = Vec::new();
    for (place, (tone, warning)) in shown.iter().enumerate() {
        let after = if place + 1 == shown.len() {
            &hint[..]
        } else {
            &[]
        };
        let room = usize::from(width) - after.iter().map(Span::width).sum::<usize>();
        let cut = ellipsis(&format!("{} {warning}", tone.sign()), room);
        let mut line = Line::from(Span::styled(cut, theme::tone(*tone)));
        line.extend(after.iter().cloned());
        lines.push(line);
    }
    lines
}

/// The dialog with all of them in full, from the one at the place `first`.
pub fn render_list(screen: &mut Screen, state: &State, first: usize, area: Rect) {
    let width = MAX_LIST_WIDTH.min(area.width - Screen::DIALOG_FRAME_WIDTH);
    let mut lines = dose_lines(state, width);
    for (tone, warning) in state.warnings().iter().skip(first) {
        lines.push(Line::default());
        lines.extend(text::signed(*tone, warning, width));
    }
    let is_cut = first > 0 || lines.len() > usize::from(area.height - Screen::DIALOG_FRAME_HEIGHT);
    let keys = if is_cut {
        "↑↓ scroll · Esc closes"
    } else {
        "Esc closes"
    };
    let height = lines.len().min(usize::from(area.height)) as u16;
    let body = screen.dialog(area, "Warnings", keys, [width, height]);
    text::write(screen, lines, body);
}
