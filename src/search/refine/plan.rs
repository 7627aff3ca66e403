//! How much a refinement tries. A descent by multipliers is the costlier, so it gets fewer. A
//! rugged problem, in which doses can leap so that descents alone cannot find the best, gets more.

use super::method::Method;

/// Which leaps from a point get a descent.
#[derive(Clone, Copy)]
pub struct Leaping {
    pub count: usize,
    /// What they must promise at least. A promise can be too low, so this may be negative.
    pub least_gain: f64,
}

#[derive(Clone, Copy)]
pub struct Plan {
    /// Random starts for the first end of the front.
    pub openings: usize,
    /// The subproblems of the first pass, in which the local optima are explored.
    pub coarse_subproblems: usize,
    /// An exploration ends after so many rounds, or after so many in a row without a gain.
    pub rounds: usize,
    pub patience: usize,
    /// The rounds with more than two objectives, whose subproblems are many more.
    pub rounds_among_many: usize,
    /// Whether a round tries a perturbation of each point.
    pub perturbs: bool,
    /// The most rounds for the end alone.
    pub sharpenings: usize,
    /// The most rounds on the whole front.
    pub fine_rounds: usize,
    /// The most rounds for the dents in a front of two objectives.
    pub mendings: usize,
    /// Descents between two reports to the observer.
    pub batch: usize,
    pub rugged: Option<Rugged>,
}

/// What only a rugged problem needs.
#[derive(Clone, Copy)]
pub struct Rugged {
    /// The evaluations of each search among outlines.
    pub outlines: u64,
    /// What each subproblem tries in a round.
    pub leaping: Leaping,
    pub splicing: Leaping,
    /// Whether that includes a new start.
    pub renews: bool,
    /// What a subproblem in a dent tries.
    pub leaping_in_dent: Leaping,
    /// The most explorations after the first. None begins once so much work is done, in about
    /// nanoseconds of one core. Work is counted, not timed, so that results repeat.
    pub restarts: usize,
    pub work_for_restarts: u64,
    /// The subproblems of a second pass, in which neighbours learn from each other.
    pub middle_subproblems: usize,
    /// The annealings of the whole front.
    pub temperings: usize,
}

const FOR_SQP: Plan = Plan {
    openings: 12,
    coarse_subproblems: 24,
    rounds: 14,
    patience: 2,
    rounds_among_many: 2,
    perturbs: true,
    sharpenings: 0,
    fine_rounds: 6,
    mendings: 2,
    batch: 64,
    rugged: None,
};
const FOR_RUGGED_SQP: Plan = Plan {
    rounds: 5,
    patience: 1,
    mendings: 4,
    rugged: Some(Rugged {
        outlines: 2000,
        leaping: Leaping {
            count: 3,
            least_gain: -0.01,
        },
        splicing: Leaping {
            count: 2,
            least_gain: -0.004,
        },
        renews: true,
        leaping_in_dent: Leaping {
            count: 4,
            least_gain: -0.03,
        },
        restarts: 4,
        work_for_restarts: 1_300_000_000,
        middle_subproblems: 0,
        temperings: 1,
    }),
    ..FOR_SQP
};
const FOR_MULTIPLIERS: Plan = Plan {
    openings: 22,
    coarse_subproblems: 12,
    rounds: 6,
    patience: 1,
    rounds_among_many: 1,
    perturbs: true,
    sharpenings: 12,
    fine_rounds: 0,
    mendings: 2,
    batch: 160,
    rugged: None,
};
const FOR_RUGGED_MULTIPLIERS: Plan = Plan {
    rounds: 3,
    perturbs: false,
    mendings: 3,
    rugged: Some(Rugged {
        outlines: 2000,
        leaping: Leaping {
            count: 2,
            least_gain: -0.001,
        },
        splicing: Leaping {
            count: 1,
            least_gain: -0.004,
        },
        renews: false,
        leaping_in_dent: Leaping {
            count: 1,
            least_gain: 0.0,
        },
        restarts: 0,
        work_for_restarts: 0,
        middle_subproblems: 30,
        temperings: 0,
    }),
    ..FOR_MULTIPLIERS
};

impl Plan {
    /// With `effort` times as much as is usual.
    pub fn new(method: Method, is_rugged: bool, effort: usize) -> Self {
        let usual = match (method, is_rugged) {
            (Method::Sqp, false) => FOR_SQP,
            (Method::Sqp, true) => FOR_RUGGED_SQP,
            (Method::Multipliers, false) => FOR_MULTIPLIERS,
            (Method::Multipliers, true) => FOR_RUGGED_MULTIPLIERS,
        };
        Self {
            openings: effort * usual.openings,
            rounds: effort * usual.rounds,
            patience: effort * usual.patience,
            rounds_among_many: effort * usual.rounds_among_many,
            fine_rounds: usual.fine_rounds + effort - 1,
            mendings: effort * usual.mendings,
            rugged: usual.rugged.map(|rugged| rugged.times(effort)),
            ..usual
        }
    }
}

impl Rugged {
    fn times(self, effort: usize) -> Self {
        Self {
            outlines: effort as u64 * self.outlines,
            renews: self.renews || effort > 1,
            work_for_restarts: effort as u64 * self.work_for_restarts,
            temperings: effort * self.temperings,
            ..self
        }
    }
}
