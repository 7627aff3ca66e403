//! The top two rows: the scenario and the notice, then the tabs.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::dashboard::commands::Command;
use crate::dashboard::state::State;
use crate::dashboard::tab::Tab;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::store::NOTICE;

const PROGRAM: &str = "tamossa  ";
/// The least space between the scenario's name and the notice.
const GAP: usize = 2;

/// How much the tabs say.
#[derive(Clone, Copy)]
enum Labels {
    DigitsAndTitles,
    Titles,
    /// The tab on screen still has its title.
    Digits,
}

impl Labels {
    /// The fullest that fit in `width`.
    fn fitting(width: u16, tabs: &[Tab], shown: Tab) -> Self {
        for labels in [Self::DigitsAndTitles, Self::Titles] {
            let needed: usize = tabs.iter().map(|&tab| labels.text(tab, shown).len()).sum();
            if needed <= usize::from(width) {
                return labels;
            }
        }
        Self::Digits
    }

    fn text(self, tab: Tab, shown: Tab) -> String {
        match self {
            Self::DigitsAndTitles => format!(" {} {tab} ", tab.key()),
            Self::Digits if tab != shown => format!(" {} ", tab.key()),
            Self::Titles | Self::Digits => format!(" {tab} "),
        }
    }
}

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    render_scenario(screen, state, area);
    render_tabs(screen, &state.tabs(), state.tab, area);
}

fn render_scenario(screen: &mut Screen, state: &State, area: Rect) {
    let name_width = usize::from(area.width).saturating_sub(PROGRAM.len() + GAP + NOTICE.len());
    let name = ellipsis(&state.scenario.name.to_string(), name_width);
    let title = vec![Span::styled(PROGRAM, theme::ACCENT), Span::raw(name)];
    screen.line(area, 0, title);
    // The style is the span's, since a line's own would cover the whole row.
    let notice = Line::from(Span::styled(NOTICE, theme::FAINT));
    screen.line(area, 0, notice.right_aligned());
}

fn render_tabs(screen: &mut Screen, tabs: &[Tab], shown: Tab, area: Rect) {
    let labels = Labels::fitting(area.width, tabs, shown);
    let mut x = area.x;
    let y = area.y + 1;
    for &tab in tabs {
        let label = labels.text(tab, shown);
        let width = label.len() as u16;
        let style = if tab == shown {
            theme::CHOSEN
        } else {
            theme::FAINT
        };
        screen.text(x, y, &label, style);
        screen.button(Rect::new(x, y, width, 1), Command::Show(tab));
        x += width;
    }
}
