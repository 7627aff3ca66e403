//! Every key of format 2, with its meaning and the values it takes.

use crate::files::schema::Kind::{
    Choice, Either, Flag, List, LongText, Named, Number, Table, Text, Whole,
};
use crate::files::schema::{Key, Kind, key, record, required};
use crate::model::equations::MAX_ADMINISTRATIONS;
use crate::scenario::keys::{
    AMOUNT, LAST_DAY, MAX_DAY, MAX_DRUGS, MAX_LISTED, MAX_REFERENCES, NAME, OPTIMIZER,
    RECOVERY_DAYS, cohort, drug, reference,
};
use crate::scenario::record::{
    MAX_COVARIATE_VALUES, MAX_ENTRIES, MAX_WARNING_LENGTH, MAX_WARNINGS,
};

pub const MAX_DELAY: u32 = 365;
pub const MAX_MODEL_MEGABYTES: u64 = 1;
pub const MAX_OBJECTIVES: usize = 4;
pub const MAX_CHOICES: usize = 16;
/// Each has a bit in the set of those that acted.
const MAX_RULES: usize = 32;
const MAX_TESTS: usize = 16;
const MAX_DOSE_VALUES: usize = 100;
const MAX_LIMITS: usize = 32;
const MAX_FIGURES: usize = 32;
const MAX_CHARTS: usize = 6;
/// In one chart.
const MAX_LINES: usize = 8;
/// Of one column.
const MAX_OTHER_NAMES: usize = 32;
/// Of a patient's covariates, parameters and etas.
const MAX_VALUES: usize = 2000;
/// The longest infusion, and the longest wait for a repeat: a year.
const MAX_HOURS: f64 = 8760.0;

/// Far beyond any quantity in any unit, and still safe to square.
pub const MAX_VALUE: f64 = 1e100;
pub const VALUE: Kind = Number(-MAX_VALUE, MAX_VALUE);
const FORMULA: Kind = LongText(2000);
const PATH: Kind = LongText(4096);

pub const SCENARIO: &[Key] = &[
    record("format", Whole(2.0, 2.0)),
    NAME,
    record("model", PATH),
    record("model_name", Text),
    record("estimates", Either(&PATH, &Table(ESTIMATES))),
    key(
        "time_unit",
        Text,
        "the model's unit of time, if it states none",
    ),
    record("cycle_days", Whole(1.0, MAX_DAY)),
    record("model_text", LongText((MAX_MODEL_MEGABYTES << 20) as usize)),
    key("patient", Named(&Either(&VALUE, &Text), MAX_VALUES), ""),
    key(
        "initial",
        Named(&Either(&VALUE, &FORMULA), MAX_VALUES),
        "its amount at the start, in place of the model's",
    ),
    key(
        "omega",
        Named(&Either(&VALUE, &NUMBERS), MAX_VALUES),
        "the variance of that eta",
    ),
    key(
        "errors",
        Named(&FORMULA, MAX_VALUES),
        "the residual error of that output",
    ),
    required(key("treatment", Table(TREATMENT), "")),
    required(key("drugs", List(&Table(DRUG), MAX_DRUGS), "")),
    key(
        "choose",
        Named(&Table(CHOICE), MAX_CHOICES),
        "what the search sets",
    ),
    key("protocol", Table(PROTOCOL), ""),
    required(key(
        "objectives",
        Named(&Table(OBJECTIVE), MAX_OBJECTIVES),
        "what is traded off; empty removes it",
    )),
    key(
        "limits",
        Named(&FORMULA, MAX_LIMITS),
        "must hold; empty removes it",
    ),
    key(
        "figures",
        Named(&Table(FIGURE), MAX_FIGURES),
        "shown and saved, not optimized; empty removes it",
    ),
    key(
        "bounds",
        Named(&VALUE, MAX_OBJECTIVES + MAX_FIGURES),
        "the worst that it may be; empty removes the bound",
    ),
    key(
        "charts",
        Named(&Table(CHART), MAX_CHARTS),
        "drawn over time; empty removes it",
    ),
    record("columns", Named(&Table(COLUMN), MAX_VALUES)),
    OPTIMIZER,
    key("cohort", Table(COHORT), ""),
    key("references", List(&Table(REFERENCE), MAX_REFERENCES), ""),
    record("data", Table(DATA)),
];

