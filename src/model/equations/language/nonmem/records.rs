//! A control stream as its records, such as `$PK`, and the words of a record.

use crate::model::equations::language::error::{Result, SourceError, Span, line_breaks};
use crate::model::equations::language::token::{check_length, leading};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Problem,
    Input,
    Data,
    Subroutines,
    Model,
    Abbreviated,
    Pk,
    Des,
    Error,
    Pred,
    Theta,
    Omega,
    Sigma,
    Estimation,
    Prior,
    /// It changes no prediction.
    PassedOver,
    /// It could, and is refused with this advice.
    Refused(&'static str),
}

/// A record's name is any beginning of one of these, of three letters or more. The first counts.
const NAMES: &[(&[&str], Kind)] = &[
    (&["PROBLEM"], Kind::Problem),
    (&["INPUT"], Kind::Input),
    (&["DATA", "INFILE"], Kind::Data),
    (&["SUBROUTINES", "SUBS"], Kind::Subroutines),
    (&["MODEL"], Kind::Model),
    (&["ABBREVIATED"], Kind::Abbreviated),
    (&["PK"], Kind::Pk),
    (&["DES"], Kind::Des),
    (&["ERRORS"], Kind::Error),
    (&["PRED"], Kind::Pred),
    (&["THETAS", "THTA"], Kind::Theta),
    (&["OMEGAS"], Kind::Omega),
    (&["SIGMAS"], Kind::Sigma),
    (&["ESTIMATION", "ESTIMATE", "ESTM"], Kind::Estimation),
    (&["PRIOR"], Kind::Prior),
    (
        &[
            "COVARIANCE",
            "COVR",
            "TABLES",
            "SCATTERPLOTS",
            "SCATTERGRAMS",
            "SIMULATION",
            "SIMULATE",
            "SIML",
            "SIZES",
            "TOL",
            "WARNINGS",
            "NONPARAMETRIC",
            "DESIGN",
            "ANNEAL",
            "CHAIN",
            "ETAS",
            "PHIS",
            "FORMAT",
            "DEFAULTS",
            "RCOVI",
            "THETAPV",
            "OMEGAPD",
            "SIGMAPD",
            "OLKJDF",
            "SLKJDF",
            "OVARF",
            "SVARF",
            "TTDF",
        ],
        Kind::PassedOver,
    ),
    (
        &["MIXTURE"],
        Kind::Refused("keep one subpopulation, or make MIXNUM a column of the data"),
    ),
    (
        &["MSFI"],
        Kind::Refused("state the estimates under $THETA, $OMEGA and $SIGMA"),
    ),
    (
        &["AES", "AESINITIAL"],
        Kind::Refused("solve the equilibrium in $DES"),
    ),
    (
        &["THETAI", "THETAR", "THI", "THR"],
        Kind::Refused("transform the thetas in the model's code"),
    ),
    (
        &["INFN", "BIND", "LEVEL", "CONTR", "OMIT", "SUPER", "INDEX"],
        Kind::Refused("remove it if the predictions do not depend on it"),
    ),
];

#[derive(Clone, Copy, Debug)]
pub struct Record {
    pub kind: Kind,
    /// Of its name, with the `$`.
    pub name: Span,
    pub body: Span,
}

/// The first problem of a control stream.
pub struct Stream<'t> {
    /// As it was written.
    pub text: &'t str,
    /// The same in capitals and with spaces for its comments, so that a span serves both.
    pub code: String,
    records: Vec<Record>,
    pub notes: Vec<String>,
}

/// A name, a number, a text in quotes, or one of `(`, `)`, `,` and `=`.
#[derive(Clone, Copy, Debug)]
pub struct Word<'s> {
    pub text: &'s str,
    pub span: Span,
}

impl<'t> Stream<'t> {
    pub fn split(text: &'t str) -> Result<Self> {
        check_length(text)?;
        let mut stream = Self {
            text,
            code: code_of(text),
            records: Vec::new(),
            notes: Vec::new(),
        };
        for name in names_in(&stream.code) {
            let kind = kind_of(&stream.code[name.start + 1..name.end]);
            if let Some(last) = stream.records.last_mut() {
                last.body.end = name.start;
            }
            if kind == Some(Kind::Problem)
                && !stream
                    .records
                    .iter()
                    .all(|record| record.kind == Kind::PassedOver)
            {
                stream.note(name, "another $PROBLEM begins; only the first is read");
                break;
            }
            let written = &text[name.start..name.end];
            match kind {
                None => {
                    return Err(name.error(
                        format!("`{written}` is no record that is known"),
                        "check its spelling",
                    ));
                }
                Some(Kind::Refused(fix)) => {
                    return Err(name.error(format!("`{written}` is not supported"), fix));
                }
                Some(kind) => stream.records.push(Record {
                    kind,
                    name,
                    body: Span {
                        start: name.end,
                        end: text.len(),
                    },
                }),
            }
        }
        let first = stream.records.first().map_or(0, |record| record.name.start);
        if let Some(start) = stream.code[..first].find(|c: char| !c.is_whitespace()) {
            stream.note(
                Span { start, end: start },
                "the text before the first record is passed over",
            );
        }
        Ok(stream)
    }

    pub fn note(&mut self, place: Span, remark: &str) {
        self.notes
            .push(format!("line {}: {remark}", place.line_in(self.text)));
    }

