//! A leg: the stretch of one patient's course from one decision to the next.
//!
//! Where doses follow the measurements, patients share no timeline. So each lane takes a leg of its
//! own, and stops only for its own events. Its result never depends on the legs beside it.

use super::dosing::Deliveries;
use super::failure::Failure;
use super::tally::Tally;

pub struct Leg<'a> {
    /// A place among those who were enrolled.
    pub patient: usize,
    pub from: &'a Pause,
    /// The days on which it begins and ends.
    pub span: [f64; 2],
    /// In order of day. No dose lies at the end.
    pub events: &'a [Event],
    /// Only for the last leg of a course, which gives the figures.
    pub tally: Option<&'a Tally>,
}

#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub day: f64,
    pub action: Action,
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    Dose {
        drug: usize,
        /// In the drug's unit.
        amount: f64,
        is_repeat: bool,
    },
    /// Reads the outputs, before any dose of that day. It is for the test at this place, or else
    /// for a chart.
    Read(Option<usize>),
}

/// Where one lane stands between two legs.
#[derive(Clone, Default)]
pub struct Pause {
    /// The rows that are carried, and then what each accumulator knows.
    pub(super) values: Box<[f64]>,
    /// None if no dose is on its way in.
    pub(super) deliveries: Option<Box<Deliveries>>,
}

pub struct LegResult {
    /// All outputs, for each event that reads them.
    pub readings: Vec<f64>,
    pub end: End,
}

#[derive(Clone)]
pub enum End {
    Paused(Pause),
    /// With the figures.
    Finished(Box<[f64]>),
    Failed(Failure),
}
