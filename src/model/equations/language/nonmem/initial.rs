//! `$THETA`, `$OMEGA` and `$SIGMA`: the initial estimates, and which etas share a variance.

use std::iter::Peekable;
use std::ops::Range;
use std::vec::IntoIter;

use super::records::{Kind, Record, Stream, Word, number};
use crate::model::equations::language::error::{Result, SourceError, Span};
use crate::model::equations::language::limits::MAX_NAMES;
use crate::model::equations::language::omega::{Spread, mend_rounding};

/// Of a matrix, with the rows of any prior.
const MAX_ROWS: usize = 200;

#[derive(Clone)]
pub struct Theta {
    pub value: f64,
    pub is_fixed: bool,
    /// As in `$THETA CL=3`.
    pub name: Option<String>,
    pub label: Option<String>,
    pub span: Span,
}

#[derive(Default)]
pub struct Matrix {
    pub rows: Vec<Vec<f64>>,
    /// For each row, as in `$OMEGA ECL=0.1`.
    pub names: Vec<Option<String>>,
    /// Each block, followed by those that are the `SAME`.
    pub series: Vec<Vec<Range<usize>>>,
    /// The share by which variances were raised, to make their rounded covariances possible.
    pub raised_by: f64,
}

/// What stands in one pair of parentheses, or a number by itself with the options after it.
#[derive(Clone, Default)]
struct Entry<'s> {
    /// None for one that is left out between commas.
    numbers: Vec<Option<f64>>,
    options: Vec<Word<'s>>,
    name: Option<String>,
    span: Span,
}

impl Entry<'_> {
    fn has(&self, option: &str) -> bool {
        self.options.iter().any(|word| word.is_short_for(option, 2))
    }
}

/// A record's entries, and the options that come before them or have parentheses of their own.
#[derive(Default)]
struct Entries<'s> {
    all: Vec<Entry<'s>>,
    options: Vec<(Word<'s>, Vec<Word<'s>>)>,
    /// A `(` that the record's end closes.
    unclosed: Option<Span>,
}

type Words<'s> = Peekable<IntoIter<Word<'s>>>;

impl<'s> Entries<'s> {
    fn of(stream: &'s Stream, record: Record) -> Result<Self> {
        let mut read = Self::default();
        let mut words = apart_from_options(stream.words(record))
            .into_iter()
            .peekable();
        let mut name = None;
        while let Some(word) = words.next() {
            let takes_list = ["BLOCK", "DIAGONAL", "SAME", "VALUES", "NAMES"]
                .iter()
                .any(|option| word.is_short_for(option, 3));
            if words.next_if(|next| next.text == "=").is_some() {
                name = Some(word);
            } else if let Some(option) = name.filter(|name: &Word| name.text.starts_with("NUM")) {
                // NUMBERPOINTS only steers the search for a first estimate.
                read.options.push((option, vec![word]));
                name = None;
            } else if takes_list {
                read.options.push((word, list(&mut words)));
            } else if word.text == "(" || value_of(word).is_some() {
                let mut entry = read.entry(word, &mut words)?;
                entry.name = name.take().map(|name| name.text.to_owned());
                let times = repeats(&mut words)?;
                read.all.extend(std::iter::repeat_n(entry, times));
                if read.all.len() > MAX_ROWS * MAX_ROWS {
                    return Err(too_many(word.span));
                }
            } else if word.text != "," {
                match read.all.last_mut() {
                    Some(entry) => entry.options.push(word),
                    None => read.options.push((word, Vec::new())),
                }
            }
        }
        let names = read
            .option("NAMES")
            .map(<[Word]>::to_vec)
            .unwrap_or_default();
        for (entry, name) in read.all.iter_mut().zip(names) {
            entry.name = Some(name.text.to_owned());
        }
        read.check_options(stream.written(record.name))?;
        Ok(read)
    }

