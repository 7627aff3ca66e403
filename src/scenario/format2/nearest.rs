//! The calendar of saved files that lack `data.in_order`: each dose that was given takes the
//! scheduled day nearest to it, and no other day moves. Such files must keep their days.

use super::calendar::{Calendar, Move};
use crate::model::equations::specification::Specification;
use crate::model::{Drug, History};
use crate::number::trimmed;
use crate::scenario::record::SAME_DAY;

/// Leaves each drug with the days that remain, which are `delay` days later.
pub fn keep_remaining(specification: &mut Specification, delay: u32) -> Calendar {
    let history = &specification.history;
    let mut calendar = Calendar {
        delay,
        ..Calendar::default()
    };
    for (place, drug) in specification.drugs.iter_mut().enumerate() {
        let latest = history.doses.iter().rfind(|dose| dose.drug == place);
        let mut schedule = Schedule {
            drug,
            history,
            last_given: latest.map(|dose| dose.day),
            delay,
            warnings: &mut calendar.warnings,
        };
        schedule.resume();
        calendar.moves.push(Move {
            from: drug.first_day,
            by: i64::from(delay),
        });
    }
    specification.treatment.last_day += delay;
    calendar
}

struct Schedule<'a> {
    drug: &'a mut Drug,
    history: &'a History,
    last_given: Option<f64>,
    delay: u32,
    warnings: &'a mut Vec<String>,
}

impl Schedule<'_> {
    fn resume(&mut self) {
        let today = self.history.today();
        let gap = f64::from(self.drug.min_gap);
        let after_gap = self
            .last_given
            .map_or(0.0, |day| (day + SAME_DAY).floor() + gap);
        self.drug.first_day = today.max(after_gap as u32);

        let open = (0..self.drug.days.len()).filter(|&dose| !self.is_taken(dose));
        let mut days: Vec<u32> = open.map(|dose| self.drug.days[dose]).collect();
        // Of the doses that are overdue, only the one of the current cycle can still be given.
        let due_today = self.drug.days.contains(&today);
        let overdue = days.partition_point(|&day| day < today);
        let kept = usize::from(!due_today);
        days.drain(..overdue.saturating_sub(kept));

        self.warn_of_broken_series();
        self.drug.days.clear();
        for day in days {
            self.keep_if_possible(day);
        }
    }

    /// Only whole series of a drug with `repeat` are chosen.
    fn warn_of_broken_series(&mut self) {
        let drug = &*self.drug;
        let span = drug.repeat.span();
        let begun = (0..drug.days.len()).rfind(|&dose| self.is_taken(dose));
        if let Some(end) = begun.map(|dose| f64::from(drug.days[dose]) + span)
            && span > 0.0
            && end >= self.history.now + drug.repeat.gap()
        {
            self.warnings.push(format!(
                "The rest of this series of {}, up to day {}, is neither in the data nor in the \
                 plan; add the rows of what will be given.",
                drug.name,
                trimmed(end, 6)
            ));
        }
    }

    fn keep_if_possible(&mut self, day: u32) {
        let drug = &mut *self.drug;
        let after_previous = drug.days.last().map_or(0, |last| last + drug.min_gap);
        let earliest = drug.first_day.max(after_previous);
        if day + self.delay + drug.window >= earliest {
            drug.days.push(earliest.max(day + self.delay));
            return;
        }
        self.warnings.push(format!(
            "The {} of day {day} is neither in the data nor in the plan; --delay {} plans it for \
             day {earliest}.",
            drug.name,
            earliest - day
        ));
    }

    /// Whether a dose in the data stands for this one of the schedule: it is a later one, or is
    /// nearer to it than to the one before.
    fn is_taken(&self, dose: usize) -> bool {
        let days = &self.drug.days;
        let neighbour = dose.checked_sub(1).unwrap_or(1);
        let mut interval = match days.get(neighbour) {
            Some(other) => f64::from(other.abs_diff(days[dose])),
            None => 1.0,
        };
        if self.drug.repeat.times > 1 {
            interval = interval.min(self.drug.repeat.gap());
        }
        let halfway = f64::from(days[dose]) - interval / 2.0;
        self.last_given.is_some_and(|day| day > halfway)
    }
}
