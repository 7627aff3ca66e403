//! The keys of the Edit view.

use crossterm::event::KeyCode::{self, Char, Enter};

use crate::dashboard::commands::{Binding, Change, Command, ROWS};
use crate::report::export::Form;

pub const KEYS: &[Binding] = &[
    Binding {
        label: "↑↓",
        hint: Some("dose"),
        help: "choose a dose",
        keys: ROWS,
    },
    Binding {
        label: "- +",
        hint: Some("amount"),
        help: "less, more; Enter to type",
        keys: CHANGE,
    },
    Binding {
        label: "< >",
        hint: Some("day"),
        help: "a day earlier, later",
        keys: &[
            (Char('<'), Command::Change(Change::Day(-1))),
            (Char('>'), Command::Change(Change::Day(1))),
        ],
    },
    Binding {
        label: "k",
        hint: Some("skip"),
        help: "skip it, or give it again",
        keys: &[(Char('k'), Command::Change(Change::Skip))],
    },
    UNDO,
    EXPORT,
];

/// Under a protocol.
pub const OF_CHOICES: &[Binding] = &[
    Binding {
        label: "↑↓",
        hint: Some("choice"),
        help: "go to a choice",
        keys: ROWS,
    },
    Binding {
        label: "- +",
        hint: Some("value"),
        help: "less, more; Enter to type",
        keys: CHANGE,
    },
    UNDO,
    EXPORT,
];

const CHANGE: &[(KeyCode, Command)] = &[
    (Char('-'), Command::Change(Change::Amount(-1))),
    (Char('+'), Command::Change(Change::Amount(1))),
    (Char('='), Command::Change(Change::Amount(1))),
    (Enter, Command::Change(Change::Type)),
];

const UNDO: Binding = Binding {
    label: "u",
    hint: Some("undo"),
    help: "undo; U drops all edits",
    keys: &[(Char('u'), Command::Undo), (Char('U'), Command::Revert)],
};

const EXPORT: Binding = Binding {
    label: "e",
    hint: Some("export"),
    help: "export the regimen",
    keys: &[(Char('e'), Command::Write(&Form::OF_REGIMEN))],
};
