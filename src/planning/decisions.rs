//! What a user makes of a front: limits of their own, regimens set aside, and yardsticks to hold them against.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Pick, Scale};
use crate::files::Name;
use crate::model::{Infusion, MAX_DRUGS, Objective, Outcome, Regimen, Scenario};
use crate::search::Objectives;
use crate::search::dominance::covers;

pub const MAX_PINS: usize = 4;

/// A point that is only drawn: its value in each of the objectives that there are.
pub type Mark = BTreeMap<Objective, f64>;

pub fn marks<'a>(front: impl IntoIterator<Item = &'a Regimen>) -> Vec<Mark> {
    let mark = |regimen: &Regimen| {
        Objective::ALL
            .map(|objective| (objective, objective.of(&regimen.outcome)))
            .into()
    };
    front
        .into_iter()
        .filter(|regimen| regimen.outcome.feasible)
        .map(mark)
        .collect()
}

/// Saved with a run, so that it opens as it was left.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Decisions {
    pub restriction: Restriction,
    pub pins: Vec<Pin>,
    /// The pick that was selected, or else the index on the front.
    pub pick: Option<Pick>,
    pub selected: Option<usize>,
    /// The selected regimen, as it was being edited.
    pub edit: Option<Regimen>,
    /// The front of the run before, whose scenario may have been another.
    pub ghost: Vec<Mark>,
    /// The scenario's own limits, if the run was optimized for a restriction in their place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub own_limits: Option<Restriction>,
}

impl Decisions {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Pin {
    pub letter: char,
    pub edited: bool,
    #[serde(flatten)]
    pub regimen: Regimen,
}

/// What is acceptable, beyond the scenario's limits.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Restriction {
    /// The worst value of any figure: the lowest nadir, and the most of the others.
    pub worst: BTreeMap<Objective, f64>,
    /// For each of `drugs`.
    pub max_total_dose: [Option<f64>; MAX_DRUGS],
    pub drugs: Vec<Name>,
}

impl Restriction {
    /// No restriction, with a place for each of the scenario's drugs.
    pub fn none(scenario: &Scenario) -> Self {
        Self {
            drugs: scenario
                .drugs
                .iter()
                .map(|drug| drug.name.clone())
                .collect(),
            ..Self::default()
        }
    }

    /// Those of a scenario's limits that a restriction can tighten.
    pub fn limits_of(scenario: &Scenario) -> Self {
        let mut limits = Self::none(scenario);
        limits
            .worst
            .insert(Objective::MarrowNadir, scenario.marrow.floor);
        for (most, drug) in limits.max_total_dose.iter_mut().zip(&scenario.drugs) {
            *most = drug.max_total;
        }
        limits
    }

    /// With its totals in the order of this scenario's drugs. That of a drug which is not among them goes.
    pub fn for_scenario(&self, scenario: &Scenario) -> Self {
        let mut moved = Self {
            worst: self.worst.clone(),
            ..Self::none(scenario)
        };
        for (name, most) in self.drugs.iter().zip(self.max_total_dose) {
            if let Some(drug) = scenario.drug_index(name.raw()) {
                moved.max_total_dose[drug] = most;
            }
        }
        moved
    }

    /// An infeasible regimen is never allowed.
    pub fn allows(&self, outcome: &Outcome) -> bool {
        outcome.feasible && self.bounds(outcome)
    }

    /// Whether the figures are within it, feasible or not.
    pub fn bounds(&self, outcome: &Outcome) -> bool {
        self.worst
            .iter()
            .all(|(figure, &worst)| figure.badness(figure.of(outcome)) <= figure.badness(worst))
            && outcome
                .total_dose
                .iter()
                .zip(self.max_total_dose)
                .all(|(&total, most)| most.is_none_or(|most| total <= most))
    }

    pub fn is_set(&self) -> bool {
        !self.worst.is_empty() || self.max_total_dose.iter().any(Option::is_some)
    }
}

/// Each drug's total in `regimen`, in equal parts on the scenario's days.
pub fn spread_evenly(scenario: &Scenario, regimen: &Regimen) -> Regimen {
    let drugs = scenario
        .drugs
        .iter()
        .zip(&regimen.outcome.total_dose)
        .enumerate();
    let parts = drugs.flat_map(|(drug, (d, total))| {
        d.days.iter().map(move |&day| Infusion {
            drug,
            day,
            amount: total / d.days.len() as f64,
        })
    });
    Regimen::simulate(scenario, &parts.collect::<Vec<_>>())
}

/// How a regimen compares with a front.
pub struct Standing {
    /// The feasible regimens of the front that are at least as good in every objective.
    pub beaten_by: usize,
    /// Its first objective, and the front's at the same value of the second, where the front is a curve that
    /// reaches that far.
    pub against_curve: Option<[f64; 2]>,
}

pub fn standing<'a>(
    scale: &Scale,
    front: impl Iterator<Item = &'a Outcome>,
    outcome: &Outcome,
) -> Standing {
    let own = scale.of(outcome);
    let mut front: Vec<Objectives> = front
        .filter(|point| point.feasible)
        .map(|point| scale.of(point))
        .collect();
    front.sort_by(|a, b| a[1].total_cmp(&b[1]));
    let beaten_by = front
        .iter()
        .filter(|point| covers(point, &own) && **point != own)
        .count();
    let attainable = if own.len() == 2 {
        first_objective_at(&front, own[1])
    } else {
        None
    };
    let against_curve =
        attainable.map(|first| [own[0], first].map(|first| scale.undo(&[first])[0]));
    Standing {
        beaten_by,
        against_curve,
    }
}

/// Interpolates a curve of scaled points, which is sorted by the second objective.
fn first_objective_at(curve: &[Objectives], second: f64) -> Option<f64> {
    let after = curve.partition_point(|point| point[1] <= second);
    let from = &curve[after.checked_sub(1)?];
    let Some(to) = curve.get(after) else {
        return (second - from[1] <= 0.001).then_some(from[0]);
    };
    let share = (second - from[1]) / (to[1] - from[1]);
    Some(from[0] + share * (to[0] - from[0]))
}
