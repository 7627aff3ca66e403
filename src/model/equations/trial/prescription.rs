//! What a trial gives its patients, and the decision that this makes at a visit.

use smallvec::smallvec;

use super::status::{Cycle, Decision, RuleSet, Status, Times};
use crate::model::equations::graph::{Formulas, Known, Node, Symbol};
use crate::model::equations::protocol::{Protocol, Timetable};
use crate::model::equations::solver::Amounts;
use crate::model::equations::specification::Specification;
use crate::model::{Drug, Infusion, Rounding};

/// A dose this share of a step short of a half counts as a half, since 0.7 x 75 does.
const ROUNDING_NOISE: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub enum Prescription {
    /// The scenario's protocol, with a value for each of its choices.
    Protocol {
        choices: Vec<f64>,
        timetable: Timetable,
    },
    /// The same doses for everyone, in order of day.
    Fixed { doses: Vec<Infusion>, times: Times },
}

impl Prescription {
    /// With each dose repeated as its drug says.
    pub fn fixed(doses: &[Infusion], drugs: &[Drug]) -> Self {
        let mut doses = doses.to_vec();
        doses.sort_by_key(|dose| dose.day);
        let times = drugs.iter().map(|drug| drug.repeat.times).collect();
        Self::Fixed { doses, times }
    }

    /// The same for two that are the same.
    pub fn key(&self) -> Vec<u64> {
        match self {
            Self::Protocol { choices, .. } => choices.iter().map(|value| value.to_bits()).collect(),
            Self::Fixed { doses, times } => {
                let mut key: Vec<u64> = times.iter().copied().map(u64::from).collect();
                for dose in doses {
                    key.extend([dose.drug as u64, u64::from(dose.day), dose.amount.to_bits()]);
                }
                key
            }
        }
    }
}

/// Makes the decisions. It has a protocol's formulas ready to be evaluated together.
pub struct Prescriber {
    /// Each rule's condition, then each drug's start, and then the rules' doses.
    formulas: Option<Formulas>,
    /// For each drug: the rules that give it a dose, with the places of those among the formulas.
    dosing_rules: Vec<Vec<(usize, usize)>>,
    /// The rules that stop or delay, and for each drug those that skip it.
    ending_rules: RuleSet,
    skipping_rules: Vec<RuleSet>,
    /// Where the starts begin among the formulas.
    first_start: usize,
    /// For each drug.
    ranges: Vec<(Option<Rounding>, [f64; 2])>,
    days_per_cycle: usize,
}

/// All that a decision goes by.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub prescription: &'a Prescription,
    pub status: &'a Status,
    pub covariates: &'a [f64],
    /// Whether nothing has been decided yet.
    pub is_new: bool,
}

impl Prescriber {
    pub fn new(specification: &Specification) -> Self {
        let drugs = &specification.drugs;
        let mut prescriber = Self {
            formulas: None,
            dosing_rules: vec![Vec::new(); drugs.len()],
            ending_rules: 0,
            skipping_rules: vec![0; drugs.len()],
            first_start: 0,
            ranges: drugs
                .iter()
                .map(|drug| (drug.dose.rounding(), drug.dose.reachable()))
                .collect(),
            days_per_cycle: 1,
        };
        let Some(protocol) = &specification.protocol else {
            return prescriber;
        };
        let mut roots: Vec<Node> = protocol.rules.iter().map(|rule| rule.when).collect();
        prescriber.first_start = roots.len();
        roots.extend(&protocol.start);
        for (place, rule) in protocol.rules.iter().enumerate() {
            prescriber.ending_rules |= RuleSet::from(rule.ends_visit()) << place;
            for (drug, dose) in rule.doses.iter().enumerate() {
                prescriber.skipping_rules[drug] |= RuleSet::from(rule.skips[drug]) << place;
                if let Some(dose) = *dose {
                    prescriber.dosing_rules[drug].push((place, roots.len()));
                    roots.push(dose);
                }
            }
        }
        let mut days = protocol.days.concat();
        days.sort_unstable();
        days.dedup();
        prescriber.days_per_cycle = days.len();
        prescriber.formulas = Some(Formulas::new(&protocol.graph, &roots));
        prescriber
    }

    /// Fills `values` for one visit under a protocol.
    pub(super) fn evaluate(&self, case: Case, values: &mut Vec<f64>) {
        if let (Prescription::Protocol { choices, .. }, Some(formulas)) =
            (case.prescription, &self.formulas)
        {
            formulas.evaluate_into(values, |symbol| known(symbol, choices, case));
        }
    }

    fn formula(&self, place: usize, values: &[f64]) -> f64 {
        let formulas = self.formulas.as_ref();
        formulas.map_or(f64::NAN, |formulas| formulas.root(values, place))
    }

    /// The rules whose conditions hold.
    pub(super) fn holding(&self, values: &[f64]) -> RuleSet {
        let bit = |rule: usize| RuleSet::from(self.formula(rule, values).abs() > 0.0) << rule;
        (0..self.first_start).map(bit).sum()
    }

