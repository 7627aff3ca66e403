//! The one table of keys. It feeds the keyboard, the footer and the help.

use crossterm::event::KeyCode::{
    self, BackTab, Char, Down, End, Enter, Home, Left, PageDown, PageUp, Right, Up,
};

use super::command::{Change, Command};
use crate::dashboard::tab::Tab;
use crate::planning::Pick;
use crate::report::export::Form;

/// Keys that share a line of the help.
pub struct Binding {
    /// The tab on which they work, or `None` for all.
    pub tab: Option<Tab>,
    /// How the keys are written.
    pub label: &'static str,
    /// A word for the footer, or `None` to be in the help only.
    pub hint: Option<&'static str>,
    pub help: &'static str,
    /// The first is the main one, which stands for the whole binding.
    pub keys: &'static [(KeyCode, Command)],
}

/// More steps than any front or list is long.
const TO_THE_END: isize = 99_999;

const WALK: &[(KeyCode, Command)] = &[(Left, Command::Walk(-1)), (Right, Command::Walk(1))];

const ROWS: &[(KeyCode, Command)] = &[
    (Up, Command::Row(-1)),
    (Down, Command::Row(1)),
    (PageUp, Command::Row(-10)),
    (PageDown, Command::Row(10)),
    (Home, Command::Row(-TO_THE_END)),
    (End, Command::Row(TO_THE_END)),
];

const SCRUB: &[(KeyCode, Command)] = &[
    (Char('['), Command::Scrub(-1)),
    (Char(']'), Command::Scrub(1)),
    (Char('{'), Command::Scrub(-10)),
    (Char('}'), Command::Scrub(10)),
];

