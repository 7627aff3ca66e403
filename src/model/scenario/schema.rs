//! Every key of a scenario, with its meaning and the values it takes.

use serde_json::Value;

use super::{MAX_DOSES, MAX_DRUGS};
use crate::files::{InputError, suggestion};
use crate::model::Objective;
use crate::number::written;

pub const MAX_DAY: f64 = 3650.0;
pub const MAX_AMOUNT: f64 = 1e9;
pub const MAX_EVALUATIONS: u64 = 100_000_000;
/// The largest whole number that every reader of JSON keeps exactly.
pub const MAX_SEED: u64 = (1 << 53) - 1;
pub const MAX_COHORT: u64 = 100_000;
/// The most patients in a file.
pub const MAX_LISTED: usize = 10_000;
/// The range of a listed patient's factors.
pub const FACTOR: [f64; 2] = [0.001, 1000.0];
const MAX_CELLS: f64 = 1e20;
const MAX_NAME: usize = 200;

pub struct Key {
    pub name: &'static str,
    pub kind: Kind,
    pub meaning: &'static str,
}

impl Key {
    /// Whether it is there to be changed, rather than written by the program.
    pub fn is_setting(&self) -> bool {
        !["format", "patients"].contains(&self.name) && !matches!(self.kind, List(Text, _))
    }
}

