//! The prompts that open over a view.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::entry::Entry;
use super::field::Field;
use super::restriction_form::Restricting;
use super::save_prompt::Saving;
use super::{chooser, help};
use crate::dashboard::panels::{next_dose, text, verdict};
use crate::dashboard::state::{Departure, Dialog, Leaving, State};
use crate::dashboard::theme;
use crate::dashboard::views::patient::visit_form::Visiting;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::files::printable;
use crate::number::counted;
use crate::report::export::Form;
use crate::report::sentences::figures::{self, Tone};
use crate::report::sentences::patient;
use crate::report::sentences::summary::restriction_line;

const MAX_WIDTH: u16 = 64;
/// Of a field in a form, with the space after it.
const LABEL_WIDTH: usize = 26;

struct Prompt<'a> {
    title: &'a str,
    keys: &'static str,
    lines: Vec<Line<'static>>,
}

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let width = MAX_WIDTH.min(area.width - Screen::DIALOG_FRAME_WIDTH);
    let prompt = match &state.dialog {
        None => return,
        Some(Dialog::Help) => return help::render(screen, state, area),
        Some(Dialog::Warnings(first)) => {
            return next_dose::render_list(screen, state, *first, area);
        }
        Some(Dialog::Choose(choosing)) => return chooser::render(screen, choosing, area),
        Some(Dialog::Leave(leaving)) => leave_prompt(leaving, width),
        Some(Dialog::Save(saving)) => save_prompt(state, saving, width),
        Some(Dialog::Restrict(form)) => restrict_prompt(state, form, width),
        Some(Dialog::Visit(form)) => visit_prompt(form, width),
        Some(Dialog::Entry(entry)) => entry_prompt(entry, width),
    };
    // A row stays blank above the lines, and one below.
    let height = prompt.lines.len() as u16 + 2;
    let body = screen.dialog(area, prompt.title, prompt.keys, [width, height]);
    for (row, line) in prompt.lines.into_iter().enumerate() {
        screen.line(body, row + 1, line);
    }
}

fn leave_prompt(leaving: &Leaving, width: u16) -> Prompt<'static> {
    let (title, keys) = match leaving.departure {
        Departure::Quit => ("Quit without saving?", "y quits · Esc stays"),
        Departure::Open(_) => ("Open it without saving?", "y opens · Esc stays"),
    };
    let losses = leaving.losses.iter();
    let lines = losses.flat_map(|loss| text::signed(Tone::Caution, loss, width));
    Prompt {
        title,
        keys,
        lines: lines.collect(),
    }
}

fn entry_prompt(entry: &Entry, width: u16) -> Prompt<'_> {
    let mut lines = vec![active_field("", &entry.field, width)];
    lines.extend(text::faint(&entry.allowed, width));
    if let Some(error) = &entry.error {
        lines.extend(remark(Tone::Bad, error, width));
    }
    Prompt {
        title: &entry.title,
        keys: "Enter accepts · Esc cancels",
        lines,
    }
}

fn save_prompt<'a>(state: &State, saving: &'a Saving, width: u16) -> Prompt<'a> {
    let mut lines = vec![active_field("File  ", &saving.name, width)];
    if saving.forms.len() > 1 {
        lines.push(Line::default());
        for &form in &saving.forms {
            lines.push(form_line(form, saving));
        }
    }
    lines.extend(regimen_warnings(state, saving, width));
    if saving.confirming {
        lines.extend(remark(
            Tone::Caution,
            "That file exists. Overwrite it?",
            width,
        ));
    }
    if let Some(error) = &saving.error {
        lines.extend(remark(Tone::Bad, error, width));
    }
    Prompt {
        title: &saving.title,
        keys: save_keys(saving),
        lines,
    }
}

fn save_keys(saving: &Saving) -> &'static str {
    if saving.confirming {
        "y overwrites · n goes back"
    } else if saving.forms.len() == 1 {
        "Enter writes · Esc cancels"
    } else {
        "↑↓ form · Enter writes · Esc cancels"
    }
}

fn form_line(form: Form, saving: &Saving) -> Line<'static> {
    let extension = form.extension().to_uppercase();
    let text = format!("{extension:<5} {}", form.holds(&saving.source.scenario));
    if form == saving.form() {
        Line::styled(format!("▸ {text}"), theme::ACCENT)
    } else {
        Line::styled(format!("  {text}"), theme::FAINT)
    }
}

/// What speaks against the regimen, if it is a regimen that is being saved.
fn regimen_warnings(state: &State, saving: &Saving, width: u16) -> Vec<Line<'static>> {
    let Some(regimen) = &saving.source.regimen else {
        return Vec::new();
    };
    if saving.forms.first() != Some(&Form::Json) {
        return Vec::new();
    }
    let mut lines = Vec::new();
    let sentences = figures::verdict(&saving.source.scenario, regimen);
    if let Some((tone, warning)) = sentences.iter().find(|(tone, _)| *tone != Tone::Good) {
        lines.extend(remark(*tone, warning, width));
    }
    let warnings = patient::warnings(&saving.source.scenario);
    if let Some((tone, first)) = warnings.first() {
        let text = format!("{}: {first}", counted(warnings.len(), "warning"));
        lines.extend(remark(
            *tone,
            &ellipsis(&text, usize::from(width) - 2),
            width,
        ));
    }
    if verdict::is_excluded(state, regimen) {
        lines.extend(remark(
            Tone::Caution,
            "It is outside your restriction.",
            width,
        ));
    }
    lines
}

