//! The keys, and what the marks on the front mean.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::dashboard::widgets::{Screen, ellipsis, wrap};
use crate::dashboard::{State, commands, theme};
use crate::store::NOTICE;

const COLUMN: u16 = 38;
const GLOSSARY: &str = "On the front, lower and further left is better. DA, the diversity archive, is the front; \
                        CA is the convergence archive. HV, the hypervolume, grows as the front improves.";

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let bindings: Vec<_> = commands::bindings(state.tab).collect();
    let (down, width) = (bindings.len().div_ceil(2), (2 * COLUMN).min(area.width - 4));
    let notes = wrap(&format!("{GLOSSARY} {NOTICE}"), width);
    let title = format!("Keys in the {} view", state.tab.title());
    let body = screen.dialog(
        area,
        &title,
        "Esc closes",
        [width, (down + 1 + notes.len()) as u16],
    );
    for (index, binding) in bindings.iter().enumerate() {
        let column = Rect {
            x: body.x + (index / down) as u16 * (width / 2),
            width: width / 2,
            ..body
        };
        let line = vec![
            Span::styled(format!("{:<10}", binding.label), theme::STRONG),
            Span::raw(ellipsis(binding.help, usize::from(width / 2) - 11)),
        ];
        screen.line(column, index % down, line);
    }
    for (row, note) in notes.into_iter().enumerate() {
        screen.line(body, down + 1 + row, Line::styled(note, theme::FAINT));
    }
}
