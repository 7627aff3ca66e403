//! Everything that the dashboard shows, and what each command does to it. Knows no terminal.
//!
//! `State` is declared here. Each sibling adds the methods of one topic, or a type that they use.

mod answering;
mod choosing;
mod comparing;
mod decisions;
mod dialog;
mod doubting;
mod editing;
mod field;
mod leaving;
mod merge;
mod patients;
mod playback;
mod race;
mod reloading;
mod restricting;
mod restriction_form;
mod running;
mod save_prompt;
mod saving;
mod selection;
mod setting_text;
mod settings;
mod setup;
mod sorting;
mod summary;
mod views;
mod visit_form;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::commands::{self, Command};
use super::pace::Pace;
use crate::files::Inputs;
use crate::planning::decisions::{Pin, SavedPoint};
use crate::planning::{Options, Pick, Restriction, Scale};
use crate::report::plots::charts::Plane;
use crate::report::references::{self, Reference};
use crate::report::sentences::figures::Tone;
use crate::scenario::{Dose, Scenario};

pub use super::tab::Tab;
pub use choosing::Chooser;
pub use dialog::{Dialog, Entry};
use editing::Editing;
pub use field::Field;
pub use leaving::{Departure, Leaving};
pub use patients::{DataEntry, Patients};
pub use playback::Playback;
use race::Race;
use reloading::Files;
pub use restriction_form::Restricting;
pub use save_prompt::Saving;
pub use selection::{Anchor, Subject};
use views::Views;
pub use visit_form::Visiting;

/// What the state needs the event loop to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    /// Optimize the state's scenario, in place of any run under way.
    Start,
    Stop,
    /// Race the chosen algorithms, in place of any race under way.
    Race,
    /// Follow the files of the state's scenario.
    Watch,
    /// Do not wait out the iteration on screen.
    Hurry,
    Quit,
}

pub struct State {
    /// The scenario and the options of the run on screen.
    pub scenario: Scenario,
    pub options: Options,
    /// The scenario and the options as the setup view has them, for the next run.
    pub draft: Scenario,
    next_options: Options,
    /// The scenario's limits as the user set them, without any that came from a restriction.
    stated_limits: Restriction,
    pub setup_row: usize,
    pub scale: Scale,
    pub playback: Playback,
    pub pace: Pace,
    /// The two objectives that the front is drawn by.
    pub plane: Plane,
    pub anchor: Anchor,
    /// The index on the front that the anchor leads to.
    pub selected: Option<usize>,
    /// The regimen on screen: the edit if there is one, or else the selected one.
    pub subject: Option<Subject>,
    pub restriction: Restriction,
    pub pins: Vec<Pin>,
    pub references: Vec<Reference>,
    pub editing: Editing,
    /// The front of the run before this one.
    pub ghost: Vec<SavedPoint>,
    pub tab: Tab,
    pub views: Views,
    pub race: Race,
    pub dialog: Option<Dialog>,
    /// Stays until the next command.
    pub message: Option<(Tone, String)>,
    /// The files written, for the summary.
    written: Vec<String>,
    /// The regimens that are in a file, so that leaving does not lose them.
    saved_doses: Vec<Vec<Dose>>,
    /// The files that the scenario or the run came from.
    pub inputs: Inputs,
    /// Of those, the file of a run that was opened.
    pub opened_from: Inputs,
    pub files: Files,
    /// With `--data`.
    pub patients: Option<Patients>,
    /// While the frames of an opened run are being restored: the command that needs them.
    restoring: Option<Command>,
    requests: Vec<Request>,
}

/// `index` moved by `steps`, but not out of `count`.
fn stepped(index: usize, steps: isize, count: usize) -> usize {
    let last = count.saturating_sub(1);
    index.saturating_add_signed(steps).min(last)
}

