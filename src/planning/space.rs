//! From a point of the unit box to what a trial gives its patients.

use std::ops::Range;

use super::encoding::Encoding;
use crate::model::equations::protocol::{Protocol, Timetable, Values};
use crate::model::equations::trial::Prescription;
use crate::model::{Drug, Infusion, Outcome};
use crate::scenario::Scenario;

/// Besides the even ones, so many points set the box in which protocols are compared.
const SCATTERED: usize = 43;
/// A variable with listed values moves by so many of them.
const STRIDES: [f64; 2] = [1.0, 3.0];
/// A fixed regimen may have up to so many amounts of a drug listed. With more they count as smooth.
const MAX_AMOUNTS: f64 = 1000.0;

pub enum Space<'a> {
    /// The doses of a scenario without a protocol.
    Doses(Encoding),
    /// The values of each of a protocol's choices.
    Choices(Vec<Values>),
    /// A protocol's timetable without its tests and rules. The choices that set the timetable come
    /// first, and then each drug's dose in each cycle.
    Unmeasured {
        protocol: &'a Protocol,
        of_timetable: Vec<usize>,
        cycles: usize,
        values: Vec<Values>,
    },
}

impl<'a> Space<'a> {
    pub fn of(scenario: &'a Scenario) -> Self {
        match scenario.protocol() {
            Some(protocol) => Self::Choices(
                protocol
                    .choices
                    .iter()
                    .map(|choice| choice.values.clone())
                    .collect(),
            ),
            None => Self::Doses(Encoding::new(scenario)),
        }
    }

    pub fn unmeasured(scenario: &'a Scenario, protocol: &'a Protocol) -> Self {
        let mut formulas = protocol.times.clone();
        formulas.push(protocol.every);
        formulas.extend(protocol.cycles);
        let of_timetable = protocol.choices_in(&formulas);
        let mut values: Vec<Values> = of_timetable
            .iter()
            .map(|&place| protocol.choices[place].values.clone())
            .collect();
        let cycles = scenario.most_cycles();
        for (place, drug) in scenario.drugs().iter().enumerate() {
            let amounts = amounts(drug, protocol.can_omit(place));
            values.extend(std::iter::repeat_n(amounts, cycles));
        }
        Self::Unmeasured {
            protocol,
            of_timetable,
            cycles,
            values,
        }
    }

    fn values(&self) -> &[Values] {
        match self {
            Self::Doses(_) => &[],
            Self::Choices(values) | Self::Unmeasured { values, .. } => values,
        }
    }

    pub fn variables(&self) -> usize {
        match self {
            Self::Doses(encoding) => encoding.variables(),
            _ => self.values().len(),
        }
    }

    pub fn groups(&self) -> Vec<Range<usize>> {
        match self {
            Self::Doses(encoding) => encoding.groups(),
            _ => std::iter::once(0..self.variables()).collect(),
        }
    }

    pub fn prescription(&self, scenario: &Scenario, x: &[f64]) -> Prescription {
        let values: Vec<f64> = self
            .values()
            .iter()
            .zip(x)
            .map(|(values, &variable)| values.at(variable))
            .collect();
        let protocol = |choices: &[f64]| {
            scenario
                .prescribe(choices)
                .expect("every timetable has been checked")
        };
        match self {
            Self::Doses(encoding) => scenario.fixed(&encoding.infusions(x)),
            Self::Choices(_) => protocol(&values),
            Self::Unmeasured {
                protocol: stated,
                of_timetable,
                cycles,
                ..
            } => {
                let mut choices: Vec<f64> = stated
                    .choices
                    .iter()
                    .map(|choice| choice.values.at(0.0))
                    .collect();
                for (&place, &value) in of_timetable.iter().zip(&values) {
                    choices[place] = value;
                }
                let Prescription::Protocol { timetable, .. } = protocol(&choices) else {
                    unreachable!("choices make a protocol");
                };
                let by_drug = values[of_timetable.len()..].chunks(*cycles);
                on_time(scenario, stated, timetable, by_drug)
            }
        }
    }

    /// The point nearest to a protocol's `choices` and to one patient's doses under it, by drug and
    /// cycle. Later cycles get the least.
    pub fn nearest(&self, choices: &[f64], doses: &[Vec<f64>]) -> Vec<f64> {
        let mut wanted = choices.to_vec();
        if let Self::Unmeasured {
            of_timetable,
            cycles,
            ..
        } = self
        {
            wanted = of_timetable.iter().map(|&place| choices[place]).collect();
            for of_drug in doses {
                wanted.extend((0..*cycles).map(|cycle| of_drug.get(cycle).copied().unwrap_or(0.0)));
            }
        }
        self.values()
            .iter()
            .zip(wanted)
            .map(|(values, value)| values.variable_of(value))
            .collect()
    }

    /// None if they are smooth, or too many to count.
    pub fn count_points(&self) -> Option<u64> {
        match self {
            Self::Doses(encoding) => encoding.count_points(),
            _ => self.values().iter().try_fold(1_u64, |count, values| {
                count.checked_mul(values.count()? as u64)
            }),
        }
    }

