//! Everything that the dashboard shows, and what each command does to it. Knows no terminal.
//!
//! What a command does is written beside the view or the dialog that it belongs to, as a method of
//! `State` in that folder's `actions.rs`.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::commands::Command;
use super::dialogs::entry::Entry;
use super::dialogs::field::Field;
use super::dialogs::restriction_form::Restricting;
use super::dialogs::save_prompt::Saving;
use super::dialogs::scenario_list::Chooser;
use super::reload::state::Files;
use super::run::pace::Pace;
use super::run::playback::Playback;
use super::run::subject::{Anchor, Subject};
use super::tab::Tab;
use super::views::edit::state::Editing;
use super::views::keys;
use super::views::patient::state::Patients;
use super::views::patient::visit_form::Visiting;
use super::views::race::state::Race;
use super::views::state::Views;
use crate::files::Inputs;
use crate::planning::decisions::{Pin, SavedPoint};
use crate::planning::{Options, Pick, Restriction, Scale};
use crate::report::plots::charts::Plane;
use crate::report::references::{self, Reference};
use crate::report::sentences::figures::Tone;
use crate::scenario::{Regimen, Scenario};

/// What the state needs the event loop to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    /// Optimize the state's scenario, in place of any run under way.
    Start,
    Stop,
    /// Race the chosen algorithms, in place of any race under way.
    Race,
    /// Answer the state's question about the cohort.
    Cohort,
    /// Set the finished run against the best fixed regimens.
    Fixed,
    /// Follow the files of the state's scenario.
    Watch,
    /// Do not wait out the iteration on screen.
    Hurry,
    Quit,
}

pub enum Dialog {
    Help,
    /// A real patient's, from the one at this place.
    Warnings(usize),
    Save(Box<Saving>),
    Restrict(Restricting),
    Visit(Visiting),
    Entry(Entry),
    Choose(Chooser),
    Leave(Leaving),
}

impl Dialog {
    /// The one being typed in, if there is one.
    pub fn field(&mut self) -> Option<&mut Field> {
        match self {
            Self::Save(saving) if !saving.confirming => Some(&mut saving.name),
            Self::Restrict(form) => Some(&mut form.entries[form.row].field),
            Self::Visit(form) => Some(&mut form.fields[form.row].field),
            Self::Entry(entry) => Some(&mut entry.field),
            Self::Help | Self::Warnings(_) | Self::Save(_) | Self::Choose(_) | Self::Leave(_) => {
                None
            }
        }
    }
}

pub enum Departure {
    Quit,
    /// With the dashboard that is to take the place of this one.
    Open(Box<State>),
}

/// The question whether to leave all the same.
pub struct Leaving {
    pub departure: Departure,
    /// Each is a sentence, with the key that would save it.
    pub losses: Vec<String>,
}

pub struct State {
    /// The scenario and the options of the run on screen.
    pub scenario: Scenario,
    pub options: Options,
    /// The scenario and the options as the setup view has them, for the next run.
    pub draft: Scenario,
    pub next_options: Options,
    /// The scenario's limits as the user set them, without any that came from a restriction.
    pub stated_limits: Restriction,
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
    pub written: Vec<String>,
    /// The regimens that are in a file, so that leaving does not lose them.
    pub saved_regimens: Vec<Regimen>,
    /// The files that the scenario or the run came from.
    pub inputs: Inputs,
    /// Of those, the file of a run that was opened.
    pub opened_from: Inputs,
    pub files: Files,
    /// With `--data`.
    pub patients: Option<Patients>,
    /// While the frames of an opened run are being restored: the command that needs them.
    pub restoring: Option<Command>,
    pub requests: Vec<Request>,
}

/// `index` moved by `steps`, but not out of `count`.
pub fn stepped(index: usize, steps: isize, count: usize) -> usize {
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
            references: references::without_trial(&scenario),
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
            saved_regimens: Vec::new(),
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
        if let Some(command) = keys::command(key, self.tab, &self.scenario) {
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
            Command::AgainstFixed => self.set_against_fixed(),
            Command::Follow(steps) => self.follow_another(steps),
            Command::Pin => self.toggle_pin(),
            Command::ClearPins => self.pins.clear(),
            Command::Row(steps) => self.move_row(steps),
            Command::Day(day) => self.views.day = Some(day),
            Command::MoveCursor(days) => self.move_cursor(days),
            Command::Figures => self.toggle_figures(),
            Command::FollowUp => self.views.follows_up = !self.views.follows_up,
            Command::Change(change) if self.scenario.protocol().is_some() => {
                self.change_choice(change);
            }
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
    pub fn refresh(&mut self) {
        if !self.tabs().contains(&self.tab) {
            self.tab = Tab::Front;
        }
        // The race starts when its view is first shown.
        if self.tab == Tab::Race && self.race.done.is_none() {
            self.start_race();
        }
        self.reselect();
    }

    pub fn tell(&mut self, tone: Tone, message: impl Into<String>) {
        self.message = Some((tone, message.into()));
    }
}
