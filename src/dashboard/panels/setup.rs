//! Every setting of the scenario, to change and run again.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::scroll;
use crate::dashboard::commands::Command;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::dashboard::{State, theme};
use crate::number::counted;
use crate::report::figures::Tone;

/// The width of the section and the name together, and the most for a value when its meaning stands beside it.
const LEAD: usize = 37;
const VALUE: usize = 34;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let (settings, width) = (state.settings(), usize::from(area.width));
    let note = match settings
        .iter()
        .filter(|setting| setting.was.is_some())
        .count()
    {
        0 => "as in the run on screen".to_owned(),
        changes => format!("{} not yet run", counted(changes, "change")),
    };
    let body = screen.heading(area, "Setup", &note);
    let beside = width >= LEAD + VALUE + 45;
    let (height, room) = (
        usize::from(body.height) - usize::from(!beside),
        if beside { VALUE } else { width - LEAD },
    );
    let first = scroll(state.setup_row, settings.len(), height);
    for (index, setting) in settings.iter().enumerate().skip(first).take(height) {
        let (row, chosen) = (index - first, index == state.setup_row);
        let section = if row == 0 || settings[index - 1].section != setting.section {
            setting.section.as_str()
        } else {
            ""
        };
        let shown = |value: &str| {
            if value.is_empty() {
                "–".to_owned()
            } else {
                value.to_owned()
            }
        };
        let value = shown(&setting.value)
            + &setting
                .was
                .as_ref()
                .map(|was| format!("  (was {})", shown(was)))
                .unwrap_or_default();
        let line = Line::from(vec![
            Span::styled(format!("{:<12}", ellipsis(section, 11)), theme::ACCENT),
            Span::styled(
                format!("{:<23}", setting.name),
                if chosen { theme::CHOSEN } else { theme::PLAIN },
            ),
            Span::styled(
                format!("  {:<room$}", ellipsis(&value, room)),
                if setting.was.is_some() {
                    theme::tone(Tone::Caution)
                } else {
                    theme::PLAIN
                },
            ),
            Span::styled(format!("  {}", setting.meaning), theme::FAINT),
        ]);
        screen.line(body, row, line);
        screen.button(
            Rect {
                y: body.y + row as u16,
                height: 1,
                ..body
            },
            Command::Row(index as isize - state.setup_row as isize),
        );
        if chosen && !beside {
            screen.line(
                body,
                height,
                Span::styled(
                    format!("{}: {}", setting.name, setting.meaning),
                    theme::FAINT,
                ),
            );
        }
    }
}
