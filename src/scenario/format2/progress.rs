//! How far a patient has got through a scenario's schedule. The doses that were given fill their
//! drug's scheduled places in order, whatever their days, and a dose of 0 fills a place too.

use crate::model::Drug;
use crate::number::counted;
use crate::scenario::Record;
use crate::scenario::record::{DoseEntry, whole_day};

/// Of one drug.
#[derive(Clone, Default)]
pub struct Progress {
    /// How many of its places are filled or passed over.
    pub done: usize,
    pub latest: Option<Series>,
    /// The first dose that came much sooner than the schedule has it, as a warning.
    early: Option<String>,
}

/// What filled a place: one dose or, for a drug with `repeat`, several.
#[derive(Clone)]
pub struct Series {
    /// The scenario's day of that place.
    pub scheduled: u32,
    /// When it began, and on which whole day.
    pub start: f64,
    pub day: i64,
    pub count: u32,
    /// In all.
    pub amount: f64,
}

impl Series {
    pub fn shift(&self) -> i64 {
        self.day - i64::from(self.scheduled)
    }
}

/// One for each drug.
pub fn progress(drugs: &[Drug], record: &Record, warnings: &mut Vec<String>) -> Vec<Progress> {
    let mut all = vec![Progress::default(); drugs.len()];
    let mut missed = vec![Vec::new(); drugs.len()];
    for dose in record
        .doses
        .iter()
        .filter(|dose| !dose.left_out && !dose.continues)
    {
        let Some(place) = drugs.iter().position(|drug| drug.name.raw() == dose.drug) else {
            continue;
        };
        let Some(scheduled) = all[place].take(dose, &drugs[place]) else {
            continue;
        };
        for (other, drug) in drugs.iter().enumerate() {
            missed[other].extend(all[other].pass_over(drug, scheduled));
        }
    }
    for ((drug, progress), missed) in drugs.iter().zip(&all).zip(missed) {
        warnings.extend(progress.early.clone());
        warnings.extend(progress.skip_warning(drug));
        if let Some(first) = missed.first() {
            warnings.push(format!(
                "The other drugs have gone on, and the data lack {} of {} from the scenario's day \
                 {first} on, so those count as skipped. If they were given, add them.",
                counted(missed.len(), "dose"),
                drug.name
            ));
        }
    }
    all
}

impl Progress {
    /// Returns the scheduled day of the place that `dose` fills, if it fills a new one.
    fn take(&mut self, dose: &DoseEntry, drug: &Drug) -> Option<u32> {
        let day = whole_day(dose.day);
        let days_early = self.days_early(day, drug);
        if let Some(series) = &mut self.latest {
            let is_within = dose.day < series.start + drug.repeat.span() + drug.repeat.gap() / 2.0;
            // Tablets that were missed may be made up for, and a diary has zeros in the rest.
            let is_extra = series.count < drug.repeat.times || dose.amount == 0.0;
            if drug.repeat.times > 1 && (is_within || (is_extra && days_early.is_some())) {
                series.count += 1;
                series.amount += dose.amount;
                return None;
            }
        }
        let &scheduled = drug.days.get(self.done)?;
        if let (None, Some(days)) = (&self.early, days_early) {
            self.early = Some(format!(
                "The {} of day {day} (line {}) came {} before it was due, and counts as dose {} \
                 of {}. Check that the scenario has this patient's schedule.",
                drug.name,
                dose.line,
                counted(days as usize, "day"),
                self.done + 1,
                drug.days.len()
            ));
        }
        self.done += 1;
        self.latest = Some(Series {
            scheduled,
            start: dose.day,
            day,
            count: 1,
            amount: dose.amount,
        });
        Some(scheduled)
    }

    /// By how much `day` is before the next dose is due, if that is more than a visit may be.
    fn days_early(&self, day: i64, drug: &Drug) -> Option<i64> {
        let latest = self.latest.as_ref()?;
        let interval = drug.days.get(self.done)? - latest.scheduled;
        let gap = day - latest.day;
        drug.is_too_soon(gap, interval)
            .then_some(i64::from(interval) - gap)
    }

    /// Some drug has reached the scheduled day `reached`. Returns the days of this drug's open
    /// places that a later one is nearer to that than they are.
    fn pass_over(&mut self, drug: &Drug, reached: u32) -> Vec<u32> {
        let mut passed = Vec::new();
        while let Some(&[open, following]) = drug.days.get(self.done..self.done + 2)
            && open + following < 2 * reached
        {
            passed.push(open);
            self.done += 1;
        }
        passed
    }

    /// A 0 is also what some write for a dose that waits.
    fn skip_warning(&self, drug: &Drug) -> Option<String> {
        let series = self.latest.as_ref().filter(|series| series.amount == 0.0)?;
        Some(format!(
            "The 0 of {} on day {} counts as dose {} of {}, skipped. If it was only put off, \
             empty that cell.",
            drug.name,
            series.day,
            self.done,
            drug.days.len()
        ))
    }
}