    pub fn records(&self, kind: Kind) -> impl Iterator<Item = Record> + '_ {
        self.records
            .iter()
            .copied()
            .filter(move |record| record.kind == kind)
    }

    /// An error for a record that is needed and missing.
    pub fn lacks(&self, name: &str, fix: &str) -> SourceError {
        let place = self
            .records
            .first()
            .map(|record| record.name)
            .unwrap_or_default();
        place.error(format!("there is no {name}"), fix)
    }

    pub fn written(&self, span: Span) -> &'t str {
        &self.text[span.start..span.end]
    }

    pub fn words(&self, record: Record) -> Vec<Word<'_>> {
        let is_blank = |c: char| c.is_whitespace() || c == '&';
        let mut words = Vec::new();
        let mut rest = self.code[record.body.start..record.body.end].trim_start_matches(is_blank);
        while let Some(first) = rest.chars().next() {
            let length = match first {
                '(' | ')' | ',' | '=' => 1,
                '"' | '\'' => {
                    let line = leading(&rest[1..], |c| c != '\n' && c != '\r');
                    line.find(first).map_or(1, |inner| inner + 2)
                }
                _ => leading(rest, |c| !c.is_whitespace() && !"(),=".contains(c)).len(),
            };
            let start = record.body.end - rest.len();
            words.push(Word {
                text: &rest[..length],
                span: Span {
                    start,
                    end: start + length,
                },
            });
            rest = rest[length..].trim_start_matches(is_blank);
        }
        words
    }

    /// Those of all records of a kind, without the commas.
    pub fn options(&self, kind: Kind) -> Vec<Word<'_>> {
        let words = self.records(kind).flat_map(|record| self.words(record));
        words.filter(|word| word.text != ",").collect()
    }

    /// The comment at the end of the line that `span` ends on.
    pub fn comment_after(&self, span: Span) -> Option<String> {
        let line = leading(&self.text[span.end..], |c| c != '\n' && c != '\r');
        let words: Vec<&str> = line
            .split_once(';')?
            .1
            .trim_start_matches(';')
            .split_whitespace()
            .collect();
        (!words.is_empty()).then(|| words.join(" "))
    }

    /// The line of each of some places that are in rising order.
    pub fn lines_of(&self, places: impl Iterator<Item = Span>) -> impl Iterator<Item = usize> {
        places.scan((0, 1), |(counted_to, line), place| {
            *line += line_breaks(&self.text[*counted_to..place.start]);
            *counted_to = place.start;
            Some(*line)
        })
    }
}

impl Word<'_> {
    /// Whether it is `option`, or a short form of that with at least `least` letters.
    pub fn is_short_for(self, option: &str, least: usize) -> bool {
        self.text.len() >= least && option.starts_with(self.text)
    }

    pub fn whole_number(self) -> Option<usize> {
        self.text.parse().ok()
    }

    pub fn unsupported(self, record: &str) -> SourceError {
        let fix = "remove it if the predictions do not depend on it";
        self.span
            .error(format!("`{}` is not supported in {record}", self.text), fix)
    }
}

pub fn unquoted(text: &str) -> &str {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).unwrap_or(text)
}

/// The value of a number as Fortran writes it, such as `1.5D-3`.
pub fn number(text: &str) -> Option<f64> {
    let is_numeric = text
        .trim_start_matches(['+', '-'])
        .starts_with(|c: char| c.is_ascii_digit() || c == '.');
    text.replace(['D', 'd'], "E")
        .parse()
        .ok()
        .filter(|value: &f64| is_numeric && value.is_finite())
}

/// Whether `text` has the records of a control stream, right or not.
pub fn is_control_stream(text: &str) -> bool {
    let code = code_of(text);
    let mut kinds = names_in(&code)
        .into_iter()
        .filter_map(|name| kind_of(&code[name.start + 1..name.end]));
    kinds.any(|kind| {
        matches!(
            kind,
            Kind::Input | Kind::Data | Kind::Subroutines | Kind::Pred
        )
    })
}

fn code_of(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut is_comment = false;
    for c in text.chars() {
        is_comment = (is_comment || c == ';') && c != '\n' && c != '\r';
        // An old editor ends a file with Ctrl-Z, and a word processor leaves invisible marks.
        if is_comment || matches!(c, '\u{1a}' | '\u{feff}' | '\u{200b}') {
            code.extend(std::iter::repeat_n(' ', c.len_utf8()));
        } else {
            code.push(c.to_ascii_uppercase());
        }
    }
    code
}

/// Each `$` that begins a line, with the letters after it.
fn names_in(code: &str) -> Vec<Span> {
    let mut names = Vec::new();
    let mut end_of_line = 0;
    for line in code.split_inclusive(['\n', '\r']) {
        end_of_line += line.len();
        if let Some(rest) = line.trim_start().strip_prefix('$') {
            let start = end_of_line - rest.len() - 1;
            let length = leading(rest, |c| c.is_ascii_alphabetic()).len();
            names.push(Span {
                start,
                end: start + 1 + length,
            });
        }
    }
    names
}

fn kind_of(name: &str) -> Option<Kind> {
    let fits = |whole: &&str| whole.starts_with(name) && name.len() >= whole.len().min(3);
    NAMES
        .iter()
        .find(|(names, _)| names.iter().any(fits))
        .map(|&(_, kind)| kind)
}
