//! The list of scenarios to open.

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::scenario_list::Chooser;
use crate::dashboard::panels::layout::{below, scroll};
use crate::dashboard::panels::text;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::report::sentences::figures::Tone;

const MAX_WIDTH: u16 = 90;
/// Of what opens a scenario from the command line, with the space after it.
const NAME_WIDTH: u16 = 26;

pub fn render(screen: &mut Screen, chooser: &Chooser, area: Rect) {
    let width = MAX_WIDTH.min(area.width - Screen::DIALOG_FRAME_WIDTH);
    let mut error = text::signed(
        Tone::Bad,
        chooser.error.as_deref().unwrap_or_default(),
        width,
    );
    error.truncate(usize::from(area.height / 3));
    let count = chooser.choices.len();
    let size = [width, (count + error.len()) as u16];
    let body = screen.dialog(
        area,
        "Scenarios",
        "↑↓ choose · Enter opens · Esc cancels",
        size,
    );
    let list_height = body.height - error.len() as u16;
    let titles = Rect {
        x: body.x + NAME_WIDTH,
        width: body.width - NAME_WIDTH,
        ..body
    };
    for (row, place) in scroll(chooser.row, count, usize::from(list_height)).enumerate() {
        let choice = &chooser.choices[place];
        let [name_style, title_style] = if place == chooser.row {
            [theme::CHOSEN, theme::STRONG]
        } else {
            [theme::PLAIN, theme::FAINT]
        };
        let name = ellipsis(&choice.arguments(), usize::from(NAME_WIDTH - 1));
        let title = ellipsis(&choice.scenario.title, usize::from(titles.width));
        screen.line(body, row, Span::styled(name, name_style));
        screen.line(titles, row, Span::styled(title, title_style));
    }
    text::write(screen, error, below(body, list_height));
}
