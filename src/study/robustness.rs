//! Optimizing again for a larger and faster tumor, or a smaller and slower one (section 4.4.5).

use serde::Serialize;
use serde_json::Value;

use super::trials::{Arm, Design, Facts, Sample};
use crate::files::InputError;
use crate::scenario::Scenario;
use crate::search::Algorithm;

#[derive(Serialize)]
pub struct Robustness {
    #[serde(flatten)]
    pub facts: Facts,
    pub algorithm: Algorithm,
    pub evaluations: u64,
    /// The scenario as it is, then each change.
    pub conditions: Vec<Condition>,
}

#[derive(Serialize)]
pub struct Condition {
    /// In percent.
    pub change: f64,
    pub scenario: Scenario,
    #[serde(flatten)]
    pub sample: Sample,
}

/// A condition that has yet to be run.
pub struct Variant {
    /// In percent.
    change: f64,
    scenario: Scenario,
}

/// The scenario as it is, and then with its tumor changed by each percentage.
pub fn variants(scenario: &Scenario, changes: &[f64]) -> Result<Vec<Variant>, InputError> {
    let mut variants = vec![variant(scenario, 0.0)?];
    for &change in changes {
        if change != 0.0 {
            variants.push(variant(scenario, change)?);
        }
    }
    Ok(variants)
}

/// Changes the tumor's two counts and four rates by `change` percent.
fn variant(scenario: &Scenario, change: f64) -> Result<Variant, InputError> {
    let factor = 1.0 + change / 100.0;
    let mut changes = Vec::new();
    if let Some(tumor) = scenario.tree()["tumor"].as_object() {
        for (key, value) in tumor {
            if let Some(number) = value.as_f64() {
                changes.push((format!("/tumor/{key}"), Value::from(number * factor)));
            }
        }
    }
    let scenario = scenario
        .changed(&changes)
        .map_err(|error| InputError::new(format!("with a change of {change}%, {error}")))?;
    Ok(Variant { change, scenario })
}

pub fn robustness(design: &Design, variants: Vec<Variant>) -> Robustness {
    let mut arms = Vec::new();
    for variant in &variants {
        arms.push(Arm {
            scenario: &variant.scenario,
            options: design.options.clone(),
        });
    }
    let samples = design.run(&arms);
    let mut conditions = Vec::new();
    for (variant, sample) in variants.into_iter().zip(samples) {
        conditions.push(Condition {
            change: variant.change,
            scenario: variant.scenario,
            sample,
        });
    }
    Robustness {
        facts: design.facts(),
        algorithm: design.options.algorithm,
        evaluations: design.options.budget_for(design.scenario),
        conditions,
    }
}
