//! The patient in each lane, with what can be worked out for them before any dose is known.

use std::array::from_fn;

use super::lanes::{LANES, Lanes};
use super::plan::StepPlan;
use crate::model::paper::Factors;
use crate::model::paper::concentration::unit_response;
use crate::model::paper::parameters::{MAX_DRUGS, Parameters, Pharmacology, Transfer, Tumor};
use crate::numerics::dormand_prince::{NODES, STAGES};

/// [`unit_response`] from the start of one step, by stage and then by drug.
pub type Responses = [[Lanes; MAX_DRUGS]; STAGES];

/// Good only for the plan that it was made with.
pub struct LanePatients {
    pub(super) factors: [Factors; LANES],
    /// For each of the plan's distinct steps, so that the kernels take no exponential.
    pub(super) responses: Vec<Responses>,
    /// For each drug.
    pub(super) transfers: Vec<Transfer<Lanes>>,
}

impl LanePatients {
    /// Takes up to [`LANES`] patients, and repeats them to fill the lanes.
    pub fn new(plan: &StepPlan, patients: &[Factors]) -> Self {
        let parameters = &plan.parameters;
        let factors: [Factors; LANES] = from_fn(|lane| patients[lane % patients.len()]);
        let mut responses = Vec::with_capacity(plan.distinct_steps.len());
        for step in &plan.distinct_steps {
            responses
                .push(NODES.map(|node| responses_at(parameters, &factors, node * step.length)));
        }
        let transfer = |drug| transfer_in_lanes(&parameters.tumor, drug, &factors);
        Self {
            factors,
            responses,
            transfers: parameters.drugs.iter().map(transfer).collect(),
        }
    }

    pub fn initial_tumor_and_marrow(&self, plan: &StepPlan) -> [Lanes; 2] {
        let typical_tumor = plan.parameters.tumor.initial();
        let tumor = self
            .factors
            .map(|patient| patient.tumor_size * typical_tumor);
        let marrow = [plan.parameters.marrow.initial; LANES];
        [tumor, marrow]
    }
}

fn responses_at(
    parameters: &Parameters,
    patients: &[Factors; LANES],
    time: f64,
) -> [Lanes; MAX_DRUGS] {
    let mut responses = [Lanes::default(); MAX_DRUGS];
    if time > 0.0 {
        for (i, drug) in parameters.drugs.iter().enumerate() {
            responses[i] =
                patients.map(|patient| unit_response(drug.decay_rate * patient.decay[i], time));
        }
    }
    responses
}

fn transfer_in_lanes(
    tumor: &Tumor,
    drug: &Pharmacology,
    patients: &[Factors; LANES],
) -> Transfer<Lanes> {
    let by_lane = patients.map(|patient| tumor.transfer(drug, patient.tumor_rates));
    Transfer {
        leaving: from_fn(|kind| by_lane.map(|transfer| transfer.leaving[kind])),
        arriving: from_fn(|kind| by_lane.map(|transfer| transfer.arriving[kind])),
        // It is the same in every patient.
        per_kill: by_lane[0].per_kill,
    }
}
