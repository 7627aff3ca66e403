//! Where simulations stood before their early doses. Among round doses many regimens begin alike,
//! and a later one need only be solved from where it parts from all before it.
//!
//! A lane's course depends on nothing but its own doses so far, so it comes out the same to the
//! bit, whatever is remembered.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::dosing::Deliveries;
use super::solver_state::SolverState;
use super::timeline::Timeline;
use crate::model::equations::tape::{LANES, Row};

/// Few regimens are still alike after more days with doses than this.
const MAX_FORKS: usize = 12;
/// With more checkpoints than this, all are forgotten, which bounds the memory.
const MAX_CHECKPOINTS: usize = 30_000;

/// The patient, and the bits of each amount so far.
type Key = Vec<u64>;

/// For one timeline, one binding of patients and one accuracy.
pub struct Checkpoints {
    forks: Vec<Fork>,
    /// The slots, in the order in which they are first given.
    order: Vec<usize>,
    /// How many patients are bound to the lanes. They repeat to fill the lanes.
    patients: usize,
    known: Mutex<HashMap<Key, Arc<Checkpoint>>>,
}

/// A stop at which regimens can part.
struct Fork {
    stop: usize,
    slots_before: usize,
}

/// One lane on reaching a fork.
struct Checkpoint {
    memory: Vec<f64>,
    deliveries: Deliveries,
    accumulators: Vec<[f64; 3]>,
    pieces: Vec<f64>,
}

impl Checkpoints {
    pub fn new(timeline: &Timeline, patients: usize) -> Self {
        let mut forks = Vec::new();
        let mut order = Vec::new();
        for (place, stop) in timeline.stops.iter().enumerate() {
            let slots_before = order.len();
            let first_times = stop.chosen.iter().filter(|dose| !dose.is_repeat);
            order.extend(first_times.map(|dose| dose.slot));
            if slots_before > 0 && order.len() > slots_before && forks.len() < MAX_FORKS {
                forks.push(Fork {
                    stop: place,
                    slots_before,
                });
            }
        }
        Self {
            forks,
            order,
            patients,
            known: Mutex::default(),
        }
    }

    fn known(&self) -> MutexGuard<'_, HashMap<Key, Arc<Checkpoint>>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn key(&self, fork: &Fork, amounts: &[[f64; LANES]], lane: usize) -> Key {
        let mut key = vec![(lane % self.patients) as u64];
        let slots = self.order[..fork.slots_before].iter();
        key.extend(slots.map(|&slot| amounts[slot][lane].to_bits()));
        key
    }

    /// Puts all lanes at the latest fork that is known for each of them, and returns its stop.
    pub(super) fn resume(
        &self,
        amounts: &[[f64; LANES]],
        solver_state: &mut SolverState,
        pieces: &mut Vec<Row>,
    ) -> Option<usize> {
        let known = self.known();
        let (fork, checkpoints) = self.forks.iter().rev().find_map(|fork| {
            let of_lane = |lane| known.get(&self.key(fork, amounts, lane)).cloned();
            let checkpoints: Option<Vec<_>> = (0..LANES).map(of_lane).collect();
            Some((fork, checkpoints?))
        })?;
        drop(known);
        pieces.resize(checkpoints[0].pieces.len(), Row::ZERO);
        for (lane, checkpoint) in checkpoints.iter().enumerate() {
            checkpoint.restore(lane, solver_state, pieces);
        }
        Some(fork.stop)
    }

    /// On reaching any stop. The first `lasting_rows` of the memory hold all that a lane needs.
    pub(super) fn keep(
        &self,
        stop: usize,
        amounts: &[[f64; LANES]],
        solver_state: &SolverState,
        lasting_rows: usize,
        pieces: &[Row],
    ) {
        let Some(fork) = self.forks.iter().find(|fork| fork.stop == stop) else {
            return;
        };
        let mut known = self.known();
        if known.len() > MAX_CHECKPOINTS {
            known.clear();
        }
        for lane in (0..LANES).filter(|&lane| solver_state.failures[lane].is_none()) {
            let checkpoint = || Arc::new(Checkpoint::of(lane, solver_state, lasting_rows, pieces));
            let key = self.key(fork, amounts, lane);
            known.entry(key).or_insert_with(checkpoint);
        }
    }
}

impl Checkpoint {
    fn of(lane: usize, solver_state: &SolverState, lasting_rows: usize, pieces: &[Row]) -> Self {
        let column = |rows: &[Row]| rows.iter().map(|row| row[lane]).collect();
        Self {
            memory: column(&solver_state.memory[..lasting_rows]),
            deliveries: solver_state.deliveries[lane].clone(),
            accumulators: solver_state
                .accumulators
                .iter()
                .map(|accumulator| accumulator.lane(lane))
                .collect(),
            pieces: column(pieces),
        }
    }

    fn restore(&self, lane: usize, solver_state: &mut SolverState, pieces: &mut [Row]) {
        for (row, &value) in solver_state.memory.iter_mut().zip(&self.memory) {
            row[lane] = value;
        }
        solver_state.deliveries[lane] = self.deliveries.clone();
        for (accumulator, &kept) in solver_state.accumulators.iter_mut().zip(&self.accumulators) {
            accumulator.set_lane(lane, kept);
        }
        for (row, &value) in pieces.iter_mut().zip(&self.pieces) {
            row[lane] = value;
        }
    }
}
