//! The bottom two rows: the run's progress or the latest message, then the keys.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::progress;
use crate::dashboard::commands::{self, Binding};
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::dashboard::{State, theme};

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    match &state.message {
        Some((tone, text)) => {
            let text = ellipsis(&format!("{} {text}", tone.sign()), usize::from(area.width));
            screen.line(area, 0, Span::styled(text, theme::tone(*tone)));
        }
        None => progress::render(screen, state, area),
    }

    let hint = |binding: &Binding| {
        [
            Span::styled(binding.label, theme::STRONG),
            Span::styled(format!(" {}  ", binding.hint), theme::FAINT),
        ]
    };
    let hints: Vec<_> = commands::bindings(state.tab)
        .filter(|binding| binding.is_worth_a_hint(state))
        .map(hint)
        .collect();
    // Help and quit come last, and always show.
    let (rest, always) = hints.split_at(hints.len() - 2);
    let always = Line::from(always.concat());
    let mut line = Line::default();
    for hint in rest {
        if line.width() + hint[0].width() + hint[1].width() + always.width()
            > usize::from(area.width) + 2
        {
            break;
        }
        line.extend(hint.clone());
    }
    line.extend(always.spans);
    screen.line(area, 1, line);
}
