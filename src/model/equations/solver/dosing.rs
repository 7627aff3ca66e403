//! The doses of one lane that have been given and are not yet all in.

use smallvec::SmallVec;

/// A dose on its way into the body. Times are in the model's unit.
#[derive(Clone, Copy)]
pub struct Delivery {
    pub drug: usize,
    /// After any lag.
    pub start: f64,
    /// Zero for a bolus.
    pub duration: f64,
    /// As given, and as it arrives.
    pub amount: f64,
    pub available: f64,
}

impl Delivery {
    fn end(&self) -> f64 {
        self.start + self.duration
    }
}

#[derive(Clone, Default)]
pub struct Deliveries {
    waiting: SmallVec<[Delivery; 2]>,
    running: SmallVec<[Delivery; 2]>,
}

impl Deliveries {
    pub fn add(&mut self, delivery: Delivery) {
        self.waiting.push(delivery);
    }

    /// When the next one starts or ends. Infinite if none is left.
    pub fn next_event(&self) -> f64 {
        let starts = self.waiting.iter().map(|delivery| delivery.start);
        let ends = self.running.iter().map(Delivery::end);
        starts.chain(ends).fold(f64::INFINITY, f64::min)
    }

    /// Whether one of more than nothing starts or ends by `time`.
    pub fn jolts_by(&self, time: f64) -> bool {
        let starts = |own: &Delivery| own.amount != 0.0 && own.start <= time;
        let ends = |own: &Delivery| own.amount != 0.0 && own.end() <= time;
        self.waiting.iter().any(starts) || self.running.iter().any(ends)
    }

    /// Starts and ends all that is due by `time`, and tells `started` of each that starts.
    pub fn advance(&mut self, time: f64, mut started: impl FnMut(&Delivery)) {
        while let Some(place) = self
            .waiting
            .iter()
            .position(|delivery| delivery.start <= time)
        {
            let delivery = self.waiting.remove(place);
            started(&delivery);
            self.running.push(delivery);
        }
        self.running
            .retain(|delivery| delivery.duration > 0.0 && delivery.end() > time);
    }

    /// The rate at which a drug is being infused.
    pub fn rate(&self, drug: usize) -> f64 {
        let own = self.running.iter().filter(|delivery| delivery.drug == drug);
        own.fold(0.0, |rate, delivery| {
            rate + delivery.available / delivery.duration
        })
    }
}
