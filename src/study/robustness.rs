//! Optimizing again for a larger and faster tumor, or a smaller and slower one (section 4.4.5).

use serde::Serialize;

use super::trials::{Design, Facts, Sample};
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

/// The scenario as it is, and then with its tumor's two counts and four rates changed by each percentage.
pub fn conditions(
    scenario: &Scenario,
    changes: &[f64],
) -> Result<Vec<(f64, Scenario)>, InputError> {
    let tumor = &scenario.tree()["tumor"];
    let changed = |&change: &f64| {
        let numbers = tumor
            .as_object()
            .into_iter()
            .flatten()
            .filter_map(|(key, value)| Some((key, value.as_f64()?)));
        let changes: Vec<_> = numbers
            .map(|(key, value)| {
                (
                    format!("/tumor/{key}"),
                    (value * (1.0 + change / 100.0)).into(),
                )
            })
            .collect();
        Ok((
            change,
            scenario
                .changed(&changes)
                .map_err(|error| InputError::new(format!("with a change of {change}%, {error}")))?,
        ))
    };
    [0.0]
        .iter()
        .chain(changes.iter().filter(|&&change| change != 0.0))
        .map(changed)
        .collect()
}

pub fn robustness(design: &Design, conditions: Vec<(f64, Scenario)>) -> Robustness {
    let samples = design.run(
        &conditions
            .iter()
            .map(|(_, scenario)| (scenario, design.options.clone()))
            .collect::<Vec<_>>(),
    );
    Robustness {
        facts: design.facts(),
        algorithm: design.options.algorithm,
        evaluations: design.options.budget_for(design.scenario),
        conditions: conditions
            .into_iter()
            .zip(samples)
            .map(|((change, scenario), sample)| Condition {
                change,
                scenario,
                sample,
            })
            .collect(),
    }
}
