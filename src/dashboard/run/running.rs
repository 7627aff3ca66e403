//! Starting, pacing, stopping and replaying the run.

use std::time::Duration;

use super::pace::Pace;
use super::playback::Playback;
use super::worker::Update;
use crate::dashboard::commands::Command;
use crate::dashboard::state::{Request, State};
use crate::dashboard::tab::Tab;
use crate::planning::decisions::saved_points;
use crate::planning::{FixedRegimen, Frame, Phase};
use crate::report::sentences::figures::{Tone, USUAL_SAFETY};
use crate::report::sentences::{rules, summary};
use crate::scenario::keys::MAX_SEED;

impl State {
    /// Whether the run's next update should be taken in.
    pub fn wants_update(&self) -> bool {
        self.restoring.is_some() || (self.runs_main() && !self.playback.is_behind())
    }

    /// A race goes on only while it is watched, and not into another run.
    pub fn wants_lap(&self) -> bool {
        self.pace.is_running() && self.tab == Tab::Race && self.race.done.is_some()
    }

    /// On the race's tab, single steps are the race's.
    fn runs_main(&self) -> bool {
        let steps_race = self.pace.paused && self.tab == Tab::Race;
        self.pace.is_running() && !steps_race
    }

    /// Whether what is on screen has run to its end.
    pub fn is_settled(&self) -> bool {
        if self.tab == Tab::Race {
            self.race.done == Some(1.0)
        } else {
            self.playback.shows_result()
        }
    }

    /// Whether the front on screen stays as it is.
    pub fn is_still(&self) -> bool {
        self.playback.shows_result() || self.pace.paused
    }

    pub fn is_replaying(&self) -> bool {
        self.runs_main() && self.playback.is_behind()
    }

    /// The phase of the frame on screen, and the share of it that is done.
    fn progress(&self) -> Option<(Phase, f64)> {
        let frame = self.playback.frame()?;
        Some((frame.record.phase, frame.done))
    }

    /// Takes in what the worker sent, and returns how long it should stay on screen.
    pub fn receive(&mut self, update: Update) -> Duration {
        let mut stay = Duration::ZERO;
        match (update, self.restoring) {
            (Update::Lap(algorithm, frame), _) => return self.receive_lap(algorithm, frame),
            (Update::Cohort(answer), _) => self.receive_cohort(*answer),
            (Update::References(references), _) => self.references = references,
            (Update::TryingFixed(done), _) => {
                let done = (100.0 * done).floor();
                self.tell(
                    Tone::Caution,
                    format!("Searching for the best fixed doses: {done}%"),
                );
            }
            (Update::Fixed(fixed), _) => self.receive_fixed(fixed),
            (Update::Frame(frame), Some(command)) => self.restore(frame, command),
            // The repeat has ended before the last iteration of the file.
            (Update::Done(_), Some(command)) => self.fall_back_on_history(command),
            (Update::Frame(frame), None) => {
                stay = self.pace.show(self.progress(), &frame);
                self.playback.push(frame);
            }
            (Update::Done(run), None) => {
                if let Some(gain) = run.harder {
                    self.tell(Tone::Good, summary::gain_line(&run.scenario, gain));
                }
                let idle = rules::idle_lines(&run);
                if !idle.is_empty() {
                    self.tell(Tone::Caution, idle.join(". "));
                }
                self.playback.finish(*run);
                self.check_references();
            }
        }
        self.reselect();
        stay
    }

    /// Takes in a frame of the repeat of an opened run. With the last one, `command` is applied.
    fn restore(&mut self, frame: Frame, command: Command) {
        let agrees = self.playback.restore(frame);
        if !agrees {
            self.fall_back_on_history(command);
        } else if self.playback.has_frames() {
            self.stop_restoring();
            self.apply(command);
        }
    }

    /// The repeat is not the run that was saved, so `command` gets frames without points.
    fn fall_back_on_history(&mut self, command: Command) {
        self.stop_restoring();
        self.playback.restore_history();
        self.tab = Tab::Search;
        self.apply(command);
        self.tell(
            Tone::Caution,
            "This run does not repeat here, so only its history is replayed.",
        );
    }

    fn stop_restoring(&mut self) {
        self.restoring = None;
        self.requests.push(Request::Stop);
    }

