//! Several algorithms on the same scenario, seed and budget, shown in step by evaluations.

use std::time::Duration;

use super::{Request, State};
use crate::planning::{Frame, Options, Phase, Record, Thinned};
use crate::report::figures::Tone;
use crate::search::Algorithm;

pub struct Lane {
    pub algorithm: Algorithm,
    /// Whether it takes part in the next race.
    pub chosen: bool,
    pub frame: Option<Frame>,
    pub records: Thinned<Record>,
}

pub struct Race {
    /// One for each algorithm, in their order.
    pub lanes: Vec<Lane>,
    pub row: usize,
    /// The share of the budget spent, once it has started.
    pub done: Option<f64>,
}

impl Default for Race {
    fn default() -> Self {
        let lane = |algorithm| Lane {
            algorithm,
            chosen: Algorithm::RIVALS.contains(&algorithm),
            frame: None,
            records: Thinned::default(),
        };
        Self {
            lanes: Algorithm::all().map(lane).collect(),
            row: 0,
            done: None,
        }
    }
}

impl Race {
    pub fn clear(&mut self) {
        self.done = None;
        self.lanes
            .iter_mut()
            .for_each(|lane| (lane.frame, lane.records) = (None, Thinned::default()));
    }

    /// The lane's place by hypervolume, from 1.
    pub fn place(&self, lane: &Lane) -> Option<usize> {
        let hypervolume = |lane: &Lane| lane.frame.as_ref().map(|frame| frame.record.hypervolume);
        hypervolume(lane).map(|own| {
            1 + self
                .lanes
                .iter()
                .filter(|other| hypervolume(other) > Some(own))
                .count()
        })
    }
}

impl State {
    /// Refinement is off, as in every comparison.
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
            return self.tell(Tone::Caution, "Choose at least one algorithm with Enter.");
        }
        self.race.clear();
        self.race.done = Some(0.0);
        self.pace.resume();
        self.requests.push(Request::Race);
    }

    pub(super) fn toggle_entrant(&mut self) {
        self.race.lanes[self.race.row].chosen ^= true;
        self.tell(
            Tone::Good,
            "g starts a race with the algorithms that are ticked.",
        );
    }

    pub(super) fn receive_lap(&mut self, algorithm: Algorithm, frame: Frame) -> Duration {
        let stay = self
            .pace
            .show(self.race.done.map(|done| (Phase::Search, done)), &frame);
        self.race.done = Some(frame.done);
        let lane = &mut self.race.lanes[algorithm as usize];
        lane.records.push(frame.record);
        lane.frame = Some(frame);
        stay
    }
}
