//! An archive cut by the density of an adaptive grid (Coello, Pulido and Lechuga 2004), for MOPSO and MOSSA.

use std::collections::{BTreeMap, BinaryHeap};

use rand::RngExt;

use super::scaled_columns;
use crate::search::dominance::non_dominated;
use crate::search::operators::pick;
use crate::search::{Random, Solution};

const DIVISIONS: f64 = 30.0;

#[derive(Default)]
pub struct Grid {
    /// The members of each occupied cell.
    cells: Vec<Vec<Solution>>,
    /// The running sum of the cells' chances of giving a leader.
    wheel: Vec<f64>,
}

impl Grid {
    pub fn members(&self) -> Vec<Solution> {
        non_dominated(self.cells.iter().flatten())
    }

    /// While there are too many, a random member of the most crowded cell goes. The ends of the front stay.
    pub fn offer(&mut self, newcomers: &[Solution], capacity: usize, rng: &mut Random) {
        let front = non_dominated(self.cells.iter().flatten().chain(newcomers));
        let (columns, excess) = (
            scaled_columns(front.iter()),
            front.len().saturating_sub(capacity),
        );
        let ends: Vec<usize> = columns
            .iter()
            .filter_map(|column| column.iter().position(|&f| f == 0.0))
            .collect();
        let mut cells: BTreeMap<Vec<u8>, Vec<usize>> = BTreeMap::new();
        for index in 0..front.len() {
            let cell = columns
                .iter()
                .map(|column| (column[index] * DIVISIONS).min(DIVISIONS - 1.0) as u8);
            cells.entry(cell.collect()).or_default().push(index);
        }
        let mut cells: Vec<Vec<usize>> = cells.into_values().collect();
        let mut crowds: BinaryHeap<(usize, u32, usize)> = cells
            .iter()
            .enumerate()
            .map(|(cell, members)| (members.len(), rng.random(), cell))
            .collect();
        for _ in 0..excess {
            let Some((size, _, cell)) = crowds.pop() else {
                break;
            };
            let start = rng.random_range(0..size);
            let inner = (start..start + size)
                .map(|place| place % size)
                .find(|&place| !ends.contains(&cells[cell][place]));
            cells[cell].swap_remove(inner.unwrap_or(start));
            crowds.push((size - 1, rng.random(), cell));
        }
        cells.retain(|members| !members.is_empty());
        let chances = cells.iter().scan(0.0, |sum, members| {
            *sum += 1.0 / members.len() as f64;
            Some(*sum)
        });
        self.wheel = chances.collect();
        self.cells = cells
            .iter()
            .map(|members| members.iter().map(|&index| front[index].clone()).collect())
            .collect();
    }

    /// A member of a cell that is drawn the more often the fewer members it has.
    pub fn leader(&self, rng: &mut Random) -> &Solution {
        let spin = rng.random_range(0.0..self.wheel[self.wheel.len() - 1]);
        pick(
            &self.cells[self.wheel.partition_point(|&sum| sum <= spin)],
            rng,
        )
    }
}
