//! The tokens of abbreviated code, spelt as the parser of expressions knows them.

use super::records::{Kind as RecordKind, Record, Stream, number};
use crate::model::equations::language::error::{Result, Span};
use crate::model::equations::language::token::{Kind, Token, leading};

/// Longer spellings come first.
const MARKS: [(&str, &str); 16] = [
    (".EQN.", "=="),
    (".NEN.", "!="),
    (".AND.", "&"),
    (".NOT.", "!"),
    (".OR.", "|"),
    (".EQ.", "=="),
    (".NE.", "!="),
    (".LT.", "<"),
    (".LE.", "<="),
    (".GT.", ">"),
    (".GE.", ">="),
    ("**", "^"),
    ("==", "=="),
    ("/=", "!="),
    ("<=", "<="),
    (">=", ">="),
];
/// A call whose first argument says which of the other indices is meant.
pub const CHOICE: &str = "CHOICE_OF_INDEX";
const MAX_REPLACEMENTS: usize = 500;
const MAX_REPLACEMENT: usize = 100;

/// What `$ABBREVIATED REPLACE` puts in the place of some tokens.
pub struct Replacement<'s> {
    from: Vec<Kind<'s>>,
    to: Vec<Kind<'s>>,
}

/// Those of a record, and then `End`. A verbatim line is one token of text.
pub fn split<'s>(
    stream: &'s Stream,
    record: Record,
    replacements: &[Replacement<'s>],
) -> Vec<Token<'s>> {
    let written = tokens_in(&stream.code, record.body);
    let mut tokens = Vec::new();
    let mut rest = &written[..];
    while let Some(&first) = rest.first() {
        let fits = |replacement: &&Replacement| {
            rest.iter()
                .map(|token| &token.kind)
                .take(replacement.from.len())
                .eq(&replacement.from)
        };
        let Some(replacement) = replacements.iter().find(fits) else {
            tokens.push(first);
            rest = &rest[1..];
            continue;
        };
        let span = first.span.to(rest[replacement.from.len() - 1].span);
        let replaced = replacement.to.iter().enumerate();
        tokens.extend(replaced.map(|(place, &kind)| Token {
            kind,
            span,
            starts_line: first.starts_line && place == 0,
        }));
        rest = &rest[replacement.from.len()..];
    }
    let end = tokens.last().map_or(record.name.end, |last| last.span.end);
    tokens.push(Token {
        kind: Kind::End,
        span: Span { start: end, end },
        starts_line: true,
    });
    tokens
}

fn tokens_in(code: &str, body: Span) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = &code[body.start..body.end];
    let mut is_continued = false;
    loop {
        let blank = leading(rest, char::is_whitespace);
        rest = &rest[blank.len()..];
        let Some((kind, length)) = first_token(rest) else {
            return tokens;
        };
        let start = body.end - rest.len();
        rest = &rest[length..];
        let starts_line = !is_continued && (tokens.is_empty() || blank.contains(['\n', '\r']));
        is_continued = kind == Kind::Mark("&") && length == 1;
        if !is_continued {
            tokens.push(Token {
                kind,
                span: Span {
                    start,
                    end: start + length,
                },
                starts_line,
            });
        }
    }
}

fn first_token(code: &str) -> Option<(Kind<'_>, usize)> {
    let first = code.chars().next()?;
    if first == '"' {
        let line = leading(code, |c| c != '\n' && c != '\r').trim_end();
        return Some((Kind::Text(&line[1..]), line.len()));
    }
    if let Some((written, meant)) = mark_at_start(code) {
        return Some((Kind::Mark(meant), written.len()));
    }
    if first.is_alphabetic() {
        let name = leading(code, |c| c.is_alphanumeric() || c == '_');
        return Some((Kind::Name(name), name.len()));
    }
    let written = &code[..length_of_number(code).max(first.len_utf8())];
    // These would pass for R's operators.
    let mark = if "|!^".contains(first) { "?" } else { written };
    Some((
        number(written).map_or(Kind::Mark(mark), Kind::Number),
        written.len(),
    ))
}

fn mark_at_start(code: &str) -> Option<(&'static str, &'static str)> {
    MARKS
        .into_iter()
        .find(|(written, _)| code.starts_with(written))
}

