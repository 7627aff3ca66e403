//! The keys of the Search view.

use crossterm::event::KeyCode::Char;

use crate::dashboard::commands::{Binding, Command, SCRUB};

pub const KEYS: &[Binding] = &[
    Binding {
        label: "[ ]",
        hint: Some("scrub"),
        help: "an iteration back, forward",
        keys: SCRUB,
    },
    Binding {
        label: "R",
        hint: Some("replay"),
        help: "replay from the start",
        keys: &[(Char('R'), Command::Replay)],
    },
];
