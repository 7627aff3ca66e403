//! The top two rows: the scenario and the notice, then the tabs.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::dashboard::commands::Command;
use crate::dashboard::state::Tab;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::dashboard::{State, theme};
use crate::store::NOTICE;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let width = usize::from(area.width);
    let name = ellipsis(
        &state.scenario.name.to_string(),
        width.saturating_sub(NOTICE.len() + 11),
    );
    screen.line(
        area,
        0,
        vec![Span::styled("tamossa  ", theme::ACCENT), Span::raw(name)],
    );
    screen.line(
        area,
        0,
        Line::from(Span::styled(NOTICE, theme::FAINT)).right_aligned(),
    );

    let label = |tab: Tab, style: usize| match style {
        0 => format!(" {} {} ", tab.digit(), tab.title()),
        1 => format!(" {} ", tab.title()),
        _ if tab == state.tab => format!(" {} ", tab.title()),
        _ => format!(" {} ", tab.digit()),
    };
    let style = (0..2).find(|&style| {
        Tab::ALL
            .iter()
            .map(|&tab| label(tab, style).len())
            .sum::<usize>()
            <= width
    });
    let mut x = area.x;
    for tab in Tab::ALL {
        let label = label(tab, style.unwrap_or(2));
        screen.text(
            x,
            area.y + 1,
            &label,
            if tab == state.tab {
                theme::CHOSEN
            } else {
                theme::FAINT
            },
        );
        screen.button(
            Rect::new(x, area.y + 1, label.len() as u16, 1),
            Command::Show(tab),
        );
        x += label.len() as u16;
    }
}
