//! What a trial gives its patients, and the decision that this makes at a visit.

use smallvec::smallvec;

use super::status::{Cycle, Decision, Status, Times};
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

/// A bit for each rule.
pub type RuleSet = u32;

/// Makes the decisions. It has a protocol's formulas ready to be evaluated together.
pub struct Prescriber {
    /// Each rule's condition, then each drug's start, and then the rules' doses.
    formulas: Option<Formulas>,
    /// For each drug: the rules that give it a dose, with the places of those among the formulas.
    dosing_rules: Vec<Vec<(usize, usize)>>,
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
        roots.extend(&protocol.start);
        for (place, rule) in protocol.rules.iter().enumerate() {
            for (drug, dose) in rule.doses.iter().enumerate() {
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

    /// With the rules that made it. The error is a drug whose dose comes out as no number.
    /// `values` is only room to work in.
    pub fn decide(
        &self,
        case: Case,
        specification: &Specification,
        values: &mut Vec<f64>,
    ) -> Result<(Decision, RuleSet), usize> {
        match (case.prescription, &specification.protocol, &self.formulas) {
            (Prescription::Fixed { doses, times }, ..) => {
                Ok((self.next_of_fixed(case, doses, times), 0))
            }
            (Prescription::Protocol { choices, timetable }, Some(protocol), Some(formulas))
                if case.is_new =>
            {
                formulas.evaluate_into(values, |symbol| known(symbol, choices, case));
                let start = |drug: usize| formulas.root(values, protocol.rules.len() + drug);
                let doses = self.doses_under_way(case.status, start)?;
                let begin = Decision::Begin {
                    every: timetable.every,
                    doses,
                    times: timetable.times.clone(),
                    goes_on: timetable
                        .cycles
                        .is_none_or(|most| case.status.tally.cycles < most),
                };
                Ok((begin, 0))
            }
            (Prescription::Protocol { choices, timetable }, Some(protocol), Some(formulas)) => {
                formulas.evaluate_into(values, |symbol| known(symbol, choices, case));
                self.at_visit(case.status, protocol, timetable, |place| {
                    formulas.root(values, place)
                })
            }
            _ => unreachable!("only a scenario with a protocol has choices"),
        }
    }

    /// None before any cycle. A real patient's first may have begun with only some of the drugs, and
    /// the others then get their `start`.
    fn doses_under_way(
        &self,
        status: &Status,
        start: impl Fn(usize) -> f64,
    ) -> Result<Option<Amounts>, usize> {
        if status.tally.cycles == 0 {
            return Ok(None);
        }
        let mut doses = status.doses.clone();
        for (drug, dose) in doses
            .iter_mut()
            .enumerate()
            .filter(|(_, dose)| dose.is_nan())
        {
            *dose = self.allowed(drug, start(drug)).ok_or(drug)?;
        }
        Ok(Some(doses))
    }

    fn at_visit(
        &self,
        status: &Status,
        protocol: &Protocol,
        timetable: &Timetable,
        formula: impl Fn(usize) -> f64,
    ) -> Result<(Decision, RuleSet), usize> {
        let holds = |rule: usize| formula(rule).abs() > 0.0;
        let mut fired: RuleSet = 0;
        let mut skipped = 0;
        for (place, rule) in protocol
            .rules
            .iter()
            .enumerate()
            .filter(|&(place, _)| holds(place))
        {
            if rule.stops {
                return Ok((Decision::Stop, 1 << place));
            }
            if rule.delay.is_some() {
                return Ok((Decision::Delay(timetable.delays[place]), 1 << place));
            }
            for (drug, _) in rule.skips.iter().enumerate().filter(|&(_, &skips)| skips) {
                skipped |= 1 << drug;
                fired |= 1 << place;
            }
        }

        let mut doses = status.doses.clone();
        for (drug, dose) in doses.iter_mut().enumerate() {
            let mut rules = self.dosing_rules[drug].iter();
            if dose.is_nan() {
                *dose = formula(protocol.rules.len() + drug);
            } else if let Some(&(rule, place)) = rules.find(|&&(rule, _)| holds(rule)) {
                *dose = formula(place);
                fired |= 1 << rule;
            }
            *dose = self.allowed(drug, *dose).ok_or(drug)?;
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
        let (rounding, [least, most]) = self.ranges[drug];
        let rounded = rounding.map_or(dose, |rounding| {
            rounding.apply(dose * (1.0 + ROUNDING_NOISE))
        });
        // Adding zero takes the sign from -0.
        (!dose.is_nan()).then(|| rounded.clamp(least, most) + 0.0)
    }

    /// The first decision only waits for the first day with doses.
    fn next_of_fixed(&self, case: Case, doses: &[Infusion], times: &Times) -> Decision {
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