    /// The first of those `holding` that stops or delays.
    pub(super) fn ending_rule(&self, holding: RuleSet) -> Option<usize> {
        let ending = holding & self.ending_rules;
        (ending != 0).then(|| ending.trailing_zeros() as usize)
    }

    pub(super) fn skipping_rules(&self, drug: usize) -> RuleSet {
        self.skipping_rules[drug]
    }

    /// What follows a drug's dose so far, which is NaN before its first, and the rule that set it.
    pub(super) fn next_dose(
        &self,
        drug: usize,
        so_far: f64,
        holding: RuleSet,
        values: &[f64],
    ) -> Result<(f64, RuleSet), usize> {
        let mut rules = self.dosing_rules[drug].iter();
        let (dose, fired) = match rules.find(|&&(rule, _)| holding >> rule & 1 == 1) {
            _ if so_far.is_nan() => (self.formula(self.first_start + drug, values), 0),
            Some(&(rule, place)) => (self.formula(place, values), 1 << rule),
            None => (so_far, 0),
        };
        Ok((self.allowed(drug, dose).ok_or(drug)?, fired))
    }

    pub(super) fn at_visit(
        &self,
        status: &Status,
        protocol: &Protocol,
        timetable: &Timetable,
        values: &[f64],
    ) -> Result<(Decision, RuleSet), usize> {
        let holding = self.holding(values);
        if let Some(rule) = self.ending_rule(holding) {
            let decision = if protocol.rules[rule].stops {
                Decision::Stop
            } else {
                Decision::Delay(timetable.delays[rule])
            };
            return Ok((decision, 1 << rule));
        }
        let mut fired: RuleSet = 0;
        let mut skipped = 0;
        let mut doses = status.doses.clone();
        for (drug, dose) in doses.iter_mut().enumerate() {
            let (next, dosing) = self.next_dose(drug, *dose, holding, values)?;
            let skipping = holding & self.skipping_rules[drug];
            *dose = next;
            fired |= dosing | skipping;
            skipped |= u8::from(skipping != 0) << drug;
        }
        let is_last = timetable
            .cycles
            .is_some_and(|most| status.tally.cycles + 1 >= most);
        let cycle = Cycle {
            doses,
            skipped,
            times: timetable.times.clone(),
            next_visit: status
                .visit
                .filter(|_| !is_last)
                .map(|day| day + timetable.every),
            is_counted: true,
        };
        Ok((Decision::Cycle(cycle), fired))
    }

    /// Rounded to the nearest step, halves up, and brought within the range. None for NaN.
    pub fn allowed(&self, drug: usize, dose: f64) -> Option<f64> {
        let (ref rounding, [least, most]) = self.ranges[drug];
        let rounded = rounding.as_ref().map_or(dose, |rounding| {
            rounding.apply(dose * (1.0 + ROUNDING_NOISE))
        });
        // Adding zero takes the sign from -0.
        (!dose.is_nan()).then(|| rounded.clamp(least, most) + 0.0)
    }

    /// The first decision only waits for the first day with doses.
    pub(super) fn next_of_fixed(&self, case: Case, doses: &[Infusion], times: &Times) -> Decision {
        let today = case.status.visit.filter(|_| !case.is_new);
        let before = doses.partition_point(|dose| Some(dose.day) < today);
        let through = doses.partition_point(|dose| Some(dose.day) <= today);
        let mut amounts: Amounts = smallvec![0.0; times.len()];
        let mut skipped = u8::MAX;
        for dose in &doses[before..through] {
            amounts[dose.drug] = dose.amount;
            skipped &= !(1 << dose.drug);
        }
        for (drug, amount) in amounts.iter_mut().enumerate() {
            // A drug that is not due has not been lowered.
            if skipped >> drug & 1 == 1 && !case.status.doses[drug].is_nan() {
                *amount = case.status.doses[drug];
            }
        }
        let days_before = || doses[..before].chunk_by(|a, b| a.day == b.day).count();
        let begins_cycle =
            self.days_per_cycle == 1 || days_before().is_multiple_of(self.days_per_cycle);
        Decision::Give(Cycle {
            doses: amounts,
            skipped,
            times: times.clone(),
            next_visit: doses.get(through).map(|dose| dose.day),
            is_counted: today.is_some() && begins_cycle,
        })
    }
}

#[inline]
fn known(symbol: Symbol, choices: &[f64], case: Case) -> f64 {
    let status = case.status;
    let Symbol::Known(known) = symbol else {
        return f64::NAN;
    };
    match known {
        Known::Choice(place) => choices[place],
        Known::Covariate(place) => case.covariates[place],
        Known::Test(place) => status.tests[place].latest,
        Known::FirstTest(place) => status.tests[place].first,
        Known::Dose(drug) => status.doses[drug],
        Known::Cycle => f64::from(status.tally.cycles + 1),
        Known::Day => status.visit.map_or(f64::NAN, f64::from),
        Known::DaysDelayed => f64::from(status.days_delayed_now),
    }
}
