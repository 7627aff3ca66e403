//! Where a simulation stands. It can be kept, so that a patient's past is solved once for all
//! regimens.

use super::accumulator::Accumulator;
use super::dosing::Deliveries;
use super::failure::Failure;
use super::system::equations::System;
use crate::model::equations::tape::{LANES, Row};

#[derive(Clone)]
pub struct SolverState {
    pub memory: Vec<Row>,
    pub deliveries: [Deliveries; LANES],
    pub accumulators: Vec<Accumulator>,
    pub failures: [Option<Failure>; LANES],
    /// The stops before this time lie behind it.
    pub time: f64,
}

impl SolverState {
    /// `memory` is that of patients who are bound to the lanes.
    pub fn at_start(system: &System, memory: Vec<Row>) -> Self {
        let rules = system.rules.iter();
        Self {
            memory,
            deliveries: Default::default(),
            accumulators: rules.map(|&(_, rule)| Accumulator::new(rule)).collect(),
            failures: [None; LANES],
            time: system.start,
        }
    }
}
