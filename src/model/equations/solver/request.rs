//! What a solver is asked for, and what it answers.

use super::checkpoints::Checkpoints;
use super::failure::Failure;
use super::timeline::{Stop, Timeline};
use crate::model::equations::tape::{LANES, Row};

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub timeline: &'a Timeline,
    /// For each of the timeline's slots, the amount in each lane.
    pub amounts: &'a [[f64; LANES]],
    pub accuracy: Accuracy,
    /// The figures that are wanted for each period, too. A period ends at each marked stop.
    pub piecewise: &'a [usize],
    pub outputs: Outputs,
    /// Only where no outputs are wanted.
    pub checkpoints: Option<&'a Checkpoints>,
}

/// When the outputs are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outputs {
    Never,
    /// On day 0 and at the marked stops, before any dose given then.
    AtMarks,
    /// There, and again after a bolus.
    AroundBoluses,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accuracy {
    /// For every figure that is shown.
    Exact,
    /// For the search, at this relative tolerance.
    Fast(f64),
    /// The same, but a step may pass over the first moments of a dose. It is only for where it has
    /// been seen to agree.
    Coarse(f64),
    /// Like that, and what proves stiff is given up.
    Rough(f64),
}

impl<'a> Request<'a> {
    /// For the figures alone.
    pub fn new(timeline: &'a Timeline, amounts: &'a [[f64; LANES]], accuracy: Accuracy) -> Self {
        Self {
            timeline,
            amounts,
            accuracy,
            piecewise: &[],
            outputs: Outputs::Never,
            checkpoints: None,
        }
    }

    /// Whether the outputs are wanted at a stop.
    pub(super) fn reads(&self, stop: &Stop) -> bool {
        self.outputs != Outputs::Never && stop.is_read()
    }

    /// Whether it wants to be told of anything before `time`.
    pub(super) fn looks_before(&self, time: f64) -> bool {
        let stops = self.timeline.stops.iter();
        let mut earlier = stops.take_while(|stop| stop.time < time);
        earlier.any(|stop| stop.is_marked || self.reads(stop))
    }
}

/// The numbers of a lane that has failed are NaN from then on.
#[derive(Debug, Default)]
pub struct Solution {
    pub figures: Vec<Row>,
    /// Period by period, the piecewise figures.
    pub pieces: Vec<Row>,
    /// The days on which the outputs were read, and day by day their values.
    pub days: Vec<f64>,
    pub outputs: Vec<Row>,
    pub failures: [Option<Failure>; LANES],
    /// The steps that each lane tried.
    pub steps: [f64; LANES],
}

impl Solution {
    pub(super) fn of_lane(&self, lane: usize) -> (Vec<f64>, Option<Failure>) {
        let figures = self.figures.iter().map(|figure| figure[lane]);
        (figures.collect(), self.failures[lane])
    }

    /// Whether a lane failed before the end of its timeline.
    pub(super) fn has_stopped(&self, lane: usize) -> bool {
        self.failures[lane].and_then(Failure::day).is_some()
    }

    pub(super) fn take_lane(&mut self, other: &Self, lane: usize) {
        let kept = self
            .figures
            .iter_mut()
            .chain(&mut self.pieces)
            .chain(&mut self.outputs);
        let others = other
            .figures
            .iter()
            .chain(&other.pieces)
            .chain(&other.outputs);
        for (row, other) in kept.zip(others) {
            row[lane] = other[lane];
        }
        self.failures[lane] = other.failures[lane];
    }
}
