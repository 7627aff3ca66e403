//! Trying any regimen, saved or typed, on the patients of the final check.

use super::sample::{IfUnsafe, Risk, SafetySample};
use crate::model::{AGREEMENT, Infusion};
use crate::planning::simulator::Simulator;
use crate::scenario::{Purpose, Regimen, Scenario};

/// Gives each regimen its `safety`, if the scenario asks for any.
///
/// A regimen that comes with the verdict that it is safe enough keeps that unless it is now
/// refuted: the margin that it needed to pass is there to absorb another solver, or other patients.
pub fn check_safety(scenario: &Scenario, regimens: &mut [&mut Regimen]) {
    // A trial has given each its verdict.
    if scenario.has_trials() {
        return;
    }
    let wanted = scenario.cohort.safety.filter(|_| !regimens.is_empty());
    let Some(wanted) = wanted else {
        for regimen in regimens {
            regimen.safety = None;
            regimen.limit_shares.clear();
        }
        return;
    };
    let sample = SafetySample::large(scenario, Purpose::Check, wanted);
    let doses: Vec<_> = regimens
        .iter()
        .map(|regimen| regimen.infusions(scenario))
        .collect();
    let history = &scenario.description().history;
    for (regimen, risk) in regimens.iter_mut().zip(risks(scenario, &sample, &doses)) {
        let passed_before = regimen.safety.is_some_and(|safety| safety.enough);
        regimen.safety = None;
        // The model's probability says nothing of a dose that a measurement has ruled out.
        let is_barred = history.bars(&regimen.infusions(scenario));
        if let Some(mut risk) = risk.filter(|_| !is_barred) {
            let refuted = risk.safety.safe_share < wanted && risk.excess > AGREEMENT;
            risk.safety.enough |= passed_before && !refuted;
            risk.report(scenario, regimen);
        }
    }
}

/// Doses that the search could have chosen are simulated as it would, so that a figure repeats.
fn risks(scenario: &Scenario, sample: &SafetySample, all: &[Vec<Infusion>]) -> Vec<Option<Risk>> {
    let slots = scenario.slots();
    let simulator = Simulator::new(scenario, &slots, slots.iter().map(|slot| slot.day));
    let slotted: Vec<_> = all.iter().map(|doses| in_slots(&slots, doses)).collect();
    let allowed: Vec<Vec<f64>> = slotted.iter().flatten().cloned().collect();
    let mut risks_of_allowed = sample
        .risks(&simulator, &allowed, IfUnsafe::Share)
        .into_iter();

    let mut risks = Vec::new();
    for (doses, slotted) in all.iter().zip(&slotted) {
        if slotted.is_some() {
            risks.push(risks_of_allowed.next());
        } else {
            risks.push(risk_of_any(scenario, sample, doses, IfUnsafe::Share));
        }
    }
    risks
}

/// The amount in each slot, if the doses fit them.
fn in_slots(slots: &[Infusion], doses: &[Infusion]) -> Option<Vec<f64>> {
    let place = |dose: &Infusion| (dose.drug, dose.day);
    let mut amounts = vec![0.0; slots.len()];
    for dose in doses {
        let slot = slots.binary_search_by_key(&place(dose), place).ok()?;
        if dose.amount > slots[slot].amount * (1.0 + 1e-6) {
            return None;
        }
        amounts[slot] = dose.amount;
    }
    Some(amounts)
}

/// There is none for doses so large that they cannot be simulated in every patient.
pub(in crate::planning) fn risk_of_any(
    scenario: &Scenario,
    sample: &SafetySample,
    doses: &[Infusion],
    wanted: IfUnsafe,
) -> Option<Risk> {
    scenario.check_for_cohort(doses).ok()?;
    let simulator = Simulator::new(scenario, doses, std::iter::empty());
    let amounts = doses.iter().map(|dose| dose.amount).collect();
    sample.unbound().risks(&simulator, &[amounts], wanted).pop()
}
