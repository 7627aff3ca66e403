//! The values of a scenario that a study of robustness changes together.

use serde::Serialize;
use serde_json::Value;

use crate::files::{InputError, suggestion};
use crate::model::Infusion;
use crate::planning::{Scale, middling_outcome};
use crate::scenario::Scenario;
use crate::search::indicators::squared_distance;

const FLAG: &str = "--parameter";
/// The tables of format 1 that describe the patient.
const TUMOR: &str = "tumor";
const MARROW: &str = "marrow";
/// The change, in percent, by which values are tried to find the one that matters most.
const PROBE: f64 = 10.0;

#[derive(Serialize)]
pub struct Levers {
    /// Empty for the paper's own, which are the tumor's two counts and four rates.
    #[serde(rename = "parameters", skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    /// If the user named none: the kind of value that this one was chosen from, and the others.
    #[serde(skip)]
    pub choice: Option<Choice>,
    #[serde(skip)]
    all: Vec<Lever>,
}

pub struct Choice {
    pub kind: &'static str,
    pub others: Vec<String>,
}

#[derive(Clone)]
struct Lever {
    name: String,
    /// Where it is set in the scenario's tree.
    pointer: String,
    value: f64,
}

impl Levers {
    fn of(levers: Vec<Lever>) -> Self {
        Self {
            names: levers.iter().map(|lever| lever.name.clone()).collect(),
            choice: None,
            all: levers,
        }
    }

    /// Those of `names`. Without any, the usual ones.
    pub fn named(scenario: &Scenario, names: &[String]) -> Result<Self, InputError> {
        if names.is_empty() {
            let problem = "the model has no covariate or parameter that moves an objective, so \
                           there is nothing to change";
            return Self::usual(scenario).ok_or_else(|| InputError::new(problem));
        }
        let all = all(scenario);
        let known: Vec<&str> = all.iter().map(|lever| lever.name.as_str()).collect();
        let mut levers: Vec<Lever> = Vec::new();
        for name in names.iter().map(|name| name.trim()) {
            let problem = match all.iter().find(|lever| lever.name == name) {
                None if known.is_empty() => "is unknown; the model has no values".to_owned(),
                None => format!("is no value of the patient; {}", suggestion(name, &known)),
                Some(_) if levers.iter().any(|lever| lever.name == name) => {
                    "is repeated; name each once".to_owned()
                }
                Some(lever) if lever.value == 0.0 => {
                    "is 0, which no percentage changes; set it in the scenario first".to_owned()
                }
                Some(lever) => {
                    levers.push(lever.clone());
                    continue;
                }
            };
            return Err(InputError::at(FLAG, format!("`{name}` {problem}")));
        }
        Ok(Self::of(levers))
    }

    /// The paper's tumor. Of another model, the covariate that matters most, or else the parameter.
    pub fn usual(scenario: &Scenario) -> Option<Self> {
        if scenario.format() == 1 {
            return Some(Self {
                names: Vec::new(),
                choice: None,
                all: in_table(scenario, TUMOR),
            });
        }
        // Listed patients can differ in the covariates and the etas, but not in the parameters.
        let varying = &scenario.description().parameters;
        let (covariates, parameters) = all(scenario)
            .into_iter()
            .filter(|lever| lever.value != 0.0)
            .partition(|lever| {
                varying
                    .iter()
                    .any(|parameter| parameter.label == lever.name)
            });
        Self::strongest(scenario, covariates, "covariate")
            .or_else(|| Self::strongest(scenario, parameters, "parameter"))
    }

    /// The one that moves the objectives of middling doses furthest, if any moves them.
    fn strongest(scenario: &Scenario, mut levers: Vec<Lever>, kind: &'static str) -> Option<Self> {
        let scale = Scale::new(scenario);
        let doses = middling_doses(scenario);
        let place = |scenario: &Scenario| {
            if scenario.has_trials() {
                scale.of(&middling_outcome(scenario))
            } else {
                scale.of(&scenario.model.outcome(&doses))
            }
        };
        let original = place(scenario);
        let mut strongest = None;
        let mut furthest = 0.0;
        for (index, lever) in levers.iter().enumerate() {
            let Ok(moved) = Self::of(vec![lever.clone()]).moved(scenario, PROBE) else {
                continue;
            };
            let distance = squared_distance(&place(&moved), &original);
            if distance.is_finite() && distance > furthest {
                strongest = Some(index);
                furthest = distance;
            }
        }
        let lever = levers.remove(strongest?);
        let others = levers.into_iter().map(|other| other.name).collect();
        Some(Self {
            choice: Some(Choice { kind, others }),
            ..Self::of(vec![lever])
        })
    }

    /// The scenario with each of them changed by `change` percent.
    pub fn moved(&self, scenario: &Scenario, change: f64) -> Result<Scenario, InputError> {
        let factor = 1.0 + change / 100.0;
        let mut changes = Vec::new();
        for lever in &self.all {
            changes.push((&lever.pointer, Value::from(lever.value * factor)));
        }
        scenario.changed(&changes)
    }

    /// Each name with its value in the scenario as it is.
    pub fn values(&self) -> impl Iterator<Item = (&str, f64)> {
        self.all
            .iter()
            .map(|lever| (lever.name.as_str(), lever.value))
    }
}

fn all(scenario: &Scenario) -> Vec<Lever> {
    if scenario.format() == 1 {
        return [in_table(scenario, TUMOR), in_table(scenario, MARROW)].concat();
    }
    let mut levers = Vec::new();
    for parameter in scenario
        .patient
        .iter()
        .filter(|parameter| parameter.typed.parse::<f64>().is_ok())
    {
        levers.push(Lever {
            name: parameter.name.clone(),
            pointer: format!("/patient/{}", parameter.name),
            value: parameter.value,
        });
    }
    levers
}

/// The numbers of one table, named like `tumor.growth`.
fn in_table(scenario: &Scenario, table: &str) -> Vec<Lever> {
    let mut levers = Vec::new();
    for (key, value) in scenario.tree()[table].as_object().into_iter().flatten() {
        if let Some(value) = value.as_f64() {
            levers.push(Lever {
                name: format!("{table}.{key}"),
                pointer: format!("/{table}/{key}"),
                value,
            });
        }
    }
    levers
}

/// Halfway between the least and the most, on every day of each drug.
fn middling_doses(scenario: &Scenario) -> Vec<Infusion> {
    let mut doses = Vec::new();
    for (drug, rules) in scenario.drugs().iter().enumerate() {
        let amount = f64::midpoint(rules.dose.min, rules.dose.max);
        doses.extend(rules.days.iter().map(|&day| Infusion { drug, day, amount }));
    }
    doses
}
