//! What became of one patient under one prescription.

use super::status::{Decision, Resumption, RuleSet};
use crate::model::Infusion;
use crate::model::equations::solver::{Action, Event, Failure};

/// As much of it as a statistic needs, but for the figures.
#[derive(Clone, Copy, Debug)]
pub struct Ending {
    pub failure: Option<Failure>,
    /// The rules that acted at any visit.
    pub fired: RuleSet,
    /// The first day with a dose, and the sum of its doses.
    pub first_dose: Option<(u32, f64)>,
}

/// All of it.
#[derive(Clone, Debug, Default)]
pub struct Course {
    /// None under fixed doses.
    pub resumption: Option<Resumption>,
    pub visits: Vec<Visit>,
    /// Each time that a drug is given, in order of day.
    pub administrations: Vec<Administration>,
    /// For each day of the charts, each charted output. It ends early if the solution fails.
    pub charted: Vec<f64>,
    pub cycles: u32,
    pub days_delayed: u32,
    pub reductions: u32,
    pub is_stopped: bool,
    /// Those that its engine gives. None if the solution has failed.
    pub figures: Option<Vec<f64>>,
}

#[derive(Clone, Debug)]
pub struct Visit {
    pub day: u32,
    /// The number of the cycle that was to begin, from 1.
    pub cycle: u32,
    /// The latest result of each test.
    pub tests: Vec<f64>,
    pub fired: RuleSet,
    pub decision: Decision,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Administration {
    pub drug: usize,
    pub day: f64,
    /// In the drug's unit.
    pub amount: f64,
    pub is_repeat: bool,
}

impl Administration {
    pub(super) fn of(event: &Event) -> Option<Self> {
        let Action::Dose {
            drug,
            amount,
            is_repeat,
        } = event.action
        else {
            return None;
        };
        Some(Self {
            drug,
            day: event.day,
            amount,
            is_repeat,
        })
    }
}

impl Visit {
    /// The places of those that acted.
    pub fn rules(&self) -> impl Iterator<Item = usize> + use<> {
        let fired = self.fired;
        (0..RuleSet::BITS as usize).filter(move |rule| fired >> rule & 1 == 1)
    }
}

impl Course {
    /// What each cycle of a protocol gave of one drug, which is 0 if that was skipped.
    pub fn by_cycle(&self, drug: usize) -> Vec<f64> {
        let given = |visit: &Visit| match &visit.decision {
            Decision::Cycle(cycle) => Some(cycle.given(drug)),
            _ => None,
        };
        self.visits.iter().filter_map(given).collect()
    }

    /// As a regimen lists them: in order of drug and day, and without their repeats.
    pub fn doses(&self) -> Vec<Infusion> {
        let mut doses = Vec::new();
        for given in self.administrations.iter().filter(|given| !given.is_repeat) {
            doses.push(Infusion {
                drug: given.drug,
                day: given.day as u32,
                amount: given.amount,
            });
        }
        doses.sort_by_key(|dose| (dose.drug, dose.day));
        doses
    }
}
