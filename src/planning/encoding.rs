//! From a point of the unit box to doses that can be given.

use std::ops::Range;

use crate::model::{Drug, Infusion, Rows};
use crate::scenario::Scenario;

/// A dose that may be skipped is skipped in this lowest part of its variable's range.
const SKIPPED: f64 = 0.2;
/// When rounding, every way of rounding this many doses is tried.
const TRIED_BOTH_WAYS: usize = 5;

/// One variable for each dose's amount, drug by drug, and then one for each day that may move.
pub struct Encoding {
    /// Every dose that can occur, at its largest: what the batched solver is given.
    pub slots: Vec<Infusion>,
    drugs: Vec<Coding>,
}

/// Whether amounts are rounded to the drug's step, or taken as smooth for the refinement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Amounts {
    Real,
    Smooth,
}

struct Coding {
    drug: Drug,
    /// Its variables. The second range is empty if its days are fixed.
    amounts: Range<usize>,
    shifts: Range<usize>,
    slots: Range<usize>,
    /// The last day for each dose that leaves room for those after it.
    latest: Vec<u32>,
    /// The smallest and the largest amount that can be given.
    range: [f64; 2],
    /// Where the variable's range for amounts begins.
    from: f64,
}

impl Coding {
    fn smooth_amount(&self, x: f64) -> f64 {
        let [least, most] = self.range;
        if x < self.from {
            0.0
        } else {
            (least + (x - self.from) / (1.0 - self.from) * (most - least)).min(most)
        }
    }

    /// The variable that gives `amount`.
    fn variable(&self, amount: f64) -> f64 {
        self.from
            + (1.0 - self.from)
                * ((amount - self.range[0]) / (self.range[1] - self.range[0])).clamp(0.0, 1.0)
    }

    /// How much of a shift's range stands for one day.
    fn one_day(&self) -> f64 {
        1.0 / f64::from(2 * self.drug.window + 1)
    }
}

impl Encoding {
    pub fn new(scenario: &Scenario) -> Self {
        let (slots, mut amounts, mut shifts) = (scenario.slots(), 0, scenario.dose_count());
        let take = |next: &mut usize, count: usize| std::mem::replace(next, *next + count)..*next;
        let before = |drug: usize| slots.partition_point(|slot| slot.drug < drug);
        let drugs = scenario.drugs().iter().enumerate().map(|(index, drug)| {
            let mut latest: Vec<u32> = drug
                .days
                .iter()
                .map(|day| (day + drug.window).min(scenario.treatment().last_day))
                .collect();
            (1..latest.len()).rev().for_each(|next| {
                latest[next - 1] = latest[next - 1].min(latest[next] - drug.min_gap);
            });
            Coding {
                amounts: take(&mut amounts, drug.days.len()),
                shifts: take(
                    &mut shifts,
                    if drug.window > 0 { drug.days.len() } else { 0 },
                ),
                slots: before(index)..before(index + 1),
                range: drug.dose.reachable(),
                from: if drug.skippable { SKIPPED } else { 0.0 },
                drug: drug.clone(),
                latest,
            }
        });
        Self {
            drugs: drugs.collect(),
            slots,
        }
    }

    pub fn variables(&self) -> usize {
        self.groups().last().map_or(0, |group| group.end)
    }

    pub fn groups(&self) -> Vec<Range<usize>> {
        let shifts = self
            .drugs
            .iter()
            .map(|coding| coding.shifts.clone())
            .filter(|shifts| !shifts.is_empty());
        self.drugs
            .iter()
            .map(|coding| coding.amounts.clone())
            .chain(shifts)
            .collect()
    }

    /// Calls `give` with the slot and the amount of each dose.
    fn decode(&self, x: &[f64], amounts: Amounts, mut give: impl FnMut(usize, f64)) {
        for coding in &self.drugs {
            let (drug, mut earliest) = (&coding.drug, 0);
            for (dose, &share) in x[coding.amounts.clone()].iter().enumerate() {
                let amount = coding.smooth_amount(share);
                let mut slot = dose;
                if drug.window > 0 {
                    let shift = ((x[coding.shifts.start + dose] / coding.one_day()) as u32)
                        .min(2 * drug.window);
                    let day = (drug.days[dose] + shift)
                        .saturating_sub(drug.window)
                        .max(earliest)
                        .min(coding.latest[dose]);
                    (earliest, slot) = (
                        day + drug.min_gap,
                        self.slots[coding.slots.clone()].partition_point(|slot| slot.day < day),
                    );
                }
                give(
                    coding.slots.start + slot,
                    if amounts == Amounts::Real {
                        drug.dose.rounded(amount)
                    } else {
                        amount
                    },
                );
            }
        }
    }

    pub fn infusions(&self, x: &[f64]) -> Vec<Infusion> {
        let mut infusions = Vec::with_capacity(x.len());
        self.decode(x, Amounts::Real, |slot, amount| {
            infusions.push(Infusion {
                amount,
                ..self.slots[slot]
            });
        });
        infusions
    }

    /// The doses with every variable at the same level.
    pub fn even(&self, level: f64) -> Vec<Infusion> {
        self.infusions(&vec![level; self.variables()])
    }

