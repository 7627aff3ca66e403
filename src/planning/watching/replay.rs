//! What a replay shows of each iteration, thinned so that it can be saved with the run.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::frame::{Dot, Frame};
use super::history::{Iteration, Thinned};
use crate::scenario::{Dose, Regimen, Scenario};
use crate::search::Objectives;

const MAX_SNAPSHOTS: usize = 40;

// The most that one snapshot keeps.
const MAX_REGIMENS: usize = 20;
const MAX_DOSES: usize = 400;
const MAX_ELITE: usize = 16;
const MAX_POPULATION: usize = 40;
/// The two ends of a front are kept, however many doses they have.
const MIN_REGIMENS: usize = 2;

/// Enough significant digits for an amount to stay within a simulation's accuracy.
const AMOUNT_DIGITS: i32 = 6;
/// Enough significant digits for a dot to be drawn.
const DOT_DIGITS: i32 = 3;
/// Keeps a power of ten finite.
const MAX_EXPONENT: i32 = 300;

/// One iteration. Its dots give the scenario's objectives, in their own units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    #[serde(flatten)]
    pub record: Iteration,
    /// How much of its phase is done, from 0 to 1.
    pub done: f64,
    pub front: Vec<Schedule>,
    /// In place of that, in a front of protocols: the choices of each.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub protocols: Vec<Map<String, Value>>,
    pub elite: Vec<Vec<f64>>,
    pub population: Vec<Vec<f64>>,
    /// The part of the population that breaks a limit.
    pub infeasible: Vec<Vec<f64>>,
}

/// A point of a front, without its figures.
pub enum Sketch {
    Doses(Vec<Dose>),
    Choices(Map<String, Value>),
}

/// A regimen without its figures: the doses of each drug.
pub type Schedule = Vec<DrugDoses>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DrugDoses {
    pub drug: String,
    /// A day and an amount each.
    pub doses: Vec<(u32, f64)>,
}

/// An empty list of snapshots, which thins itself as it grows.
pub fn snapshots() -> Thinned<Snapshot> {
    Thinned::new(MAX_SNAPSHOTS)
}

/// Evenly spaced regimens of a front, as many as a snapshot keeps.
pub fn sample_of_front<'a, T>(
    scenario: &Scenario,
    front: &'a [T],
) -> impl Iterator<Item = &'a T> + use<'a, T> {
    let most = (MAX_DOSES / scenario.dose_count()).clamp(MIN_REGIMENS, MAX_REGIMENS);
    evenly(front, most)
}

/// Up to `most` items, with the first and the last among them.
fn evenly<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    let count = items.len().min(most);
    let gaps = count.saturating_sub(1).max(1);
    (0..count).map(move |place| &items[place * (items.len() - 1) / gaps])
}

/// The nearest number of so many significant digits. It prints with no more than those.
fn rounded(value: f64, digits: i32) -> f64 {
    if !value.is_normal() {
        return 0.0;
    }
    let decimals = digits - 1 - value.abs().log10().floor() as i32;
    let power = 10_f64.powi(decimals.abs().min(MAX_EXPONENT));
    if decimals >= 0 {
        (value * power).round() / power
    } else {
        (value / power).round() * power
    }
}

/// Gathers each run of doses of one drug, and rounds the amounts.
fn schedule(doses: Vec<Dose>) -> Schedule {
    let mut schedule = Schedule::new();
    for dose in doses {
        let entry = (dose.day, rounded(dose.amount, AMOUNT_DIGITS));
        match schedule.last_mut() {
            Some(last) if last.drug == dose.drug => last.doses.push(entry),
            _ => schedule.push(DrugDoses {
                drug: dose.drug,
                doses: vec![entry],
            }),
        }
    }
    schedule
}

pub fn doses(schedule: &Schedule) -> Vec<Dose> {
    let mut doses = Vec::new();
    for drug in schedule {
        for &(day, amount) in &drug.doses {
            doses.push(Dose::new(&drug.drug, day, amount));
        }
    }
    doses
}

