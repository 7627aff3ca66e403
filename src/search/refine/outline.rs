//! Searching among outlines of points, in which each group of variables is a few blocks.
//!
//! Where a group begins is a matter of leaps, and descents among hundreds of variables are too
//! costly to try every place. An outline has four numbers for each group, so that a small search
//! finds good places along the whole front.

use std::ops::Range;

use rayon::prelude::*;

use super::smooth::Smooth;
use crate::search::driver::Search;
use crate::search::starts::MAX_LEADERS;
use crate::search::{Algorithm, Problem, Score, Settings, Solution};

/// Where a group begins, the length of its head, the level there, and the level after that.
const PER_GROUP: usize = 4;
/// This share of a number's range at each end stands for that end, which is often the best.
const FLAT_END: f64 = 0.1;
const POPULATION: usize = 64;
/// A leader begins before the others by at least this share of their length.
const LEAST_LEAD: f64 = 0.15;

/// How the groups begin. One search among all outlines would soon keep to one order.
#[derive(Clone, Copy)]
pub enum Order {
    Together,
    LedBy(usize),
}

pub fn orders(groups: usize) -> Vec<Order> {
    let mut orders = vec![Order::Together];
    if groups > 1 {
        orders.extend((0..groups.min(MAX_LEADERS)).map(Order::LedBy));
    }
    orders
}

impl Order {
    /// Where `group` begins, as a share of its length, if each would begin at its `wish`.
    fn start(self, group: usize, wish: impl Fn(usize) -> f64) -> f64 {
        match self {
            Self::Together => wish(0),
            Self::LedBy(leader) if leader == group => wish(group),
            Self::LedBy(leader) => {
                let earliest = (wish(leader) + LEAST_LEAD).min(1.0);
                earliest + wish(group) * (1.0 - earliest)
            }
        }
    }
}

struct Outlines<'a> {
    problem: &'a dyn Smooth,
    groups: Vec<Range<usize>>,
    order: Order,
}

/// The best points that a search of so many `evaluations` finds among the outlines of one order.
pub fn search(problem: &dyn Smooth, order: Order, evaluations: u64, seed: u64) -> Vec<Solution> {
    let outlines = Outlines {
        problem,
        groups: problem.groups(),
        order,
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
        let wish = |group: usize| stretched(by_group[group][0]);
        for (index, group) in self.groups.iter().enumerate() {
            let [_, head_share, head_level, upkeep_root] = by_group[index].map(stretched);
            // Few high levels can be kept up within the limits.
            let upkeep = upkeep_root * upkeep_root;
            let start = self.order.start(index, wish);
            let first = group.start + (start * group.len() as f64) as usize;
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
        let scores = |chunk: &[Vec<f64>]| {
            let points: Vec<_> = chunk.iter().map(|outline| self.filled(outline)).collect();
            self.problem.evaluate_batch(&points)
        };
        let chunks = outlines.par_chunks(self.problem.width());
        chunks.flat_map_iter(scores).collect()
    }
}
