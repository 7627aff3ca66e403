//! Where a simulation stands. It can be kept, so that a patient's past is solved once for all
//! regimens.

use super::dosing::Deliveries;
use super::failure::Failure;
use super::system::System;
use super::tally::Tally;
use crate::model::equations::tape::{LANES, Row};

#[derive(Clone)]
pub struct Stand {
    pub memory: Vec<Row>,
    pub deliveries: [Deliveries; LANES],
    pub tallies: Vec<Tally>,
    pub failures: [Option<Failure>; LANES],
    /// The stops before this time lie behind it.
    pub time: f64,
}

impl Stand {
    /// `memory` is that of seated patients.
    pub fn at_start(system: &System, memory: Vec<Row>) -> Self {
        let rules = system.rules.iter();
        Self {
            memory,
            deliveries: Default::default(),
            tallies: rules.map(|&(_, rule)| Tally::new(rule)).collect(),
            failures: [None; LANES],
            time: system.start,
        }
    }
}
