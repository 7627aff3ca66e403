//! The values of a scenario of format 2, in the order in which they are saved. `keys` says what
//! each one is.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::files::Name;
use crate::model::Treatment;
use crate::model::equations::language::nonmem;
use crate::scenario::record::is_default;
use crate::scenario::{Optimizer, Record, Timing};

#[derive(Serialize, Deserialize)]
pub struct Fields {
    format: u32,
    pub name: Name,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model_name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cycle_days: Option<u32>,
    /// Filled in at once, so that a scenario never depends on another file.
    pub model_text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimates: Option<Estimates>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub patient: IndexMap<String, Stated>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub initial: IndexMap<String, Formula>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub omega: IndexMap<String, Variances>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub errors: IndexMap<String, String>,
    pub treatment: Treatment,
    pub drugs: Vec<Drug>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub choose: IndexMap<String, Choice>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub protocol: Option<Protocol>,
    pub objectives: IndexMap<String, Objective>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub limits: IndexMap<String, String>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub figures: IndexMap<String, Figure>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub bounds: IndexMap<String, f64>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub charts: IndexMap<String, Chart>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub columns: IndexMap<String, Column>,
    pub optimizer: Optimizer,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cohort: Option<Cohort>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    references: Vec<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<Data>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Estimates {
    /// A file's path, or `initial`.
    Named(String),
    Saved(nonmem::Estimates),
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Stated {
    Number(f64),
    Text(String),
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Variances {
    One(f64),
    /// The lower triangle of several etas' covariances.
    Block(Vec<f64>),
}

#[derive(Serialize, Deserialize)]
pub struct Data {
    #[serde(flatten)]
    pub record: Record,
    #[serde(flatten)]
    pub timing: Timing,
    /// Whether the given doses fill the schedule in order. If not, each takes its nearest day.
    #[serde(default, skip_serializing_if = "is_default")]
    pub in_order: bool,
    /// Filled in at once, so that a saved plan does not depend on a later search for the mode.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fit: Option<SavedMode>,
}

#[derive(Serialize, Deserialize)]
pub struct SavedMode {
    pub objective: f64,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub eta: IndexMap<String, f64>,
}

#[derive(Serialize, Deserialize)]
pub struct Drug {
    pub name: Name,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compartment: Option<Compartment>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sets: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub for_days: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub unit: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub per: Option<Formula>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub infusion_hours: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repeat: Option<Repeat>,
    pub dose: Dose,
    pub days: Vec<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub skippable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_total: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub window: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_gap: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub struct Dose {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub values: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
pub struct Repeat {
    pub every_hours: f64,
    pub times: Formula,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Formula {
    Number(serde_json::Number),
    Text(String),
}

#[derive(Serialize, Deserialize)]
pub struct Choice {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub values: Vec<Value>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub unit: String,
}

#[derive(Serialize, Deserialize)]
pub struct Protocol {
    pub every: Formula,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cycles: Option<Formula>,
    pub start: Doses,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<Rule>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub tests: IndexMap<String, Test>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Doses {
    OfTheOnlyDrug(Formula),
    ByDrug(IndexMap<String, Formula>),
}

#[derive(Serialize, Deserialize)]
pub struct Rule {
    pub when: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub stop: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delay: Option<Formula>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skip: Option<Skip>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dose: Option<Doses>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Skip {
    All(bool),
    Drugs(Vec<String>),
}

#[derive(Serialize, Deserialize)]
pub struct Test {
    pub of: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub day: Option<u32>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Compartment {
    /// From 1.
    Number(usize),
    Name(String),
}

#[derive(Serialize, Deserialize)]
pub struct Objective {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimize: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub maximize: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub unit: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub log: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Figure {
    pub value: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub unit: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub log: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub better: Option<Better>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Better {
    Lower,
    Higher,
}

#[derive(Serialize, Deserialize)]
pub struct Chart {
    #[serde(default, skip_serializing_if = "is_default")]
    pub unit: String,
    /// Always saved, so that a chart is never an empty table.
    #[serde(default)]
    pub log: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lines: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
pub struct Column {
    #[serde(default, skip_serializing_if = "is_default")]
    pub unit: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub names: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Cohort {
    pub size: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub safety: Option<f64>,
    pub seed: u64,
    /// Read into `columns` and `patients` at once.
    #[serde(skip_serializing)]
    pub file: Option<String>,
    /// The etas and covariates whose values follow each other in a row of `patients`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub columns: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub patients: Vec<Vec<f64>>,
}

impl Formula {
    pub fn text(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text.clone(),
        }
    }
}