/// The point of `1.AND.` is the operator's.
fn length_of_number(code: &str) -> usize {
    let digits = |from: usize| from + leading(&code[from..], |c| c.is_ascii_digit()).len();
    let mut length = digits(0);
    if code[length..].starts_with('.') && mark_at_start(&code[length..]).is_none() {
        length = digits(length + 1);
    }
    if length > 0 && code[length..].starts_with(['E', 'D']) {
        let exponent = length + 1 + usize::from(code[length + 1..].starts_with(['+', '-']));
        if digits(exponent) > exponent {
            length = digits(exponent);
        }
    }
    length
}

pub fn replacements<'s>(stream: &'s Stream) -> Result<Vec<Replacement<'s>>> {
    let mut replacements = Vec::new();
    for record in stream.records(RecordKind::Abbreviated) {
        let tokens = tokens_in(&stream.code, record.body);
        for option in tokens
            .split(|token| token.kind == Kind::Name("REPLACE"))
            .skip(1)
        {
            let line = option
                .chunk_by(|_, next| !next.starts_line)
                .next()
                .unwrap_or_default();
            let more = Replacement::all_of(line).filter(|_| replacements.len() < MAX_REPLACEMENTS);
            let span = line.first().map_or(record.name, |first| first.span);
            replacements.extend(more.ok_or_else(|| {
                span.error(
                    "this REPLACE is not supported",
                    "write it like `REPLACE ETA(CL)=ETA(1)`, one to a line",
                )
            })?);
        }
    }
    Ok(replacements)
}

impl<'s> Replacement<'s> {
    fn all_of(line: &[Token<'s>]) -> Option<Vec<Self>> {
        let kinds: Vec<Kind> = line.iter().map(|token| token.kind).collect();
        let sign = kinds.iter().position(|&kind| kind == Kind::Mark("="))?;
        let (from, to) = (&kinds[..sign], with_ranges_listed(&kinds[sign + 1..])?);
        if !from.contains(&Kind::Mark(",")) {
            return Some(vec![Self::of(from.to_vec(), to)?]);
        }
        // `THETA(CL,V)=THETA(1,2)` stands for two.
        let [from, to] = [elements(from)?, elements(&to)?];
        if from.len() != to.len() {
            return None;
        }
        from.into_iter()
            .zip(to)
            .map(|(from, to)| Self::of(from, to))
            .collect()
    }

    fn of(from: Vec<Kind<'s>>, mut to: Vec<Kind<'s>>) -> Option<Self> {
        if to.contains(&Kind::Mark(",")) {
            // In `ETA(OCC_CL)=ETA(4,5,6)`, the column OCC says which of them it is.
            let [_, Kind::Mark("("), Kind::Name(label), Kind::Mark(")")] = from[..] else {
                return None;
            };
            let column = Kind::Name(label.split('_').next()?);
            to.get(2)?;
            to.splice(
                2..2,
                [Kind::Name(CHOICE), Kind::Mark("("), column, Kind::Mark(",")],
            );
            to.push(Kind::Mark(")"));
        }
        let is_plain = !from.is_empty() && (1..=MAX_REPLACEMENT).contains(&to.len());
        is_plain.then_some(Self { from, to })
    }
}

/// `THETA(1,2)` as `THETA(1)` and `THETA(2)`.
fn elements<'s>(list: &[Kind<'s>]) -> Option<Vec<Vec<Kind<'s>>>> {
    let [
        array,
        opening @ Kind::Mark("("),
        indices @ ..,
        closing @ Kind::Mark(")"),
    ] = list
    else {
        return None;
    };
    let element = |index: &[Kind<'s>]| [&[*array, *opening], index, &[*closing]].concat();
    Some(
        indices
            .split(|&kind| kind == Kind::Mark(","))
            .map(element)
            .collect(),
    )
}

/// With `1,2,3` in place of `1 TO 3` or `1:3`. None for a range that is too long.
fn with_ranges_listed<'s>(mut rest: &[Kind<'s>]) -> Option<Vec<Kind<'s>>> {
    let mut listed = Vec::new();
    while let Some((&kind, after)) = rest.split_first() {
        listed.push(kind);
        rest = after;
        if let (
            Kind::Number(first),
            [
                Kind::Name("TO") | Kind::Mark(":"),
                Kind::Number(last),
                after @ ..,
            ],
        ) = (kind, rest)
        {
            if !(0.0..MAX_REPLACEMENT as f64).contains(&(last - first))
                || listed.len() > MAX_REPLACEMENT
            {
                return None;
            }
            for step in 1..=(last - first) as u32 {
                listed.extend([Kind::Mark(","), Kind::Number(first + f64::from(step))]);
            }
            rest = after;
        }
    }
    Some(listed)
}
