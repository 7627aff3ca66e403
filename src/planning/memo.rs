//! The scores of regimens that have been simulated already.
//!
//! Where every dose is a round amount, many points are one regimen, and a search that has settled
//! meets little that is new.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use indexmap::IndexMap;

use super::encoding::Encoding;
use crate::search::Score;

/// With more amounts than this in store, all are forgotten, which bounds the memory.
const MAX_AMOUNTS: usize = 1_000_000;

/// The bits of the amount in each slot.
type Key = Vec<u64>;

#[derive(Default)]
pub struct Memo {
    scores: Mutex<HashMap<Key, Score>>,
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
        let found: IndexMap<&Key, Score> = new.into_keys().zip(simulate(&new_points)).collect();
        self.keep(&found);

        let score =
            |(key, known): (&Key, Option<Score>)| known.unwrap_or_else(|| found[key].clone());
        keys.iter().zip(known).map(score).collect()
    }

    fn recall(&self, keys: &[Key]) -> Vec<Option<Score>> {
        let scores = self.scores.lock().unwrap_or_else(PoisonError::into_inner);
        keys.iter().map(|key| scores.get(key).cloned()).collect()
    }

    fn keep(&self, found: &IndexMap<&Key, Score>) {
        let mut scores = self.scores.lock().unwrap_or_else(PoisonError::into_inner);
        for (&key, score) in found {
            if scores.len() * key.len() > MAX_AMOUNTS {
                scores.clear();
            }
            scores.insert(key.clone(), score.clone());
        }
    }
}
