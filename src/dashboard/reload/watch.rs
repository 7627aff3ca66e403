//! Reading the scenario again when one of its files is saved.
//!
//! Sizes and times are polled, which works on any file system and however an editor saves.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use indexmap::IndexMap;
use tokio::sync::mpsc::{self, Receiver};

use crate::files::{InputError, Inputs, Notes};
use crate::scenario::Scenario;

const POLL_TIME: Duration = Duration::from_millis(120);
/// An editor may write a file in parts, so it must stay as it is for so many polls.
const POLLS_TO_SETTLE: u32 = 2;
/// An editor may also delete or empty a file first. That is believed only after a second.
const POLLS_TO_MISS: u32 = 8;

/// What the files hold now.
pub struct Reading {
    pub scenario: Result<Scenario, InputError>,
    pub notes: Notes,
}

/// What changes when a file is saved. A missing file has the default.
#[derive(Clone, Copy, Default, PartialEq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    created: Option<SystemTime>,
}

impl Stamp {
    fn of(path: &Path) -> Self {
        let Ok(metadata) = fs::metadata(path) else {
            return Self::default();
        };
        Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            created: metadata.created().ok(),
        }
    }
}

pub struct Watch {
    scenario: PathBuf,
    /// A file has no stamp until it is first polled. That counts as a change, since it may have
    /// been saved just after it was read.
    files: IndexMap<PathBuf, Option<Stamp>>,
    /// The polls since a change that has not been read yet.
    quiet_polls: Option<u32>,
    /// The files that the last reading was after.
    wanted: Inputs,
}

impl Watch {
    /// None for a built-in scenario, and for a pipe, which can be read only once.
    pub fn new(scenario: &Path, inputs: &Inputs) -> Option<Self> {
        if !scenario.is_file() || !inputs.paths().all(Path::is_file) {
            return None;
        }
        Some(Self {
            scenario: scenario.to_owned(),
            files: inputs.paths().map(|path| (path.to_owned(), None)).collect(),
            quiet_polls: None,
            wanted: inputs.clone(),
        })
    }

    /// Polls on a thread of its own, until nobody takes the readings.
    pub fn spawn(mut self) -> Receiver<Reading> {
        let (sender, receiver) = mpsc::channel(1);
        thread::spawn(move || {
            while !sender.is_closed() {
                thread::sleep(POLL_TIME);
                if let Some(reading) = self.poll() {
                    // If this fails, the loop ends.
                    let _ = sender.blocking_send(reading);
                }
            }
        });
        receiver
    }

    /// Looks at the files once, and reads them if they have changed and come to rest.
    pub fn poll(&mut self) -> Option<Reading> {
        if self.restamp() {
            self.quiet_polls = Some(0);
            return None;
        }
        let quiet_polls = self.quiet_polls? + 1;
        if quiet_polls < self.polls_to_wait() {
            self.quiet_polls = Some(quiet_polls);
            return None;
        }
        self.quiet_polls = None;
        Some(self.read())
    }

    /// Returns whether any file has changed.
    fn restamp(&mut self) -> bool {
        let mut has_changed = false;
        for (path, known) in &mut self.files {
            let stamp = Some(Stamp::of(path));
            has_changed |= *known != stamp;
            *known = stamp;
        }
        has_changed
    }

    fn polls_to_wait(&self) -> u32 {
        if self.wanted.paths().any(|path| Stamp::of(path).length == 0) {
            POLLS_TO_MISS
        } else {
            POLLS_TO_SETTLE
        }
    }

    fn read(&mut self) -> Reading {
        let mut notes = Notes::new();
        // Without its file, the name might pass for that of a built-in scenario.
        let scenario = if self.scenario.is_file() {
            Scenario::load_noting(&self.scenario, &mut notes)
        } else {
            Err(InputError::new("is gone; save it again under that name").in_file(&self.scenario))
        };
        for path in notes.inputs.paths() {
            self.files.entry(path.to_owned()).or_default();
        }
        self.wanted = notes.inputs.clone();
        Reading { scenario, notes }
    }
}
