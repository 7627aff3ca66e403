//! What can go wrong, in words that name the file, the place and the fix.

use std::fmt;
use std::path::{Path, PathBuf};

use super::printable;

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
        }
    }

    /// Names the file, unless the error already belongs to another.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.file.get_or_insert_with(|| path.to_owned());
        self
    }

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
        let file = self
            .file
            .as_ref()
            .map(|path| path.to_string_lossy().into_owned());
        let line = self.line.map(|line| format!("line {line}"));
        let field = (!self.field.is_empty()).then(|| self.field.clone());
        let place: Vec<String> = [file, line, field].into_iter().flatten().collect();
        if !place.is_empty() {
            write!(f, "{}: ", printable(&place.join(", ")))?;
        }
        f.write_str(&printable(&self.problem))
    }
}

impl std::error::Error for InputError {}

/// The way out of a wrong name: the nearest right one, and all of them if none is near.
pub fn suggestion(wrong: &str, right: &[impl AsRef<str>]) -> String {
    let wrong: String = wrong.to_lowercase().chars().take(100).collect();
    let right: Vec<&str> = right.iter().map(AsRef::as_ref).collect();
    let likeness = |name: &str| strsim::jaro_winkler(&wrong, &name.to_lowercase());
    match right
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
    {
        Some(nearest) if likeness(nearest) > 0.8 => format!("did you mean `{nearest}`?"),
        _ => format!("use one of: {}", right.join(", ")),
    }
}
