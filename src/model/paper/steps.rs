//! Cuts time into segments, in which no infusion starts or stops, and segments into steps.
//!
//! The steps are chosen beforehand from bounds on the rates, and not from an estimate of the error.
//! So one set of steps serves every lane of a batch, and a result is smooth in the doses, which the
//! refinement's differences need.
//!
//! Accuracy is set by the *scaled step*: a step's length times the fastest rate within it.

use std::cmp::Reverse;

use super::Factors;
use super::concentration;
use super::parameters::{MAX_DRUGS, Parameters};
use super::rates::{DrugRates, Effort, Rates};
use crate::model::Infusion;

/// How long after the watched period the marrow is followed for a late trough, in days.
pub const LOOK_AHEAD: f64 = 365.0;

/// The effort up to which the full scaled step is accurate enough.
const USUAL_EFFORT: f64 = 50.0;
/// Likewise for the drugs' part of it, whose errors all have one sign.
const USUAL_KILL: f64 = 15.0;

/// A step may be this many times as long as the scaled step asks for.
const MAX_OVERSHOOT: f64 = 1.1;
/// A step that is longer still is multiplied by this until it fits.
const SHRINK: f64 = 0.85;
/// A remainder of up to this share of a step is spread over the others, and gets no step.
const SPREAD_REMAINDER: f64 = 0.1;

/// A stretch of time in which no infusion starts or stops.
#[derive(Clone, Debug)]
pub struct Segment {
    pub start: f64,
    pub end: f64,
    /// The indices of the infusions that are running.
    pub running: Vec<usize>,
    /// The length of each step.
    pub steps: Vec<f64>,
}

/// The segments in order of time. Each is worked out when asked for, so stopping early saves work.
pub struct Segments<'a> {
    parameters: &'a Parameters,
    infusions: &'a [Infusion],
    boundaries: Vec<f64>,
    /// The index of the boundary at which the next segment starts.
    position: usize,
    /// The indices of the infusions that have not started, with the next to start last.
    waiting: Vec<usize>,
    running: Vec<usize>,
    sizer: StepSizer,
}

impl<'a> Segments<'a> {
    /// Covers the time up to the last of `stops`, each of which ends a segment.
    ///
    /// `scaled_step` holds for any of `patients` and for any doses up to `infusions`.
    pub fn new(
        parameters: &'a Parameters,
        infusions: &'a [Infusion],
        patients: &[Factors],
        stops: &[f64],
        scaled_step: f64,
    ) -> Self {
        let until = stops.iter().copied().fold(0.0, f64::max);
        let mut boundaries = vec![0.0];
        boundaries.extend(stops);
        for infusion in infusions {
            for edge in [infusion.start(), parameters.end_of(infusion)] {
                if edge < until {
                    boundaries.push(edge);
                }
            }
        }
        boundaries.sort_by(f64::total_cmp);
        boundaries.dedup();

        let mut waiting: Vec<usize> = (0..infusions.len()).collect();
        waiting.sort_by_key(|&index| Reverse((infusions[index].day, index)));

        let rates = Rates::new(parameters, patients);
        let effort = rates.effort(infusions, until.min(parameters.treatment.watched()));
        Self {
            parameters,
            infusions,
            boundaries,
            position: 0,
            waiting,
            running: Vec::new(),
            sizer: StepSizer::new(&rates, shortened_for(&effort, scaled_step)),
        }
    }

    /// Starts and stops the infusions that do so at `time`.
    fn switch_infusions(&mut self, time: f64) {
        let has_started = |index: &mut usize| self.infusions[*index].start() <= time;
        while let Some(index) = self.waiting.pop_if(has_started) {
            self.running.push(index);
        }
        let goes_on = |index: &usize| self.parameters.end_of(&self.infusions[*index]) > time;
        for drug in &mut self.sizer.drugs {
            drug.inflow = 0.0;
        }
        for index in &self.running {
            let infusion = &self.infusions[*index];
            let drug = &mut self.sizer.drugs[infusion.drug];
            if infusion.start() == time || !goes_on(index) {
                drug.transient_rate = drug.rates.fastest_decay;
            }
            if goes_on(index) {
                drug.inflow += infusion.amount / self.parameters.drugs[infusion.drug].infusion_days;
            }
        }
        self.running.retain(goes_on);
    }
}

