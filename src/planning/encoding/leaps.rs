//! The points across a jump or a ridge in the figures, to which no smooth move leads.

use std::ops::Range;

use super::drug::DrugCoding;

/// The variable of a skipped dose when it is given after all: well clear of being skipped again.
const RESTORED: f64 = 0.8;
/// The least variable of a later dose that becomes a drug's first.
const LEAST_AS_FIRST: f64 = 0.5;
/// That of a loading dose.
const LOADING: f64 = 0.95;
/// By how many doses a run of them is tried earlier or later.
const STRIDES: [usize; 5] = [1, 2, 4, 8, 16];
/// By how many days one dose is.
const DAYS: [f64; 6] = [-4.0, -2.0, -1.0, 1.0, 2.0, 4.0];

pub fn leaps(codings: &[DrugCoding], x: &[f64]) -> Vec<Vec<f64>> {
    let mut leaps = Leaps { x, all: Vec::new() };
    for coding in codings {
        if coding.drug.skippable {
            leaps.skip_or_give_a_dose(coding);
        }
        leaps.move_days(coding);
        if coding.smooth_amount(0.0) == 0.0 {
            leaps.move_runs(coding);
            leaps.trade_between_runs(coding);
            leaps.change_the_first_dose(coding);
        }
    }
    leaps.move_cycles(codings);
    let mut all = leaps.all;
    all.retain(|leap| leap != x);
    all.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    all.dedup();
    all
}

struct Leaps<'a> {
    x: &'a [f64],
    all: Vec<Vec<f64>>,
}

