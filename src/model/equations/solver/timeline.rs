//! The times at which all lanes stop together: for doses, for measures, and to be read.

use super::system::equations::System;
use crate::model::equations::specification::Specification;
use crate::model::equations::tape::LANES;
use crate::model::{GivenDose, Infusion, Repeat, Turn};

/// Times closer than this share of the time simulated are one.
pub const SAME_TIME: f64 = 1e-10;

/// Repeats that are so many days apart are doses of their own.
const SEPARATE_DOSE_GAP: f64 = 7.0;

#[derive(Debug)]
pub struct Timeline {
    /// From the initial state, in order of time and then of turn.
    pub stops: Vec<Stop>,
    /// The doses whose amounts a request gives.
    pub slots: Vec<Infusion>,
}

#[derive(Debug, Default)]
pub struct Stop {
    /// In the model's unit.
    pub time: f64,
    pub turn: Turn,
    pub chosen: Vec<Administration>,
    pub given: Vec<GivenDose>,
    /// The epoch of the history that ends here.
    pub epoch: Option<usize>,
    pub resets: bool,
    /// Whether the request wants to be told of it.
    pub is_marked: bool,
    pub is_day_0: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Administration {
    pub slot: usize,
    pub drug: usize,
    pub is_repeat: bool,
    /// Whether `before_doses` looks at it.
    pub is_separate_dose: bool,
}

/// Whether `before_doses` looks at one of the times that a dose is given.
pub fn is_separate_dose(repeat: Repeat, is_repeat: bool) -> bool {
    !is_repeat || repeat.gap() >= SEPARATE_DOSE_GAP
}

/// Why there is a stop.
enum Reason {
    Chosen(Administration),
    Given(GivenDose),
    EndOfEpoch(usize, Turn),
    Reset(Turn),
    Day0,
    Mark(Turn),
    Other,
}

impl Reason {
    /// None for what comes in the last turn of its time, whichever that is.
    fn turn(&self) -> Option<Turn> {
        let turn = match *self {
            Self::Given(dose) => dose.turn,
            Self::EndOfEpoch(_, turn) | Self::Reset(turn) | Self::Mark(turn) => turn,
            Self::Chosen(_) | Self::Day0 | Self::Other => Turn::MAX,
        };
        (turn < Turn::MAX).then_some(turn)
    }
}

impl Stop {
    fn add(&mut self, reason: &Reason) {
        match *reason {
            Reason::Chosen(administration) => self.chosen.push(administration),
            Reason::Given(dose) => self.given.push(dose),
            Reason::EndOfEpoch(epoch, _) => self.epoch = Some(epoch),
            Reason::Reset(_) => self.resets = true,
            Reason::Day0 => self.is_day_0 = true,
            Reason::Mark(_) => self.is_marked = true,
            Reason::Other => {}
        }
    }

    /// Whether outputs are read here, if any are wanted.
    pub fn is_read(&self) -> bool {
        self.is_marked || self.is_day_0
    }
}

impl Timeline {
    /// Up to the day `until`, with a marked stop for each of `marks`. The doses that are
    /// `given` come on top of those of the history.
    pub(super) fn new(
        specification: &Specification,
        system: &System,
        slots: &[Infusion],
        given: &[GivenDose],
        marks: &[(f64, Turn)],
        until: f64,
    ) -> Self {
        let history = &specification.history;
        let end = specification.time_of(until);
        let mut days = vec![
            (history.start, Reason::Other),
            (0.0, Reason::Day0),
            (history.now, Reason::Other),
            (until, Reason::Other),
        ];
        for (slot, dose) in slots.iter().enumerate() {
            let repeat = specification.drugs[dose.drug].repeat;
            for offset in repeat.offsets() {
                let administration = Administration {
                    slot,
                    drug: dose.drug,
                    is_repeat: offset > 0.0,
                    is_separate_dose: is_separate_dose(repeat, offset > 0.0),
                };
                let day = dose.start().max(history.now) + offset;
                days.push((day, Reason::Chosen(administration)));
            }
        }
        for &dose in history.doses.iter().chain(given) {
            days.push((dose.day, Reason::Given(dose)));
        }
        for (place, epoch) in history.epochs.iter().enumerate() {
            days.push((epoch.until, Reason::EndOfEpoch(place, epoch.turn)));
        }
        for reset in &history.resets {
            days.push((reset.day, Reason::Reset(reset.turn)));
        }
        days.extend(marks.iter().map(|&(day, turn)| (day, Reason::Mark(turn))));

        let in_time = |(day, reason)| (specification.time_of(day), reason);
        let mut reasons: Vec<(f64, Reason)> = days.into_iter().map(in_time).collect();
        let of_rules = system.rules.iter().flat_map(|(_, rule)| rule.times());
        reasons.extend(of_rules.map(|time| (time, Reason::Other)));

        let nearness = SAME_TIME * system.duration;
        reasons.retain(|&(time, _)| time <= end + nearness);
        Self {
            stops: Self::merged(reasons, nearness),
            slots: slots.to_vec(),
        }
    }

    /// For each slot, its amount in up to [`LANES`] regimens; and for each of those, whether all
    /// its doses have a slot.
    pub fn amounts_of(&self, regimens: &[Vec<Infusion>]) -> (Vec<[f64; LANES]>, Vec<bool>) {
        let mut amounts = vec![[0.0; LANES]; self.slots.len()];
        let mut fits = vec![true; regimens.len()];
        for (lane, doses) in regimens.iter().enumerate() {
            for dose in doses.iter().filter(|dose| dose.amount > 0.0) {
                let place = |dose: &Infusion| (dose.drug, dose.day);
                match self.slots.binary_search_by_key(&place(dose), place) {
                    Ok(slot) => amounts[slot][lane] = dose.amount,
                    Err(_) => fits[lane] = false,
                }
            }
        }
        (amounts, fits)
    }

    /// The amounts that its slots hold, in every lane.
    pub fn amounts_of_slots(&self) -> Vec<[f64; LANES]> {
        self.slots.iter().map(|dose| [dose.amount; LANES]).collect()
    }

    /// The doses of one lane, given the amounts in each slot.
    pub fn doses(&self, amounts: &[[f64; LANES]], lane: usize) -> impl Iterator<Item = Infusion> {
        let slots = self.slots.iter().zip(amounts);
        slots.map(move |(slot, amounts)| Infusion {
            amount: amounts[lane],
            ..*slot
        })
    }

    fn merged(mut reasons: Vec<(f64, Reason)>, nearness: f64) -> Vec<Stop> {
        reasons.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut stops: Vec<Stop> = Vec::new();
        let mut rest = &reasons[..];
        while let Some(&(time, _)) = rest.first() {
            let at_once;
            (at_once, rest) =
                rest.split_at(rest.partition_point(|later| later.0 - time <= nearness));
            let mut turns = vec![0];
            turns.extend(at_once.iter().filter_map(|(_, reason)| reason.turn()));
            turns.sort_unstable();
            turns.dedup();
            let first = stops.len();
            stops.extend(turns.iter().map(|&turn| Stop {
                time,
                turn,
                ..Stop::default()
            }));
            for (_, reason) in at_once {
                let place = reason
                    .turn()
                    .and_then(|turn| turns.binary_search(&turn).ok());
                stops[first + place.unwrap_or(turns.len() - 1)].add(reason);
            }
        }
        stops
    }
}
