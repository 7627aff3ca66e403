//! Keys with their commands and their words, which feed the keyboard, the footer and the help.

use crossterm::event::KeyCode::{self, Char, Down, End, Home, Left, PageDown, PageUp, Right, Up};

use super::command::Command;

/// Keys that share a line of the help.
pub struct Binding {
    /// How the keys are written.
    pub label: &'static str,
    /// A word for the footer, or `None` to be in the help only.
    pub hint: Option<&'static str>,
    pub help: &'static str,
    /// The first is the main one, which stands for the whole binding.
    pub keys: &'static [(KeyCode, Command)],
}

/// More steps than any front or list is long.
pub const TO_THE_END: isize = 99_999;

pub const WALK: &[(KeyCode, Command)] = &[(Left, Command::Walk(-1)), (Right, Command::Walk(1))];

pub const ROWS: &[(KeyCode, Command)] = &[
    (Up, Command::Row(-1)),
    (Down, Command::Row(1)),
    (PageUp, Command::Row(-10)),
    (PageDown, Command::Row(10)),
    (Home, Command::Row(-TO_THE_END)),
    (End, Command::Row(TO_THE_END)),
];

pub const SCRUB: &[(KeyCode, Command)] = &[
    (Char('['), Command::Scrub(-1)),
    (Char(']'), Command::Scrub(1)),
    (Char('{'), Command::Scrub(-10)),
    (Char('}'), Command::Scrub(10)),
];