    fn entry(&mut self, first: Word<'s>, words: &mut Words<'s>) -> Result<Entry<'s>> {
        let mut entry = Entry {
            span: first.span,
            ..Entry::default()
        };
        if first.text != "(" {
            entry.numbers.push(value_of(first));
            return Ok(entry);
        }
        let mut previous = first;
        for word in words.by_ref() {
            entry.span = entry.span.to(word.span);
            match (word.text, value_of(word)) {
                (")", _) => return Ok(entry),
                ("(", _) => return Err(first.span.error("this `(` is never closed", "add a `)`")),
                (",", _) if previous.text == "," => entry.numbers.push(None),
                (",", _) => {}
                (_, None) => entry.options.push(word),
                (_, value) => entry.numbers.push(value),
            }
            previous = word;
        }
        self.unclosed = Some(first.span);
        Ok(entry)
    }

    fn option(&self, name: &str) -> Option<&[Word<'s>]> {
        let found = self
            .options
            .iter()
            .find(|(word, _)| word.is_short_for(name, 2));
        found.map(|(_, list)| &list[..])
    }

    fn has(&self, option: &str) -> bool {
        self.option(option).is_some() || self.all.iter().any(|entry| entry.has(option))
    }

    fn check_options(&self, record: &str) -> Result<()> {
        const KNOWN: [&str; 19] = [
            "FIXED",
            "UNINT",
            "BLOCK",
            "DIAGONAL",
            "SAME",
            "VALUES",
            "NAMES",
            "SD",
            "STANDARD",
            "VARIANCE",
            "CORRELATION",
            "COVARIANCE",
            "CHOLESKY",
            "ABORT",
            "NOABORTFIRST",
            "NOABORT",
            "NUMBERPOINTS",
            "NUMPOINTS",
            "NUMPTS",
        ];
        let of_entries = self.all.iter().flat_map(|entry| &entry.options);
        let mut all = self.options.iter().map(|(word, _)| word).chain(of_entries);
        match all.find(|word| !KNOWN.iter().any(|option| word.is_short_for(option, 2))) {
            Some(word) => Err(word.span.error(
                format!("`{}` is no number, and no option of {record}", word.text),
                "a comment starts with `;`",
            )),
            None => Ok(()),
        }
    }
}

/// `0FIX` is two words.
fn apart_from_options(words: Vec<Word>) -> Vec<Word> {
    let mut apart = Vec::new();
    for word in words {
        match word
            .text
            .find("FIX")
            .filter(|&length| number(&word.text[..length]).is_some())
        {
            Some(length) => apart.extend(
                [&word.text[..length], &word.text[length..]].map(|text| Word { text, ..word }),
            ),
            None => apart.push(word),
        }
    }
    apart
}

fn value_of(word: Word) -> Option<f64> {
    match word.text {
        "INF" | "+INF" | "INFINITY" => Some(f64::INFINITY),
        "-INF" | "-INFINITY" => Some(f64::NEG_INFINITY),
        text => number(text),
    }
}

/// What stands in any parentheses that come next.
fn list<'s>(words: &mut Words<'s>) -> Vec<Word<'s>> {
    if words.next_if(|word| word.text == "(").is_none() {
        return Vec::new();
    }
    words
        .take_while(|word| word.text != ")")
        .filter(|word| word.text != ",")
        .collect()
}

/// The n of an `xn` that comes next, or else 1.
fn repeats(words: &mut Words) -> Result<usize> {
    let is_count = |word: &Word| {
        word.text
            .strip_prefix('X')
            .is_some_and(|digits| digits.chars().all(|c| c.is_ascii_digit()))
    };
    match words.next_if(is_count) {
        None => Ok(1),
        Some(word) if word.text == "X" => count(words.next().unwrap_or(word)),
        Some(word) => count(Word {
            text: &word.text[1..],
            ..word
        }),
    }
}

fn count(word: Word) -> Result<usize> {
    let count = word
        .whole_number()
        .filter(|count| (1..=MAX_ROWS).contains(count));
    count.ok_or_else(|| {
        word.span.error(
            "this is no count",
            format!("give a whole number from 1 to {MAX_ROWS}"),
        )
    })
}

fn too_many(span: Span) -> SourceError {
    span.error("the model has too many parameters", "use a smaller one")
}

/// All thetas, and the places of the `(` that are never closed.
pub fn thetas(stream: &Stream) -> Result<(Vec<Theta>, Vec<Span>)> {
    let mut thetas = Vec::new();
    let mut unclosed = Vec::new();
    for record in stream.records(Kind::Theta) {
        let read = Entries::of(stream, record)?;
        unclosed.extend(read.unclosed);
        for entry in &read.all {
            let (bounds, value) = match entry.numbers[..] {
                [Some(value)] => (f64::MIN..=f64::MAX, value),
                [Some(low), Some(value)] => (low..=f64::MAX, value),
                [Some(low), Some(value), Some(high)] => (low..=high, value),
                _ => {
                    return Err(entry.span.error(
                        "this theta has no initial estimate",
                        "write `value`, `(low, value)` or `(low, value, high)`",
                    ));
                }
            };
            if !bounds.contains(&value) || !value.is_finite() {
                return Err(entry.span.error(
                    "this theta is outside its bounds",
                    "write `(low, value, high)`",
                ));
            }
            let is_fixed = entry.has("FIXED") || read.option("FIXED").is_some();
            thetas.push(Theta {
                value,
                is_fixed,
                name: entry.name.clone(),
                label: stream.comment_after(entry.span),
                span: entry.span,
            });
        }
        if thetas.len() > MAX_NAMES {
            return Err(too_many(record.name));
        }
    }
    Ok((thetas, unclosed))
}