    /// Puts each point into its lane of `lanes`, which has a row for each slot.
    pub fn fill(&self, points: &[impl AsRef<[f64]>], amounts: Amounts, lanes: &mut Rows) {
        lanes.values.fill(0.0);
        for (lane, x) in points.iter().enumerate() {
            self.decode(x.as_ref(), amounts, |slot, amount| {
                lanes[slot][lane] = amount;
            });
        }
    }

    /// The amount in each slot.
    pub fn slotted(&self, x: &[f64]) -> Vec<f64> {
        let mut amounts = vec![0.0; self.slots.len()];
        self.decode(x, Amounts::Real, |slot, amount| amounts[slot] = amount);
        amounts
    }

    /// `x` with every dose moved the share `by` of the way to the least that is allowed.
    pub fn lessened(&self, x: &[f64], by: f64) -> Vec<f64> {
        let mut x = x.to_vec();
        for coding in &self.drugs {
            // Doses are skipped only when lessening them has not been enough.
            let lessened = |x: f64| {
                if by < 1.0 {
                    x - by * (x - coding.from).max(0.0)
                } else {
                    0.0
                }
            };
            x[coding.amounts.clone()]
                .iter_mut()
                .for_each(|x| *x = lessened(*x));
        }
        x
    }

    /// How far each variable of `x` can move smoothly.
    pub fn bounds(&self, x: &[f64]) -> Vec<[f64; 2]> {
        let mut bounds: Vec<[f64; 2]> = x.iter().map(|&x| [x; 2]).collect();
        for coding in self
            .drugs
            .iter()
            .filter(|coding| coding.range[0] < coding.range[1])
        {
            coding
                .amounts
                .clone()
                .filter(|&j| x[j] >= coding.from)
                .for_each(|j| bounds[j] = [coding.from, 1.0]);
        }
        bounds
    }

    /// Points with round amounts around `x`: rounded down, and with the
    /// doses that are nearest to their next step rounded up in every combination.
    pub fn roundings(&self, mut x: Vec<f64>) -> Vec<Vec<f64>> {
        let mut raises = Vec::new();
        for coding in self
            .drugs
            .iter()
            .filter(|coding| coding.range[0] < coding.range[1])
        {
            let Some(step) = coding.drug.dose.step else {
                continue;
            };
            for j in coding.amounts.clone() {
                let steps = coding.smooth_amount(x[j]) / step + 1e-6;
                if x[j] >= coding.from && steps.fract() > 2e-6 {
                    x[j] = coding.variable(steps.floor() * step);
                    raises.push((steps.fract(), j, coding.variable(steps.ceil() * step)));
                }
            }
        }
        raises.sort_by(|a, b| b.0.total_cmp(&a.0));
        let raised = |chosen: &dyn Fn(usize) -> bool| {
            let mut x = x.clone();
            raises
                .iter()
                .enumerate()
                .filter(|(place, _)| chosen(*place))
                .for_each(|(_, &(_, j, up))| x[j] = up);
            x
        };
        let tried = raises.len().min(TRIED_BOTH_WAYS);
        let combinations = (0..1_usize << tried)
            .map(|bits| raised(&|place| place < tried && bits & (1 << place) != 0));
        combinations
            .chain((tried + 1..=raises.len()).map(|count| raised(&|place| place < count)))
            .collect()
    }

    /// Points across a jump from `x`: a dose skipped or given, a day moved, or a drug begun at another dose.
    /// Resistance sets in with a drug's first dose above zero, however small.
    pub fn leaps(&self, x: &[f64]) -> Vec<Vec<f64>> {
        let with = |j: usize, value: f64| {
            let mut leap = x.to_vec();
            leap[j] = value;
            leap
        };
        let mut leaps = Vec::new();
        for coding in &self.drugs {
            let doses = coding.amounts.clone();
            if coding.drug.skippable {
                leaps.extend(
                    doses
                        .clone()
                        .map(|j| with(j, if x[j] < SKIPPED { 0.8 } else { 0.0 })),
                );
            }
            let moves = coding
                .shifts
                .clone()
                .flat_map(|j| [-1.0, 1.0].map(|way| (j, x[j] + way * coding.one_day())));
            leaps.extend(
                moves
                    .filter(|(_, shift)| (0.0..=1.0).contains(shift))
                    .map(|(j, shift)| with(j, shift)),
            );
            if coding.smooth_amount(0.0) > 0.0 {
                continue;
            }
            let first = doses
                .clone()
                .find(|&j| coding.smooth_amount(x[j]) > 0.0)
                .unwrap_or(doses.end);
            let near = |&start: &usize| {
                start != first
                    && (start.abs_diff(first) <= 2
                        || start == doses.start
                        || start + 1 >= doses.end)
            };
            for start in (doses.start..=doses.end).filter(near) {
                let mut leap = if start < doses.end {
                    with(
                        start,
                        if start < first {
                            1.0
                        } else {
                            x[start].max(0.5)
                        },
                    )
                } else {
                    x.to_vec()
                };
                leap[doses.start..start].fill(0.0);
                leaps.push(leap);
            }
        }
        leaps
    }
}
