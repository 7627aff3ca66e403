//! Every key of format 1, with its meaning and the values it takes.

use crate::files::schema::Kind::{Choice, Flag, List, Number, Table, Text, Whole};
use crate::files::schema::{Key, Kind, key, record};
use crate::model::paper::{MAX_DRUGS, OBJECTIVES};
use crate::scenario::keys::{
    FACTOR, LAST_DAY, MAX_LISTED, NAME, OPTIMIZER, PROBABILITY, RECOVERY_DAYS, REFERENCES, cohort,
    drug,
};

const MAX_CELLS: f64 = 1e20;
const CELLS: Kind = Number(0.0, MAX_CELLS);
const SOME_CELLS: Kind = Number(1e-6, MAX_CELLS);
const RATE: Kind = Number(0.0, 100.0);
const CV: Kind = Number(0.0, 1.0);
const LAWS: Kind = Choice(&["per-division", "kill-coupled", "as-printed"]);
const FACTORS: Kind = List(&Number(FACTOR[0], FACTOR[1]), 3 + 2 * MAX_DRUGS);

pub const SCENARIO: &[Key] = &[
    record("format", Whole(1.0, 1.0)),
    NAME,
    key(
        "objectives",
        List(&Choice(OBJECTIVES), 4),
        "what is traded off",
    ),
    key("tumor", Table(TUMOR), ""),
    key("marrow", Table(MARROW), ""),
    key("treatment", Table(&[LAST_DAY, RECOVERY_DAYS]), ""),
    key("drugs", List(&Table(DRUG), MAX_DRUGS), ""),
    OPTIMIZER,
    key("cohort", Table(COHORT), ""),
    REFERENCES,
];

const TUMOR: &[Key] = &[
    key("proliferating", CELLS, "proliferating cells on day 0 (P0)"),
    key("quiescent", CELLS, "quiescent cells on day 0 (Q0)"),
    key(
        "growth_rate",
        RATE,
        "division of proliferating cells, per day (a)",
    ),
    key(
        "death_rate",
        RATE,
        "death of proliferating cells, per day (b)",
    ),
    key(
        "quiescence_rate",
        RATE,
        "proliferating to quiescent, per day (c)",
    ),
    key(
        "reactivation_rate",
        RATE,
        "quiescent to proliferating, per day (d)",
    ),
    key("resistance", LAWS, "how cells come to resist a drug"),
    key(
        "max_growth",
        Number(0.0, 1e6),
        "it may never be larger by more than this share",
    ),
];

const MARROW: &[Key] = &[
    key("initial", SOME_CELLS, "marrow cells on day 0 (M0)"),
    key("capacity", SOME_CELLS, "marrow cells in health (K)"),
    key("growth_rate", RATE, "marrow regrowth, per day (delta)"),
    key("floor", CELLS, "marrow must stay above this"),
];

const DRUG: &[Key] = &[
    drug::NAME,
    key("cycle_specific", Flag, "true if it spares quiescent cells"),
    key(
        "decay_rate",
        Number(0.0, 1000.0),
        "elimination, per day (gamma)",
    ),
    key(
        "kill_rate",
        RATE,
        "kill per day for each unit of concentration (lambda)",
    ),
    key(
        "resistance_probability",
        PROBABILITY,
        "chance of turning resistant (beta)",
    ),
    key(
        "max_concentration",
        Number(1e-9, 1e12),
        "concentration must stay below this",
    ),
    key(
        "infusion_hours",
        Number(0.001, 8760.0),
        "length of one infusion",
    ),
    key("dose", Table(&[drug::MIN, drug::MAX, drug::STEP]), ""),
    drug::DAYS,
    key(
        "compartment",
        Whole(1.0, 99.0),
        "its CMT in event tables, in place of its position",
    ),
    drug::SKIPPABLE,
    drug::MAX_TOTAL,
    drug::WINDOW,
    drug::MIN_GAP,
    drug::PRICE,
    key(
        "decay_rate_cv",
        CV,
        "variation of decay_rate, in place of the cohort's cv",
    ),
    key(
        "kill_rate_cv",
        CV,
        "variation of kill_rate, in place of the cohort's cv",
    ),
];

const COHORT: &[Key] = &[
    cohort::SIZE,
    key("cv", CV, "coefficient of variation of every parameter"),
    cohort::SAFETY,
    cohort::SEED,
    key(
        "marrow_growth_rate_cv",
        CV,
        "variation of the marrow's regrowth, in place of cv",
    ),
    key(
        "tumor_size_cv",
        CV,
        "variation of the tumor's size, in place of cv",
    ),
    key(
        "tumor_rates_cv",
        CV,
        "variation of the four tumor rates together, in place of cv",
    ),
    cohort::FILE,
    record("drugs", List(&Text, MAX_DRUGS)),
    record("patients", List(&FACTORS, MAX_LISTED)),
];
