//! The prompts that open over a view.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{figures, help};
use crate::dashboard::state::{Dialog, Field, Restricting, Saving};
use crate::dashboard::widgets::{Screen, ellipsis, wrap};
use crate::dashboard::{State, theme};
use crate::files::printable;
use crate::report::export::Form;
use crate::report::figures::{Tone, verdict};
use crate::report::summary::restriction_line;

const WIDTH: u16 = 64;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let width = WIDTH.min(area.width - 4);
    let (title, keys, lines) = match &state.dialog {
        None => return,
        Some(Dialog::Help) => return help::render(screen, state, area),
        Some(Dialog::Save(saving)) => (
            saving.title.as_str(),
            save_keys(saving),
            save_lines(state, saving, width),
        ),
        Some(Dialog::Restrict(form)) => (
            "Restrict the front",
            "↑↓ field · Enter applies · Esc cancels",
            restrict_lines(state, form, width),
        ),
        Some(Dialog::Entry(entry)) => {
            let mut lines = vec![field("", &entry.field, true, width)];
            lines.extend(
                wrap(&entry.allowed, width)
                    .into_iter()
                    .map(|line| Line::styled(line, theme::FAINT)),
            );
            lines.extend(remark(Tone::Bad, entry.error.as_deref(), width));
            (entry.title.as_str(), "Enter accepts · Esc cancels", lines)
        }
    };
    let body = screen.dialog(area, title, keys, [width, lines.len() as u16 + 2]);
    lines
        .into_iter()
        .enumerate()
        .for_each(|(row, line)| screen.line(body, row + 1, line));
}

fn save_keys(saving: &Saving) -> &'static str {
    match (saving.confirming, saving.forms.len()) {
        (true, _) => "y overwrites · n goes back",
        (_, 1) => "Enter writes · Esc cancels",
        _ => "↑↓ form · Enter writes · Esc cancels",
    }
}

fn save_lines(state: &State, saving: &Saving, width: u16) -> Vec<Line<'static>> {
    let mut lines = vec![field("File  ", &saving.name, true, width)];
    if saving.forms.len() > 1 {
        lines.push(Line::default());
        lines.extend(saving.forms.iter().map(|&form| {
            let (sign, style) = if form == saving.form() {
                ('▸', theme::ACCENT)
            } else {
                (' ', theme::FAINT)
            };
            Line::styled(
                format!(
                    "{sign} {:<5} {}",
                    form.extension().to_uppercase(),
                    form.holds()
                ),
                style,
            )
        }));
    }
    if let Some(regimen) = saving
        .source
        .regimen
        .as_ref()
        .filter(|_| saving.forms[0] == Form::Json)
    {
        let warning = verdict(&saving.source.scenario, regimen)
            .into_iter()
            .find(|line| line.0 != Tone::Good);
        lines.extend(
            warning
                .into_iter()
                .flat_map(|(tone, text)| remark(tone, Some(&text), width)),
        );
        let excluded = regimen.outcome.feasible && !state.restriction.allows(&regimen.outcome);
        lines.extend(remark(
            Tone::Caution,
            excluded.then_some("It is outside your restriction."),
            width,
        ));
    }
    lines.extend(remark(
        Tone::Caution,
        saving
            .confirming
            .then_some("That file exists. Overwrite it?"),
        width,
    ));
    lines.extend(remark(Tone::Bad, saving.error.as_deref(), width));
    lines
}

fn restrict_lines(state: &State, form: &Restricting, width: u16) -> Vec<Line<'static>> {
    let fields = form.entries.iter().enumerate();
    let mut lines: Vec<_> = fields
        .map(|(row, entry)| {
            field(
                &format!("{:<26}", ellipsis(&entry.label, 25)),
                &entry.field,
                row == form.row,
                width,
            )
        })
        .collect();
    lines.extend([
        Line::default(),
        Line::styled(form.hint(&state.scenario), theme::FAINT),
    ]);
    let (tone, text) = form.restriction(&state.scenario).map_or_else(
        |problem| (Tone::Bad, problem),
        |restriction| {
            let (left, all) = (
                state.count_allowed(&restriction),
                state.playback.front().len(),
            );
            let what = restriction_line(&state.scenario, &restriction)
                .map(|line| format!(" with {line}"))
                .unwrap_or_default();
            (
                if left > 0 { Tone::Good } else { Tone::Caution },
                format!("{left} of {all} regimens remain{what}"),
            )
        },
    );
    lines.extend(remark(tone, Some(&text), width).skip(1));
    lines
}

/// A blank line and then `text`, if there is any.
fn remark(
    tone: Tone,
    text: Option<&str>,
    width: u16,
) -> impl Iterator<Item = Line<'static>> + use<> {
    text.map(|text| {
        std::iter::once(Line::default()).chain(figures::signed((tone, text.to_owned()), width))
    })
    .into_iter()
    .flatten()
}

/// A line being typed, scrolled so that its cursor shows.
fn field(label: &str, field: &Field, active: bool, width: u16) -> Line<'static> {
    let mut before = printable(&field.before_cursor());
    let after = printable(&field.after_cursor());
    let room = usize::from(width).saturating_sub(label.width() + 1);
    before.drain(
        ..before
            .char_indices()
            .rev()
            .nth(room)
            .map_or(0, |(index, _)| index),
    );
    while before.width() > room {
        before.remove(0);
    }
    let mut after = after.chars();
    Line::from(vec![
        Span::styled(
            label.to_owned(),
            if active { theme::PLAIN } else { theme::FAINT },
        ),
        Span::styled(
            before,
            if field.suggested && active {
                theme::STRONG.underlined()
            } else {
                theme::STRONG
            },
        ),
        Span::styled(
            after.next().unwrap_or(' ').to_string(),
            if active { theme::CHOSEN } else { theme::STRONG },
        ),
        Span::styled(after.collect::<String>(), theme::STRONG),
    ])
}
