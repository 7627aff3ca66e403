//! What searching harder gains over the usual search.

use serde::{Deserialize, Serialize};

use crate::planning::scale::Scale;
use crate::search::Solution;

/// Searching harder tries so many times as much as usual, on top of that.
pub const HARDER: u64 = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Gain {
    /// The most by which the first objective got better at no cost in the others, as a share.
    pub largest: f64,
    pub hypervolume: f64,
}

impl Gain {
    pub fn between(usual: &[Solution], harder: &[Solution], scale: &Scale) -> Self {
        let gains = usual.iter().map(|old| gain_over(old, harder, scale));
        let [before, after] = [usual, harder].map(|front| scale.hypervolume_of_feasible(front));
        Self {
            largest: gains.fold(0.0, f64::max),
            hypervolume: (after - before).max(0.0),
        }
    }
}

fn gain_over(old: &Solution, front: &[Solution], scale: &Scale) -> f64 {
    let costs_no_more =
        |new: &&Solution| (1..old.f.len()).all(|other| new.f[other] <= old.f[other]);
    let candidates = front.iter().filter(costs_no_more);
    let best = candidates.min_by(|a, b| a.f[0].total_cmp(&b.f[0]));
    let Some(best) = best.filter(|best| best.f[0] < old.f[0] && old.is_feasible()) else {
        return 0.0;
    };
    let [from, to] = [old, best].map(|point| scale.undo(&point.f)[0]);
    (to - from).abs() / from.abs().max(to.abs())
}
