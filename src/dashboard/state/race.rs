//! Several algorithms on the same scenario, seed and budget, shown in step by evaluations.

use std::time::Duration;

use super::{Request, State};
use crate::planning::{Frame, Iteration, Options, Phase, Thinned};
use crate::report::sentences::figures::Tone;
use crate::search::Algorithm;

/// One algorithm, and how far it has come.
pub struct Lane {
    pub algorithm: Algorithm,
    /// Whether it takes part in the next race.
    pub chosen: bool,
    pub frame: Option<Frame>,
    pub records: Thinned<Iteration>,
}

impl Lane {
    fn new(algorithm: Algorithm) -> Self {
        Self {
            algorithm,
            chosen: Algorithm::RIVALS.contains(&algorithm),
            frame: None,
            records: Thinned::default(),
        }
    }

    fn hypervolume(&self) -> Option<f64> {
        let frame = self.frame.as_ref()?;
        Some(frame.record.hypervolume)
    }
}

pub struct Race {
    /// One for each algorithm, in their order.
    pub lanes: Vec<Lane>,
    /// The lane under the cursor.
    pub row: usize,
    /// The share of the budget spent, once it has started.
    pub done: Option<f64>,
}

impl Default for Race {
    fn default() -> Self {
        Self {
            lanes: Algorithm::all().map(Lane::new).collect(),
            row: 0,
            done: None,
        }
    }
}

impl Race {
    pub fn clear(&mut self) {
        self.done = None;
        for lane in &mut self.lanes {
            lane.frame = None;
            lane.records = Thinned::default();
        }
    }

    /// The lane's place by hypervolume, from 1.
    pub fn place(&self, lane: &Lane) -> Option<usize> {
        let reached = lane.hypervolume()?;
        let hypervolumes = self.lanes.iter().filter_map(Lane::hypervolume);
        let ahead = hypervolumes.filter(|&other| other > reached).count();
        Some(ahead + 1)
    }
}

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

    pub(super) fn start_race(&mut self) {
        if self.race_entries().is_empty() {
            self.tell(Tone::Caution, "Choose at least one algorithm with Enter.");
            return;
        }
        self.race.clear();
        self.race.done = Some(0.0);
        self.pace.resume();
        self.requests.push(Request::Race);
    }

    pub(super) fn toggle_entrant(&mut self) {
        let lane = &mut self.race.lanes[self.race.row];
        lane.chosen = !lane.chosen;
        self.tell(
            Tone::Good,
            "g starts a race with the algorithms that are ticked.",
        );
    }

    /// Takes in one algorithm's iteration, and returns how long it should stay on screen.
    pub(super) fn receive_lap(&mut self, algorithm: Algorithm, frame: Frame) -> Duration {
        let progress = self.race.done.map(|done| (Phase::Search, done));
        let stay = self.pace.show(progress, &frame);
        self.race.done = Some(frame.done);
        let lane = &mut self.race.lanes[algorithm as usize];
        lane.records.push(frame.record);
        lane.frame = Some(frame);
        stay
    }
}
