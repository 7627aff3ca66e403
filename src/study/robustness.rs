//! Optimizing again for another patient. In the paper that is one with a larger and faster tumor,
//! or a smaller and slower one (section 4.4.5).

use serde::Serialize;

use super::levers::Levers;
use super::replicates::{Arm, Design, Facts, Sample};
use crate::files::InputError;
use crate::scenario::Scenario;
use crate::search::Algorithm;

#[derive(Serialize)]
pub struct Robustness {
    #[serde(flatten)]
    pub facts: Facts,
    pub algorithm: Algorithm,
    pub evaluations: u64,
    #[serde(flatten)]
    pub levers: Levers,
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

/// The conditions that have yet to be run.
pub struct Plan {
    levers: Levers,
    variants: Vec<Variant>,
}

struct Variant {
    /// In percent.
    change: f64,
    scenario: Scenario,
}

impl Plan {
    /// The scenario as it is, and then with the `levers` changed by each percentage.
    pub fn new(scenario: &Scenario, levers: Levers, changes: &[f64]) -> Result<Self, InputError> {
        let mut variants = Vec::new();
        let others = changes.iter().copied().filter(|&change| change != 0.0);
        for change in [0.0].into_iter().chain(others) {
            let scenario = levers
                .moved(scenario, change)
                .map_err(|error| InputError::new(format!("with a change of {change}%, {error}")))?;
            variants.push(Variant { change, scenario });
        }
        Ok(Self { levers, variants })
    }
}

pub fn robustness(design: &Design, plan: Plan) -> Robustness {
    let Plan { levers, variants } = plan;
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
        levers,
        conditions,
    }
}
