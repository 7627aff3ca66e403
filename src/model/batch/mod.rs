//! The fast solver: eight simulations at once in SIMD lanes, each with its own doses and its own patient.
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

use super::scenario::{Resistance, Transfer};
use super::steps::{self, NODES, STAGES, WEIGHTS, rise};
use super::{Infusion, MAX_DRUGS, Patient, Scenario};

pub const LANES: usize = 8;
/// Patients that share a plan.
pub const GROUP: usize = 8 * LANES;
/// One number for each lane.
pub type Lanes = [f64; LANES];

/// Repeats a block with a constant set to each index. Left to itself, the compiler keeps such loops in memory.
macro_rules! unrolled {
    ($name:ident in $($index:literal)+ => $block:block) => { $({ const $name: usize = $index; $block })+ };
}
use unrolled;

/// The steps for one scenario, good for any doses up to those it was planned for.
pub struct Solver {
    scenario: Arc<Scenario>,
    largest: Vec<Infusion>,
    reach: f64,
    spans: Vec<Span>,
    /// The distinct lengths of step.
    steps: Vec<Step>,
    /// When each period ends. The limits are reported period by period.
    pub period_ends: Vec<f64>,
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
pub struct Panel {
    patients: [Patient; LANES],
    /// [`rise`] by length of step, stage and drug.
    rises: Vec<[[Lanes; MAX_DRUGS]; STAGES]>,
    transfers: Vec<Transfer<Lanes>>,
}

/// The extremes within one period, and the marrow at its end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Period {
    pub nadir: Lanes,
    pub peak: [Lanes; MAX_DRUGS],
    pub marrow: Lanes,
}

impl Period {
    /// Successive periods as one.
    pub fn over(periods: &[Self]) -> Self {
        let joined = |a: Self, b: &Self| Self {
            nadir: from_fn(|lane| a.nadir[lane].min(b.nadir[lane])),
            peak: from_fn(|drug| from_fn(|lane| a.peak[drug][lane].max(b.peak[drug][lane]))),
            marrow: b.marrow,
        };
        periods[1..].iter().fold(periods[0], joined)
    }

    /// How near the nearest limit is, as a ratio. Above 1 it is crossed.
    pub fn load(&self, scenario: &Scenario) -> Lanes {
        let nearest = |lane: usize| {
            let levels = scenario
                .drugs
                .iter()
                .zip(&self.peak)
                .map(|(drug, peak)| peak[lane] / drug.max_concentration);
            levels.fold(scenario.marrow.floor / self.nadir[lane], f64::max)
        };
        from_fn(nearest)
    }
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

impl Solver {
    /// Plans for doses up to `largest`, in the typical patient. A period ends on each of `days`, and with the watched time.
    pub fn new(scenario: &Scenario, largest: &[Infusion], days: impl Iterator<Item = u32>) -> Self {
        let mut period_ends: Vec<f64> = days
            .map(f64::from)
            .chain([scenario.treatment.watched()])
            .collect();
        period_ends.retain(|&time| time > 0.0);
        period_ends.sort_by(f64::total_cmp);
        period_ends.dedup();
        let scenario = Arc::new(scenario.clone());
        let plan =
            |reach: f64| Self::plan(&scenario, largest, &[Patient::TYPICAL], &period_ends, reach);
        plan(calibrate::reach(largest, plan))
    }

    /// Plans again for other patients. The fastest of them sets the steps, so a cohort is best taken in groups.
    pub fn for_patients(&self, patients: &[Patient]) -> Self {
        Self::plan(
            &self.scenario,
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
            * (8 << self.scenario.drugs.len())
    }

    fn plan(
        scenario: &Arc<Scenario>,
        largest: &[Infusion],
        patients: &[Patient],
        period_ends: &[f64],
        reach: f64,
    ) -> Self {
        let stops = [period_ends, &[scenario.treatment.end()]].concat();
        let segments: Vec<_> = steps::plan(scenario, largest, patients, &stops, reach).collect();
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
                    .map(|&dose| (dose, scenario.drugs[drug].infusion_days().recip()))
                    .collect()
            }),
        });
        Self {
            scenario: Arc::clone(scenario),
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
    pub fn panel(&self, patients: &[Patient]) -> Panel {
        let patients: [Patient; LANES] = from_fn(|lane| patients[lane % patients.len()]);
        let rises = |time: f64| {
            from_fn(|i| match self.scenario.drugs.get(i) {
                Some(drug) if time > 0.0 => {
                    patients.map(|patient| rise(drug.decay_rate * patient.decay[i], time))
                }
                _ => Lanes::default(),
            })
        };
        let transfer = |drug| {
            let each =
                patients.map(|patient| self.scenario.tumor.transfer(drug, patient.tumor_rates));
            let leaving = from_fn(|kind| each.map(|transfer| transfer.leaving[kind]));
            Transfer {
                leaving,
                arriving: from_fn(|kind| each.map(|transfer| transfer.arriving[kind])),
                per_kill: each[0].per_kill,
            }
        };
        Panel {
            rises: self
                .steps
                .iter()
                .map(|step| NODES.map(|node| rises(node * step.length)))
                .collect(),
            transfers: self.scenario.drugs.iter().map(transfer).collect(),
            patients,
        }
    }

    /// Room for the results of [`Solver::marrow`].
    pub fn periods(&self) -> Vec<Period> {
        vec![Period::default(); self.period_ends.len()]
    }

    /// Follows the marrow and the concentrations. `amounts` has the lanes of each dose. Without `HARM` the
    /// integrals are left at zero, which saves their divisions.
    pub fn marrow<const HARM: bool>(
        &self,
        panel: &Panel,
        amounts: &[Lanes],
        periods: &mut [Period],
    ) -> Harm {
        match self.scenario.drugs.len() {
            1 => {
                dispatch!(self.level, simd => marrow::follow::<_, 1, HARM>(simd, self, panel, amounts, periods))
            }
            2 => {
                dispatch!(self.level, simd => marrow::follow::<_, 2, HARM>(simd, self, panel, amounts, periods))
            }
            _ => {
                dispatch!(self.level, simd => marrow::follow::<_, 3, HARM>(simd, self, panel, amounts, periods))
            }
        }
    }

    /// Follows the tumor to T, and further if that is needed to fill `course` with its size at the end of each period.
    pub fn tumor(&self, panel: &Panel, amounts: &[Lanes], course: &mut [Lanes]) -> Cells {
        match self.scenario.tumor.resistance {
            Resistance::KillCoupled => self.tumor_under::<true>(panel, amounts, course),
            Resistance::PerDivision | Resistance::AsPrinted => {
                self.tumor_under::<false>(panel, amounts, course)
            }
        }
    }

    fn tumor_under<const COUPLED: bool>(
        &self,
        panel: &Panel,
        amounts: &[Lanes],
        course: &mut [Lanes],
    ) -> Cells {
        match self.scenario.drugs.len() {
            1 => {
                dispatch!(self.level, simd => tumor::follow::<_, 1, 2, COUPLED>(simd, self, panel, amounts, course))
            }
            2 => {
                dispatch!(self.level, simd => tumor::follow::<_, 2, 4, COUPLED>(simd, self, panel, amounts, course))
            }
            _ => {
                dispatch!(self.level, simd => tumor::follow::<_, 3, 8, COUPLED>(simd, self, panel, amounts, course))
            }
        }
    }
}
