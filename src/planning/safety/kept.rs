//! In how much of the cohort a regimen keeps the limits, where nobody has asked for safety.

use crate::model::{Evaluator, Task};
use crate::planning::simulator::Simulator;
use crate::scenario::{Purpose, Regimen, Scenario};

const MAX_PATIENTS: usize = 1000;

#[derive(Clone, Copy, Debug)]
pub struct Kept {
    pub share: f64,
    pub patients: usize,
}

/// None if that says nothing new: the typical patient breaks a limit, the scenario asks for safety
/// anyway, or no patient could fare otherwise.
pub fn kept_in_cohort(scenario: &Scenario, regimen: &Regimen) -> Option<Kept> {
    let description = scenario.description();
    let varies = description.variation.is_some() || !scenario.cohort.listed.is_empty();
    let has_limits = description.patient_limits().next().is_some();
    if !regimen.outcome.feasible || scenario.cohort.safety.is_some() || !varies || !has_limits {
        return None;
    }
    if let Some(trial) = &regimen.trial {
        return trial.is_fresh.then(|| Kept {
            share: trial.findings.safe_share,
            patients: trial.findings.patients,
        });
    }
    let doses = regimen.infusions(scenario);
    scenario.check_for_cohort(&doses).ok()?;
    let simulator = Simulator::new(scenario, &doses, std::iter::empty());
    let mut patients = scenario.patients(Purpose::Stress, MAX_PATIENTS);
    patients.truncate(MAX_PATIENTS);

    let amounts: Vec<f64> = doses.iter().map(|dose| dose.amount).collect();
    let count_safe = |evaluator: &dyn Evaluator, bound: std::ops::Range<usize>| {
        let mut batch = simulator.batch();
        batch.give_all(&amounts);
        evaluator.evaluate(Task::Limits, &mut batch);
        (0..bound.len())
            .filter(|&lane| simulator.constraint_ratio(&batch, lane) <= 1.0)
            .count()
    };
    let safe: usize = simulator.across(&patients, count_safe).iter().sum();
    Some(Kept {
        share: safe as f64 / patients.len() as f64,
        patients: patients.len(),
    })
}
