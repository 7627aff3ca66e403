//! The doses of one lane that have been given and are not yet all in.

use smallvec::SmallVec;

use super::system::equations::{InfusionProbe, RouteProbes};
use crate::model::Inflow;

/// A dose that waits for the end of its lag. Times and amounts are in the model's units.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub drug: usize,
    pub time: f64,
    pub amount: f64,
    pub inflow: Inflow,
    /// If it was chosen: its slot, and the amount that one unit of that makes.
    pub slot: Option<(usize, f64)>,
}

/// A dose on its way into the body.
#[derive(Clone, Copy)]
pub struct Delivery {
    pub drug: usize,
    pub start: f64,
    /// Zero for a bolus.
    pub duration: f64,
    /// After its bioavailability.
    pub available: f64,
}

impl Delivery {
    /// `probe` gives the value of one at the moment of arrival. As in rxode2, bioavailability changes
    /// the rate of an infusion whose duration is given, and the duration of one whose rate is.
    /// None if an amount or a duration is negative or no number.
    pub fn of(
        arrival: &Arrival,
        route: &RouteProbes,
        nearness: f64,
        probe: impl Fn(usize) -> f64 + Copy,
    ) -> Option<Self> {
        let available = arrival.amount * probe(route.bioavailability);
        let duration = match (arrival.inflow, route.infusion) {
            (Inflow::Usual, InfusionProbe::Duration(place)) => probe(place),
            (Inflow::Usual, InfusionProbe::Rate(place)) => available / probe(place),
            (Inflow::Duration(duration), _) => duration,
            (Inflow::Rate(rate), _) => available / rate,
            (Inflow::ModelledDuration, _) => route.modelled_duration.map_or(f64::NAN, probe),
            (Inflow::ModelledRate, _) => available / route.modelled_rate.map_or(f64::NAN, probe),
        };
        (is_possible(available) && is_possible(duration)).then_some(Self {
            drug: arrival.drug,
            start: arrival.time,
            duration: if duration > 2.0 * nearness {
                duration
            } else {
                0.0
            },
            available,
        })
    }

    fn end(&self) -> f64 {
        self.start + self.duration
    }
}

/// Of an amount, a lag or a duration.
pub fn is_possible(value: f64) -> bool {
    (0.0..f64::INFINITY).contains(&value)
}

#[derive(Clone, Default)]
pub struct Deliveries {
    pub waiting: SmallVec<[Arrival; 2]>,
    /// The infusions.
    pub running: SmallVec<[Delivery; 2]>,
}

impl Deliveries {
    pub fn clear(&mut self) {
        self.waiting.clear();
        self.running.clear();
    }

    /// Moves them all earlier by `time`.
    pub fn bring_forward(&mut self, time: f64) {
        for arrival in &mut self.waiting {
            arrival.time -= time;
        }
        for delivery in &mut self.running {
            delivery.start -= time;
        }
    }

    pub fn count(&self) -> usize {
        self.waiting.len() + self.running.len()
    }

    /// When the next one starts or ends. Infinite if none is left.
    pub fn next_event(&self) -> f64 {
        let starts = self.waiting.iter().map(|arrival| arrival.time);
        let ends = self.running.iter().map(Delivery::end);
        starts.chain(ends).fold(f64::INFINITY, f64::min)
    }

    /// Removes the first that arrives by `time`.
    pub fn take_arrival(&mut self, time: f64) -> Option<Arrival> {
        let place = self
            .waiting
            .iter()
            .position(|arrival| arrival.time <= time)?;
        Some(self.waiting.remove(place))
    }

    /// Removes the infusions that end by `time`, and says whether one was of more than nothing.
    pub fn end_infusions(&mut self, time: f64) -> bool {
        let is_discontinuous = self
            .running
            .iter()
            .any(|infusion| infusion.available != 0.0 && infusion.end() <= time);
        self.running.retain(|infusion| infusion.end() > time);
        is_discontinuous
    }

    /// That of the dose of `drug` that is under way, or else 0.
    pub fn amount_running(&self, drug: usize) -> f64 {
        self.running
            .iter()
            .find(|delivery| delivery.drug == drug)
            .map_or(0.0, |delivery| delivery.available)
    }

    /// The rate at which the drugs that `count` are being infused.
    pub fn rate(&self, counts: impl Fn(usize) -> bool) -> f64 {
        let counted = self.running.iter().filter(|delivery| counts(delivery.drug));
        counted.fold(0.0, |rate, delivery| {
            rate + delivery.available / delivery.duration
        })
    }
}
