//! The keys of the Course view.

use crossterm::event::KeyCode::{Char, Down, PageDown, PageUp, Up};

use crate::dashboard::commands::{Binding, Command};

pub const KEYS: &[Binding] = &[
    Binding {
        label: "↑↓",
        hint: Some("day"),
        help: "cursor; PgUp PgDn ten days",
        keys: &[
            (Up, Command::MoveCursor(1)),
            (Down, Command::MoveCursor(-1)),
            (PageUp, Command::MoveCursor(10)),
            (PageDown, Command::MoveCursor(-10)),
        ],
    },
    Binding {
        label: "< >",
        hint: Some("patient"),
        help: "another simulated patient",
        keys: &[
            (Char('<'), Command::Follow(-1)),
            (Char('>'), Command::Follow(1)),
        ],
    },
    Binding {
        label: "d",
        hint: Some("follow up"),
        help: "follow up for months",
        keys: &[(Char('d'), Command::FollowUp)],
    },
];