/// Windows reports `AltGr` as Ctrl with Alt. It types brackets and signs, but no plain letter.
fn has_control(key: KeyEvent) -> bool {
    let is_letter = matches!(key.code, KeyCode::Char(letter) if letter.is_ascii_alphabetic());
    let is_alt_gr = key.modifiers.contains(KeyModifiers::ALT) && !is_letter;
    key.modifiers.contains(KeyModifiers::CONTROL) && !is_alt_gr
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
            stated_limits: Restriction::limits_of(&scenario),
            next_options: Options {
                harder: false,
                ..options.clone()
            },
            setup_row: 0,
            restriction: Restriction::none(&scenario),
            pins: Vec::new(),
            references: references::simulated(&scenario),
            editing: Editing::default(),
            ghost: Vec::new(),
            views: Views::default(),
            race: Race::default(),
            restoring: None,
            tab: if scenario.data.is_some() {
                Tab::Patient
            } else {
                Tab::Front
            },
            patients: None,
            dialog: None,
            message: None,
            written: Vec::new(),
            saved_doses: Vec::new(),
            inputs: Inputs::default(),
            opened_from: Inputs::default(),
            files: Files::holding(scenario.clone()),
            requests: vec![Request::Start],
            scenario,
            options,
        }
    }

    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.requests)
    }

    /// Ctrl-C always quits, and at once. Other keys go to the open dialog, or else become commands.
    pub fn press(&mut self, key: KeyEvent) {
        let control = has_control(key);
        if control && key.code == KeyCode::Char('c') {
            self.requests.push(Request::Quit);
            return;
        }
        if let Some(dialog) = self.dialog.take() {
            self.dialog = self.answer(dialog, key);
            self.reload_if_waiting();
            return;
        }
        // Ctrl with a letter must not pass for the letter alone.
        if control && matches!(key.code, KeyCode::Char(_)) {
            return;
        }
        self.message = None;
        if key.code == KeyCode::Esc {
            self.files.dismiss_mistake();
        }
        if let Some(command) = commands::command(key, self.tab) {
            self.apply(command);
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
            Command::OptimizeForCohort => self.optimize_for_cohort(),
            Command::SearchHarder => self.search_harder(),
            Command::Pin => self.toggle_pin(),
            Command::ClearPins => self.pins.clear(),
            Command::Row(steps) => self.move_row(steps),
            Command::Day(day) => self.views.day = Some(day),
            Command::MoveCursor(days) => self.move_cursor(days),
            Command::Figures => self.toggle_figures(),
            Command::FollowUp => self.views.follows_up = !self.views.follows_up,
            Command::Change(change) => self.change_dose(change),
            Command::Undo => self.undo(),
            Command::Revert => self.editing.replace(None),
            Command::SortBy(column) => self.sort_by(column),
            Command::SortByNext => self.sort_by_next(),
            Command::Reverse => self.reverse_sort(),
            Command::ChangeSetting => self.change_setting(),
            Command::Race => self.start_race(),
            Command::ToggleEntrant => self.toggle_entrant(),
            Command::RunAgain => self.run_draft(),
            Command::Scrub(_) | Command::Replay => self.look_back(command),
            Command::Pause => self.change_pace(Pace::toggle_pause),
            Command::Step => self.change_pace(Pace::step),
            Command::Speed(doublings) => self.change_pace(|pace| pace.change(doublings)),
            Command::FullSpeed => self.change_pace(Pace::toggle_full_speed),
            Command::NewSeed => self.new_seed(),
            Command::Stop => self.stop(),
            Command::AddVisit => self.offer_visit(),
            Command::LeaveOut => self.toggle_entry(),
            Command::Warnings => self.list_warnings(),
            Command::UndoData => self.undo_data(),
            Command::Delay(days) => self.change_delay(days),
            Command::Patient(step) => self.turn_patient(step),
            Command::Show(tab) if self.tabs().contains(&tab) => self.tab = tab,
            Command::Show(_) => self.tell(
                Tone::Caution,
                "There is no patient. Start with --data FILE.",
            ),
            Command::Turn(steps) => self.tab = self.tab.turned(steps, &self.tabs()),
            Command::Help => self.dialog = Some(Dialog::Help),
            Command::Choose => self.offer_scenarios(),
            Command::Quit => self.leave(Departure::Quit),
        }
        self.refresh();
    }

    /// Brings the view on screen up to date.
    fn refresh(&mut self) {
        if !self.tabs().contains(&self.tab) {
            self.tab = Tab::Front;
        }
        // The race starts when its view is first shown.
        if self.tab == Tab::Race && self.race.done.is_none() {
            self.start_race();
        }
        self.reselect();
    }

    fn tell(&mut self, tone: Tone, message: impl Into<String>) {
        self.message = Some((tone, message.into()));
    }
}