const ESTIMATES: &[Key] = &[
    record("from", PATH),
    record("rounded", Flag),
    record("theta", NUMBERS),
    record("omega", NUMBERS),
    record("sigma", NUMBERS),
];
const NUMBERS: Kind = List(&VALUE, 30_000);

const TREATMENT: &[Key] = &[required(LAST_DAY), RECOVERY_DAYS];

const DRUG: &[Key] = &[
    required(drug::NAME),
    key(
        "compartment",
        Either(&Text, &Whole(1.0, 999.0)),
        "the state that gets it, by name or number",
    ),
    key(
        "sets",
        Text,
        "the covariate that a dose sets, in place of a compartment",
    ),
    key(
        "for_days",
        Number(1e-3, MAX_DAY),
        "how long a dose sets that, unless another comes sooner",
    ),
    key("unit", Text, "of its doses"),
    key(
        "per",
        AMOUNT_OR_FORMULA,
        "the compartment gets the dose times this",
    ),
    key(
        "infusion_hours",
        Number(0.0, MAX_HOURS),
        "length of one infusion; 0 is a bolus",
    ),
    key(
        "repeat",
        Table(REPEAT),
        "each dose is given again: every_hours = 24, times = 7",
    ),
    required(key("dose", Table(DOSE), "")),
    drug::DAYS,
    drug::SKIPPABLE,
    drug::MAX_TOTAL,
    drug::WINDOW,
    drug::MIN_GAP,
    drug::PRICE,
];

const DOSE: &[Key] = &[
    drug::MIN,
    drug::MAX,
    drug::STEP,
    key(
        "values",
        List(&AMOUNT, MAX_DOSE_VALUES),
        "the only doses, in place of those three",
    ),
];

const REPEAT: &[Key] = &[
    required(key("every_hours", Number(0.01, MAX_HOURS), "")),
    required(key(
        "times",
        Either(&Whole(1.0, MAX_ADMINISTRATIONS as f64), &FORMULA),
        "",
    )),
];

const REFERENCE: &[Key] = &[
    reference::NAME,
    reference::AMOUNT,
    reference::DAYS,
    reference::DOSES,
    key(
        "set",
        Named(&CHOSEN, MAX_CHOICES),
        "a value of that reference",
    ),
];

/// The value of a choice. Infinity is kept as text.
pub const CHOSEN: Kind = Either(&VALUE, &Text);

const CHOICE: &[Key] = &[
    key("min", VALUE, ""),
    key("max", VALUE, ""),
    key("step", Number(1e-9, MAX_VALUE), ""),
    key("values", List(&CHOSEN, MAX_VALUES), ""),
    UNIT,
];

const DAYS: Kind = Either(&Whole(1.0, MAX_DAY), &FORMULA);
const AMOUNT_OR_FORMULA: Kind = Either(&AMOUNT, &FORMULA);
const BY_DRUG: Kind = Either(&AMOUNT_OR_FORMULA, &Named(&AMOUNT_OR_FORMULA, MAX_DRUGS));

const PROTOCOL: &[Key] = &[
    required(key(
        "every",
        DAYS,
        "days from the start of a cycle to the next visit",
    )),
    key(
        "cycles",
        DAYS,
        "the most that begin; empty is as many as fit",
    ),
    required(key("start", BY_DRUG, "the first cycle's dose")),
    key("rules", List(&Table(RULE), MAX_RULES), ""),
    key(
        "tests",
        Named(&Table(TEST), MAX_TESTS),
        "taken at each visit, or on a day of each cycle",
    ),
];

