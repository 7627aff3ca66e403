//! How much a refinement tries. A descent by multipliers is the costlier, so it gets fewer.

use super::method::Method;
use super::subproblems::Leaping;

/// How much is tried, for one method of descent.
#[derive(Clone, Copy)]
pub struct Plan {
    /// Random starts for the first end of the front.
    pub openings: usize,
    /// The subproblems of the first pass, in which the local optima are explored.
    pub coarse_subproblems: usize,
    /// That pass ends after so many rounds, or after so many in a row without a gain.
    pub rounds: usize,
    pub patience: usize,
    pub leaping: Leaping,
    /// The subproblems of a second pass, in which neighbours learn from each other.
    pub middle_subproblems: usize,
    /// Where doses can leap: the rounds that begin with annealing, the fresh starts of each
    /// subproblem in a round, of which the best goes on, and the most rounds for the end alone.
    pub annealings: usize,
    pub renewals: usize,
    pub sharpenings: usize,
    /// The most rounds on the whole front, and the most annealings of it.
    pub fine_rounds: usize,
    pub temperings: usize,
    /// Descents between two reports to the observer.
    pub batch: usize,
}

const FOR_SQP: Plan = Plan {
    openings: 12,
    coarse_subproblems: 24,
    rounds: 14,
    patience: 2,
    leaping: Leaping {
        count: 3,
        least_gain: -0.01,
    },
    middle_subproblems: 0,
    annealings: 1,
    renewals: 1,
    sharpenings: 0,
    fine_rounds: 6,
    temperings: 3,
    batch: 64,
};
const FOR_MULTIPLIERS: Plan = Plan {
    openings: 22,
    coarse_subproblems: 12,
    rounds: 6,
    patience: 1,
    leaping: Leaping {
        count: 2,
        least_gain: -0.001,
    },
    middle_subproblems: 36,
    annealings: 0,
    renewals: 12,
    sharpenings: 8,
    fine_rounds: 0,
    temperings: 0,
    batch: 160,
};

impl Plan {
    /// With `effort` times as much as is usual.
    pub fn new(method: Method, effort: usize) -> Self {
        let usual = match method {
            Method::Sqp => FOR_SQP,
            Method::Multipliers => FOR_MULTIPLIERS,
        };
        Self {
            openings: effort * usual.openings,
            rounds: effort * usual.rounds,
            patience: effort * usual.patience,
            annealings: effort * usual.annealings,
            temperings: effort * usual.temperings,
            fine_rounds: usual.fine_rounds + effort - 1,
            ..usual
        }
    }
}