impl Iterator for Segments<'_> {
    type Item = Segment;

    fn next(&mut self) -> Option<Segment> {
        let end = *self.boundaries.get(self.position + 1)?;
        let start = self.boundaries[self.position];
        self.position += 1;
        self.switch_infusions(start);
        Some(Segment {
            start,
            end,
            running: self.running.clone(),
            steps: self.sizer.steps_across(end - start),
        })
    }
}

/// Errors add up, so more than the usual effort takes shorter steps. The error of the whole goes
/// with the fifth power of the step, hence the fifth root.
fn shortened_for(effort: &Effort, scaled_step: f64) -> f64 {
    let times_usual = f64::max(effort.total() / USUAL_EFFORT, effort.kill / USUAL_KILL);
    scaled_step / times_usual.max(1.0).powf(0.2)
}

/// An upper bound on one drug in the body, carried through time.
struct DrugBound {
    rates: DrugRates,
    concentration: f64,
    inflow: f64,
    /// The rate at which the concentration still bends. It is the decay rate when an infusion
    /// starts or stops, and then fades.
    transient_rate: f64,
}

impl DrugBound {
    fn concentration_after(&self, time: f64) -> f64 {
        concentration::after(
            self.concentration,
            self.inflow,
            self.rates.slowest_decay,
            time,
        )
    }

    fn highest_concentration_within(&self, time: f64) -> f64 {
        if self.inflow > 0.0 {
            self.concentration.max(self.concentration_after(time))
        } else {
            self.concentration
        }
    }

    fn advance(&mut self, time: f64) {
        self.concentration = self.concentration_after(time);
        // A fifth-order step's error goes with the sixth power of its length, so steps may
        // lengthen by the sixth root of what the transient has shrunk.
        self.transient_rate *= (-self.rates.slowest_decay * time / 6.0).exp();
    }
}

/// Chooses the length of each step from the most drug that there can be in the body.
struct StepSizer {
    scaled_step: f64,
    resting_rate: f64,
    drugs: [DrugBound; MAX_DRUGS],
}

impl StepSizer {
    fn new(rates: &Rates, scaled_step: f64) -> Self {
        Self {
            scaled_step,
            resting_rate: rates.resting,
            drugs: rates.drugs.map(|rates| DrugBound {
                rates,
                concentration: 0.0,
                inflow: 0.0,
                transient_rate: 0.0,
            }),
        }
    }

    fn fastest_rate_within(&self, time: f64) -> f64 {
        let mut kill = 0.0;
        let mut transient = 0.0_f64;
        for drug in &self.drugs {
            kill += drug.rates.kill * drug.highest_concentration_within(time);
            transient = transient.max(drug.transient_rate);
        }
        ((self.resting_rate + kill).powi(2) + transient.powi(2)).sqrt()
    }

    /// The length of the next step, when `time_left` remains of the segment.
    fn next_step(&self, time_left: f64) -> f64 {
        let mut longest = (self.scaled_step / self.fastest_rate_within(0.0)).min(time_left);
        while self.fastest_rate_within(longest) * longest > MAX_OVERSHOOT * self.scaled_step {
            longest *= SHRINK;
        }
        let steps_left = (time_left / longest - SPREAD_REMAINDER).ceil();
        if steps_left > 1.0 {
            round_to_four_bits(time_left / steps_left)
        } else {
            time_left
        }
    }

    /// The steps that fill the next `duration`. The bounds move on to its end.
    fn steps_across(&mut self, duration: f64) -> Vec<f64> {
        let mut steps = Vec::new();
        let mut time_left = duration;
        while time_left > 0.0 {
            let step = self.next_step(time_left);
            for drug in &mut self.drugs {
                drug.advance(step);
            }
            steps.push(step);
            time_left -= step;
        }
        steps
    }
}

/// With four binary digits few lengths occur, so their exponentials can be tabulated.
fn round_to_four_bits(step: f64) -> f64 {
    const LAST_KEPT_BIT: u64 = 1 << (f64::MANTISSA_DIGITS - 4);
    const DROPPED_BITS: u64 = LAST_KEPT_BIT - 1;
    f64::from_bits((step.to_bits() + LAST_KEPT_BIT / 2) & !DROPPED_BITS)
}
