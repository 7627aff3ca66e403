//! Everything that the dashboard shows, and what each command does to it. Knows no terminal.

mod comparing;
mod dialog;
mod editing;
mod field;
mod playback;
mod race;
mod restricting;
mod running;
mod saving;
mod selection;
mod setup;
mod views;

use std::sync::Arc;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::commands::{self, Command};
use super::pace::Pace;
use crate::files::Inputs;
use crate::planning::decisions::{Pin, SavedPoint};
use crate::planning::{Options, Pick, Restriction, Run, Scale};
use crate::report::charts::Plane;
use crate::report::figures::Tone;
use crate::scenario::Scenario;

pub use super::tab::Tab;
pub use dialog::{Dialog, Entry};
use editing::{Edit, Editing};
pub use field::Field;
pub use playback::Playback;
pub use restricting::Restricting;
pub use saving::Saving;
pub use selection::{Anchor, Subject};
use views::Views;

/// What the state needs the event loop to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    /// Optimize the state's scenario, in place of any run under way.
    Start,
    Stop,
    /// Race the chosen algorithms, in place of any race under way.
    Race,
    /// Do not wait out the iteration on screen.
    Hurry,
    Quit,
}

pub struct State {
    pub scenario: Scenario,
    pub options: Options,
    /// The scenario and the options as the setup view has them, for the next run.
    pub draft: Scenario,
    next_options: Options,
    /// The scenario's limits as the user set them, without any that came from a restriction.
    own_limits: Restriction,
    pub setup_row: usize,
    pub scale: Scale,
    pub playback: Playback,
    pub pace: Pace,
    pub plane: Plane,
    pub anchor: Anchor,
    /// The index on the front that the anchor leads to.
    pub selected: Option<usize>,
    pub subject: Option<Subject>,
    pub restriction: Restriction,
    pub pins: Vec<Pin>,
    pub editing: Editing,
    /// The front of the run before this one.
    pub ghost: Vec<SavedPoint>,
    pub tab: Tab,
    pub views: Views,
    pub race: race::Race,
    pub dialog: Option<Dialog>,
    /// Stays until the next command.
    pub message: Option<(Tone, String)>,
    /// The files written, for the summary.
    written: Vec<String>,
    /// The files that the scenario or the run came from.
    pub inputs: Inputs,
    /// Of those, the file of a run that was opened.
    pub opened_from: Inputs,
    /// While the frames of an opened run are being restored: the command that needs them.
    restoring: Option<Command>,
    requests: Vec<Request>,
}

/// `index` moved by `steps`, but not out of `count`.
fn stepped(index: usize, steps: isize, count: usize) -> usize {
    index
        .saturating_add_signed(steps)
        .min(count.saturating_sub(1))
}

impl State {
    /// A dashboard about to optimize `scenario`.
    pub fn new(scenario: Scenario, options: Options) -> Self {
        Self {
            scale: Scale::new(&scenario),
            playback: Playback::new(&scenario),
            pace: Pace::default(),
            plane: Plane::of(&scenario),
            anchor: Anchor::Pick(Pick::Balanced),
            selected: None,
            subject: None,
            draft: scenario.clone(),
            own_limits: Restriction::limits_of(&scenario),
            next_options: options.clone(),
            setup_row: 0,
            restriction: Restriction::none(&scenario),
            pins: Vec::new(),
            editing: Editing::default(),
            ghost: Vec::new(),
            views: Views::default(),
            race: race::Race::default(),
            restoring: None,
            tab: Tab::Front,
            dialog: None,
            message: None,
            written: Vec::new(),
            inputs: Inputs::default(),
            opened_from: Inputs::default(),
            requests: vec![Request::Start],
            scenario,
            options,
        }
    }

    /// A dashboard on a saved run, as it was left.
    pub fn opened(run: Run) -> Self {
        let (decisions, mut state) = (
            run.decisions.clone(),
            Self::new(run.scenario.clone(), run.options()),
        );
        state.requests.clear();
        state.scale = run.scale();
        if let Some(warning) = run.warnings.first() {
            state.tell(Tone::Caution, warning);
        }
        state.playback.finish(run);
        state.restriction = decisions.restriction.for_scenario(&state.scenario);
        if let Some(limits) = decisions.own_limits {
            state.own_limits = limits.for_scenario(&state.scenario);
        }
        state.pins = decisions.pins;
        state.ghost = decisions.ghost;
        decisions
            .selected
            .into_iter()
            .for_each(|index| state.anchor_at(index));
        decisions
            .pick
            .into_iter()
            .for_each(|pick| state.anchor = Anchor::Pick(pick));
        state.reselect();
        let edit = decisions.edit.zip(state.subject.as_ref());
        state.editing.replace(edit.map(|(edit, subject)| Edit {
            original: Arc::clone(&subject.regimen),
            regimen: Arc::new(edit),
        }));
        state.reselect();
        state
    }

    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.requests)
    }

    pub fn press(&mut self, key: KeyEvent) {
        if key.modifiers.contains(KeyModifiers::CONTROL) && key.code == KeyCode::Char('c') {
            self.apply(Command::Quit);
        } else if let Some(dialog) = self.dialog.take() {
            self.dialog = self.answer(dialog, key);
        } else if !key.modifiers.contains(KeyModifiers::CONTROL)
            || !matches!(key.code, KeyCode::Char(_))
        {
            self.message = None;
            if let Some(command) = commands::command(key, self.tab) {
                self.apply(command);
            }
        }
    }

    pub fn apply(&mut self, command: Command) {
        self.message = None;
        match command {
            Command::Walk(steps) => self.walk(steps),
            Command::Pick(pick) => self.anchor_on(pick),
            Command::Select(index) => self.anchor_at(index),
            Command::Write(forms) => self.offer_saving(forms),
            Command::Axis(axis) => self.turn_axis(axis),
            Command::Restrict => self.offer_restriction(),
            Command::OptimizeWithin => self.optimize_within(),
            Command::Pin => self.toggle_pin(),
            Command::ClearPins => self.pins.clear(),
            Command::Row(steps) => self.move_row(steps),
            Command::Day(day) => self.views.day = Some(day),
            Command::FollowUp => self.views.follows_up ^= true,
            Command::Change(change) => self.change_dose(change),
            Command::Undo => self.undo(),
            Command::Revert => self.editing.replace(None),
            Command::SortBy(column) => {
                self.views.sort = (column, self.views.sort == (column, false));
            }
            Command::SortByNext => {
                self.views.sort = ((self.views.sort.0 + 1) % self.columns().len(), false);
            }
            Command::Reverse => self.views.sort.1 ^= true,
            Command::ChangeSetting => self.change_setting(),
            Command::Race => self.start_race(),
            Command::ToggleEntrant => self.toggle_entrant(),
            Command::RunAgain => self.run_draft(),
            Command::Scrub(_) | Command::Replay => self.look_back(command),
            Command::Pause | Command::Step | Command::Speed(_) | Command::FullSpeed => {
                self.change_pace(command);
            }
            Command::NewSeed => self.new_seed(),
            Command::Stop => self.stop(),
            Command::Show(tab) => self.tab = tab,
            Command::Turn(steps) => self.tab = self.tab.turned(steps),
            Command::Help => self.dialog = Some(Dialog::Help),
            Command::Quit => self.requests.push(Request::Quit),
        }
        if self.tab == Tab::Race && self.race.done.is_none() {
            self.start_race();
        }
        self.reselect();
    }

    fn tell(&mut self, tone: Tone, message: impl Into<String>) {
        self.message = Some((tone, message.into()));
    }
}
