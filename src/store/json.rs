//! The JSON documents that the program writes.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::outline::Outline;
use super::stamp::{NOTICE, VERSION};
use crate::fitting::Assessment;
use crate::planning::{Pick, Run};
use crate::scenario::{Regimen, Scenario};
use crate::search::Algorithm;

/// Where a regimen came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Origin {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub algorithm: Option<Algorithm>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pick: Option<Pick>,
    /// Whether someone changed it after the optimizer.
    pub edited: bool,
}

impl Origin {
    pub fn of(run: &Run, pick: Option<Pick>) -> Self {
        Self {
            algorithm: Some(run.algorithm),
            seed: Some(run.seed),
            pick,
            edited: false,
        }
    }
}

pub fn regimen(scenario: &Scenario, regimen: &Regimen, origin: Origin) -> String {
    #[derive(Serialize)]
    struct Body<'a> {
        #[serde(flatten)]
        origin: Origin,
        scenario: &'a Scenario,
        #[serde(flatten)]
        regimen: &'a Regimen,
        #[serde(skip_serializing_if = "Option::is_none")]
        fit: Option<&'a Assessment>,
        trajectory: Map<String, Value>,
    }
    document(
        scenario,
        &Body {
            origin,
            scenario,
            regimen,
            fit: scenario.assessment(),
            trajectory: trajectory(scenario, regimen),
        },
    )
}

fn trajectory(scenario: &Scenario, regimen: &Regimen) -> Map<String, Value> {
    let course = regimen.trajectory(scenario);
    let mut object = Map::new();
    object.insert("day".to_owned(), course.day.into());
    for (output, values) in scenario.description().outputs.iter().zip(course.columns) {
        output.place.write(&mut object, values.into());
    }
    object
}

/// `body` under the format of the scenario that it is about, the version and the notice.
pub fn document(scenario: &Scenario, body: &impl Serialize) -> String {
    in_format(scenario.format(), body)
}

pub fn in_format(format: u64, body: &impl Serialize) -> String {
    #[derive(Serialize)]
    struct Document<'a, T> {
        format: u64,
        version: &'a str,
        notice: &'a str,
        #[serde(flatten)]
        body: T,
    }
    let document = Document {
        format,
        version: VERSION,
        notice: NOTICE,
        body,
    };
    let mut bytes = Vec::new();
    let mut serializer = serde_json::Serializer::with_formatter(&mut bytes, Outline::default());
    document
        .serialize(&mut serializer)
        .expect("results have only text keys, and memory takes any write");
    bytes.push(b'\n');
    String::from_utf8(bytes).expect("JSON is UTF-8")
}
