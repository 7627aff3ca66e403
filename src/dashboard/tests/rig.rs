//! A dashboard that the tests can type into and look at.

use std::collections::VecDeque;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use serde_json::Value;

use crate::dashboard::draw::draw;
use crate::dashboard::run::worker::{self, Update};
use crate::dashboard::state::{Request, State};
use crate::dashboard::theme::Look;
use crate::files::Notes;
use crate::planning::Options;
use crate::scenario::{Regimen, Scenario};
use crate::store::{json, read};

const COLOUR: Look = Look {
    ascii: false,
    colour: true,
};

/// Stands in for the event loop, and hands on updates only when told to.
pub struct Rig {
    pub state: State,
    pub has_quit: bool,
    waiting: VecDeque<Update>,
}

impl Rig {
    pub fn of(state: State) -> Self {
        let mut rig = Self {
            state,
            has_quit: false,
            waiting: VecDeque::new(),
        };
        rig.serve();
        rig
    }

    /// `scenario` is the name of a built-in, or TOML.
    pub fn started(scenario: &str) -> Self {
        let scenario = Scenario::load(scenario)
            .or_else(|_| Scenario::from_toml(scenario))
            .unwrap();
        Self::of(State::new(scenario, Options::default()))
    }

    pub fn finished(scenario: &str) -> Self {
        let mut rig = Self::started(scenario);
        rig.finish();
        rig
    }

    /// Opens a file that holds `saved`.
    pub fn opened(saved: &str) -> Self {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, saved).unwrap();
        let run = read::run(file.path(), &mut Notes::new()).unwrap();
        Self::of(State::opened(run))
    }

    /// Opens a saved run whose file has been given another `value` for `key`.
    pub fn opened_with(saved: &str, key: &str, value: Value) -> Self {
        let mut tree: Value = serde_json::from_str(saved).unwrap();
        tree[key] = value;
        Self::opened(&tree.to_string())
    }

    /// The run as its file would hold it.
    pub fn saved(&self) -> String {
        json::document(&self.state.scenario, &self.state.run().unwrap())
    }

    /// Does what the state has asked for.
    pub fn serve(&mut self) {
        for request in self.state.take_requests() {
            match request {
                Request::Cohort => self.answer_cohort(),
                Request::Fixed => self.show_fixed(),
                Request::Start => self.queue_run(),
                Request::Race => self.show_race(),
                Request::Stop => self.waiting.clear(),
                Request::Quit => self.has_quit = true,
                Request::Hurry | Request::Watch => {}
            }
        }
    }

    /// An answer may lead to another question.
    fn answer_cohort(&mut self) {
        while let Some(question) = self.state.views.asked.clone() {
            let answer = question.answer(&self.state.scenario);
            self.state.receive(Update::Cohort(Box::new(answer)));
        }
    }

    fn show_fixed(&mut self) {
        let run = self.state.playback.finished_run().unwrap().clone();
        worker::against_fixed(&run, |update| {
            self.state.receive(update);
            true
        });
    }

    fn queue_run(&mut self) {
        self.waiting.clear();
        worker::work(&self.state.scenario, &self.state.options, |update| {
            self.waiting.push_back(update);
            true
        });
    }

    /// A race is shown to its end at once.
    fn show_race(&mut self) {
        let scenario = self.state.scenario.clone();
        let entries = self.state.race_entries();
        worker::race(&scenario, &entries, |update| {
            self.state.receive(update);
            true
        });
    }

    /// Hands on so many updates, or as many as the state wants.
    pub fn advance(&mut self, updates: usize) -> &mut Self {
        for _ in 0..updates {
            if !self.state.wants_update() {
                break;
            }
            let Some(update) = self.waiting.pop_front() else {
                break;
            };
            self.state.receive(update);
            self.serve();
        }
        self
    }

    /// Hands on every update that the state wants.
    pub fn finish(&mut self) -> &mut Self {
        self.advance(usize::MAX)
    }

    pub fn press(&mut self, code: KeyCode) {
        self.state.press(KeyEvent::from(code));
        self.serve();
    }

    /// Arrows, `⏎` and `⎋` stand for their keys.
    pub fn keys(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            let code = match key {
                '←' => KeyCode::Left,
                '→' => KeyCode::Right,
                '↑' => KeyCode::Up,
                '↓' => KeyCode::Down,
                '⏎' => KeyCode::Enter,
                '⎋' => KeyCode::Esc,
                _ => KeyCode::Char(key),
            };
            self.press(code);
        }
        self
    }

    pub fn buffer(&self, width: u16, height: u16, look: Look) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
        draw(&mut buffer, &self.state, look);
        buffer
    }

    pub fn screen(&self, width: u16, height: u16) -> String {
        let buffer = self.buffer(width, height, COLOUR);
        let mut lines = Vec::new();
        for cells in buffer.content.chunks(usize::from(width)) {
            let line: String = cells.iter().map(Cell::symbol).collect();
            lines.push(line.trim_end().to_owned());
        }
        lines.join("\n")
    }

    /// The screen at a size that has room for every text.
    pub fn roomy_screen(&self) -> String {
        self.screen(120, 36)
    }

    #[track_caller]
    pub fn shows(&self, text: &str) {
        let screen = self.roomy_screen();
        assert!(screen.contains(text), "no `{text}` in\n{screen}");
    }

    /// The regimen on screen.
    pub fn regimen(&self) -> Regimen {
        Regimen::clone(&self.state.subject.as_ref().unwrap().regimen)
    }

    /// A figure of the regimen on screen.
    pub fn figure(&self, key: &str) -> f64 {
        self.regimen().outcome.get(key).unwrap()
    }

    /// The marrow's floor in the scenario of the run on screen.
    pub fn floor(&self) -> f64 {
        let tree = self.state.scenario.tree();
        tree["marrow"]["floor"].as_f64().unwrap()
    }
}