impl Leaps<'_> {
    fn add(&mut self, change: impl FnOnce(&mut [f64])) {
        let mut leap = self.x.to_vec();
        change(&mut leap);
        self.all.push(leap);
    }

    fn skip_or_give_a_dose(&mut self, coding: &DrugCoding) {
        for index in coding.amount_variables.clone() {
            if self.x[index] < coding.given_from {
                self.add(|x| x[index] = RESTORED);
                self.add(|x| x[index] = coding.given_from);
            } else {
                self.add(|x| x[index] = 0.0);
            }
        }
    }

    /// One dose; and by a day, with all before it or with all after it.
    fn move_days(&mut self, coding: &DrugCoding) {
        let doses = &coding.shift_variables;
        for index in doses.clone() {
            for days in DAYS {
                self.add(|x| coding.move_days(x, index..index + 1, days));
            }
            for days in [-1.0, 1.0] {
                self.add(|x| coding.move_days(x, doses.start..index + 1, days));
                self.add(|x| coding.move_days(x, index..doses.end, days));
            }
        }
    }

    /// The doses of all drugs in one cycle, together.
    fn move_cycles(&mut self, codings: &[DrugCoding]) {
        let counts = codings.iter().map(|coding| coding.shift_variables.len());
        for cycle in 0..counts.max().unwrap_or(0) {
            for days in DAYS {
                self.add(|x| {
                    for coding in codings {
                        if let Some(index) = coding.shift_variables.clone().nth(cycle) {
                            coding.move_days(x, index..index + 1, days);
                        }
                    }
                });
            }
        }
    }

    /// Each run of doses that are given: dropped, or moved, as a whole or by either half.
    fn move_runs(&mut self, coding: &DrugCoding) {
        let doses = &coding.amount_variables;
        for run in coding.runs(self.x) {
            self.add(|x| x[run.clone()].fill(0.0));
            let middle = run.start.midpoint(run.end);
            if run.len() > 2 {
                self.add(|x| load_head(x, run.clone()));
                self.add(|x| {
                    x[run.start] = 0.0;
                    load_head(x, run.start + 1..run.end);
                });
                self.add(|x| x[run.end - 1] = 0.0);
            }
            for stride in STRIDES {
                if run.start >= doses.start + stride {
                    let earlier = run.start - stride;
                    self.add(|x| x[earlier..run.end].rotate_left(stride));
                    self.add(|x| move_head(x, run.start..middle, earlier));
                }
                if run.end + stride <= doses.end {
                    self.add(|x| x[run.start..run.end + stride].rotate_right(stride));
                }
                if middle + stride <= run.end {
                    self.add(|x| move_head(x, run.start..middle, run.start + stride));
                }
            }
            if run.len() > 1 && run.start > doses.start {
                self.add(|x| x.swap(run.start - 1, run.start));
            }
            if run.len() > 1 && run.end < doses.end {
                self.add(|x| x.swap(run.end - 1, run.end));
            }
        }
    }

    /// One run loses a dose or two from its middle, and the next or the last gains as many.
    fn trade_between_runs(&mut self, coding: &DrugCoding) {
        let mut runs = coding.runs(self.x);
        runs.retain(|run| run.len() > 2);
        for pair in runs.windows(2) {
            for [giver, taker] in [[&pair[0], &pair[1]], [&pair[1], &pair[0]]] {
                for count in
                    (1..=2).filter(|count| taker.start >= coding.amount_variables.start + count)
                {
                    let head = |run: &Range<usize>| run.start..run.start.midpoint(run.end);
                    let take = |x: &mut [f64]| move_head(x, head(taker), taker.start - count);
                    self.add(|x| {
                        move_head(x, head(giver), giver.start + count);
                        take(x);
                    });
                    self.add(|x| {
                        x[giver.start + 1..giver.end].rotate_left(count);
                        x[giver.end - count..giver.end].fill(0.0);
                        take(x);
                    });
                }
            }
        }
    }

    /// Resistance sets in with a drug's first dose above zero, however small. So the drug is tried
    /// to begin at a nearby dose, at the earliest, at the last, and never.
    fn change_the_first_dose(&mut self, coding: &DrugCoding) {
        let doses = &coding.amount_variables;
        // To begin one past the last dose is never to give the drug.
        let never = doses.end;
        let old_first = coding.first_given(self.x).unwrap_or(never);
        for first in doses.start..=never {
            let is_nearby = STRIDES.contains(&first.abs_diff(old_first));
            let is_extreme = first == doses.start || first + 1 >= never;
            if first == old_first || !(is_nearby || is_extreme) {
                continue;
            }
            self.add(|x| {
                x[doses.start..first].fill(0.0);
                if first < old_first {
                    x[first] = 1.0;
                } else if first < never {
                    x[first] = x[first].max(LEAST_AS_FIRST);
                }
            });
        }
    }
}

/// Begins a run with a loading dose, and goes straight on as in its middle.
fn load_head(x: &mut [f64], run: Range<usize>) {
    let middle = run.start.midpoint(run.end);
    let upkeep = x[middle];
    x[run.start..middle].fill(upkeep);
    x[run.start] = LOADING;
}

/// Makes a run longer or shorter in its middle, so that its `head` begins at `to`.
fn move_head(x: &mut [f64], head: Range<usize>, to: usize) {
    let in_middle = x[head.end];
    x.copy_within(head.clone(), to);
    if to < head.start {
        x[to + head.len()..head.end].fill(in_middle);
    } else {
        x[head.start..to].fill(0.0);
    }
}

impl DrugCoding {
    /// Within their windows.
    pub fn move_days(&self, x: &mut [f64], variables: Range<usize>, days: f64) {
        let half = self.one_day() / 2.0;
        for variable in &mut x[variables] {
            *variable = (*variable + days * self.one_day()).clamp(half, 1.0 - half);
        }
        self.snap_days(x);
    }

    /// The variables of each stretch of doses that are all given.
    fn runs(&self, x: &[f64]) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        let amounts = self.amount_variables.clone();
        for index in amounts.filter(|&index| self.smooth_amount(x[index]) > 0.0) {
            match runs.last_mut() {
                Some(run) if run.end == index => run.end += 1,
                _ => runs.push(index..index + 1),
            }
        }
        runs
    }
}
