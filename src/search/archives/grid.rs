//! The archive of MOPSO and MOSSA: an adaptive grid (Coello, Pulido and Lechuga 2004).
//!
//! A grid is laid over the front's objectives. Crowded cells lose members, and sparse cells give
//! the leaders, which spreads a swarm along the front.

use std::collections::{BTreeMap, BinaryHeap};

use rand::RngExt;

use crate::search::dominance::non_dominated;
use crate::search::operators::pick;
use crate::search::scaling::{places_of, scaled_columns};
use crate::search::{Random, Solution};

/// The cells along each objective.
const DIVISIONS: f64 = 30.0;

#[derive(Default)]
pub struct Grid {
    /// The occupied cells only.
    cells: Vec<Cell>,
}

struct Cell {
    members: Vec<Solution>,
    /// The sum of the weights of this cell and those before it, for roulette-wheel selection.
    cumulative_weight: f64,
}

impl Grid {
    pub fn members(&self) -> Vec<Solution> {
        non_dominated(self.points())
    }

    fn points(&self) -> impl Iterator<Item = &Solution> {
        self.cells.iter().flat_map(|cell| &cell.members)
    }

    /// Takes in the newcomers that nothing dominates, and keeps at most `capacity` members.
    pub fn offer(&mut self, newcomers: &[Solution], capacity: usize, rng: &mut Random) {
        let front = non_dominated(self.points().chain(newcomers));
        let columns = scaled_columns(&front);
        let extremes = places_of(&columns, 0.0);
        let mut cells = group_by_cell(&columns, front.len());
        let excess = front.len().saturating_sub(capacity);
        thin(&mut cells, excess, &extremes, rng);

        self.cells.clear();
        let mut cumulative_weight = 0.0;
        for indices in cells.iter().filter(|indices| !indices.is_empty()) {
            cumulative_weight += 1.0 / indices.len() as f64;
            let members = indices.iter().map(|&index| front[index].clone()).collect();
            self.cells.push(Cell {
                members,
                cumulative_weight,
            });
        }
    }

    /// A member of a cell that is drawn the more often the fewer members it has.
    pub fn leader(&self, rng: &mut Random) -> &Solution {
        let total_weight = self.cells[self.cells.len() - 1].cumulative_weight;
        let draw = rng.random_range(0.0..total_weight);
        let drawn = self
            .cells
            .partition_point(|cell| cell.cumulative_weight <= draw);
        pick(&self.cells[drawn].members, rng)
    }
}

/// The indices of the points in each occupied cell.
fn group_by_cell(columns: &[Vec<f64>], count: usize) -> Vec<Vec<usize>> {
    let mut cells: BTreeMap<Vec<u8>, Vec<usize>> = BTreeMap::new();
    for index in 0..count {
        let coordinates = columns
            .iter()
            .map(|column| (column[index] * DIVISIONS).min(DIVISIONS - 1.0) as u8)
            .collect();
        cells.entry(coordinates).or_default().push(index);
    }
    cells.into_values().collect()
}

/// How full a cell is. The greatest is the fullest, and of equals a random one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Occupancy {
    size: usize,
    tie_break: u32,
    cell: usize,
}

impl Occupancy {
    fn new(cell: usize, size: usize, rng: &mut Random) -> Self {
        Self {
            size,
            tie_break: rng.random(),
            cell,
        }
    }
}

/// Removes a random member of the fullest cell, `excess` times. One of `extremes` goes only if its
/// cell holds nothing else.
fn thin(cells: &mut [Vec<usize>], excess: usize, extremes: &[usize], rng: &mut Random) {
    let mut occupancies = BinaryHeap::with_capacity(cells.len());
    for (cell, members) in cells.iter().enumerate() {
        occupancies.push(Occupancy::new(cell, members.len(), rng));
    }
    for _ in 0..excess {
        let Some(fullest) = occupancies.pop() else {
            break;
        };
        let members = &mut cells[fullest.cell];
        let drawn = rng.random_range(0..members.len());
        let not_extreme = (drawn..members.len())
            .chain(0..drawn)
            .find(|&place| !extremes.contains(&members[place]));
        members.swap_remove(not_extreme.unwrap_or(drawn));
        occupancies.push(Occupancy::new(fullest.cell, members.len(), rng));
    }
}
