//! Two-point crossover in time: a part of one regimen joined to the rest of another, or to its own
//! rest on other days.
//!
//! The body forgets a dose within weeks. So a good ending often suits another beginning, and a
//! good beginning another day, although no few moves lead there.

use std::ops::RangeInclusive;

use rand::RngExt;

use super::drug::DrugCoding;
use crate::search::Random;

/// In this share of crossovers, only one drug is taken from the donor.
const ONE_DRUG: f64 = 0.3;
/// A part moves by no more than one in so many of a drug's doses.
const FARTHEST: f64 = 8.0;

/// `x` with the doses of `donor` before a random day, after one, or between two. Half of the time
/// they come earlier or later, and always if they are its own.
pub fn crossed(codings: &[DrugCoding], x: &[f64], donor: &[f64], rng: &mut Random) -> Vec<f64> {
    let place = rng.random_range(0..codings.len());
    let lead = &codings[place];
    let stretch = random_stretch(&lead.drug.days, rng);
    let mut days_later = 0.0;
    if x == donor || rng.random() {
        let farthest = (lead.drug.days.len() as f64 / FARTHEST).max(1.0);
        let doses = libm::pow(farthest, rng.random()).round();
        let direction = if rng.random() { 1.0 } else { -1.0 };
        days_later = direction * doses * lead.spacing();
    }
    let mut taken = codings;
    if rng.random_bool(ONE_DRUG) {
        taken = &codings[place..=place];
    }
    let mut crossed = x.to_vec();
    for coding in taken {
        coding.take_over(&mut crossed, donor, &stretch, days_later);
    }
    crossed
}

fn random_stretch(days: &[u32], rng: &mut Random) -> RangeInclusive<u32> {
    if days.is_empty() {
        return 0..=u32::MAX;
    }
    let [one, other] = [(); 2].map(|()| days[rng.random_range(0..days.len())]);
    match rng.random_range(0..3) {
        0 => one..=u32::MAX,
        1 => 0..=one,
        _ => one.min(other)..=one.max(other),
    }
}

impl DrugCoding {
    /// The mean of the days from one dose to the next, and at least 1.
    fn spacing(&self) -> f64 {
        match self.drug.days[..] {
            [first, .., last] => f64::from(last - first) / (self.drug.days.len() - 1) as f64,
            _ => 1.0,
        }
    }

    /// A dose that has no counterpart in the donor gets the least.
    fn take_over(
        &self,
        x: &mut [f64],
        donor: &[f64],
        stretch: &RangeInclusive<u32>,
        days_later: f64,
    ) {
        let days = &self.drug.days;
        let doses_later = (days_later / self.spacing()).round() as isize;
        let amounts = self.amount_variables.start;
        let shifts = self.shift_variables.start;
        for dose in (0..days.len()).filter(|&dose| stretch.contains(&days[dose])) {
            let source = dose.checked_add_signed(-doses_later);
            let Some(source) = source.filter(|&source| source < days.len()) else {
                x[amounts + dose] = 0.0;
                continue;
            };
            x[amounts + dose] = donor[amounts + source];
            if self.drug.window > 0 {
                x[shifts + dose] = donor[shifts + source];
            }
        }
        self.snap_days(x);
    }
}
