//! Users' text, kept as written and made harmless where it is shown.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A name from a user's file. It displays with control characters spelt out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Name(String);

impl Name {
    /// The name exactly as written.
    pub fn raw(&self) -> &str {
        &self.0
    }

    /// Whether `other` is this name, whatever its letter case and surrounding space.
    pub fn is(&self, other: &str) -> bool {
        self.0 == other || self.0.trim().to_lowercase() == other.trim().to_lowercase()
    }
}

impl From<&str> for Name {
    fn from(name: &str) -> Self {
        Self(name.to_owned())
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&printable(&self.0))
    }
}

/// `text` with all that could command a terminal or reorder a line spelt out as an escape.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if needs_escape(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// A name as it reads in a sentence.
pub fn in_words(name: &str) -> String {
    printable(&name.replace('_', " "))
}

/// With a capital for its first letter.
pub fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

fn needs_escape(c: char) -> bool {
    let breaks_line = matches!(c, '\u{2028}' | '\u{2029}');
    let sets_direction = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_invalid_in_xml = matches!(c, '\u{fffe}' | '\u{ffff}');
    c.is_control() || breaks_line || sets_direction || is_invalid_in_xml
}