/// The rounded values of those of `dots` that are, or are not, `feasible`.
fn saved_dots<'a>(dots: impl Iterator<Item = &'a Dot>, feasible: bool) -> Vec<Vec<f64>> {
    let mut saved = Vec::new();
    for dot in dots.filter(|dot| dot.feasible == feasible) {
        let values = dot.values.iter().map(|&value| rounded(value, DOT_DIGITS));
        saved.push(values.collect());
    }
    saved
}

fn restored_dots(saved: &[Vec<f64>], feasible: bool) -> Vec<Dot> {
    let mut dots = Vec::new();
    for values in saved {
        dots.push(Dot {
            values: Objectives::from_slice(values),
            feasible,
        });
    }
    dots
}

impl Snapshot {
    /// `front` comes from [`sample_of_front`].
    pub fn new(
        record: Iteration,
        done: f64,
        front: impl Iterator<Item = Sketch>,
        elite: &[Dot],
        population: &[Dot],
    ) -> Self {
        let mut schedules = Vec::new();
        let mut protocols = Vec::new();
        for sketch in front {
            match sketch {
                Sketch::Doses(doses) => schedules.push(schedule(doses)),
                Sketch::Choices(choices) => protocols.push(choices),
            }
        }
        Self {
            record,
            done,
            front: schedules,
            protocols,
            elite: saved_dots(evenly(elite, MAX_ELITE), true),
            population: saved_dots(evenly(population, MAX_POPULATION), true),
            infeasible: saved_dots(evenly(population, MAX_POPULATION), false),
        }
    }

    pub fn of_frame(scenario: &Scenario, frame: &Frame) -> Self {
        let front =
            sample_of_front(scenario, &frame.front).map(|regimen| match regimen.choices() {
                Some(choices) => Sketch::Choices(choices.clone()),
                None => Sketch::Doses(regimen.doses.clone()),
            });
        Self::new(
            frame.record,
            frame.done,
            front,
            &frame.elite,
            &frame.population,
        )
    }

    /// Simulates its regimens again, leaving out any that the scenario refuses.
    pub fn frame(&self, scenario: &Scenario) -> Frame {
        let mut population = restored_dots(&self.population, true);
        population.extend(restored_dots(&self.infeasible, false));
        let checked = |schedule| scenario.checked_doses(&doses(schedule)).ok();
        let schedules: Vec<_> = self.front.iter().filter_map(checked).collect();
        let regimens = if scenario.has_trials() {
            let mut tried: Vec<_> = schedules
                .iter()
                .map(|doses| scenario.fixed(doses))
                .collect();
            tried.extend(
                self.protocols
                    .iter()
                    .filter_map(|choices| scenario.prescribe_named(choices).ok()),
            );
            Regimen::try_on(scenario, &tried, scenario.search_cohort(), false)
        } else {
            Regimen::simulate_all(scenario, &schedules)
        };
        let mut frame = Frame {
            record: self.record,
            done: self.done,
            front: regimens.into_iter().map(Into::into).collect(),
            elite: restored_dots(&self.elite, true),
            population,
            ..Frame::default()
        };
        frame.sort_front();
        frame
    }
}

#[cfg(test)]
mod tests {
    use super::{evenly, rounded};

    #[test]
    fn thinning_keeps_both_ends_and_few_digits() {
        let items: Vec<u32> = (0..150).collect();
        assert_eq!(
            evenly(&items, 4).copied().collect::<Vec<_>>(),
            [0, 49, 99, 149]
        );
        assert_eq!(evenly(&items[..1], 4).count(), 1);
        let numbers = [33.123_456_789, 12.5, 0.0, 1.234_567_89e10];
        assert_eq!(
            numbers.map(|number| rounded(number, 6)),
            [33.1235, 12.5, 0.0, 1.234_57e10]
        );
    }
}