    /// Shows the next frame of a replay, and returns how long it should stay.
    pub fn replay_next(&mut self) -> Duration {
        let last = self.progress();
        self.playback.scrub(1);
        self.reselect();
        match self.playback.frame() {
            Some(frame) => self.pace.show(last, frame),
            None => Duration::ZERO,
        }
    }

    /// Scrubs or replays, as `command` says. An opened run must first get its frames back.
    pub fn look_back(&mut self, command: Command) {
        if !self.playback.has_frames() {
            let restored = self.playback.restore_saved();
            if !restored {
                self.repeat_run_for(command);
                return;
            }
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

    /// Puts off `command` until a repeat of the run has given its frames.
    fn repeat_run_for(&mut self, command: Command) {
        if self.restoring.is_none() {
            self.requests.push(Request::Start);
        }
        self.restoring = Some(command);
        self.tell(
            Tone::Caution,
            "Repeating the run to get its iterations back. x stops that.",
        );
    }

    /// The new pace holds at once, even for the iteration on screen.
    pub fn change_pace(&mut self, change: impl FnOnce(&mut Pace)) {
        change(&mut self.pace);
        self.requests.push(Request::Hurry);
    }

    pub fn new_seed(&mut self) {
        self.mention_setup();
        let seed = self.options.seed_for(&self.scenario);
        self.next_options.seed = Some((seed + 1) % (MAX_SEED + 1));
        self.editing.replace(None);
        self.run_draft();
    }

    /// The front on screen stays behind as a ghost.
    pub fn restart(&mut self) {
        if let Some(frame) = self.playback.latest() {
            self.ghost = saved_points(frame.front.iter().map(AsRef::as_ref));
        }
        self.playback = Playback::new(&self.scenario);
        self.restoring = None;
        self.race.clear();
        self.pace.resume();
        self.requests.push(Request::Start);
    }

    /// Gives up a repeat, or else makes the run so far the result.
    pub fn stop(&mut self) {
        if self.restoring.is_some() {
            self.playback.forget_frames();
            self.stop_restoring();
        } else if let Some(run) = self.playback.run(&self.scenario, &self.options) {
            self.playback.finish(run);
            self.requests.push(Request::Stop);
        }
    }

    /// Runs again with a longer refinement. Its end says what that gained.
    pub fn search_harder(&mut self) {
        self.mention_setup();
        let usual = self.next_options.clone();
        self.next_options.refine = true;
        self.next_options.harder = true;
        self.run_draft();
        self.next_options = usual;
    }

    /// Searches for the best fixed regimens, to draw them behind a front of protocols.
    pub fn set_against_fixed(&mut self) {
        let finished = self.playback.finished_run();
        let objection = match finished {
            None => "Let the run end first; f hurries it.",
            Some(run) if run.interrupted => {
                "This run was stopped before its check; g runs it again."
            }
            Some(run) if run.fixed_front.is_some() => {
                "The best fixed doses are the dotted line on the front."
            }
            Some(_) => {
                self.tab = Tab::Front;
                self.requests.push(Request::Fixed);
                return;
            }
        };
        self.tell(Tone::Caution, objection);
    }

    fn receive_fixed(&mut self, fixed: Vec<FixedRegimen>) {
        if let Some((run, _)) = &mut self.playback.result {
            run.fixed_front = Some(fixed);
            self.message = rules::worth_lines(run)
                .into_iter()
                .next()
                .map(|line| (Tone::Good, line));
        }
    }

    pub fn optimize_for_cohort(&mut self) {
        if self.scenario.has_trials() && self.scenario.description().limit_groups.is_empty() {
            self.tell(
                Tone::Caution,
                "The scenario has no limit on a single patient, for 95% to keep.",
            );
            return;
        }
        if self.scenario.cohort.safety >= Some(USUAL_SAFETY) {
            self.tell(Tone::Caution, "This front is for 95% or more already.");
            return;
        }
        match self
            .draft
            .changed(&[("/cohort/safety", USUAL_SAFETY.into())])
        {
            Ok(scenario) => {
                self.mention_setup();
                self.draft = scenario;
                self.run_draft();
            }
            Err(error) => self.tell(Tone::Bad, error.without_excerpt().to_string()),
        }
    }
}