const RULE: &[Key] = &[
    required(key("when", FORMULA, "the condition under which it acts")),
    key("stop", Flag, "true ends the treatment"),
    key("delay", DAYS, "days to wait for a new visit"),
    key(
        "skip",
        Either(&Flag, &List(&Text, MAX_DRUGS)),
        "true, or the drugs that this cycle goes without",
    ),
    key("dose", BY_DRUG, "from this cycle on"),
];

const TEST: &[Key] = &[
    required(key("of", FORMULA, "")),
    key("day", Whole(0.0, MAX_DAY), ""),
];

const UNIT: Key = key("unit", Text, "");
const LOG: Key = key("log", Flag, "");

const OBJECTIVE: &[Key] = &[
    key("minimize", FORMULA, ""),
    key("maximize", FORMULA, ""),
    UNIT,
    LOG,
];

const FIGURE: &[Key] = &[
    required(key("value", FORMULA, "")),
    UNIT,
    LOG,
    key("better", Choice(&["lower", "higher"]), ""),
];

const CHART: &[Key] = &[UNIT, LOG, key("lines", List(&VALUE, MAX_LINES), "")];

const COLUMN: &[Key] = &[UNIT, key("names", List(&Text, MAX_OTHER_NAMES), "")];

const COHORT: &[Key] = &[
    cohort::SIZE,
    cohort::SAFETY,
    cohort::SEED,
    cohort::FILE,
    record("columns", List(&Text, MAX_VALUES)),
    record("patients", List(&List(&VALUE, MAX_VALUES), MAX_LISTED)),
];

const DATA: &[Key] = &[
    record("id", Text),
    record("date", Text),
    required(record("now", DAY_OF_DATA)),
    record("delay", Whole(0.0, MAX_DELAY as f64)),
    record("from_now", Flag),
    record("in_order", Flag),
    record("doses", List(&Table(GIVEN), MAX_ENTRIES)),
    record("observations", List(&Table(OBSERVED), MAX_ENTRIES)),
    record("covariates", List(&Table(COVARIATE), MAX_COVARIATE_VALUES)),
    record("from_rows", List(&Table(COVARIATE), MAX_COVARIATE_VALUES)),
    record("resets", List(&Table(RESET), MAX_ENTRIES)),
    record(
        "warnings",
        List(&LongText(MAX_WARNING_LENGTH), MAX_WARNINGS),
    ),
    record("fit", Table(MODE)),
];

pub const DAY_OF_DATA: Kind = Number(-MAX_DAY, MAX_DAY);
const DAY: Key = required(record("day", DAY_OF_DATA));
const TURN: Key = record("turn", Whole(0.0, 1e9));
const LEFT_OUT: Key = record("left_out", Flag);
const LINE: Key = record("line", Whole(0.0, 1e9));

const GIVEN: &[Key] = &[
    required(record("drug", Text)),
    DAY,
    TURN,
    required(record("amount", Number(0.0, MAX_VALUE))),
    record("in_model_unit", Flag),
    record("continues", Flag),
    record("rate", Number(-2.0, MAX_VALUE)),
    record("duration", Number(0.0, MAX_VALUE)),
    record("steady_state", Table(STEADY_STATE)),
    LEFT_OUT,
    LINE,
];

const STEADY_STATE: &[Key] = &[
    required(record("interval", Number(0.0, MAX_VALUE))),
    required(record("adds", Flag)),
];

const RESET: &[Key] = &[DAY, TURN, record("clock_start", VALUE), LINE];

const OBSERVED: &[Key] = &[
    required(record("output", Text)),
    DAY,
    TURN,
    required(record("value", VALUE)),
    record("censored", Choice(&["below", "above"])),
    record("limit", VALUE),
    record("follows_dose", Flag),
    LEFT_OUT,
    LINE,
];

const COVARIATE: &[Key] = &[
    required(record("name", Text)),
    DAY,
    TURN,
    required(record("value", VALUE)),
    record("trend", VALUE),
];

const MODE: &[Key] = &[
    required(record("objective", Number(f64::MIN, f64::MAX))),
    record("eta", Named(&VALUE, MAX_VALUES)),
];
