//! The one table of keys. It feeds the keyboard, the footer and the help.

use crossterm::event::KeyCode::{
    self, BackTab, Char, Down, End, Enter, Home, Left, PageDown, PageUp, Right, Up,
};
use crossterm::event::KeyEvent;

use self::Command as C;
use super::state::{State, Tab};
use crate::planning::Pick;
use crate::report::export::Form;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    /// So many points along the front.
    Walk(isize),
    Pick(Pick),
    /// The point of the front with this index.
    Select(usize),
    /// Opens the prompt for a file in one of these forms.
    Write(&'static [Form]),
    /// The next objective on the x (0) or the y (1) axis.
    Axis(usize),
    Restrict,
    OptimizeWithin,
    Pin,
    ClearPins,
    /// So many rows, or days, further in the view on screen.
    Row(isize),
    Day(u32),
    FollowUp,
    Change(Change),
    Undo,
    Revert,
    /// By this column, or the other way if it already is.
    SortBy(usize),
    SortByNext,
    Reverse,
    ChangeSetting,
    RunAgain,
    Race,
    ToggleEntrant,
    /// So many iterations forward.
    Scrub(isize),
    Replay,
    Pause,
    Step,
    /// So many doublings of the pace.
    Speed(i32),
    FullSpeed,
    NewSeed,
    Stop,
    Show(Tab),
    /// So many tabs to the right.
    Turn(isize),
    Help,
    Quit,
}

/// What is done to the dose under the cursor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Amount(i32),
    Type,
    Skip,
    Day(i32),
}

pub struct Binding {
    /// How the keys are written.
    pub label: &'static str,
    pub keys: &'static [(KeyCode, Command)],
    /// A word for the footer, or empty to be in the help only.
    pub hint: &'static str,
    pub help: &'static str,
    /// The tab on which it works, or all of them.
    pub tab: Option<Tab>,
}

const fn bind(
    label: &'static str,
    hint: &'static str,
    help: &'static str,
    keys: &'static [(KeyCode, Command)],
) -> Binding {
    Binding {
        label,
        keys,
        hint,
        help,
        tab: None,
    }
}

impl Binding {
    const fn on(mut self, tab: Tab) -> Self {
        self.tab = Some(tab);
        self
    }

    /// Whether the footer should spend room on it now.
    pub fn is_worth_a_hint(&self, state: &State) -> bool {
        match self.keys[0].1 {
            C::Pause | C::Speed(_) => !state.is_settled(),
            C::Axis(_) => state.scenario.objectives.len() > 2,
            _ => !self.hint.is_empty(),
        }
    }
}

const ROWS: &[(KeyCode, Command)] = &[
    (Up, C::Row(-1)),
    (Down, C::Row(1)),
    (PageUp, C::Row(-10)),
    (PageDown, C::Row(10)),
    (Home, C::Row(-99_999)),
    (End, C::Row(99_999)),
];

