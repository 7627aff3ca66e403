//! The fast plan: eight simulations at once in SIMD lanes, each with its own doses and its own patient.
//!
//! Lanes never mix, so a result does not depend on its neighbours in the batch. The instruction set is chosen at
//! run time; one without fused multiply-add differs from the others in the last digits.

mod calibrate;
mod drugs;
mod marrow;
#[cfg(test)]
mod tests;
mod tumor;

use std::array::from_fn;
use std::sync::Arc;

use fearless_simd::{Level, dispatch};

use super::Factors;
use super::parameters::{MAX_DRUGS, Parameters, Resistance, Transfer};
use super::steps::{self, NODES, STAGES, WEIGHTS, rise};
use crate::model::Infusion;

pub const LANES: usize = 8;

/// One number for each lane.
pub type Lanes = [f64; LANES];

/// Repeats a block with a constant set to each index. Left to itself, the compiler keeps such loops in memory.
macro_rules! unrolled {
    ($name:ident in $($index:literal)+ => $block:block) => { $({ const $name: usize = $index; $block })+ };
}
use unrolled;

/// The steps for one parameters, good for any doses up to those it was planned for.
pub struct Plan {
    parameters: Arc<Parameters>,
    largest: Vec<Infusion>,
    reach: f64,
    spans: Vec<Span>,
    /// The distinct lengths of step.
    steps: Vec<Step>,
    /// When each period ends. The limits are reported period by period.
    period_ends: Vec<f64>,
    level: Level,
}

struct Step {
    length: f64,
    /// The method's weights, times the length.
    weights: [[f64; STAGES]; STAGES],
}

/// A segment of time, with each step as an index into the distinct ones.
struct Span {
    end: f64,
    /// For each drug, the doses that are running, with the share of each that flows in a day.
    running: [Vec<(usize, f64)>; MAX_DRUGS],
    steps: Vec<usize>,
    ends_period: bool,
}

/// A patient for each lane, with the exponentials of their drugs' decay.
pub struct Seating {
    patients: [Factors; LANES],
    /// [`rise`] by length of step, stage and drug.
    rises: Vec<[[Lanes; MAX_DRUGS]; STAGES]>,
    transfers: Vec<Transfer<Lanes>>,
}

/// Integrals of the marrow: its deficit up to T, and its depth below the floor through the watched period.
#[derive(Clone, Copy, Debug, Default)]
pub struct Harm {
    pub damage: Lanes,
    pub shortfall: Lanes,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Cells {
    pub total: Lanes,
    pub resistant: Lanes,
}

impl Plan {
    /// Plans for doses up to `largest`, in the typical patient.
    pub fn new(parameters: &Arc<Parameters>, largest: &[Infusion], period_ends: &[f64]) -> Self {
        let plan =
            |reach: f64| Self::plan(parameters, largest, &[Factors::TYPICAL], period_ends, reach);
        plan(calibrate::reach(largest, plan))
    }

    pub fn slots(&self) -> &[Infusion] {
        &self.largest
    }

    pub fn period_count(&self) -> usize {
        self.period_ends.len()
    }

    pub fn initial_tumor_and_marrow(&self, seating: &Seating) -> [Lanes; 2] {
        let tumor = self.parameters.tumor.initial();
        let tumors = seating.patients.map(|patient| patient.tumor_size * tumor);
        [tumors, [self.parameters.marrow.initial; LANES]]
    }

    /// Plans again for other patients. The fastest of them sets the steps, so a cohort is best taken in groups.
    pub fn for_patients(&self, patients: &[Factors]) -> Self {
        Self::plan(
            &self.parameters,
            &self.largest,
            patients,
            &self.period_ends,
            self.reach,
        )
    }

    /// About how many nanoseconds one simulation takes.
    pub fn effort(&self) -> u64 {
        self.spans
            .iter()
            .map(|span| span.steps.len() as u64)
            .sum::<u64>()
            * (8 << self.parameters.drugs.len())
    }

