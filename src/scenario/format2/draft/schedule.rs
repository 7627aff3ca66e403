//! The days and the doses of a first scenario: like those of the model's data, if there are any.

use super::guess::{Guess, Target};
use crate::number::trimmed;

const WEEK: f64 = 7.0;
/// In days.
const USUAL_TREATMENT: f64 = 42.0;
const LONGEST_TREATMENT: f64 = 168.0;
/// More would only slow a first search.
const MAX_DOSES: f64 = 12.0;
const MAX_REPEATS: f64 = 28.0;

pub struct Schedule {
    pub last_day: u32,
    pub every: u32,
    pub times: u32,
    /// Of a drug that is given more often than weekly: the hours between, and the times in a week.
    pub repeat: Option<(f64, u32)>,
    /// Of a dose, in days. None if the model may set it.
    pub length: Option<f64>,
    pub largest: f64,
}

impl Schedule {
    /// `follow_up` and the guess's times are in the model's unit, of which `per_day` make a day.
    pub fn of(guess: &Guess, follow_up: Option<f64>, per_day: f64) -> Self {
        let in_days = |time: f64| time / per_day;
        let length = guess.habit.and_then(|habit| habit.length).map(in_days);
        let interval = guess.habit.and_then(|habit| habit.interval).map(in_days);
        let lasting = length.filter(|_| matches!(guess.target, Target::Covariate(_)));
        let usual = lasting.unwrap_or(WEEK).ceil();
        let every = interval
            .unwrap_or(usual)
            .round()
            .clamp(WEEK, LONGEST_TREATMENT);
        let days = follow_up
            .map_or(USUAL_TREATMENT, in_days)
            .clamp(USUAL_TREATMENT, LONGEST_TREATMENT);
        let times = (days / every).round().clamp(2.0, MAX_DOSES);
        let repeat = interval
            .filter(|&interval| interval <= WEEK / 2.0 && lasting.is_none())
            .map(|interval| {
                let times = (WEEK / interval).round().min(MAX_REPEATS);
                (24.0 * WEEK / times, times as u32)
            });
        let largest = guess.habit.map_or(100.0, |habit| 2.0 * habit.amount);
        Self {
            last_day: (every * times) as u32 - 1,
            every: every as u32,
            times: times as u32,
            repeat,
            length: length.map(|length| length.min(every)),
            largest: trimmed(largest, 2).parse().unwrap_or(largest),
        }
    }
}