impl Matrix {
    /// Of `$OMEGA` or of `$SIGMA`.
    pub fn read(stream: &Stream, kind: Kind) -> Result<Self> {
        let mut matrix = Self::default();
        for record in stream.records(kind) {
            let read = Entries::of(stream, record)?;
            if let Some(times) = read.option("SAME") {
                matrix.repeat(
                    times.first().map_or(Ok(1), |&word| count(word))?,
                    record.name,
                )?;
            } else if let Some(size) = read.option("BLOCK") {
                let size = size.first().ok_or_else(|| {
                    record
                        .name
                        .error("this BLOCK has no size", "write it like `BLOCK(2)`")
                })?;
                matrix.add_block(&read, count(*size)?, size.span)?;
            } else {
                matrix.add_diagonal(&read)?;
            }
        }
        Ok(matrix)
    }

    fn add_diagonal(&mut self, read: &Entries) -> Result<()> {
        for entry in &read.all {
            let is_deviation = |option| entry.has(option) || read.option(option).is_some();
            let has_deviations = is_deviation("SD") || is_deviation("STANDARD");
            for value in &entry.numbers {
                let spread = Spread {
                    values: vec![value.unwrap_or(f64::NAN)],
                    has_deviations,
                    ..Spread::default()
                };
                self.add(&spread, 1, entry.span)?;
                self.names[self.rows.len() - 1].clone_from(&entry.name);
            }
        }
        Ok(())
    }

    fn add_block(&mut self, read: &Entries, size: usize, span: Span) -> Result<()> {
        let numbers = read.all.iter().flat_map(|entry| &entry.numbers);
        let mut values: Vec<f64> = numbers.map(|value| value.unwrap_or(f64::NAN)).collect();
        if let Some(&[diagonal, other]) = read.option("VALUES") {
            let of_row = |row| std::iter::repeat_n(other, row).chain([diagonal]);
            values = (0..size)
                .flat_map(of_row)
                .map(|word| number(word.text).unwrap_or(f64::NAN))
                .collect();
        }
        let spread = Spread {
            values,
            has_deviations: read.has("SD") || read.has("STANDARD"),
            has_correlations: read.has("CORRELATION"),
            is_cholesky: read.has("CHOLESKY"),
        };
        let first = self.rows.len();
        self.add(&spread, size, span)?;
        let listed = read
            .option("NAMES")
            .unwrap_or_default()
            .iter()
            .map(|name| name.text.to_owned());
        let names = listed.chain(read.all.iter().filter_map(|entry| entry.name.clone()));
        for (slot, name) in self.names[first..].iter_mut().zip(names) {
            *slot = Some(name);
        }
        Ok(())
    }

    fn add(&mut self, spread: &Spread, size: usize, span: Span) -> Result<()> {
        let block = spread.covariances(size, span)?;
        let mut rows: Vec<Vec<f64>> = block
            .row_iter()
            .map(|row| row.iter().copied().collect())
            .collect();
        self.raised_by = self.raised_by.max(mend_rounding(&mut rows, span)?);
        let places = self.append(&rows, span)?;
        self.series.push(vec![places]);
        Ok(())
    }

    fn repeat(&mut self, times: usize, span: Span) -> Result<()> {
        let Some(mut series) = self.series.pop() else {
            return Err(span.error(
                "there is no block before this one for it to be the SAME as",
                "state its values",
            ));
        };
        let block: Vec<Vec<f64>> = self.rows[series[0].clone()]
            .iter()
            .map(|row| row[series[0].clone()].to_vec())
            .collect();
        for _ in 0..times {
            series.push(self.append(&block, span)?);
        }
        self.series.push(series);
        Ok(())
    }

    fn append(&mut self, block: &[Vec<f64>], span: Span) -> Result<Range<usize>> {
        let places = self.rows.len()..self.rows.len() + block.len();
        if places.end > MAX_ROWS {
            return Err(too_many(span));
        }
        for row in &mut self.rows {
            row.resize(places.end, 0.0);
        }
        for row in block {
            self.rows.push([&vec![0.0; places.start][..], row].concat());
        }
        self.names.resize(places.end, None);
        Ok(places)
    }

    /// Drops the rows from this one on.
    pub fn truncate(&mut self, size: usize) {
        self.rows.truncate(size);
        for row in &mut self.rows {
            row.truncate(size);
        }
        self.series
            .retain(|series| series.iter().all(|block| block.end <= size));
    }
}
