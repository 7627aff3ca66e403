//! What a reader looks for in a sheet.

use super::heading::plain_heading;

pub struct Layout<'a> {
    /// The plain headings of the columns that it reads.
    pub columns: &'a [&'a str],
    /// The headings to suggest for a file that has none.
    pub hint: &'a str,
    pub max_rows: usize,
    /// For a reader that knows other spellings of a heading, and converts units itself.
    pub respell: Option<Respell<'a>>,
}

/// Gives a heading as `name (unit)`. None sets its column aside.
pub type Respell<'a> = &'a dyn Fn(&str) -> Option<String>;

impl<'a> Layout<'a> {
    /// For finding a header alone.
    pub fn of(columns: &'a [&'a str]) -> Self {
        Self {
            columns,
            hint: "",
            max_rows: 0,
            respell: None,
        }
    }

    /// Empty for a column that is set aside.
    pub(super) fn heading(&self, written: &str) -> String {
        match self.respell {
            Some(respell) => respell(written).unwrap_or_default(),
            None => written.to_owned(),
        }
    }

    pub(super) fn knows(&self, written: &str) -> bool {
        self.columns
            .contains(&plain_heading(&self.heading(written)).as_str())
    }
}
