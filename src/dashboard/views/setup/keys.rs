//! The keys of the Setup view.

use crossterm::event::KeyCode::{Char, Enter};

use crate::dashboard::commands::{Binding, Command, ROWS};
use crate::report::export::Form;

pub const KEYS: &[Binding] = &[
    Binding {
        label: "↑↓",
        hint: Some("setting"),
        help: "choose a setting",
        keys: ROWS,
    },
    Binding {
        label: "Enter",
        hint: Some("change"),
        help: "change it; empty resets it",
        keys: &[(Enter, Command::ChangeSetting)],
    },
    Binding {
        label: "g",
        hint: Some("run again"),
        help: "run with these settings",
        keys: &[(Char('g'), Command::RunAgain)],
    },
    Binding {
        label: "w",
        hint: Some("save scenario"),
        help: "save the scenario",
        keys: &[(Char('w'), Command::Write(&[Form::Scenario]))],
    },
];