/// A view's own keys win over those that work everywhere. The footer shows hints in this order, as many as fit.
#[rustfmt::skip]
pub const BINDINGS: &[Binding] = &[
    bind("↑↓", "day", "cursor; PgUp PgDn ten days", &[(Up, C::Row(1)), (Down, C::Row(-1)), (PageUp, C::Row(10)), (PageDown, C::Row(-10))]).on(Tab::Course),
    bind("d", "to day 300", "follow up to day 300", &[(Char('d'), C::FollowUp)]).on(Tab::Course),
    bind("↑↓", "scroll", "scroll the table", ROWS).on(Tab::Compare),
    bind("p", "pin", "pin or unpin; P clears all", &[(Char('p'), C::Pin)]).on(Tab::Compare),
    bind("↑↓", "dose", "choose a dose", ROWS).on(Tab::Edit),
    bind("- +", "amount", "less, more; Enter to type", &[(Char('-'), C::Change(Change::Amount(-1))), (Char('+'), C::Change(Change::Amount(1))), (Char('='), C::Change(Change::Amount(1))), (Enter, C::Change(Change::Type))]).on(Tab::Edit),
    bind("< >", "day", "a day earlier, later", &[(Char('<'), C::Change(Change::Day(-1))), (Char('>'), C::Change(Change::Day(1)))]).on(Tab::Edit),
    bind("k", "skip", "skip it, or give it again", &[(Char('k'), C::Change(Change::Skip))]).on(Tab::Edit),
    bind("u", "undo", "undo; U drops all edits", &[(Char('u'), C::Undo), (Char('U'), C::Revert)]).on(Tab::Edit),
    bind("e", "export", "export the regimen", &[(Char('e'), C::Write(&Form::OF_REGIMEN))]).on(Tab::Edit),
    bind("↑↓", "row", "choose a regimen", ROWS).on(Tab::Table),
    bind("o", "sort", "sort by the next column", &[(Char('o'), C::SortByNext)]).on(Tab::Table),
    bind("O", "reverse", "reverse the order", &[(Char('O'), C::Reverse)]).on(Tab::Table),
    bind("[ ]", "scrub", "an iteration back, forward", SCRUB).on(Tab::Search),
    bind("R", "replay", "replay from the start", &[(Char('R'), C::Replay)]).on(Tab::Search),
    bind("↑↓", "algorithm", "bring one to the top", ROWS).on(Tab::Race),
    bind("Enter", "tick", "in or out of the next race", &[(Enter, C::ToggleEntrant)]).on(Tab::Race),
    bind("g", "race", "start the race", &[(Char('g'), C::Race)]).on(Tab::Race),
    bind("Space", "pause", "pause or go on", &[(Char(' '), C::Pause)]).on(Tab::Race),
    bind("↑↓", "setting", "choose a setting", ROWS).on(Tab::Setup),
    bind("Enter", "change", "change it; empty resets it", &[(Enter, C::ChangeSetting)]).on(Tab::Setup),
    bind("g", "run again", "run with these settings", &[(Char('g'), C::RunAgain)]).on(Tab::Setup),
    bind("w", "save scenario", "save the scenario", &[(Char('w'), C::Write(&[Form::Scenario]))]).on(Tab::Setup),

    bind("←→", "walk", "walk along the front", &[(Left, C::Walk(-1)), (Right, C::Walk(1))]),
    bind("PgUp PgDn", "", "ten points; Home End all", &[(PageUp, C::Walk(-10)), (PageDown, C::Walk(10)), (Home, C::Walk(-99_999)), (End, C::Walk(99_999))]),
    bind("a b m", "pick", "aggressive, balanced, mild", &[(Char('a'), C::Pick(Pick::Aggressive)), (Char('b'), C::Pick(Pick::Balanced)), (Char('m'), C::Pick(Pick::Mild))]),
    bind("e", "export", "export the regimen", &[(Char('e'), C::Write(&Form::OF_REGIMEN))]),
    bind("X Y", "axes", "other objectives as axes", &[(Char('X'), C::Axis(0)), (Char('Y'), C::Axis(1))]),
    bind("Space", "pause", "pause or go on", &[(Char(' '), C::Pause)]),
    bind("Tab", "views", "next view; or 1 to 9, 0", &[(KeyCode::Tab, C::Turn(1)), (BackTab, C::Turn(-1))]),
    bind("- +", "speed", "slower, faster", &[(Char('-'), C::Speed(-1)), (Char('+'), C::Speed(1)), (Char('='), C::Speed(1))]),
    bind("r", "restrict", "restrict the front", &[(Char('r'), C::Restrict)]),
    bind("G", "", "optimize within restriction", &[(Char('G'), C::OptimizeWithin)]),
    bind("p", "pin", "pin or unpin; P clears all", &[(Char('p'), C::Pin)]),
    bind("c", "compare", "compare with the pins", &[(Char('c'), C::Show(Tab::Compare)), (Char('P'), C::ClearPins)]),
    bind("s", "save run", "save the run or its report", &[(Char('s'), C::Write(&Form::OF_RUN))]),
    bind("f", "", "full speed, or back", &[(Char('f'), C::FullSpeed)]),
    bind(".", "", "one iteration", &[(Char('.'), C::Step)]),
    bind("[ ]", "", "an iteration back, forward", SCRUB),
    bind("R", "", "replay from the start", &[(Char('R'), C::Replay)]),
    bind("x", "", "stop, keeping the front", &[(Char('x'), C::Stop)]),
    bind("n", "new seed", "run with a new seed", &[(Char('n'), C::NewSeed)]),
    bind("g", "", "run again, as set in Setup", &[(Char('g'), C::RunAgain)]),
    bind("?", "help", "this help", &[(Char('?'), C::Help), (KeyCode::F(1), C::Help)]),
    bind("q", "quit", "quit", &[(Char('q'), C::Quit)]),
];

const SCRUB: &[(KeyCode, Command)] = &[
    (Char('['), C::Scrub(-1)),
    (Char(']'), C::Scrub(1)),
    (Char('{'), C::Scrub(-10)),
    (Char('}'), C::Scrub(10)),
];

/// The bindings that work on `tab`.
pub fn bindings(tab: Tab) -> impl Iterator<Item = &'static Binding> + Clone {
    let own = move || {
        BINDINGS
            .iter()
            .filter(move |binding| binding.tab == Some(tab))
    };
    let taken = move |binding: &Binding| {
        own().any(|own| own.keys.iter().any(|key| key.0 == binding.keys[0].0))
    };
    own().chain(
        BINDINGS
            .iter()
            .filter(move |binding| binding.tab.is_none() && !taken(binding)),
    )
}

pub fn command(key: KeyEvent, tab: Tab) -> Option<Command> {
    let by_digit = Tab::ALL
        .iter()
        .find(|tab| key.code == Char(tab.digit()))
        .map(|&tab| C::Show(tab));
    by_digit.or_else(|| {
        bindings(tab)
            .flat_map(|binding| binding.keys)
            .find(|bound| bound.0 == key.code)
            .map(|bound| bound.1)
    })
}
