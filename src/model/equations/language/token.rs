//! R's tokens. Any R splits into them, so that what stands outside the blocks can be passed over.

use super::error::{Result, Span};
use super::limits::MAX_BYTES;

/// The marks of several characters, and those that have another spelling. Longer ones come first.
const SPELLINGS: [(&str, &str); 14] = [
    ("<<-", "<<-"),
    ("<-", "<-"),
    ("->", "->"),
    ("<=", "<="),
    (">=", ">="),
    ("==", "=="),
    ("!=", "!="),
    ("|>", "|>"),
    ("::", "::"),
    ("&&", "&"),
    ("||", "|"),
    ("**", "^"),
    ("≤", "<="),
    ("≥", ">="),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind<'t> {
    Number(f64),
    /// Without its backticks, if it has any.
    Name(&'t str),
    /// What stands between the quotes, with its escapes.
    Text(&'t str),
    /// An operator, a bracket, or anything else.
    Mark(&'t str),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    pub kind: Kind<'t>,
    pub span: Span,
    pub starts_line: bool,
}

/// The last token is always `End`.
pub fn split(text: &str) -> Result<Vec<Token<'_>>> {
    check_length(text)?;
    split_from(text, 0)
}

/// Those of the model that the string at `span` holds. There, a line that begins with an operator
/// continues the one above.
pub fn split_string<'t>(text: &'t str, inner: &'t str, span: Span) -> Result<Vec<Token<'t>>> {
    let opening = if text[span.start..].starts_with(['r', 'R']) {
        "r\"("
    } else {
        "\""
    };
    let start = span.start + opening.len();
    let mut tokens = split_from(&text[..start + inner.len()], start)?;
    for token in &mut tokens {
        token.starts_line &= !matches!(token.kind, Kind::Mark("+" | "-" | "*" | "/" | "^"));
    }
    Ok(tokens)
}

fn split_from(text: &str, mut end: usize) -> Result<Vec<Token<'_>>> {
    let mut tokens: Vec<Token> = Vec::new();
    loop {
        let start = end + blank_length(&text[end..]);
        if start == text.len() {
            tokens.push(Token {
                kind: Kind::End,
                span: Span { start: end, end },
                starts_line: true,
            });
            return Ok(tokens);
        }
        let Some((kind, length)) = first_token(&text[start..]) else {
            let end = start + 1;
            return Err(Span { start, end }.error("this quote is never closed", "close it"));
        };
        let starts_line = text[end..start].contains(['\n', '\r']);
        end = start + length;
        tokens.push(Token {
            kind,
            span: Span { start, end },
            starts_line,
        });
    }
}

pub fn check_length(text: &str) -> Result<()> {
    if text.len() > MAX_BYTES {
        let problem = format!("the text is longer than {} MB", MAX_BYTES >> 20);
        return Err(Span::default().error(problem, "keep only the model in it"));
    }
    Ok(())
}

/// The length of the spaces and comments at the start.
fn blank_length(text: &str) -> usize {
    let mut rest = text;
    loop {
        // A byte order mark and a zero-width space are as invisible as any space.
        rest = rest.trim_start_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
        });
        if !rest.starts_with('#') {
            return text.len() - rest.len();
        }
        rest = rest.trim_start_matches(|c| c != '\n' && c != '\r');
    }
}

/// The token at the start and its length, or nothing if a quote is left open.
fn first_token(text: &str) -> Option<(Kind<'_>, usize)> {
    let first = text.chars().next()?;
    if matches!(first, '"' | '\'' | '`') {
        let inner = quoted(&text[1..], first)?;
        let kind = if first == '`' {
            Kind::Name(inner)
        } else {
            Kind::Text(inner)
        };
        return Some((kind, inner.len() + 2));
    }
    if let Some(raw) = raw_text(text) {
        return Some(raw);
    }
    let is_digit = |c: char| c.is_ascii_digit();
    if is_digit(first) || (first == '.' && text[1..].starts_with(is_digit)) {
        return Some(number(text));
    }
    if first.is_alphabetic() || first == '.' {
        let name = leading(text, is_in_name);
        return Some((Kind::Name(name), name.len()));
    }
    if first == '%' {
        let inner = leading(&text[1..], |c| c != '%' && !c.is_whitespace());
        if text[1 + inner.len()..].starts_with('%') {
            let length = inner.len() + 2;
            return Some((Kind::Mark(&text[..length]), length));
        }
    }
    let known = SPELLINGS
        .iter()
        .find(|(written, _)| text.starts_with(written));
    Some(match known {
        Some((written, meant)) => (Kind::Mark(meant), written.len()),
        None => (Kind::Mark(&text[..first.len_utf8()]), first.len_utf8()),
    })
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '.' || c == '_'
}

pub fn leading(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.len() - text.trim_start_matches(belongs).len()]
}

/// What stands before the closing `quote`.
fn quoted(text: &str, quote: char) -> Option<&str> {
    let mut is_escaped = false;
    for (index, c) in text.char_indices() {
        if c == quote && !is_escaped {
            return Some(&text[..index]);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}

/// A raw string, `r"(...)"`. One that is left open takes the rest of the text.
fn raw_text(text: &str) -> Option<(Kind<'_>, usize)> {
    let body = text.strip_prefix(['r', 'R'])?.strip_prefix("\"(")?;
    let (inner, rest) = body.split_once(")\"").unwrap_or((body, ""));
    Some((Kind::Text(inner), text.len() - rest.len()))
}

/// A number, or a mark if it runs on into letters, as `2x` does.
fn number(text: &str) -> (Kind<'_>, usize) {
    let mut length = leading(text, is_in_name).len();
    if text[..length].ends_with(['e', 'E']) && text[length..].starts_with(['+', '-']) {
        length += 1 + leading(&text[length + 1..], is_in_name).len();
    }
    let written = &text[..length];
    let digits = written.strip_suffix('L').unwrap_or(written);
    let kind = digits.parse().map_or(Kind::Mark(written), Kind::Number);
    (kind, length)
}