    fn plan(
        parameters: &Arc<Parameters>,
        largest: &[Infusion],
        patients: &[Factors],
        period_ends: &[f64],
        reach: f64,
    ) -> Self {
        let stops = [period_ends, &[parameters.treatment.end()]].concat();
        let segments: Vec<_> = steps::plan(parameters, largest, patients, &stops, reach).collect();
        let mut lengths: Vec<f64> = segments
            .iter()
            .flat_map(|segment| segment.steps.iter().copied())
            .collect();
        lengths.sort_by(f64::total_cmp);
        lengths.dedup();
        let spans = segments.into_iter().map(|segment| Span {
            end: segment.end,
            steps: segment
                .steps
                .iter()
                .map(|&step| lengths.partition_point(|&length| length < step))
                .collect(),
            ends_period: period_ends
                .binary_search_by(|time| time.total_cmp(&segment.end))
                .is_ok(),
            running: from_fn(|drug| {
                let doses = segment
                    .running
                    .iter()
                    .filter(|&&dose| largest[dose].drug == drug);
                doses
                    .map(|&dose| (dose, parameters.drugs[drug].infusion_days.recip()))
                    .collect()
            }),
        });
        Self {
            parameters: Arc::clone(parameters),
            largest: largest.to_vec(),
            reach,

            spans: spans.collect(),
            steps: lengths
                .iter()
                .map(|&length| Step {
                    length,
                    weights: WEIGHTS.map(|row| row.map(|w| w * length)),
                })
                .collect(),
            period_ends: period_ends.to_vec(),
            level: Level::new(),
        }
    }

    /// Seats up to [`LANES`] patients, repeating them to fill the lanes.
    pub fn seat(&self, patients: &[Factors]) -> Seating {
        let patients: [Factors; LANES] = from_fn(|lane| patients[lane % patients.len()]);
        let rises = |time: f64| {
            from_fn(|i| match self.parameters.drugs.get(i) {
                Some(drug) if time > 0.0 => {
                    patients.map(|patient| rise(drug.decay_rate * patient.decay[i], time))
                }
                _ => Lanes::default(),
            })
        };
        let transfer = |drug| {
            let each =
                patients.map(|patient| self.parameters.tumor.transfer(drug, patient.tumor_rates));
            let leaving = from_fn(|kind| each.map(|transfer| transfer.leaving[kind]));
            Transfer {
                leaving,
                arriving: from_fn(|kind| each.map(|transfer| transfer.arriving[kind])),
                per_kill: each[0].per_kill,
            }
        };
        Seating {
            rises: self
                .steps
                .iter()
                .map(|step| NODES.map(|node| rises(node * step.length)))
                .collect(),
            transfers: self.parameters.drugs.iter().map(transfer).collect(),
            patients,
        }
    }

    /// Follows the marrow and the concentrations. `amounts` has the lanes of each dose. For each period,
    /// `extremes` gets the nadir and then each peak, and `course`, unless it is empty, the marrow at its end.
    /// Without `HARM` the
    /// integrals are left at zero, which saves their divisions.
    pub fn marrow<const HARM: bool>(
        &self,
        seating: &Seating,
        amounts: &[Lanes],
        extremes: &mut [Lanes],
        course: &mut [Lanes],
    ) -> Harm {
        match self.parameters.drugs.len() {
            1 => {
                dispatch!(self.level, simd => marrow::follow::<_, 1, HARM>(simd, self, seating, amounts, extremes, course))
            }
            2 => {
                dispatch!(self.level, simd => marrow::follow::<_, 2, HARM>(simd, self, seating, amounts, extremes, course))
            }
            _ => {
                dispatch!(self.level, simd => marrow::follow::<_, 3, HARM>(simd, self, seating, amounts, extremes, course))
            }
        }
    }

    /// Follows the tumor to T, and further if that is needed to fill `course` with its size at the end of each period.
    pub fn tumor(&self, seating: &Seating, amounts: &[Lanes], course: &mut [Lanes]) -> Cells {
        match self.parameters.tumor.resistance {
            Resistance::KillCoupled => self.tumor_under::<true>(seating, amounts, course),
            Resistance::PerDivision | Resistance::AsPrinted => {
                self.tumor_under::<false>(seating, amounts, course)
            }
        }
    }

    fn tumor_under<const COUPLED: bool>(
        &self,
        seating: &Seating,
        amounts: &[Lanes],
        course: &mut [Lanes],
    ) -> Cells {
        match self.parameters.drugs.len() {
            1 => {
                dispatch!(self.level, simd => tumor::follow::<_, 1, 2, COUPLED>(simd, self, seating, amounts, course))
            }
            2 => {
                dispatch!(self.level, simd => tumor::follow::<_, 2, 4, COUPLED>(simd, self, seating, amounts, course))
            }
            _ => {
                dispatch!(self.level, simd => tumor::follow::<_, 3, 8, COUPLED>(simd, self, seating, amounts, course))
            }
        }
    }
}
