//! Starting, pacing, stopping and replaying the run.

use std::time::Duration;

use super::{Playback, Request, State, Tab};
use crate::dashboard::commands::Command;
use crate::dashboard::worker::Update;
use crate::planning::decisions::saved_points;
use crate::planning::{Frame, Phase};
use crate::report::figures::Tone;
use crate::scenario::keys::MAX_SEED;

impl State {
    pub fn wants_update(&self) -> bool {
        self.restoring.is_some() || (self.runs_main() && !self.playback.is_behind())
    }

    /// A race goes on only while it is watched.
    pub fn wants_lap(&self) -> bool {
        self.pace.is_running() && self.tab == Tab::Race
    }

    /// On the race's tab, single steps are the race's.
    fn runs_main(&self) -> bool {
        self.pace.is_running() && !(self.pace.paused && self.tab == Tab::Race)
    }

    /// Whether what is on screen has run to its end.
    pub fn is_settled(&self) -> bool {
        if self.tab == Tab::Race {
            self.race.done == Some(1.0)
        } else {
            self.playback.shows_result()
        }
    }

    pub fn is_replaying(&self) -> bool {
        self.runs_main() && self.playback.is_behind()
    }

    fn progress(&self) -> Option<(Phase, f64)> {
        self.playback
            .frame()
            .map(|frame| (frame.record.phase, frame.done))
    }

    /// Takes in what the worker sent, and returns how long it should stay on screen.
    pub fn receive(&mut self, update: Update) -> Duration {
        let mut stay = Duration::ZERO;
        match (update, self.restoring) {
            (Update::Lap(algorithm, frame), _) => return self.receive_lap(algorithm, frame),
            (Update::Frame(frame), Some(command)) => self.restore(Some(frame), command),
            (Update::Done(_), Some(command)) => self.restore(None, command),
            (Update::Frame(frame), None) => {
                stay = self.pace.show(self.progress(), &frame);
                self.playback.push(frame);
            }
            (Update::Done(run), None) => self.playback.finish(*run),
        }
        self.reselect();
        stay
    }

    fn restore(&mut self, frame: Option<Frame>, command: Command) {
        let agrees = frame.is_some_and(|frame| self.playback.restore(frame));
        if agrees && !self.playback.has_frames() {
            return;
        }
        self.restoring = None;
        self.requests.push(Request::Stop);
        if agrees {
            self.apply(command);
        } else {
            self.playback.restore_history();
            self.tab = Tab::Search;
            self.apply(command);
            self.tell(
                Tone::Caution,
                "This run does not repeat here, so only its history is replayed.",
            );
        }
    }

    /// Shows the next frame of a replay, and returns how long it should stay.
    pub fn replay_next(&mut self) -> Duration {
        let last = self.progress();
        self.playback.scrub(1);
        self.reselect();
        self.playback
            .frame()
            .map_or(Duration::ZERO, |frame| self.pace.show(last, frame))
    }

    pub(super) fn look_back(&mut self, command: Command) {
        if !self.playback.has_frames() && !self.playback.restore_saved() {
            if self.restoring.replace(command).is_none() {
                self.requests.push(Request::Start);
            }
            return self.tell(
                Tone::Caution,
                "Repeating the run to get its iterations back. x stops that.",
            );
        }
        if let Command::Scrub(steps) = command {
            self.playback.scrub(steps);
            self.pace.pause();
        } else {
            self.playback.scrub(isize::MIN);
            self.pace.replay();
        }
        self.requests.push(Request::Hurry);
    }

    pub(super) fn change_pace(&mut self, command: Command) {
        match command {
            Command::Speed(doublings) => self.pace.change(doublings),
            Command::FullSpeed => self.pace.toggle_full_speed(),
            Command::Step => self.pace.step(),
            _ => self.pace.toggle_pause(),
        }
        self.requests.push(Request::Hurry);
    }

    pub(super) fn new_seed(&mut self) {
        self.mention_setup();
        self.next_options.seed = Some((self.options.seed_for(&self.scenario) + 1) % (MAX_SEED + 1));
        self.editing.replace(None);
        self.run_draft();
    }

    /// The front on screen stays behind as a ghost.
    pub(super) fn restart(&mut self) {
        if let Some(frame) = self.playback.latest() {
            self.ghost = saved_points(frame.front.iter().map(AsRef::as_ref));
        }
        (self.playback, self.restoring) = (Playback::new(&self.scenario), None);
        self.race.clear();
        self.pace.resume();
        self.requests.push(Request::Start);
    }

    pub(super) fn stop(&mut self) {
        if self.restoring.take().is_some() {
            self.playback.forget_frames();
        } else if let Some(run) = self.playback.run(&self.scenario, &self.options) {
            self.playback.finish(run);
        } else {
            return;
        }
        self.requests.push(Request::Stop);
    }
}
