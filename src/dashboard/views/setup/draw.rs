//! Every setting of the scenario, to change and run again.

use ratatui::layout::Rect;
use ratatui::text::Span;

use crate::dashboard::commands::Command;
use crate::dashboard::panels::layout::{row_of, scroll};
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::number::counted;
use crate::report::sentences::figures::Tone;

const SECTION_WIDTH: usize = 12;
const NAME_WIDTH: usize = 23;
/// Before the value, and before the meaning.
const GAP: &str = "  ";
const VALUE_START: usize = SECTION_WIDTH + NAME_WIDTH + GAP.len();
/// The meanings stand beside the values if both can have these widths.
const VALUE_WIDTH: usize = 34;
const MIN_MEANING_WIDTH: usize = 45;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let settings = state.settings();
    let changed = settings.iter().filter(|setting| setting.was.is_some());
    let body = screen.heading(area, "Setup", &note(changed.count()));
    let list = List::fitting(body);

    let shown = scroll(state.setup_row, settings.len(), list.height);
    for (row, index) in shown.enumerate() {
        let setting = &settings[index];
        let opens_section = row == 0 || settings[index - 1].section != setting.section;
        let section = if opens_section { &setting.section } else { "" };
        let is_chosen = index == state.setup_row;
        let spans = vec![
            section_span(section),
            name_span(&setting.name, is_chosen),
            value_span(&setting.value, setting.was.as_deref(), list.value_width),
            Span::styled(format!("{GAP}{}", setting.meaning), theme::FAINT),
        ];
        screen.line(body, row, spans);
        let steps = index as isize - state.setup_row as isize;
        screen.button(row_of(body, row), Command::Row(steps));
        if is_chosen && let Some(meaning_row) = list.meaning_row {
            let meaning = format!("{}: {}", setting.name, setting.meaning);
            screen.line(body, meaning_row, Span::styled(meaning, theme::FAINT));
        }
    }
}

/// The measures of the list of settings.
struct List {
    height: usize,
    value_width: usize,
    /// Where the chosen setting's meaning goes, if there is no room for it beside the value.
    meaning_row: Option<usize>,
}

impl List {
    fn fitting(area: Rect) -> Self {
        let width = usize::from(area.width);
        let height = usize::from(area.height);
        if width >= VALUE_START + VALUE_WIDTH + MIN_MEANING_WIDTH {
            Self {
                height,
                value_width: VALUE_WIDTH,
                meaning_row: None,
            }
        } else {
            Self {
                height: height - 1,
                value_width: width - VALUE_START,
                meaning_row: Some(height - 1),
            }
        }
    }
}

fn note(changes: usize) -> String {
    if changes == 0 {
        "as in the run on screen".to_owned()
    } else {
        format!("{} not yet run", counted(changes, "change"))
    }
}

fn section_span(section: &str) -> Span<'static> {
    let section = ellipsis(section, SECTION_WIDTH - 1);
    Span::styled(format!("{section:<SECTION_WIDTH$}"), theme::ACCENT)
}

fn name_span(name: &str, is_chosen: bool) -> Span<'static> {
    let style = if is_chosen {
        theme::CHOSEN
    } else {
        theme::PLAIN
    };
    Span::styled(format!("{name:<NAME_WIDTH$}"), style)
}

/// `was` is the value in the run on screen, if that differs.
fn value_span(value: &str, was: Option<&str>, width: usize) -> Span<'static> {
    let text = match was {
        Some(was) => format!("{}  (was {})", or_dash(value), or_dash(was)),
        None => or_dash(value).to_owned(),
    };
    let style = if was.is_some() {
        theme::tone(Tone::Caution)
    } else {
        theme::PLAIN
    };
    Span::styled(format!("{GAP}{:<width$}", ellipsis(&text, width)), style)
}

fn or_dash(value: &str) -> &str {
    if value.is_empty() { "–" } else { value }
}
