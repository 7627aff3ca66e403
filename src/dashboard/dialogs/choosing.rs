//! Opening another scenario from a list.

use std::path::Path;

use crossterm::event::{KeyCode, KeyEvent};

use super::scenario_list::{Choice, Chooser};
use crate::dashboard::state::{Departure, Dialog, State, stepped};
use crate::files::{InputError, Notes, printable};
use crate::planning::Options;
use crate::report::sentences::figures::Tone;
use crate::scenario::{Scenario, Timing};
use crate::store::data::{DataFile, EXAMPLE, Planning};

const PAGE: isize = 10;

impl State {
    pub fn offer_scenarios(&mut self) {
        self.dialog = Some(Dialog::Choose(Chooser::new(Path::new("."))));
    }

    pub fn answer_chooser(&mut self, mut chooser: Chooser, key: KeyEvent) -> Option<Dialog> {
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
        match open(&chooser.choices[chooser.row], options) {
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

fn open(choice: &Choice, options: Options) -> Result<State, InputError> {
    let mut notes = Notes::new();
    let scenario = Scenario::load_noting(&choice.scenario.path, &mut notes)?;
    let mut state = if choice.has_example {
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
    state.follow(&choice.scenario.path);
    Ok(state)
}
