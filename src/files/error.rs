//! What can go wrong, in words that name the file, the place and the fix.

use std::fmt;
use std::path::{Path, PathBuf};

use super::name::printable;

/// A right name is suggested if its Jaro-Winkler similarity to the wrong one, from 0 to 1, is
/// above this. That measure favours a common beginning, which a slip of the hand mostly leaves.
const MIN_SIMILARITY: f64 = 0.8;
/// Only so many characters of a wrong name are compared, since a file may hold any amount.
const MAX_COMPARED: usize = 100;

/// Any failure of the library.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, a dose or a setting cannot be used.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A file could not be written. An earlier file of that name is untouched.
    #[error("cannot write {}: {cause}", printable(&path.to_string_lossy()))]
    #[non_exhaustive]
    Write {
        /// The file that was to be written.
        path: PathBuf,
        /// What the system answered.
        cause: std::io::Error,
    },
}

/// Input that cannot be used. Its message names the place and the fix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    file: Option<PathBuf>,
    line: Option<usize>,
    field: String,
    problem: String,
    /// Rows that show the place, already fit for a terminal.
    excerpt: Option<Box<str>>,
}

impl InputError {
    pub(crate) fn new(problem: impl Into<String>) -> Self {
        Self::at("", problem)
    }

    /// A problem with one field, named by its path: `drugs[0].dose.min`.
    pub(crate) fn at(field: impl Into<String>, problem: impl Into<String>) -> Self {
        Self {
            file: None,
            line: None,
            field: field.into(),
            problem: problem.into(),
            excerpt: None,
        }
    }

    /// Adds rows that show the place, to stand under the message.
    pub(crate) fn with_excerpt(mut self, excerpt: &str) -> Self {
        let rows: Vec<String> = excerpt.lines().map(printable).collect();
        self.excerpt = Some(rows.join("\n").into());
        self
    }

    /// The same error with a message of one row.
    pub(crate) fn without_excerpt(mut self) -> Self {
        self.excerpt = None;
        self
    }

    /// Names the file, unless the error already belongs to another.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        if self.file.is_none() {
            self.file = Some(path.to_owned());
        }
        self
    }

    /// Names the line, unless the error has one already or belongs to another file.
    pub(crate) fn on_line(mut self, line: Option<usize>) -> Self {
        if self.file.is_none() {
            self.line = self.line.or(line);
        }
        self
    }

    /// Moves the field under `parent`, for a document that is part of a larger one.
    pub(crate) fn under(mut self, parent: &str) -> Self {
        if self.file.is_none() {
            self.field = if self.field.is_empty() {
                parent.to_owned()
            } else {
                format!("{parent}.{}", self.field)
            };
        }
        self
    }

    pub(crate) fn field(&self) -> &str {
        &self.field
    }

    pub(crate) fn problem(&self) -> &str {
        &self.problem
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut place = Vec::new();
        if let Some(file) = &self.file {
            place.push(file.to_string_lossy().into_owned());
        }
        if let Some(line) = self.line {
            place.push(format!("line {line}"));
        }
        if !self.field.is_empty() {
            place.push(self.field.clone());
        }
        if !place.is_empty() {
            write!(f, "{}: ", printable(&place.join(", ")))?;
        }
        f.write_str(&printable(&self.problem))?;
        match &self.excerpt {
            Some(excerpt) => write!(f, "\n{excerpt}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for InputError {}

/// The right name that a wrong one is most like, if it is like any.
pub fn nearest<'a>(wrong: &str, right: &[&'a str]) -> Option<&'a str> {
    let wrong: String = wrong.to_lowercase().chars().take(MAX_COMPARED).collect();
    let similarity = |name: &str| strsim::jaro_winkler(&wrong, &name.to_lowercase());
    let names = right.iter().copied();
    let nearest = names.max_by(|a, b| similarity(a).total_cmp(&similarity(b)))?;
    (similarity(nearest) > MIN_SIMILARITY).then_some(nearest)
}

/// The way out of a wrong name: the nearest right one, and all of them if none is near.
pub fn suggestion(wrong: &str, right: &[impl AsRef<str>]) -> String {
    let right: Vec<&str> = right.iter().map(AsRef::as_ref).collect();
    match nearest(wrong, &right) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("use one of: {}", right.join(", ")),
    }
}
