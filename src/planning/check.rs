//! The last word on safety: the front is tried on many patients that the optimizer never saw, and repaired.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::encoding::Amounts;
use super::problem::Dosing;
use super::ward::{Risk, Ward};
use crate::files::Error;
use crate::model::batch::{Period, Solver};
use crate::model::scenario::cohort::Use;
use crate::model::{self, AGREEMENT, Dose, Infusion, Regimen, Scenario};
use crate::search::Solution;

/// At this size a share of 95% is known to 0.15%.
pub const PATIENTS: usize = 20_000;
/// The sample must pass by this many standard errors, so that other patients than these pass too.
pub const DOUBT: f64 = 2.0;
const ROUNDS: i32 = 7;
/// Regimens between two words to the observer.
const LOT: usize = 50;

/// The regimens that pass, each with its figure; or, if none can be made to, the one that comes nearest.
/// Breaking off leaves those that have passed so far.
pub fn check(
    dosing: &Dosing,
    front: &[Solution],
    safety: f64,
    observer: &mut dyn FnMut(f64) -> ControlFlow<()>,
) -> Vec<Regimen> {
    let ward = Ward::new(dosing.scenario, (Use::Check, PATIENTS), safety, DOUBT);
    let mut waiting: Vec<Vec<f64>> = front
        .iter()
        .map(|solution| solution.variables().to_vec())
        .collect();
    let (mut passed, mut failed) = (Vec::new(), Vec::new());
    'rounds: for round in 0..=ROUNDS {
        for lot in std::mem::take(&mut waiting).chunks(LOT) {
            let risks = ward.risks(
                &dosing.solver,
                &lot.iter()
                    .map(|x| dosing.encoding.slotted(x))
                    .collect::<Vec<_>>(),
            );
            for (x, risk) in lot.iter().zip(risks) {
                let checked = (x.clone(), ward.safety(risk));
                match round {
                    _ if checked.1.enough => passed.push(checked),
                    ROUNDS => failed = vec![checked],
                    // Each try asks for more, and the last for all that there is.
                    _ => waiting.push(repaired(
                        dosing,
                        x,
                        if round + 1 < ROUNDS {
                            (risk.excess + 1e-3) * 0.7 * 1.6_f64.powi(round)
                        } else {
                            f64::MAX
                        },
                    )),
                }
            }
            if observer(passed.len() as f64 / front.len() as f64).is_break() {
                break 'rounds;
            }
        }
    }
    let found = if passed.is_empty() { failed } else { passed };
    found
        .par_iter()
        .map(|(x, safety)| Regimen {
            safety: Some(*safety),
            ..dosing.regimen(x)
        })
        .collect()
}

/// Simulates any doses in `scenario`, on any of its days and of any amount from 0 up. If the scenario asks for
/// safety in a cohort, they are tried on that too.
///
/// A regimen that breaks a limit is no error: its outcome says that it is not feasible.
///
/// # Errors
/// If a drug is not in the scenario, a day is repeated or after the last one, or an amount is out of range.
pub fn simulate(scenario: &Scenario, doses: &[Dose]) -> Result<Regimen, Error> {
    let mut regimen = model::simulate(scenario, doses)?;
    check_safety(scenario, &mut [&mut regimen]);
    Ok(regimen)
}

/// Tries regimens on the patients of the final check, if the scenario asks for safety.
///
/// A regimen that comes with the verdict that it is safe enough keeps that unless it is now refuted: the margin
/// that it needed to pass is there to absorb another solver, or other patients.
pub fn check_safety(scenario: &Scenario, regimens: &mut [&mut Regimen]) {
    let wanted = scenario.cohort().safety.filter(|_| !regimens.is_empty());
    let Some(wanted) = wanted else {
        for regimen in regimens {
            regimen.safety = None;
        }
        return;
    };
    let ward = Ward::new(scenario, (Use::Check, PATIENTS), wanted, DOUBT);
    let risks = risks(scenario, &ward, regimens);
    for (regimen, risk) in regimens.iter_mut().zip(risks) {
        let passed_before = regimen.safety.is_some_and(|safety| safety.enough);
        regimen.safety = risk.map(|risk| {
            let mut safety = ward.safety(risk);
            let refuted = safety.safe_share < wanted && risk.excess > AGREEMENT;
            safety.enough |= passed_before && !refuted;
            safety
        });
    }
}

/// There is none for doses so large that they cannot be simulated in every patient.
fn risks(scenario: &Scenario, ward: &Ward, regimens: &[&mut Regimen]) -> Vec<Option<Risk>> {
    let dosing = Dosing::new(scenario);
    let slotted: Vec<_> = regimens
        .iter()
        .map(|regimen| in_slots(&dosing, regimen))
        .collect();
    let allowed: Vec<Vec<f64>> = slotted.iter().flatten().cloned().collect();
    let mut risks_of_allowed = ward.risks(&dosing.solver, &allowed).into_iter();

    let mut risks = Vec::new();
    for (regimen, slotted) in regimens.iter().zip(&slotted) {
        if slotted.is_some() {
            risks.push(risks_of_allowed.next());
        } else {
            risks.push(risk_of_any(scenario, ward, &regimen.infusions(scenario)));
        }
    }
    risks
}

/// The amount in each of the search's slots, if the scenario allows these doses.
fn in_slots(dosing: &Dosing, regimen: &Regimen) -> Option<Vec<f64>> {
    let slots = &dosing.encoding.slots;
    let mut amounts = vec![0.0; slots.len()];
    for dose in regimen.infusions(dosing.scenario) {
        let slot = slots
            .binary_search_by_key(&(dose.drug, dose.day), |slot| (slot.drug, slot.day))
            .ok()?;
        if dose.amount > slots[slot].amount * (1.0 + 1e-6) {
            return None;
        }
        amounts[slot] = dose.amount;
    }
    Some(amounts)
}

fn risk_of_any(scenario: &Scenario, ward: &Ward, infusions: &[Infusion]) -> Option<Risk> {
    scenario.check_for_cohort(infusions).ok()?;
    let solver = Solver::new(scenario, infusions, std::iter::empty());
    let amounts = infusions.iter().map(|infusion| infusion.amount).collect();
    ward.risks(&solver, &[amounts]).pop()
}

/// Lessens the doses until the logarithm of the typical patient's load has fallen by `fall`. A frail patient's falls
/// more.
fn repaired(dosing: &Dosing, x: &[f64], fall: f64) -> Vec<f64> {
    let mut batch = dosing.batch();
    let mut load = |by: f64| {
        dosing.simulate(
            &[dosing.encoding.lessened(x, by)],
            Amounts::Real,
            &mut batch,
        );
        Period::over(&batch.periods).load(dosing.scenario)[0].ln()
    };
    let (target, mut too_little, mut enough) = (load(0.0) - fall, 0.0, 1.0);
    for _ in 0..16 {
        let by = f64::midpoint(too_little, enough);
        *(if load(by) <= target {
            &mut enough
        } else {
            &mut too_little
        }) = by;
    }
    dosing.encoding.lessened(x, enough)
}
