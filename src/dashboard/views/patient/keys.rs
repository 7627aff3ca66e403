//! The keys of the Patient view.

use crossterm::event::KeyCode::{Char, Enter};

use crate::dashboard::commands::{Binding, Command, ROWS, WALK};
use crate::report::export::Form;

pub const KEYS: &[Binding] = &[
    Binding {
        label: "←→",
        hint: Some("plan"),
        help: "walk along the front",
        keys: WALK,
    },
    Binding {
        label: "Enter",
        hint: Some("add"),
        help: "type a count or a dose",
        keys: &[(Enter, Command::AddVisit)],
    },
    Binding {
        label: "↑↓",
        hint: Some("row"),
        help: "choose a row of the data",
        keys: ROWS,
    },
    Binding {
        label: "k",
        hint: Some("leave out"),
        help: "leave it out; u undoes",
        keys: &[
            (Char('k'), Command::LeaveOut),
            (Char('u'), Command::UndoData),
        ],
    },
    Binding {
        label: "[ ]",
        hint: Some("patient"),
        help: "previous, next patient",
        keys: &[
            (Char('['), Command::Patient(-1)),
            (Char(']'), Command::Patient(1)),
        ],
    },
    Binding {
        label: "w",
        hint: Some("save data"),
        help: "save the data",
        keys: &[(Char('w'), Command::Write(&[Form::Data]))],
    },
    Binding {
        label: "< >",
        hint: Some("delay"),
        help: "a day less, more of delay",
        keys: &[
            (Char('<'), Command::Delay(-1)),
            (Char('>'), Command::Delay(1)),
        ],
    },
];
