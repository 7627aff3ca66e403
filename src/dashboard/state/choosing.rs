//! Opening another scenario from a list.

use std::path::{Path, PathBuf};

use crossterm::event::{KeyCode, KeyEvent};

use super::{Departure, Dialog, State, stepped};
use crate::files::{InputError, Notes, printable};
use crate::planning::Options;
use crate::report::sentences::figures::Tone;
use crate::scenario::listing::{self, Listed};
use crate::scenario::{Scenario, Timing};
use crate::store::data::{DataFile, EXAMPLE, Planning};

/// The built-in scenario that the example patient is treated in.
const SCENARIO_OF_EXAMPLE: &str = "docetaxel";
const PAGE: isize = 10;

pub struct Chooser {
    pub choices: Vec<Choice>,
    pub row: usize,
    pub error: Option<String>,
}

pub struct Choice {
    pub scenario: Listed,
    has_example: bool,
}

impl Choice {
    /// What opens it from the command line.
    pub fn arguments(&self) -> String {
        let name = printable(&self.scenario.path.to_string_lossy());
        if self.has_example {
            format!("{name} --data {EXAMPLE}")
        } else {
            name
        }
    }

    fn open(&self, options: Options) -> Result<State, InputError> {
        let mut notes = Notes::new();
        let scenario = Scenario::load_noting(&self.scenario.path, &mut notes)?;
        let mut state = if self.has_example {
            let planning = Planning {
                file: DataFile::read(Path::new(EXAMPLE), None, &mut notes)?,
                id: None,
                until: None,
                timing: Timing::default(),
            };
            State::for_data(&scenario, options, planning, &mut notes)?
        } else {
            State::new(scenario, options)
        };
        if let Some(remark) = notes.remarks.first() {
            state.tell(Tone::Caution, format!("Note: {}.", printable(remark)));
        }
        state.inputs = notes.inputs;
        state.follow(&self.scenario.path);
        Ok(state)
    }
}

impl Chooser {
    /// The scenarios in `folder` come first.
    pub fn new(folder: &Path) -> Self {
        let mut choices = Vec::new();
        for scenario in listing::in_folder(folder)
            .into_iter()
            .chain(listing::built_in())
        {
            let treats_example = scenario.path == Path::new(SCENARIO_OF_EXAMPLE);
            choices.push(Choice {
                scenario,
                has_example: false,
            });
            if treats_example {
                choices.push(example());
            }
        }
        Self {
            choices,
            row: 0,
            error: None,
        }
    }
}

fn example() -> Choice {
    Choice {
        scenario: Listed {
            path: PathBuf::from(SCENARIO_OF_EXAMPLE),
            title: "An invented patient: the next dose".to_owned(),
        },
        has_example: true,
    }
}

impl State {
    pub(super) fn offer_scenarios(&mut self) {
        self.dialog = Some(Dialog::Choose(Chooser::new(Path::new("."))));
    }

    pub(super) fn answer_chooser(&mut self, mut chooser: Chooser, key: KeyEvent) -> Option<Dialog> {
        chooser.error = None;
        let steps = match key.code {
            KeyCode::Esc | KeyCode::Char('l' | 'q') => return None,
            KeyCode::Enter => return self.open_chosen(chooser),
            KeyCode::Up => -1,
            KeyCode::Down => 1,
            KeyCode::PageUp => -PAGE,
            KeyCode::PageDown => PAGE,
            KeyCode::Home => isize::MIN,
            KeyCode::End => isize::MAX,
            _ => 0,
        };
        chooser.row = stepped(chooser.row, steps, chooser.choices.len());
        Some(Dialog::Choose(chooser))
    }

    /// The method stays. The seed and the budget are the new scenario's own.
    fn open_chosen(&mut self, mut chooser: Chooser) -> Option<Dialog> {
        let options = Options {
            seed: None,
            evaluations: None,
            ..self.next_options.clone()
        };
        match chooser.choices[chooser.row].open(options) {
            Ok(opened) => {
                self.leave(Departure::Open(Box::new(opened)));
                self.dialog.take()
            }
            Err(error) => {
                chooser.error = Some(error.without_excerpt().to_string());
                Some(Dialog::Choose(chooser))
            }
        }
    }
}
