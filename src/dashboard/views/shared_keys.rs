//! The keys that work in every view.

use crossterm::event::KeyCode::{self, BackTab, Char, End, Home, PageDown, PageUp};

use crate::dashboard::commands::{Binding, Command, SCRUB, TO_THE_END, WALK};
use crate::dashboard::tab::Tab;
use crate::planning::Pick;
use crate::report::export::Form;

/// The footer shows hints in this order, as many as fit. Help and quit must stay last.
pub const KEYS: &[Binding] = &[
    Binding {
        label: "←→",
        hint: Some("walk"),
        help: "walk along the front",
        keys: WALK,
    },
    Binding {
        label: "PgUp PgDn",
        hint: None,
        help: "ten points; Home End all",
        keys: &[
            (PageUp, Command::Walk(-10)),
            (PageDown, Command::Walk(10)),
            (Home, Command::Walk(-TO_THE_END)),
            (End, Command::Walk(TO_THE_END)),
        ],
    },
    Binding {
        label: "a b m",
        hint: Some("pick"),
        help: "aggressive, balanced, mild",
        keys: &[
            (Char('a'), Command::Pick(Pick::Aggressive)),
            (Char('b'), Command::Pick(Pick::Balanced)),
            (Char('m'), Command::Pick(Pick::Mild)),
        ],
    },
    Binding {
        label: "e",
        hint: Some("export"),
        help: "export the regimen",
        keys: &[(Char('e'), Command::Write(&Form::OF_REGIMEN))],
    },
    Binding {
        label: "X Y",
        hint: Some("axes"),
        help: "other objectives as axes",
        keys: &[(Char('X'), Command::Axis(0)), (Char('Y'), Command::Axis(1))],
    },
    Binding {
        label: "Space",
        hint: Some("pause"),
        help: "pause or go on",
        keys: &[(Char(' '), Command::Pause)],
    },
    Binding {
        label: "S",
        hint: Some("for 95%"),
        help: "optimize for 95% of cohort",
        keys: &[(Char('S'), Command::OptimizeForCohort)],
    },
    Binding {
        label: "F",
        hint: Some("vs fixed"),
        help: "set against fixed doses",
        keys: &[(Char('F'), Command::AgainstFixed)],
    },
    Binding {
        label: "W",
        hint: None,
        help: "all warnings, in full",
        keys: &[(Char('W'), Command::Warnings)],
    },
    Binding {
        label: "l",
        hint: Some("scenarios"),
        help: "list scenarios, open one",
        keys: &[(Char('l'), Command::Choose)],
    },
    Binding {
        label: "v",
        hint: Some("figures"),
        help: "all figures, or fold them",
        keys: &[(Char('v'), Command::Figures)],
    },
    Binding {
        label: "Tab",
        hint: Some("views"),
        help: "next view; or 1 to 9, 0",
        keys: &[
            (KeyCode::Tab, Command::Turn(1)),
            (BackTab, Command::Turn(-1)),
        ],
    },
    Binding {
        label: "- +",
        hint: Some("speed"),
        help: "slower, faster",
        keys: &[
            (Char('-'), Command::Speed(-1)),
            (Char('+'), Command::Speed(1)),
            (Char('='), Command::Speed(1)),
        ],
    },
    Binding {
        label: "r",
        hint: Some("restrict"),
        help: "restrict the front",
        keys: &[(Char('r'), Command::Restrict)],
    },
    Binding {
        label: "G",
        hint: None,
        help: "optimize for restriction",
        keys: &[(Char('G'), Command::OptimizeWithin)],
    },
    Binding {
        label: "H",
        hint: None,
        help: "search harder",
        keys: &[(Char('H'), Command::SearchHarder)],
    },
    Binding {
        label: "p",
        hint: Some("pin"),
        help: "pin or unpin; P clears all",
        keys: &[(Char('p'), Command::Pin)],
    },
    Binding {
        label: "c",
        hint: Some("compare"),
        help: "compare with the pins",
        keys: &[
            (Char('c'), Command::Show(Tab::Compare)),
            (Char('P'), Command::ClearPins),
        ],
    },
    Binding {
        label: "s",
        hint: Some("save run"),
        help: "save the run or its report",
        keys: &[(Char('s'), Command::Write(&Form::OF_RUN))],
    },
    Binding {
        label: "f",
        hint: None,
        help: "full speed, or back",
        keys: &[(Char('f'), Command::FullSpeed)],
    },
    Binding {
        label: ".",
        hint: None,
        help: "one iteration",
        keys: &[(Char('.'), Command::Step)],
    },
    Binding {
        label: "[ ]",
        hint: None,
        help: "an iteration back, forward",
        keys: SCRUB,
    },
    Binding {
        label: "R",
        hint: None,
        help: "replay from the start",
        keys: &[(Char('R'), Command::Replay)],
    },
    Binding {
        label: "x",
        hint: None,
        help: "stop, keeping the front",
        keys: &[(Char('x'), Command::Stop)],
    },
    Binding {
        label: "n",
        hint: Some("new seed"),
        help: "run with a new seed",
        keys: &[(Char('n'), Command::NewSeed)],
    },
    Binding {
        label: "g",
        hint: None,
        help: "run again, as set in Setup",
        keys: &[(Char('g'), Command::RunAgain)],
    },
    Binding {
        label: "?",
        hint: Some("help"),
        help: "this help",
        keys: &[(Char('?'), Command::Help), (KeyCode::F(1), Command::Help)],
    },
    Binding {
        label: "q",
        hint: Some("quit"),
        help: "quit",
        keys: &[(Char('q'), Command::Quit)],
    },
];
