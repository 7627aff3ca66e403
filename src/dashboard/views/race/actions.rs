//! Several algorithms on the same scenario, seed and budget, shown in step by evaluations.

use std::time::Duration;

use crate::dashboard::state::{Request, State};
use crate::planning::{Frame, Options, Phase};
use crate::report::sentences::figures::Tone;
use crate::search::Algorithm;

impl State {
    /// The options of each chosen algorithm. Refinement is off, as in every comparison.
    pub fn race_entries(&self) -> Vec<Options> {
        let chosen = self.race.lanes.iter().filter(|lane| lane.chosen);
        chosen
            .map(|lane| Options {
                algorithm: lane.algorithm,
                refine: false,
                ..self.options.clone()
            })
            .collect()
    }

    pub fn start_race(&mut self) {
        if self.race_entries().is_empty() {
            self.tell(Tone::Caution, "Choose at least one algorithm with Enter.");
            return;
        }
        self.race.clear();
        self.race.done = Some(0.0);
        self.pace.resume();
        self.requests.push(Request::Race);
    }

    pub fn toggle_entrant(&mut self) {
        let lane = &mut self.race.lanes[self.race.row];
        lane.chosen = !lane.chosen;
        self.tell(
            Tone::Good,
            "g starts a race with the algorithms that are ticked.",
        );
    }

    /// Takes in one algorithm's iteration, and returns how long it should stay on screen.
    pub fn receive_lap(&mut self, algorithm: Algorithm, frame: Frame) -> Duration {
        let progress = self.race.done.map(|done| (Phase::Search, done));
        let stay = self.pace.show(progress, &frame);
        self.race.done = Some(frame.done);
        let lane = &mut self.race.lanes[algorithm as usize];
        lane.records.push(frame.record);
        lane.frame = Some(frame);
        stay
    }
}
