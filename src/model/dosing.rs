//! A model's inputs: the drugs, the rules for giving them, and the doses that are given.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::files::Name;
use crate::number::trimmed;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Treatment {
    pub last_day: u32,
    pub recovery_days: u32,
}

impl Treatment {
    /// T, the time at which outcomes are read.
    pub fn end(self) -> f64 {
        f64::from(self.last_day + 1)
    }

    /// The time up to which the limits must hold.
    pub fn watched(self) -> f64 {
        self.end() + f64::from(self.recovery_days)
    }
}

/// A drug, and how it may be given.
#[derive(Clone, Debug)]
pub struct Drug {
    pub name: Name,
    pub unit: String,
    /// The number by which event tables (CMT) know where it goes. It is 0 if it `sets` a covariate.
    pub compartment: u32,
    /// That compartment's name, if it is not the drug's.
    pub compartment_name: Option<String>,
    /// The covariate that a dose gives its value to, if it goes into no compartment.
    pub sets: Option<String>,
    /// What one unit of dose is in the model's unit of amount, in the typical patient.
    pub amount_per_dose: f64,
    /// Zero for a bolus. If it `sets` a covariate, how long a dose holds.
    pub infusion_hours: f64,
    /// The `RATE` of an event table, -1 or -2, if the model sets the infusion in place of that.
    pub modelled_rate: Option<i8>,
    pub repeat: Repeat,
    /// Whether a protocol's choices set the times of that, of which it then has the most.
    pub has_chosen_times: bool,
    pub dose: DoseRange,
    pub days: Vec<u32>,
    /// No dose may move to before this day.
    pub first_day: u32,
    /// Whether a dose may also be zero.
    pub skippable: bool,
    /// How many days each dose may move either way.
    pub window: u32,
    /// The fewest days from one dose to the next.
    pub min_gap: u32,
    pub max_total: Option<f64>,
    /// Of one unit of dose.
    pub price: Option<f64>,
}

/// How often one chosen amount is given.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Repeat {
    pub every_hours: f64,
    pub times: u32,
}

fn days_in_words(days: f64) -> String {
    let plural = if days == 1.0 { "" } else { "s" };
    format!("{} day{plural}", trimmed(days, 4))
}

impl Repeat {
    pub const ONCE: Self = Self {
        every_hours: 24.0,
        times: 1,
    };

    /// The days from one time that it is given to the next.
    pub fn gap(self) -> f64 {
        self.every_hours / 24.0
    }

    /// The days from the first time that it is given to the last.
    pub fn span(self) -> f64 {
        self.offsets().next_back().unwrap_or(0.0)
    }

    /// The days from a dose to each time that it is given, from 0.
    pub fn offsets(self) -> impl DoubleEndedIterator<Item = f64> {
        (0..self.times).map(move |time| f64::from(time) * self.every_hours / 24.0)
    }
}

impl Drug {
    /// One that only a patient's data give, in the model's unit.
    pub fn of_any_dose(name: Name, compartment: u32) -> Self {
        Self {
            name,
            unit: String::new(),
            compartment,
            compartment_name: None,
            sets: None,
            amount_per_dose: 1.0,
            infusion_hours: 0.0,
            modelled_rate: None,
            repeat: Repeat::ONCE,
            has_chosen_times: false,
            dose: DoseRange {
                min: 0.0,
                max: f64::INFINITY,
                step: None,
                values: Vec::new(),
            },
            days: Vec::new(),
            first_day: 0,
            skippable: false,
            window: 0,
            min_gap: 1,
            max_total: None,
            price: None,
        }
    }

    pub fn is_of_any_dose(&self) -> bool {
        self.dose.max == f64::INFINITY
    }

    pub fn place_of(drugs: &[Self], name: &str) -> Option<usize> {
        drugs.iter().position(|drug| drug.name.is(name))
    }

    pub fn infusion_days(&self) -> f64 {
        self.infusion_hours / 24.0
    }

    pub fn is_bolus(&self) -> bool {
        self.infusion_hours == 0.0
    }

    /// The days from the dose at `place` to the next, or else from the one before.
    pub fn interval_around(&self, place: usize) -> Option<u32> {
        let first = place.min(self.days.len().checked_sub(2)?);
        Some(self.days[first + 1] - self.days[first])
    }

    /// Whether a dose `gap` days after another is too soon to be the one that is scheduled
    /// `interval` days after it, on a visit that was moved.
    pub fn is_too_soon(&self, gap: i64, interval: u32) -> bool {
        const USUAL_LEEWAY: u32 = 3;
        let leeway = USUAL_LEEWAY
            .min(interval.saturating_sub(1) / 2)
            .max(self.window);
        gap < i64::from(interval) - i64::from(leeway)
    }

