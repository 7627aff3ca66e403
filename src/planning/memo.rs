//! The scores of regimens that have been simulated already.
//!
//! Where every dose is a round amount, many points are one regimen, and a search that has settled
//! meets little that is new.

use std::sync::{Mutex, MutexGuard, PoisonError};

use indexmap::IndexMap;

use super::encoding::Encoding;
use crate::search::{Score, Solution};

/// With more amounts than this in store, all are forgotten, which bounds the memory.
const MAX_AMOUNTS: usize = 1_000_000;

/// The bits of the amount in each slot.
type Key = Vec<u64>;

#[derive(Default)]
pub struct Memo {
    known: Mutex<IndexMap<Key, Solution>>,
}

impl Memo {
    /// The score of each point. `simulate` is given one point for each regimen that is new.
    pub fn scores(
        &self,
        encoding: &Encoding,
        points: &[Vec<f64>],
        simulate: impl FnOnce(&[Vec<f64>]) -> Vec<Score>,
    ) -> Vec<Score> {
        let key = |x: &Vec<f64>| encoding.slotted(x).into_iter().map(f64::to_bits).collect();
        let keys: Vec<Key> = points.iter().map(key).collect();
        let known = self.recall(&keys);

        let mut new: IndexMap<&Key, &Vec<f64>> = IndexMap::new();
        for ((key, point), score) in keys.iter().zip(points).zip(&known) {
            if score.is_none() {
                new.entry(key).or_insert(point);
            }
        }
        let new_points: Vec<Vec<f64>> = new.values().map(|&point| point.clone()).collect();
        let scored = new_points.iter().zip(simulate(&new_points));
        let solutions = scored.map(|(x, score)| Solution::new(x, score));
        let found: IndexMap<&Key, Solution> = new.into_keys().zip(solutions).collect();
        self.keep(&found);

        let score =
            |(key, known): (&Key, Option<Score>)| known.unwrap_or_else(|| found[key].score());
        keys.iter().zip(known).map(score).collect()
    }

    /// In the order in which they were first met.
    pub fn solutions(&self) -> Vec<Solution> {
        self.known().values().cloned().collect()
    }

    fn known(&self) -> MutexGuard<'_, IndexMap<Key, Solution>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn recall(&self, keys: &[Key]) -> Vec<Option<Score>> {
        let known = self.known();
        keys.iter()
            .map(|key| known.get(key).map(Solution::score))
            .collect()
    }

    fn keep(&self, found: &IndexMap<&Key, Solution>) {
        let mut known = self.known();
        let slots = found.first().map_or(0, |(key, _)| key.len());
        if known.len() * slots > MAX_AMOUNTS {
            known.clear();
        }
        known.extend(
            found
                .iter()
                .map(|(&key, value)| (key.clone(), value.clone())),
        );
    }
}