    /// One of those, by its number from 0. Neighbours in that order differ in their last variables.
    pub fn nth_point(&self, mut number: u64) -> Vec<f64> {
        if let Self::Doses(encoding) = self {
            return encoding.nth_point(number);
        }
        let mut x = vec![0.0; self.variables()];
        for (variable, values) in x.iter_mut().zip(self.values()).rev() {
            let count = values.count().unwrap_or(1) as u64;
            *variable = ((number % count) as f64 + 0.5) / count as f64;
            number /= count;
        }
        x
    }

    /// The points that differ from `x` in one variable. A smooth one moves by `reach`.
    pub fn neighbours(&self, x: &[f64], reach: f64) -> Vec<Vec<f64>> {
        if let Self::Doses(encoding) = self
            && encoding.is_lattice()
        {
            return encoding.neighbours(&encoding.snapped(x));
        }
        let mut neighbours = Vec::new();
        for variable in 0..x.len() {
            let step = self
                .values()
                .get(variable)
                .and_then(Values::count)
                .map_or(reach, |count| 1.0 / count as f64);
            for change in STRIDES
                .into_iter()
                .flat_map(|stride| [-stride * step, stride * step])
            {
                let mut neighbour = x.to_vec();
                neighbour[variable] = (x[variable] + change).clamp(0.0, 1.0);
                neighbours.push(neighbour);
            }
        }
        neighbours
    }
}

/// Those that a drug's dose may have.
fn amounts(drug: &Drug, may_be_omitted: bool) -> Values {
    if let Some(&least) = drug.dose.values.first() {
        let none = (may_be_omitted && least > 0.0).then_some(0.0);
        return Values::Listed(
            none.into_iter()
                .chain(drug.dose.values.iter().copied())
                .collect(),
        );
    }
    let [min, max] = drug.dose.reachable();
    let step = drug
        .dose
        .step
        .filter(|step| (max - min) / step <= MAX_AMOUNTS);
    if step.is_none() && min < max && (min == 0.0 || !may_be_omitted) {
        return Values::Smooth { min, max };
    }
    // A smooth dose that may also be none is listed in as many steps as matter.
    let steps = step
        .map_or(100.0, |step| ((max - min) / step).round())
        .max(1.0);
    let amount = |place: u32| {
        drug.dose
            .rounded(min + (max - min) * f64::from(place) / steps)
    };
    let mut amounts = Vec::from_iter(may_be_omitted.then_some(0.0));
    amounts.extend((0..=steps as u32).map(amount));
    amounts.dedup();
    Values::Listed(amounts)
}

/// Each drug's doses by cycle, on the days that a protocol has if nothing is put off.
fn on_time<'d>(
    scenario: &Scenario,
    protocol: &Protocol,
    timetable: Timetable,
    by_drug: impl Iterator<Item = &'d [f64]>,
) -> Prescription {
    let treatment = scenario.treatment();
    let cycle_days = protocol.cycle_days(&timetable, treatment);
    let mut doses = Vec::new();
    for (drug, amounts) in by_drug.enumerate() {
        for (first_day, &amount) in cycle_days.iter().zip(amounts) {
            let amount = if amount > 0.0 {
                scenario.drugs()[drug].dose.rounded(amount)
            } else {
                0.0
            };
            let days = protocol.days[drug].iter().map(|day| first_day + day);
            doses.extend(
                days.filter(|&day| day <= treatment.last_day)
                    .map(|day| Infusion { drug, day, amount }),
            );
        }
    }
    doses.sort_by_key(|dose| dose.day);
    Prescription::Fixed {
        doses,
        times: timetable.times,
    }
}

fn outcomes_at(scenario: &Scenario, space: &Space, points: &[Vec<f64>]) -> Vec<Outcome> {
    let prescriptions: Vec<_> = points
        .iter()
        .map(|x| space.prescription(scenario, x))
        .collect();
    let results = scenario.trials().run(
        &Vec::from_iter(&prescriptions),
        scenario.search_cohort(),
        false,
    );
    results.into_iter().map(|(outcome, _)| outcome).collect()
}

/// With every variable at each of `levels`. A protocol's choices do not all push one way, so it also
/// has points all over, from the additive sequence of the square roots of primes.
pub fn spanning_outcomes(scenario: &Scenario, levels: &[f64]) -> Vec<Outcome> {
    const PRIMES: [u32; 16] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];
    let space = Space::of(scenario);
    let mut points: Vec<Vec<f64>> = levels
        .iter()
        .map(|&level| vec![level; space.variables()])
        .collect();
    if let Space::Choices(choices) = &space {
        for place in 1..=SCATTERED {
            let primes = PRIMES.iter().cycle().take(choices.len());
            points.push(
                primes
                    .map(|&prime| (place as f64 * f64::from(prime).sqrt()).fract())
                    .collect(),
            );
        }
    }
    outcomes_at(scenario, &space, &points)
}

/// With every variable in the middle of its range, in the patients of the search.
pub fn middling_outcome(scenario: &Scenario) -> Outcome {
    let space = Space::of(scenario);
    outcomes_at(scenario, &space, &[vec![0.5; space.variables()]]).remove(0)
}