/// The footer shows hints in this order, as many as fit. Help and quit must stay last.
pub const BINDINGS: &[Binding] = &[
    // The Patient view.
    Binding {
        tab: Some(Tab::Patient),
        label: "←→",
        hint: Some("plan"),
        help: "walk along the front",
        keys: WALK,
    },
    Binding {
        tab: Some(Tab::Patient),
        label: "Enter",
        hint: Some("add"),
        help: "type a count or a dose",
        keys: &[(Enter, Command::AddVisit)],
    },
    Binding {
        tab: Some(Tab::Patient),
        label: "↑↓",
        hint: Some("row"),
        help: "choose a row of the data",
        keys: ROWS,
    },
    Binding {
        tab: Some(Tab::Patient),
        label: "k",
        hint: Some("leave out"),
        help: "leave it out; u undoes",
        keys: &[
            (Char('k'), Command::LeaveOut),
            (Char('u'), Command::UndoData),
        ],
    },
    Binding {
        tab: Some(Tab::Patient),
        label: "[ ]",
        hint: Some("patient"),
        help: "previous, next patient",
        keys: &[
            (Char('['), Command::Patient(-1)),
            (Char(']'), Command::Patient(1)),
        ],
    },
    Binding {
        tab: Some(Tab::Patient),
        label: "w",
        hint: Some("save data"),
        help: "save the data",
        keys: &[(Char('w'), Command::Write(&[Form::Data]))],
    },
    Binding {
        tab: Some(Tab::Patient),
        label: "< >",
        hint: Some("delay"),
        help: "a day less, more of delay",
        keys: &[
            (Char('<'), Command::Delay(-1)),
            (Char('>'), Command::Delay(1)),
        ],
    },
    // The Front view.
    Binding {
        tab: Some(Tab::Front),
        label: "↑↓",
        hint: None,
        help: "move the cursor by a day",
        keys: &[
            (Up, Command::MoveCursor(1)),
            (Down, Command::MoveCursor(-1)),
        ],
    },
    // The Course view.
    Binding {
        tab: Some(Tab::Course),
        label: "↑↓",
        hint: Some("day"),
        help: "cursor; PgUp PgDn ten days",
        keys: &[
            (Up, Command::Row(1)),
            (Down, Command::Row(-1)),
            (PageUp, Command::Row(10)),
            (PageDown, Command::Row(-10)),
        ],
    },
    Binding {
        tab: Some(Tab::Course),
        label: "d",
        hint: Some("follow up"),
        help: "follow up for months",
        keys: &[(Char('d'), Command::FollowUp)],
    },
    // The Compare view.
    Binding {
        tab: Some(Tab::Compare),
        label: "↑↓",
        hint: Some("scroll"),
        help: "scroll the table",
        keys: ROWS,
    },
    Binding {
        tab: Some(Tab::Compare),
        label: "p",
        hint: Some("pin"),
        help: "pin or unpin; P clears all",
        keys: &[(Char('p'), Command::Pin)],
    },
    // The Edit view.
    Binding {
        tab: Some(Tab::Edit),
        label: "↑↓",
        hint: Some("dose"),
        help: "choose a dose",
        keys: ROWS,
    },
    Binding {
        tab: Some(Tab::Edit),
        label: "- +",
        hint: Some("amount"),
        help: "less, more; Enter to type",
        keys: &[
            (Char('-'), Command::Change(Change::Amount(-1))),
            (Char('+'), Command::Change(Change::Amount(1))),
            (Char('='), Command::Change(Change::Amount(1))),
            (Enter, Command::Change(Change::Type)),
        ],
    },
    Binding {
        tab: Some(Tab::Edit),
        label: "< >",
        hint: Some("day"),
        help: "a day earlier, later",
        keys: &[
            (Char('<'), Command::Change(Change::Day(-1))),
            (Char('>'), Command::Change(Change::Day(1))),
        ],
    },
    Binding {
        tab: Some(Tab::Edit),
        label: "k",
        hint: Some("skip"),
        help: "skip it, or give it again",
        keys: &[(Char('k'), Command::Change(Change::Skip))],
    },
    Binding {
        tab: Some(Tab::Edit),
        label: "u",
        hint: Some("undo"),
        help: "undo; U drops all edits",
        keys: &[(Char('u'), Command::Undo), (Char('U'), Command::Revert)],
    },
    Binding {
        tab: Some(Tab::Edit),
        label: "e",
        hint: Some("export"),
        help: "export the regimen",
        keys: &[(Char('e'), Command::Write(&Form::OF_REGIMEN))],
    },
    // The Table view.
    Binding {
        tab: Some(Tab::Table),
        label: "↑↓",
        hint: Some("row"),
        help: "choose a regimen",
        keys: ROWS,
    },
    Binding {
        tab: Some(Tab::Table),
        label: "o",
        hint: Some("sort"),
        help: "sort by the next column",
        keys: &[(Char('o'), Command::SortByNext)],
    },
    Binding {
        tab: Some(Tab::Table),
        label: "O",
        hint: Some("reverse"),
        help: "reverse the order",
        keys: &[(Char('O'), Command::Reverse)],
    },
    // The Search view.
    Binding {
        tab: Some(Tab::Search),
        label: "[ ]",
        hint: Some("scrub"),
        help: "an iteration back, forward",
        keys: SCRUB,
    },
    Binding {
        tab: Some(Tab::Search),
        label: "R",
        hint: Some("replay"),
        help: "replay from the start",
        keys: &[(Char('R'), Command::Replay)],
    },
    // The Race view.
    Binding {
        tab: Some(Tab::Race),
        label: "↑↓",
        hint: Some("algorithm"),
        help: "bring one to the top",
        keys: ROWS,
    },
    Binding {
        tab: Some(Tab::Race),
        label: "Enter",
        hint: Some("tick"),
        help: "in or out of the next race",
        keys: &[(Enter, Command::ToggleEntrant)],
    },
    Binding {
        tab: Some(Tab::Race),
        label: "g",
        hint: Some("race"),
        help: "start the race",
        keys: &[(Char('g'), Command::Race)],
    },
    Binding {
        tab: Some(Tab::Race),
        label: "Space",
        hint: Some("pause"),
        help: "pause or go on",
        keys: &[(Char(' '), Command::Pause)],
    },
    // The Setup view.
    Binding {
        tab: Some(Tab::Setup),
        label: "↑↓",
        hint: Some("setting"),
        help: "choose a setting",
        keys: ROWS,
    },
    Binding {
        tab: Some(Tab::Setup),
        label: "Enter",
        hint: Some("change"),
        help: "change it; empty resets it",
        keys: &[(Enter, Command::ChangeSetting)],
    },
    Binding {
        tab: Some(Tab::Setup),
        label: "g",
        hint: Some("run again"),
        help: "run with these settings",
        keys: &[(Char('g'), Command::RunAgain)],
    },
    Binding {
        tab: Some(Tab::Setup),
        label: "w",
        hint: Some("save scenario"),
        help: "save the scenario",
        keys: &[(Char('w'), Command::Write(&[Form::Scenario]))],
    },
    // Every view.
    Binding {
        tab: None,
        label: "←→",
        hint: Some("walk"),
        help: "walk along the front",
        keys: WALK,
    },
    Binding {
        tab: None,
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
        tab: None,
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
        tab: None,
        label: "e",
        hint: Some("export"),
        help: "export the regimen",
        keys: &[(Char('e'), Command::Write(&Form::OF_REGIMEN))],
    },
    Binding {
        tab: None,
        label: "X Y",
        hint: Some("axes"),
        help: "other objectives as axes",
        keys: &[(Char('X'), Command::Axis(0)), (Char('Y'), Command::Axis(1))],
    },
    Binding {
        tab: None,
        label: "Space",
        hint: Some("pause"),
        help: "pause or go on",
        keys: &[(Char(' '), Command::Pause)],
    },
    Binding {
        tab: None,
        label: "S",
        hint: Some("for 95%"),
        help: "optimize for 95% of cohort",
        keys: &[(Char('S'), Command::OptimizeForCohort)],
    },
    Binding {
        tab: None,
        label: "W",
        hint: None,
        help: "all warnings, in full",
        keys: &[(Char('W'), Command::Warnings)],
    },
    Binding {
        tab: None,
        label: "l",
        hint: Some("scenarios"),
        help: "list scenarios, open one",
        keys: &[(Char('l'), Command::Choose)],
    },
    Binding {
        tab: None,
        label: "v",
        hint: Some("figures"),
        help: "all figures, or fold them",
        keys: &[(Char('v'), Command::Figures)],
    },
    Binding {
        tab: None,
        label: "Tab",
        hint: Some("views"),
        help: "next view; or 1 to 9, 0",
        keys: &[
            (KeyCode::Tab, Command::Turn(1)),
            (BackTab, Command::Turn(-1)),
        ],
    },
    Binding {
        tab: None,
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
        tab: None,
        label: "r",
        hint: Some("restrict"),
        help: "restrict the front",
        keys: &[(Char('r'), Command::Restrict)],
    },
    Binding {
        tab: None,
        label: "G",
        hint: None,
        help: "optimize for restriction",
        keys: &[(Char('G'), Command::OptimizeWithin)],
    },
    Binding {
        tab: None,
        label: "H",
        hint: None,
        help: "search harder",
        keys: &[(Char('H'), Command::SearchHarder)],
    },
    Binding {
        tab: None,
        label: "p",
        hint: Some("pin"),
        help: "pin or unpin; P clears all",
        keys: &[(Char('p'), Command::Pin)],
    },
    Binding {
        tab: None,
        label: "c",
        hint: Some("compare"),
        help: "compare with the pins",
        keys: &[
            (Char('c'), Command::Show(Tab::Compare)),
            (Char('P'), Command::ClearPins),
        ],
    },
    Binding {
        tab: None,
        label: "s",
        hint: Some("save run"),
        help: "save the run or its report",
        keys: &[(Char('s'), Command::Write(&Form::OF_RUN))],
    },
    Binding {
        tab: None,
        label: "f",
        hint: None,
        help: "full speed, or back",
        keys: &[(Char('f'), Command::FullSpeed)],
    },
    Binding {
        tab: None,
        label: ".",
        hint: None,
        help: "one iteration",
        keys: &[(Char('.'), Command::Step)],
    },
    Binding {
        tab: None,
        label: "[ ]",
        hint: None,
        help: "an iteration back, forward",
        keys: SCRUB,
    },
    Binding {
        tab: None,
        label: "R",
        hint: None,
        help: "replay from the start",
        keys: &[(Char('R'), Command::Replay)],
    },
    Binding {
        tab: None,
        label: "x",
        hint: None,
        help: "stop, keeping the front",
        keys: &[(Char('x'), Command::Stop)],
    },
    Binding {
        tab: None,
        label: "n",
        hint: Some("new seed"),
        help: "run with a new seed",
        keys: &[(Char('n'), Command::NewSeed)],
    },
    Binding {
        tab: None,
        label: "g",
        hint: None,
        help: "run again, as set in Setup",
        keys: &[(Char('g'), Command::RunAgain)],
    },
    Binding {
        tab: None,
        label: "?",
        hint: Some("help"),
        help: "this help",
        keys: &[(Char('?'), Command::Help), (KeyCode::F(1), Command::Help)],
    },
    Binding {
        tab: None,
        label: "q",
        hint: Some("quit"),
        help: "quit",
        keys: &[(Char('q'), Command::Quit)],
    },
];
