//! What is remembered of each iteration, in bounded memory.

use serde::{Deserialize, Serialize};

/// The most rows in a run's history.
const MAX_RECORDS: usize = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Phase {
    #[default]
    Search,
    Refinement,
    /// Of the front, on fresh patients.
    Check,
}

impl Phase {
    pub fn doing(self) -> &'static str {
        match self {
            Self::Search => "searching",
            Self::Refinement => "refining",
            Self::Check => "checking",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SeasonName {
    Summer,
    Winter,
}

/// One iteration. The first population is iteration 0, and rounds of refinement count on from the search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub iteration: u64,
    pub phase: Phase,
    /// Spent by the search so far.
    pub evaluations: u64,
    pub refinement_evaluations: u64,
    pub hypervolume: f64,
    pub front_size: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub generation_gap: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub threshold: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub season: Option<SeasonName>,
}

/// A growing sequence of which evenly spaced items are kept, and always the first and the latest.
#[derive(Clone, Debug)]
pub struct Thinned<T> {
    items: Vec<T>,
    capacity: usize,
    /// Every so many items are kept.
    stride: u64,
    pushed: u64,
}

impl<T> Thinned<T> {
    pub fn new(capacity: usize) -> Self {
        Self {
            items: Vec::new(),
            capacity: capacity.max(4),
            stride: 1,
            pushed: 0,
        }
    }

    pub fn clear(&mut self) {
        *self = Self::new(self.capacity);
    }

    pub fn push(&mut self, item: T) {
        if self.pushed > 0 && !(self.pushed - 1).is_multiple_of(self.stride) {
            self.items.pop();
        }
        if self.items.len() == self.capacity {
            let mut keep = false;
            self.items.retain(|_| {
                keep = !keep;
                keep
            });
            self.stride *= 2;
        }
        self.items.push(item);
        self.pushed += 1;
    }
}

impl<T> std::ops::Deref for Thinned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl Default for Thinned<Record> {
    fn default() -> Self {
        Self::new(MAX_RECORDS)
    }
}

#[cfg(test)]
mod tests {
    use super::Thinned;

    #[test]
    fn thinning_keeps_the_first_the_latest_and_even_steps() {
        let mut kept = Thinned::new(6);
        for item in 0..=35 {
            kept.push(item);
            assert!(kept.len() <= 6 && kept[0] == 0 && kept.last() == Some(&item));
        }
        assert_eq!(*kept, [0, 8, 16, 24, 32, 35]);
    }
}
