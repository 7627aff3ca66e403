//! The algorithms of a race, and how far each has come.

use crate::planning::{Frame, Iteration, Thinned};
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
