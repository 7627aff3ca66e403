//! What has happened to a real patient before the doses that are to be chosen.

use serde::{Deserialize, Serialize};

use super::{Drug, Infusion};

/// Days are the scenario's, and may be negative. The default is a patient without a past.
#[derive(Clone, Debug, Default)]
pub struct History {
    /// In order of day.
    pub doses: Vec<GivenDose>,
    /// The covariates up to their last change, in order.
    pub epochs: Vec<Epoch>,
    /// In order.
    pub resets: Vec<Reset>,
    /// When the model is in its initial state. It is never after day 0.
    pub start: f64,
    /// No dose is chosen before this.
    pub now: f64,
    /// The scenario's day 0, in the days of the data, which the model's own time counts in too.
    pub origin: f64,
    /// Whether sums of doses count those that were given.
    pub is_counted: bool,
    /// A measurement that breaks a limit rules out every dose before this day.
    pub barred_before: u32,
    /// Otherwise it is empty.
    pub is_of_real_patient: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct GivenDose {
    pub drug: usize,
    pub day: f64,
    pub turn: Turn,
    /// In the drug's unit.
    pub amount: f64,
    /// In the model's unit.
    pub model_amount: f64,
    pub inflow: Inflow,
    pub steady_state: Option<SteadyState>,
    /// Whether it is only the rest of an earlier dose, which has set a covariate.
    pub continues: bool,
}

impl GivenDose {
    /// For how many days it sets the covariate of its `drug`.
    pub fn days_set(&self, drug: &Drug, units_per_day: f64) -> f64 {
        match self.inflow {
            Inflow::Duration(length) => length / units_per_day,
            _ => drug.infusion_days(),
        }
    }
}

/// The order among what happens at one time, from 0. Within a turn the covariates change first,
/// then comes any reset, then the measurements, and then the doses.
pub type Turn = u32;

/// Says that a dose is the latest of endlessly many, as SS does in an event table.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SteadyState {
    /// In the model's time. It is 0 for a constant infusion, which ends at the dose's time.
    pub interval: f64,
    /// Whether it adds to what is in the body already, as with SS 2, rather than replacing that.
    pub adds: bool,
}

/// The model goes back to its initial state, as with EVID 3.
#[derive(Clone, Copy, Debug)]
pub struct Reset {
    pub day: f64,
    pub turn: Turn,
    /// The time at which the model's clock reads 0 from then on, since the data's may start again.
    pub clock_start: f64,
}

/// How fast a given dose went in. Rates and durations are in the model's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inflow {
    /// As the scenario gives that drug.
    Usual,
    /// Zero for a bolus.
    Duration(f64),
    Rate(f64),
    ModelledDuration,
    ModelledRate,
}

/// A time in which some covariates had other values than they have now.
#[derive(Clone, Debug)]
pub struct Epoch {
    pub until: f64,
    pub turn: Turn,
    pub clock_start: f64,
    /// Each one's place among the model's, and its value.
    pub covariates: Vec<(usize, f64)>,
    /// Of those that change steadily from that value on.
    pub trends: Vec<(usize, Trend)>,
    /// The same as `covariates`, for what the model takes from the rows of its data.
    pub from_rows: Vec<(usize, f64)>,
}

/// In the model's time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Trend {
    pub since: f64,
    pub rate: f64,
}

impl History {
    /// The first day on which a dose can be chosen. One on the current day is given now.
    pub fn today(&self) -> u32 {
        self.now as u32
    }

    /// The time at which the model's clock reads 0, as of a turn of a day.
    pub fn clock_start(&self, day: f64, turn: Turn) -> f64 {
        let mut resets = self.resets.iter();
        let latest = resets.rfind(|reset| (reset.day, reset.turn) <= (day, turn));
        latest.map_or(0.0, |reset| reset.clock_start)
    }

    pub fn bars(&self, doses: &[Infusion]) -> bool {
        let is_barred = |dose: &Infusion| dose.amount > 0.0 && dose.day < self.barred_before;
        doses.iter().any(is_barred)
    }

    fn counted(&self) -> impl DoubleEndedIterator<Item = &GivenDose> {
        self.doses
            .iter()
            .filter(|dose| self.is_counted && !dose.continues)
    }

    pub fn total(&self, drug: usize) -> f64 {
        let of_drug = self.counted().filter(|dose| dose.drug == drug);
        of_drug.fold(0.0, |sum, dose| sum + dose.amount)
    }

    pub fn cost(&self, drugs: &[Drug]) -> f64 {
        let cost = |dose: &GivenDose| dose.amount * drugs[dose.drug].price.unwrap_or(0.0);
        self.counted().fold(0.0, |sum, dose| sum + cost(dose))
    }

    /// The days from the first dose above zero to the last repeat of any, both counted.
    pub fn duration_with(&self, doses: impl Iterator<Item = Infusion>, drugs: &[Drug]) -> f64 {
        let first_and_last = |dose: Infusion| {
            let last_repeat = drugs[dose.drug].repeat.span();
            [dose.start(), dose.start() + last_repeat.floor()]
        };
        let chosen = doses.filter(|dose| dose.amount > 0.0);
        self.duration_with_days(chosen.flat_map(first_and_last))
    }

    /// The same, given the whole days on which something is given.
    pub fn duration_with_days(&self, days: impl Iterator<Item = f64>) -> f64 {
        let mut first = f64::INFINITY;
        let mut last = f64::NEG_INFINITY;
        for day in days.chain(self.dosed_days()) {
            first = first.min(day);
            last = last.max(day);
        }
        (last + 1.0 - first).max(0.0)
    }

    /// The whole days of the first and the last dose that count.
    fn dosed_days(&self) -> impl Iterator<Item = f64> {
        let ends = [self.counted().next(), self.counted().next_back()];
        ends.into_iter().flatten().map(|dose| dose.day.floor())
    }

    /// Whether these are the day and the amount of a given dose, but for rounding.
    pub fn has(&self, drug: usize, day: f64, amount: f64, in_model_unit: bool) -> bool {
        const ROUNDING: f64 = 1e-3;
        self.doses.iter().any(|dose| {
            let given = if in_model_unit {
                dose.model_amount
            } else {
                dose.amount
            };
            dose.drug == drug
                && (dose.day - day).abs() <= ROUNDING
                && (given - amount).abs() <= ROUNDING * given
        })
    }
}
