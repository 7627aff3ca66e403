//! Which of a scenario's doses remain to be chosen, after those that were given.

use crate::files::InputError;
use crate::model::equations::specification::Specification;
use crate::model::{Drug, History};
use crate::number::trimmed;
use crate::scenario::Timing;
use crate::scenario::record::SAME_DAY;

/// Leaves each drug with the days that remain, and returns what the user should know of that.
///
/// A delay puts off the end of the treatment too, so that the last dose is watched for as long.
pub fn keep_remaining(
    specification: &mut Specification,
    timing: Timing,
) -> Result<Vec<String>, InputError> {
    let history = &specification.history;
    let mut warnings = Vec::new();
    for (place, drug) in specification.drugs.iter_mut().enumerate() {
        let own = history.doses.iter().rfind(|dose| dose.drug == place);
        let mut schedule = Schedule {
            drug,
            history,
            last_given: own.map(|dose| dose.day),
            delay: timing.delay,
            warnings: &mut warnings,
        };
        if timing.from_now {
            schedule.start_now();
        } else {
            schedule.resume();
        }
    }
    if specification.drugs.iter().all(|drug| drug.days.is_empty()) {
        return Err(InputError::new(format!(
            "no dose of the scenario is left to choose on day {}; --from-now starts its schedule \
             now, and --until plans from an earlier day",
            trimmed(history.now, 6)
        )));
    }
    specification.treatment.last_day += timing.delay;
    Ok(warnings)
}

struct Schedule<'a> {
    drug: &'a mut Drug,
    history: &'a History,
    last_given: Option<f64>,
    delay: u32,
    warnings: &'a mut Vec<String>,
}

impl Schedule<'_> {
    fn start_now(&mut self) {
        if self.delay == 0 && self.is_taken(0) {
            self.warnings.push(format!(
                "{} was given only just now, and the plan starts with another dose; --delay puts \
                 that off.",
                self.drug.name
            ));
        }
        for day in &mut self.drug.days {
            *day += self.delay;
        }
    }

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
        let span = drug.repeat.offsets().next_back().unwrap_or(0.0);
        let begun = (0..drug.days.len()).rfind(|&dose| self.is_taken(dose));
        if let Some(end) = begun.map(|dose| f64::from(drug.days[dose]) + span)
            && span > 0.0
            && end >= self.history.now + drug.repeat.every_hours / 24.0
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
            interval = interval.min(self.drug.repeat.every_hours / 24.0);
        }
        let halfway = f64::from(days[dose]) - interval / 2.0;
        self.last_given.is_some_and(|day| day > halfway)
    }
}
