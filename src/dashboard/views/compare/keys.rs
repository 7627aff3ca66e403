//! The keys of the Compare view.

use crossterm::event::KeyCode::Char;

use crate::dashboard::commands::{Binding, Command, ROWS};

pub const KEYS: &[Binding] = &[
    Binding {
        label: "↑↓",
        hint: Some("scroll"),
        help: "scroll the table",
        keys: ROWS,
    },
    Binding {
        label: "p",
        hint: Some("pin"),
        help: "pin or unpin; P clears all",
        keys: &[(Char('p'), Command::Pin)],
    },
];
