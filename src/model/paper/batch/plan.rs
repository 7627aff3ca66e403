//! The steps that every lane takes, worked out once for many batches.

use std::sync::Arc;

use fearless_simd::Level;

use crate::model::Infusion;
use crate::model::paper::Factors;
use crate::model::paper::parameters::{MAX_DRUGS, Parameters};
use crate::model::paper::steps::{Segment, Segments};
use crate::numerics::dormand_prince::{STAGES, WEIGHTS};

/// Steps that are good for any amounts up to those of its slots.
pub struct StepPlan {
    pub(super) parameters: Arc<Parameters>,
    /// Every dose that can occur, at its largest.
    slots: Vec<Infusion>,
    /// A step times the fastest rate within it.
    scaled_step: f64,
    pub(super) segments: Vec<PlannedSegment>,
    /// One for each length that occurs, from the shortest.
    pub(super) distinct_steps: Vec<Step>,
    /// When each period ends. The limits are reported period by period.
    period_ends: Vec<f64>,
    pub(super) instruction_set: Level,
}

pub struct Step {
    pub length: f64,
    /// The Runge-Kutta weights, times the length.
    pub weights: [[f64; STAGES]; STAGES],
}

/// A [`Segment`] as the kernels take it.
pub struct PlannedSegment {
    pub end: f64,
    /// For each drug, its doses that are running.
    pub running: [Vec<RunningDose>; MAX_DRUGS],
    /// Indices into the plan's distinct steps.
    pub steps: Vec<usize>,
    pub ends_period: bool,
}

pub struct RunningDose {
    pub slot: usize,
    /// The share of the amount that flows in a day.
    pub share_per_day: f64,
}

impl StepPlan {
    pub(super) fn new(
        parameters: &Arc<Parameters>,
        slots: &[Infusion],
        patients: &[Factors],
        period_ends: &[f64],
        scaled_step: f64,
    ) -> Self {
        let mut stops = period_ends.to_vec();
        stops.push(parameters.treatment.end());
        let segments: Vec<Segment> =
            Segments::new(parameters, slots, patients, &stops, scaled_step).collect();
        let lengths = distinct_lengths(&segments);
        let index_of = |&step: &f64| lengths.partition_point(|&length| length < step);

        let mut planned = Vec::with_capacity(segments.len());
        for segment in &segments {
            let period = period_ends.binary_search_by(|time| time.total_cmp(&segment.end));
            planned.push(PlannedSegment {
                end: segment.end,
                running: running_by_drug(parameters, slots, segment),
                steps: segment.steps.iter().map(index_of).collect(),
                ends_period: period.is_ok(),
            });
        }
        Self {
            parameters: Arc::clone(parameters),
            slots: slots.to_vec(),
            scaled_step,
            segments: planned,
            distinct_steps: lengths.into_iter().map(Step::new).collect(),
            period_ends: period_ends.to_vec(),
            instruction_set: Level::new(),
        }
    }

    /// Plans again for other patients. The fastest of them sets the steps, so a cohort is best
    /// taken in groups.
    pub fn for_patients(&self, patients: &[Factors]) -> Self {
        Self::new(
            &self.parameters,
            &self.slots,
            patients,
            &self.period_ends,
            self.scaled_step,
        )
    }

    /// For the typical patient, with steps of another length.
    pub(super) fn with_scaled_step(&self, scaled_step: f64) -> Self {
        Self::new(
            &self.parameters,
            &self.slots,
            &[Factors::TYPICAL],
            &self.period_ends,
            scaled_step,
        )
    }

    pub fn slots(&self) -> &[Infusion] {
        &self.slots
    }

    pub fn period_count(&self) -> usize {
        self.period_ends.len()
    }

    /// How many periods end by T.
    pub fn periods_of_treatment(&self) -> usize {
        let end = self.parameters.treatment.end();
        self.period_ends.partition_point(|&time| time <= end)
    }

    /// How many steps lead to `time`, at which a segment ends.
    pub fn steps_until(&self, time: f64) -> usize {
        let segments = self.segments.iter().filter(|segment| segment.end <= time);
        segments.map(|segment| segment.steps.len()).sum()
    }

    /// Its steps, times the clones of the tumor.
    pub fn cost(&self) -> u64 {
        let steps = self.steps_until(f64::INFINITY);
        let clones = 1 << self.parameters.drugs.len();
        steps as u64 * clones
    }
}

impl Step {
    fn new(length: f64) -> Self {
        Self {
            length,
            weights: WEIGHTS.map(|row| row.map(|weight| weight * length)),
        }
    }
}

/// Each length of step once, from the shortest.
fn distinct_lengths(segments: &[Segment]) -> Vec<f64> {
    let mut lengths: Vec<f64> = Vec::new();
    for segment in segments {
        lengths.extend(&segment.steps);
    }
    lengths.sort_by(f64::total_cmp);
    lengths.dedup();
    lengths
}

fn running_by_drug(
    parameters: &Parameters,
    slots: &[Infusion],
    segment: &Segment,
) -> [Vec<RunningDose>; MAX_DRUGS] {
    let mut running: [Vec<RunningDose>; MAX_DRUGS] = Default::default();
    for &slot in &segment.running {
        let drug = slots[slot].drug;
        running[drug].push(RunningDose {
            slot,
            share_per_day: parameters.drugs[drug].infusion_days.recip(),
        });
    }
    running
}
