//! The keys of the Table view.

use crossterm::event::KeyCode::Char;

use crate::dashboard::commands::{Binding, Command, ROWS};

pub const KEYS: &[Binding] = &[
    Binding {
        label: "↑↓",
        hint: Some("row"),
        help: "choose a regimen",
        keys: ROWS,
    },
    Binding {
        label: "o",
        hint: Some("sort"),
        help: "sort by the next column",
        keys: &[(Char('o'), Command::SortByNext)],
    },
    Binding {
        label: "O",
        hint: Some("reverse"),
        help: "reverse the order",
        keys: &[(Char('O'), Command::Reverse)],
    },
];
