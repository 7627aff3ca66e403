//! The keys of the Front view.

use crossterm::event::KeyCode::{Down, Up};

use crate::dashboard::commands::{Binding, Command};

pub const KEYS: &[Binding] = &[Binding {
    label: "↑↓",
    hint: None,
    help: "move the cursor by a day",
    keys: &[
        (Up, Command::MoveCursor(1)),
        (Down, Command::MoveCursor(-1)),
    ],
}];
