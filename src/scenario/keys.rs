//! The keys that scenarios of every format have, and the limits on input.

use crate::files::schema::Kind::{
    Choice, Days, Either, Flag, List, Named, Number, Table, Text, Whole,
};
use crate::files::schema::{Key, Kind, key, record, required};

pub const MAX_DAY: f64 = 3650.0;
pub const MAX_AMOUNT: f64 = 1e9;
/// In a scenario or a regimen.
pub const MAX_DOSES: usize = 1000;
/// In any format.
pub const MAX_DRUGS: usize = 8;
pub const MAX_REFERENCES: usize = 8;
pub const MAX_EVALUATIONS: u64 = 100_000_000;
/// The largest whole number that every reader of JSON keeps exactly.
pub const MAX_SEED: u64 = (1 << 53) - 1;
pub const MAX_COHORT: u64 = 100_000;
/// The most patients in a file.
pub const MAX_LISTED: usize = 10_000;
/// The range of a listed patient's factors.
pub const FACTOR: [f64; 2] = [0.001, 1000.0];

pub const PROBABILITY: Kind = Number(0.0, 1.0);
pub const DAY: Kind = Whole(0.0, MAX_DAY);
pub const AMOUNT: Kind = Number(0.0, MAX_AMOUNT);
const SEED: Kind = Whole(0.0, MAX_SEED as f64);

pub const NAME: Key = key("name", Text, "title shown above results");

pub const LAST_DAY: Key = key("last_day", DAY, "outcomes are read at the end of this day");
pub const RECOVERY_DAYS: Key = key(
    "recovery_days",
    DAY,
    "further days on which the limits must hold",
);

pub const REFERENCES: Key = key("references", List(&Table(REFERENCE), MAX_REFERENCES), "");

const REFERENCE: &[Key] = &[
    reference::NAME,
    reference::AMOUNT,
    reference::DAYS,
    reference::DOSES,
];

/// Keys of a reference.
pub mod reference {
    use super::{
        AMOUNT as ANY_AMOUNT, DAY, DOSE, Days, Either, Key, List, MAX_DOSES, MAX_DRUGS, Named,
        Table, Text, key, record, required,
    };

    pub const NAME: Key = required(key("name", Text, "a regimen to compare the front with"));
    pub const AMOUNT: Key = key(
        "amount",
        Either(&ANY_AMOUNT, &Named(&ANY_AMOUNT, MAX_DRUGS)),
        "of each of its doses",
    );
    pub const DAYS: Key = key(
        "days",
        Days(&DAY, MAX_DOSES),
        "its days, in place of the drugs' own",
    );
    pub const DOSES: Key = record("doses", List(&Table(DOSE), MAX_DOSES));
}

const DOSE: &[Key] = &[
    required(key("drug", Text, "")),
    required(key("day", DAY, "")),
    required(key("amount", AMOUNT, "")),
];

/// Keys of a drug.
pub mod drug {
    use super::{
        AMOUNT, DAY, Days, Flag, Key, MAX_AMOUNT, MAX_DAY, MAX_DOSES, Number, Text, Whole, key,
    };

    pub const NAME: Key = key("name", Text, "the drug's name");
    pub const MIN: Key = key("min", AMOUNT, "smallest dose");
    pub const MAX: Key = key("max", AMOUNT, "largest dose");
    pub const STEP: Key = key(
        "step",
        Number(1e-6, MAX_AMOUNT),
        "doses are multiples of this",
    );
    pub const DAYS: Key = key("days", Days(&DAY, MAX_DOSES), "days on which it is given");
    pub const SKIPPABLE: Key = key("skippable", Flag, "true if a dose may also be zero");
    pub const MAX_TOTAL: Key = key(
        "max_total",
        Number(1e-9, 1e12),
        "the most of it over the whole treatment",
    );
    pub const WINDOW: Key = key(
        "window",
        Whole(0.0, 60.0),
        "each dose may move this many days either way",
    );
    pub const MIN_GAP: Key = key(
        "min_gap",
        Whole(1.0, MAX_DAY),
        "the fewest days from one dose to the next",
    );
    pub const PRICE: Key = key("price", Number(0.0, 1e12), "cost of one unit of dose");
}

/// Keys of the cohort.
pub mod cohort {
    use super::{Key, MAX_COHORT, Number, SEED as ANY_SEED, Text, Whole, key};

    pub const SIZE: Key = key("size", Whole(1.0, MAX_COHORT as f64), "virtual patients");
    pub const SAFETY: Key = key(
        "safety",
        Number(0.01, 1.0),
        "share of patients in whom the limits must hold",
    );
    pub const SEED: Key = key("seed", ANY_SEED, "the same seed gives the same patients");
    pub const FILE: Key = key("file", Text, "CSV of patients, in place of drawn ones");
}

pub const OPTIMIZER: Key = key("optimizer", Table(SEARCH), "");

const THRESHOLD: &str = "the threshold is S0 / base^(exponent x progress)";

const SEARCH: &[Key] = &[
    key(
        "population",
        Whole(2.0, 5000.0),
        "squirrels, and the most points on the front",
    ),
    key(
        "iterations",
        Whole(1.0, 1e6),
        "the budget is population x iterations evaluations",
    ),
    key(
        "evaluations",
        Whole(1.0, MAX_EVALUATIONS as f64),
        "the budget, in place of population x iterations",
    ),
    key("seed", SEED, "the same seed gives the same result"),
    key(
        "limits",
        Choice(&["feasibility-first", "penalty"]),
        "how a breach of a limit is treated",
    ),
    key(
        "penalty_factor",
        Number(0.0, 1e6),
        "weight of the penalty (mu)",
    ),
    key(
        "convergence_archive",
        Whole(2.0, 1000.0),
        "size of the convergence archive",
    ),
    key(
        "kappa",
        Number(0.01, 10.0),
        "scale of the epsilon indicator",
    ),
    key(
        "gliding_constant",
        Number(0.0, 10.0),
        "reach of a glide (Gc)",
    ),
    key(
        "glide_min",
        Number(0.0, 10.0),
        "shortest gliding distance (dg)",
    ),
    key(
        "glide_max",
        Number(0.0, 10.0),
        "longest gliding distance (dg)",
    ),
    key(
        "convergence_share",
        PROBABILITY,
        "share of squirrels led by the convergence archive",
    ),
    key(
        "predator_probability",
        PROBABILITY,
        "chance of a jump to a random place",
    ),
    key(
        "acceptance_probability",
        PROBABILITY,
        "chance of keeping a move that is no better and no worse",
    ),
    key(
        "season_threshold",
        Number(0.0, 1000.0),
        "generation gap below which summer comes, at the start (S0)",
    ),
    key("season_base", Number(1.0, 1e6), THRESHOLD),
    key("season_exponent", Number(0.0, 20.0), THRESHOLD),
    key(
        "levy_exponent",
        Number(0.1, 1.99),
        "tail of the Levy flight",
    ),
    key("levy_scale", Number(0.0, 10.0), "reach of the Levy flight"),
];
