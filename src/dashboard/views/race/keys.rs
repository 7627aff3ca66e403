//! The keys of the Race view.

use crossterm::event::KeyCode::{Char, Enter};

use crate::dashboard::commands::{Binding, Command, ROWS};

pub const KEYS: &[Binding] = &[
    Binding {
        label: "↑↓",
        hint: Some("algorithm"),
        help: "bring one to the top",
        keys: ROWS,
    },
    Binding {
        label: "Enter",
        hint: Some("tick"),
        help: "in or out of the next race",
        keys: &[(Enter, Command::ToggleEntrant)],
    },
    Binding {
        label: "g",
        hint: Some("race"),
        help: "start the race",
        keys: &[(Char('g'), Command::Race)],
    },
    Binding {
        label: "Space",
        hint: Some("pause"),
        help: "pause or go on",
        keys: &[(Char(' '), Command::Pause)],
    },
];