/// Labelled fields, of which the one at `active` is being typed in.
fn form_lines<'a>(
    fields: impl Iterator<Item = (&'a String, &'a Field)>,
    active: usize,
    width: u16,
) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for (row, (label, field)) in fields.enumerate() {
        let label = format!("{:<LABEL_WIDTH$}", ellipsis(label, LABEL_WIDTH - 1));
        if row == active {
            lines.push(active_field(&label, field, width));
        } else {
            lines.push(idle_field(&label, field, width));
        }
    }
    lines
}

fn visit_prompt(form: &Visiting, width: u16) -> Prompt<'static> {
    let fields = form.fields.iter().map(|entry| (&entry.label, &entry.field));
    let mut lines = form_lines(fields, form.row, width);
    lines.push(Line::default());
    lines.extend(text::faint(
        "Leave empty what there is none of. <0.1 is below a limit.",
        width,
    ));
    if let Some(error) = &form.error {
        lines.extend(remark(Tone::Bad, error, width));
    }
    Prompt {
        title: "Add to the data",
        keys: "↑↓ field · Enter adds · Esc cancels",
        lines,
    }
}

fn restrict_prompt(state: &State, form: &Restricting, width: u16) -> Prompt<'static> {
    let fields = form
        .entries
        .iter()
        .map(|entry| (&entry.label, &entry.field));
    let mut lines = form_lines(fields, form.row, width);
    lines.push(Line::default());
    lines.push(Line::styled(form.hint(&state.scenario), theme::FAINT));
    lines.extend(restriction_preview(state, form, width));
    Prompt {
        title: "Restrict the front",
        keys: "↑↓ field · Enter applies · Esc cancels",
        lines,
    }
}

/// How much of the front the form would leave, or what is wrong with the form.
fn restriction_preview(state: &State, form: &Restricting, width: u16) -> Vec<Line<'static>> {
    let restriction = match form.restriction(&state.scenario) {
        Ok(restriction) => restriction,
        Err(problem) => return text::signed(Tone::Bad, &problem, width),
    };
    let allowed = state.count_allowed(&restriction);
    let total = state.playback.front().len();
    let remain = format!("{allowed} of {total} regimens remain");
    let sentence = match restriction_line(&state.scenario, &restriction) {
        Some(limits) => format!("{remain} with {limits}"),
        None => remain,
    };
    let tone = if allowed > 0 {
        Tone::Good
    } else {
        Tone::Caution
    };
    text::signed(tone, &sentence, width)
}

/// A blank line and then `sentence`.
fn remark(tone: Tone, sentence: &str, width: u16) -> Vec<Line<'static>> {
    let mut lines = vec![Line::default()];
    lines.extend(text::signed(tone, sentence, width));
    lines
}

/// The field being typed in, with its cursor.
fn active_field(label: &str, field: &Field, width: u16) -> Line<'static> {
    let text = FieldText::new(label, field, width);
    let typed_style = if field.suggested {
        theme::STRONG.underlined()
    } else {
        theme::STRONG
    };
    Line::from(vec![
        Span::styled(label.to_owned(), theme::PLAIN),
        Span::styled(text.before, typed_style),
        Span::styled(text.at, theme::CHOSEN),
        Span::styled(text.after, theme::STRONG),
    ])
}

fn idle_field(label: &str, field: &Field, width: u16) -> Line<'static> {
    let text = FieldText::new(label, field, width);
    Line::from(vec![
        Span::styled(label.to_owned(), theme::FAINT),
        Span::styled(text.before, theme::STRONG),
        Span::styled(text.at, theme::STRONG),
        Span::styled(text.after, theme::STRONG),
    ])
}

/// A field's text before, at and after its cursor, scrolled so that the cursor shows.
struct FieldText {
    before: String,
    at: String,
    after: String,
}

impl FieldText {
    fn new(label: &str, field: &Field, width: u16) -> Self {
        // The last column is the cursor's.
        let room = usize::from(width).saturating_sub(label.width() + 1);
        let rest = printable(&field.after_cursor());
        let mut rest = rest.chars();
        let at = rest.next().unwrap_or(' ');
        Self {
            before: tail(&printable(&field.before_cursor()), room),
            at: at.to_string(),
            after: rest.collect(),
        }
    }
}

/// As much of the end of `text` as fits in `width`.
fn tail(text: &str, width: usize) -> String {
    // Cut by count first, since measuring a long pasted text again for each letter would be slow.
    let excess = text.chars().count().saturating_sub(width + 1);
    let mut tail: String = text.chars().skip(excess).collect();
    while tail.width() > width {
        tail.remove(0);
    }
    tail
}