pub enum Kind {
    Number(f64, f64),
    Whole(f64, f64),
    Flag,
    Text,
    Choice(&'static [&'static str]),
    Table(&'static [Key]),
    /// From one to so many items.
    List(&'static Kind, usize),
    /// A list of days, or a cycle that stands for one.
    Days,
}

use Kind::{Choice, Days, Flag, List, Number, Table, Text, Whole};

const fn key(name: &'static str, kind: Kind, meaning: &'static str) -> Key {
    Key {
        name,
        kind,
        meaning,
    }
}

const RATE: Kind = Number(0.0, 100.0);
const PROBABILITY: Kind = Number(0.0, 1.0);
const CV: Kind = Number(0.0, 1.0);
pub const DAY: Kind = Whole(0.0, MAX_DAY);
pub const AMOUNT: Kind = Number(0.0, MAX_AMOUNT);

pub const SCENARIO: Kind = Table(KEYS);

pub const KEYS: &[Key] = &[
    key("format", Whole(1.0, 1.0), "version of the file format"),
    key("name", Text, "title shown above results"),
    key(
        "objectives",
        List(&Choice(Objective::KEYS), 4),
        "what is traded off",
    ),
    key("tumor", Table(TUMOR), ""),
    key("marrow", Table(MARROW), ""),
    key("treatment", Table(TREATMENT), ""),
    key("drugs", List(&Table(DRUG), MAX_DRUGS), ""),
    key("optimizer", Table(OPTIMIZER), ""),
    key("cohort", Table(COHORT), ""),
];

const TUMOR: &[Key] = &[
    key(
        "proliferating",
        Number(0.0, MAX_CELLS),
        "proliferating cells on day 0 (P0)",
    ),
    key(
        "quiescent",
        Number(0.0, MAX_CELLS),
        "quiescent cells on day 0 (Q0)",
    ),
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
    key(
        "resistance",
        Choice(&["per-division", "kill-coupled", "as-printed"]),
        "how cells come to resist a drug",
    ),
];

const MARROW: &[Key] = &[
    key(
        "initial",
        Number(1e-6, MAX_CELLS),
        "marrow cells on day 0 (M0)",
    ),
    key(
        "capacity",
        Number(1e-6, MAX_CELLS),
        "marrow cells in health (K)",
    ),
    key("growth_rate", RATE, "marrow regrowth, per day (delta)"),
    key(
        "floor",
        Number(0.0, MAX_CELLS),
        "marrow must stay above this",
    ),
];

const TREATMENT: &[Key] = &[
    key("last_day", DAY, "outcomes are read at the end of this day"),
    key(
        "recovery_days",
        DAY,
        "further days on which the limits must hold",
    ),
];

const DRUG: &[Key] = &[
    key("name", Text, "the drug's name"),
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
    key("dose", Table(DOSE), ""),
    key("days", Days, "days on which it is given"),
    key(
        "compartment",
        Whole(1.0, 99.0),
        "its CMT in event tables, in place of its position",
    ),
    key("skippable", Flag, "true if a dose may also be zero"),
    key(
        "max_total",
        Number(1e-9, 1e12),
        "the most of it over the whole treatment",
    ),
    key(
        "window",
        Whole(0.0, 60.0),
        "each dose may move this many days either way",
    ),
    key(
        "min_gap",
        Whole(1.0, MAX_DAY),
        "the fewest days from one dose to the next",
    ),
    key("price", Number(0.0, 1e12), "cost of one unit of dose"),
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

const DOSE: &[Key] = &[
    key("min", AMOUNT, "smallest dose"),
    key("max", AMOUNT, "largest dose"),
    key(
        "step",
        Number(1e-6, MAX_AMOUNT),
        "doses are multiples of this",
    ),
];

const CYCLE: &[Key] = &[
    key("start", DAY, "the first day"),
    key(
        "every",
        Whole(1.0, MAX_DAY),
        "days from one dose to the next",
    ),
    key("times", Whole(1.0, MAX_DOSES as f64), "the number of doses"),
];

const COHORT: &[Key] = &[
    key("size", Whole(1.0, MAX_COHORT as f64), "virtual patients"),
    key("cv", CV, "coefficient of variation of every parameter"),
    key(
        "safety",
        Number(0.01, 1.0),
        "share of patients in whom the limits must hold",
    ),
    key(
        "seed",
        Whole(0.0, MAX_SEED as f64),
        "the same seed gives the same patients",
    ),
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
    key("file", Text, "CSV of patients, in place of drawn ones"),
    key(
        "drugs",
        List(&Text, MAX_DRUGS),
        "the order of the drugs within a row of factors",
    ),
    key(
        "patients",
        List(
            &List(&Number(FACTOR[0], FACTOR[1]), 3 + 2 * MAX_DRUGS),
            MAX_LISTED,
        ),
        "rows of factors",
    ),
];

const OPTIMIZER: &[Key] = &[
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
    key(
        "seed",
        Whole(0.0, MAX_SEED as f64),
        "the same seed gives the same result",
    ),
    key(
        "limits",
        Choice(&["feasibility-first", "penalty"]),
        "how a breach of the marrow floor is treated",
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
    key(
        "season_base",
        Number(1.0, 1e6),
        "the threshold is S0 / base^(exponent x progress)",
    ),
    key(
        "season_exponent",
        Number(0.0, 20.0),
        "the threshold is S0 / base^(exponent x progress)",
    ),
    key(
        "levy_exponent",
        Number(0.1, 1.99),
        "tail of the Levy flight",
    ),
    key("levy_scale", Number(0.0, 10.0), "reach of the Levy flight"),
];

impl Kind {
    /// The values allowed, in words.
    pub fn allowed(&self) -> String {
        match self {
            Number(low, high) => format!("a number from {} to {}", written(*low), written(*high)),
            Whole(low, high) => format!(
                "a whole number from {} to {}",
                written(*low),
                written(*high)
            ),
            Days => {
                format!(
                    "{}; or a cycle like {{ start = 0, every = 21, times = 6 }}",
                    List(&DAY, MAX_DOSES).allowed()
                )
            }
            Flag => "true or false".to_owned(),
            Text => format!("text in quotes, of 1 to {MAX_NAME} characters"),
            Choice(choices) => format!("one of: {}", choices.join(", ")),
            Table(keys) => format!("a table with the keys {}", names(keys).join(", ")),
            List(Table(_), most) => {
                format!("a list of 1 to {most} tables, each under a [[double-bracket]] heading")
            }
            List(item, most) => format!("a list of 1 to {most} items, each {}", item.allowed()),
        }
    }

    /// Checks every value under `field`, and spells each choice in the one way that serde reads.
    pub fn check(&self, value: &mut Value, field: &str) -> Result<(), InputError> {
        let fits = match (self, &mut *value) {
            (Number(low, high), Value::Number(n)) => {
                n.as_f64().is_some_and(|n| (*low..=*high).contains(&n))
            }
            (Whole(low, high), Value::Number(n)) => n
                .as_u64()
                .is_some_and(|n| (*low..=*high).contains(&(n as f64))),
            (Flag, Value::Bool(_)) => true,
            (Days, Value::Array(days)) if !days.is_empty() => {
                return List(&DAY, MAX_DOSES).check(value, field);
            }
            (Days, Value::Object(_)) => {
                Table(CYCLE).check(value, field)?;
                let (Some(every), Some(times)) = (value["every"].as_u64(), value["times"].as_u64())
                else {
                    return Err(InputError::at(
                        field,
                        "a cycle needs `every` and `times`, like { start = 0, every = 21, times = 6 }",
                    ));
                };
                let start = value["start"].as_u64().unwrap_or(0);
                *value = (0..times).map(|dose| start + dose * every).collect();
                true
            }
            (Text, Value::String(text)) => {
                !text.trim().is_empty() && text.chars().count() <= MAX_NAME
            }
            (Choice(choices), Value::String(text)) => {
                let plain = |text: &str| text.trim().to_lowercase().replace(['_', ' '], "-");
                let Some(choice) = choices.iter().find(|choice| plain(choice) == plain(text))
                else {
                    return Err(InputError::at(
                        field,
                        format!("`{text}` is unknown; {}", suggestion(text, choices)),
                    ));
                };
                (*choice).clone_into(text);
                true
            }
            (Table(keys), Value::Object(table)) => {
                for (name, value) in table {
                    let field = if field.is_empty() {
                        name.clone()
                    } else {
                        format!("{field}.{name}")
                    };
                    let Some(key) = keys.iter().find(|key| key.name == name) else {
                        return Err(InputError::at(
                            field,
                            format!("unknown key; {}", suggestion(name, &names(keys))),
                        ));
                    };
                    key.kind.check(value, &field)?;
                }
                true
            }
            (List(kind, most), Value::Array(items)) if (1..=*most).contains(&items.len()) => {
                for (index, item) in items.iter_mut().enumerate() {
                    kind.check(item, &format!("{field}[{index}]"))?;
                }
                true
            }
            _ => false,
        };
        if fits {
            return Ok(());
        }
        Err(InputError::at(
            field,
            format!("is {}; it must be {}", described(value), self.allowed()),
        ))
    }
}

fn names(keys: &[Key]) -> Vec<&'static str> {
    keys.iter().map(|key| key.name).collect()
}

fn described(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("a list of {}", items.len()),
        Value::Object(_) => "a table".to_owned(),
        Value::Null => "missing".to_owned(),
        Value::String(text) if ["NaN", "inf", "-inf"].contains(&text.as_str()) => text.clone(),
        Value::String(text) => {
            format!("the text \"{}\"", text.chars().take(40).collect::<String>())
        }
        _ => value.as_f64().map_or_else(|| value.to_string(), written),
    }
}