    /// How fast a dose goes in, in words.
    pub fn delivery(&self) -> String {
        match self.modelled_rate {
            Some(_) => "by the model's own infusion".to_owned(),
            None if self.sets.is_some() => format!("for {}", days_in_words(self.infusion_days())),
            None if self.is_bolus() => "as a bolus".to_owned(),
            None => format!("over {} h", self.infusion_hours),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DoseRange {
    pub min: f64,
    pub max: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<f64>,
    /// If there are any, only these can be given. They rise from `min` to `max`.
    #[serde(skip)]
    pub values: Vec<f64>,
}

impl DoseRange {
    /// Whether only some amounts within it can be given.
    pub fn is_round(&self) -> bool {
        self.step.is_some() || !self.values.is_empty()
    }

    /// Its values in words: `50, 75 or 100`.
    pub fn listed(&self) -> String {
        let mut values: Vec<String> = self.values.iter().map(|&value| trimmed(value, 6)).collect();
        let last = values.pop().unwrap_or_default();
        if values.is_empty() {
            last
        } else {
            format!("{} or {last}", values.join(", "))
        }
    }

    /// The least gap between two amounts, if it is round.
    pub fn finest_step(&self) -> Option<f64> {
        self.step.or(self
            .values
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .reduce(f64::min))
    }

    /// The listed value or the multiple of the step that is nearest to `amount`, as the decimal that a person would
    /// write.
    pub fn rounded(&self, amount: f64) -> f64 {
        self.rounding()
            .map_or(amount, |rounding| rounding.apply(amount))
    }

    /// The same for many amounts. None unless it is round.
    pub fn rounding(&self) -> Option<Rounding> {
        if !self.values.is_empty() {
            return Some(Rounding::Listed(self.values.clone()));
        }
        let step = self.step?;
        // In whole millionths of the step's power of ten, 3 x 0.1 is exactly 0.3.
        let units = 10_f64.powi(6 - step.log10().floor() as i32);
        Some(Rounding::Steps {
            step,
            units,
            step_in_units: (step * units).round(),
        })
    }

    /// The smallest and the largest amount that can be given. If none can, the first is the larger.
    pub fn reachable(&self) -> [f64; 2] {
        let Some(step) = self.step else {
            return [self.min, self.max];
        };
        // The ceiling of a slightly negative number is -0, which would print with its sign.
        let fewest_steps = (self.min / step - 1e-9).ceil().abs();
        let most_steps = (self.max / step + 1e-9).floor();
        [fewest_steps, most_steps].map(|steps| self.rounded(steps * step))
    }
}

#[derive(Clone)]
pub enum Rounding {
    Steps {
        step: f64,
        units: f64,
        step_in_units: f64,
    },
    Listed(Vec<f64>),
}

impl Rounding {
    /// No dose stays none. Halfway between two listed values, it takes the lower.
    pub fn apply(&self, amount: f64) -> f64 {
        match self {
            Self::Steps {
                step,
                units,
                step_in_units,
            } => (amount / step).round() * step_in_units / units,
            Self::Listed(_) if amount <= 0.0 => 0.0,
            Self::Listed(values) => {
                const HALFWAY: f64 = 0.5 + 1e-6;
                let is_passed = |pair: &&[f64]| amount > pair[0] + HALFWAY * (pair[1] - pair[0]);
                values[values.windows(2).take_while(is_passed).count()]
            }
        }
    }
}

/// A checked dose, with its drug as an index into the model's. A bolus is an infusion of no length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Infusion {
    pub drug: usize,
    pub day: u32,
    pub amount: f64,
}

impl Infusion {
    /// The slots of a search: the largest dose of each drug on every day on which one is allowed.
    pub fn slots(drugs: &[Drug], treatment: Treatment) -> Vec<Self> {
        let mut slots = Vec::new();
        for (index, drug) in drugs.iter().enumerate() {
            let mut days = BTreeSet::new();
            for &day in &drug.days {
                let earliest = day.saturating_sub(drug.window).max(drug.first_day);
                let latest = (day + drug.window).min(treatment.last_day);
                days.extend(earliest..=latest);
            }
            slots.extend(days.into_iter().map(|day| Self {
                drug: index,
                day,
                amount: drug.dose.max,
            }));
        }
        slots
    }

    pub fn start(&self) -> f64 {
        f64::from(self.day)
    }

    /// The sum of one drug's doses, repeats included.
    pub fn total(doses: impl Iterator<Item = Self>, drugs: &[Drug], drug: usize) -> f64 {
        let of_drug = doses.filter(|dose| dose.drug == drug);
        of_drug.fold(0.0, |sum, dose| sum + dose.amount) * f64::from(drugs[drug].repeat.times)
    }

    /// A drug without a price costs nothing.
    pub fn cost(doses: impl Iterator<Item = Self>, drugs: &[Drug]) -> f64 {
        let price = |drug: &Drug| drug.price.unwrap_or(0.0) * f64::from(drug.repeat.times);
        doses.fold(0.0, |sum, dose| {
            sum + dose.amount * price(&drugs[dose.drug])
        })
    }
}
