//! Searching among outlines of points, in which each group of variables is a few blocks.
//!
//! Where a group begins is a matter of leaps, and descents among hundreds of variables are too
//! costly to try every place. An outline has four numbers for each group, so that a small search
//! finds good places along the whole front.

use std::ops::Range;

use rayon::prelude::*;

use super::smooth::Smooth;
use crate::search::driver::Search;
use crate::search::{Algorithm, Problem, Score, Settings, Solution};

/// Where a group begins, the length of its head, the level there, and the level after that.
const PER_GROUP: usize = 4;
/// This share of a number's range at each end stands for that end, which is often the best.
const FLAT_END: f64 = 0.1;
const POPULATION: usize = 64;

struct Outlines<'a> {
    problem: &'a dyn Smooth,
    groups: Vec<Range<usize>>,
    /// No group begins before this one.
    leader: usize,
}

/// The best points that a search of so many `evaluations` finds among the outlines in which the
/// group `leader` begins first. One search among all would soon keep to one order.
pub fn search(problem: &dyn Smooth, leader: usize, evaluations: u64, seed: u64) -> Vec<Solution> {
    let outlines = Outlines {
        problem,
        groups: problem.groups(),
        leader,
    };
    let settings = Settings {
        population: POPULATION,
        evaluations,
        seed,
        ..Settings::default()
    };
    let mut search = Search::start(&outlines, Algorithm::Nsga2, &settings);
    while search.step() {}
    let filled = |best: &Solution| Solution::new(&outlines.filled(&best.x), best.score());
    search.view().front.iter().map(filled).collect()
}

impl Outlines<'_> {
    fn filled(&self, outline: &[f64]) -> Vec<f64> {
        let stretched =
            |number: f64| ((number - FLAT_END) / (1.0 - 2.0 * FLAT_END)).clamp(0.0, 1.0);
        let mut x = vec![0.0; self.problem.variables()];
        let (by_group, _) = outline.as_chunks::<PER_GROUP>();
        let earliest = stretched(by_group[self.leader][0]);
        for (group, numbers) in self.groups.iter().zip(by_group) {
            let [start, head_share, head_level, upkeep] = numbers.map(stretched);
            let first = group.start + (start.max(earliest) * group.len() as f64) as usize;
            let given = &mut x[first..group.end];
            // Most heads are short.
            let head = head_share * head_share * given.len() as f64;
            for (place, variable) in given.iter_mut().enumerate() {
                let in_head = (head - place as f64).clamp(0.0, 1.0);
                *variable = upkeep + in_head * (head_level - upkeep);
            }
        }
        x
    }
}

impl Problem for Outlines<'_> {
    fn variables(&self) -> usize {
        PER_GROUP * self.groups.len()
    }

    fn objectives(&self) -> usize {
        self.problem.objectives()
    }

    fn evaluate(&self, outline: &[f64]) -> Score {
        self.problem.evaluate(&self.filled(outline))
    }

    fn evaluate_batch(&self, outlines: &[Vec<f64>]) -> Vec<Score> {
        let scores = |lot: &[Vec<f64>]| {
            let points: Vec<_> = lot.iter().map(|outline| self.filled(outline)).collect();
            self.problem.evaluate_batch(&points)
        };
        let lots = outlines.par_chunks(self.problem.width());
        lots.flat_map_iter(scores).collect()
    }
}
