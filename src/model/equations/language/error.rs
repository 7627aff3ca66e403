//! A mistake at a place in a model or a formula, and how that place is shown.

use ariadne::{CharSet, Config, Label, Report, ReportKind, Source};

use crate::files::{InputError, printable, suggestion};

/// So many characters of a long line are shown on each side of the place's start.
const SHOWN_AROUND: usize = 45;
/// A line up to this many characters is shown whole.
const SHOWN_WHOLE: usize = 110;
/// More names than this are no help as a list.
const MAX_LISTED: usize = 20;

pub type Result<T> = std::result::Result<T, SourceError>;

/// Bytes of the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of this one to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self {
            start: self.start,
            end: last.end,
        }
    }

    pub fn error(self, problem: impl Into<String>, fix: impl Into<String>) -> SourceError {
        SourceError {
            span: self,
            problem: problem.into(),
            fix: fix.into(),
        }
    }

    /// The line of its start, from 1.
    pub fn line_in(self, text: &str) -> usize {
        1 + line_breaks(text.get(..self.start).unwrap_or(text))
    }
}

pub fn line_breaks(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceError {
    span: Span,
    problem: String,
    fix: String,
}

impl SourceError {
    /// As an error of the model's file, whose text is `text`.
    pub fn in_text(&self, text: &str) -> InputError {
        let line = self.span.line_in(text);
        InputError::new(self.message())
            .on_line(Some(line))
            .with_excerpt(&Excerpt::new(text, self.span).draw(Some(line)))
    }

    /// As an error of a scenario's `field`, whose value is `text`. It has no line yet.
    pub fn in_formula(&self, text: &str, field: &str) -> InputError {
        InputError::at(field, self.message())
            .with_excerpt(&Excerpt::new(text, self.span).draw(None))
    }

    pub fn message(&self) -> String {
        format!("{}; {}", self.problem, self.fix)
    }
}

/// The right name that is nearest to a wrong one, or else a list if it is short, or else `advice`.
pub fn nearest(wrong: &str, right: &[&str], advice: &str) -> String {
    let suggested = suggestion(wrong, right);
    let is_one_name = suggested.ends_with('?');
    if is_one_name || (1..=MAX_LISTED).contains(&right.len()) {
        suggested
    } else {
        advice.to_owned()
    }
}

/// One line, fit for a terminal and cut at the place.
struct Excerpt {
    before: String,
    place: String,
    after: String,
}

impl Excerpt {
    fn new(text: &str, span: Span) -> Self {
        let (head, tail) = text.split_at_checked(span.start).unwrap_or((text, ""));
        let head = head.rsplit(['\n', '\r']).next().unwrap_or_default();
        let tail = tail.split(['\n', '\r']).next().unwrap_or_default();
        let mut head = head.trim_start();
        let mut tail = tail.trim_end();
        let mut opening = "";
        let mut ending = "";
        if head.chars().count() + tail.chars().count() > SHOWN_WHOLE {
            if let Some((cut, _)) = head.char_indices().nth_back(SHOWN_AROUND) {
                head = &head[cut..];
                opening = "...";
            }
            if let Some((cut, _)) = tail.char_indices().nth(SHOWN_AROUND) {
                tail = &tail[..cut];
                ending = "...";
            }
        }
        let length = span.end - span.start;
        let (place, after) = tail.split_at_checked(length).unwrap_or((tail, ""));
        let shown = |part: &str| printable(&part.replace('\t', " "));
        Self {
            before: format!("{opening}{}", shown(head)),
            place: shown(if place.is_empty() { " " } else { place }),
            after: format!("{}{ending}", shown(after)),
        }
    }

    /// The line, and carets under the place.
    fn draw(&self, line: Option<usize>) -> String {
        let number = line.map(|line| line.to_string()).unwrap_or_default();
        let blank = " ".repeat(number.len());
        let code = format!("{}{}{}", self.before, self.place, self.after);
        let carets = self.carets().unwrap_or_default();
        format!(" {number} | {}\n {blank} |{carets}", code.trim_end())
    }

    /// The underline from ariadne's report, which knows how wide each character is. The frame
    /// around it would only repeat the message.
    fn carets(&self) -> Option<String> {
        let start = self.before.chars().count();
        let place = start..start + self.place.chars().count();
        // The last mark tells this row from the others, and keeps a blank place from being trimmed.
        let source = Source::from(format!("{}{}$", self.before, self.place));
        let config = Config::default()
            .with_color(false)
            .with_char_set(CharSet::Ascii);
        let report = Report::build(ReportKind::Error, place.clone())
            .with_config(config)
            .with_label(Label::new(place).with_message(""))
            .finish();
        let mut drawn = Vec::new();
        report.write(source, &mut drawn).ok()?;
        let drawn = String::from_utf8_lossy(&drawn);
        let underline = drawn.lines().skip_while(|row| !row.contains('$')).nth(1)?;
        let (_, marks) = underline.split_once('|')?;
        Some(marks.trim_end().replace(|mark| mark != ' ', "^"))
    }
}
