//! The keys in two columns, and under them what the marks on the front mean.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::dashboard::commands::{Binding, Command};
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::views::keys;
use crate::dashboard::widgets::{Screen, ellipsis, wrap};
use crate::model::Sense;
use crate::store::NOTICE;

const MAX_COLUMN_WIDTH: u16 = 38;
/// The longest label, `PgUp PgDn`, and a space.
const LABEL_WIDTH: usize = 10;
const GLOSSARY: &str = "DA, the diversity archive, is the front; CA is the convergence archive. \
                        HV, the hypervolume, grows as the front improves.";

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let mut bindings = keys::bindings(state.tab, &state.scenario);
    if state.scenario.data.is_none() {
        bindings.retain(|binding| binding.keys[0].1 != Command::Warnings);
    }
    let key_rows = bindings.len().div_ceil(2);
    let width = (2 * MAX_COLUMN_WIDTH).min(area.width - Screen::DIALOG_FRAME_WIDTH);
    let notes = wrap(
        &format!("{} {GLOSSARY} {NOTICE}", better_corner(state)),
        width,
    );
    let notes_top = key_rows + 1;
    let height = (notes_top + notes.len()) as u16;
    let title = format!("Keys in the {} view", state.tab.title());
    let body = screen.dialog(area, &title, "Esc closes", [width, height]);

    let left = Rect {
        width: width / 2,
        ..body
    };
    let right = Rect {
        x: left.right(),
        ..left
    };
    let (first_half, second_half) = bindings.split_at(key_rows);
    render_column(screen, first_half, left);
    render_column(screen, second_half, right);
    for (row, note) in notes.into_iter().enumerate() {
        screen.line(body, notes_top + row, Line::styled(note, theme::FAINT));
    }
}

fn better_corner(state: &State) -> String {
    let rises = |id| state.scenario.figure(id).sense == Sense::Maximize;
    let height = if rises(state.plane.y) {
        "higher"
    } else {
        "lower"
    };
    let side = if rises(state.plane.x) {
        "right"
    } else {
        "left"
    };
    format!("On the front, {height} and further {side} is better.")
}

fn render_column(screen: &mut Screen, bindings: &[&Binding], area: Rect) {
    // A space is left before the next column.
    let help_width = usize::from(area.width) - LABEL_WIDTH - 1;
    for (row, binding) in bindings.iter().enumerate() {
        let label = Span::styled(format!("{:<LABEL_WIDTH$}", binding.label), theme::STRONG);
        let help = Span::raw(ellipsis(binding.help, help_width));
        screen.line(area, row, vec![label, help]);
    }
}
