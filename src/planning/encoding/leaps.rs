//! The points across a jump in the figures, to which no smooth move leads.

use super::drug::DrugCoding;

/// The variable of a skipped dose when it is given after all: well clear of being skipped again.
const RESTORED: f64 = 0.8;
/// The least variable of a later dose that becomes a drug's first.
const LEAST_AS_FIRST: f64 = 0.5;
/// How many doses earlier or later a drug is tried to begin.
const NEARBY_DOSES: usize = 2;

pub fn leaps(codings: &[DrugCoding], x: &[f64]) -> Vec<Vec<f64>> {
    let mut leaps = Vec::new();
    for coding in codings {
        if coding.drug.skippable {
            leaps.extend(with_a_dose_skipped_or_given(coding, x));
        }
        leaps.extend(with_a_day_moved(coding, x));
        let is_always_given = coding.smooth_amount(0.0) > 0.0;
        if !is_always_given {
            leaps.extend(with_another_first_dose(coding, x));
        }
    }
    leaps
}

fn with_a_dose_skipped_or_given(coding: &DrugCoding, x: &[f64]) -> Vec<Vec<f64>> {
    let mut leaps = Vec::new();
    for index in coding.amount_variables.clone() {
        let is_skipped = x[index] < coding.given_from;
        let mut leap = x.to_vec();
        leap[index] = if is_skipped { RESTORED } else { 0.0 };
        leaps.push(leap);
    }
    leaps
}

fn with_a_day_moved(coding: &DrugCoding, x: &[f64]) -> Vec<Vec<f64>> {
    let mut leaps = Vec::new();
    for index in coding.shift_variables.clone() {
        for shift in [x[index] - coding.one_day(), x[index] + coding.one_day()] {
            if (0.0..=1.0).contains(&shift) {
                let mut leap = x.to_vec();
                leap[index] = shift;
                leaps.push(leap);
            }
        }
    }
    leaps
}

/// Resistance sets in with a drug's first dose above zero, however small. So the drug is tried to
/// begin at a nearby dose, at the earliest, at the last, and never.
fn with_another_first_dose(coding: &DrugCoding, x: &[f64]) -> Vec<Vec<f64>> {
    let doses = &coding.amount_variables;
    // To begin one past the last dose is never to give the drug.
    let never = doses.end;
    let is_given = |&index: &usize| coding.smooth_amount(x[index]) > 0.0;
    let old_first = doses.clone().find(is_given).unwrap_or(never);

    let mut leaps = Vec::new();
    for first in doses.start..=never {
        let is_nearby = first.abs_diff(old_first) <= NEARBY_DOSES;
        let is_extreme = first == doses.start || first + 1 >= never;
        if first == old_first || !(is_nearby || is_extreme) {
            continue;
        }
        let mut leap = x.to_vec();
        leap[doses.start..first].fill(0.0);
        if first < old_first {
            leap[first] = 1.0;
        } else if first < never {
            leap[first] = x[first].max(LEAST_AS_FIRST);
        }
        leaps.push(leap);
    }
    leaps
}
