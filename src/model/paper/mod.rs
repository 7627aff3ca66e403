//! The model of Huo, Liang and Huo (Appl. Sci. 2024, 14, 4478), for one to three drugs.
//!
//! A tumor of proliferating and quiescent cells, in a clone for each set of drugs that cells can
//! resist, and a marrow that regrows logistically. `plain` is its definition, and `batch` holds the
//! kernels that are tuned for it.

mod batch;
mod computable;
mod concentration;
mod description;
mod effort;
mod evaluator;
mod factors;
mod figures;
mod outputs;
mod parameters;
mod plain;
mod rates;
mod runge_kutta;
mod steps;
#[cfg(test)]
mod tests;
mod trace;
mod wording;

use std::sync::Arc;

use super::{
    Description, Drug, Evaluator, Infusion, LaterHarm, Model, Outcome, Patient, Trajectory,
};
use crate::files::InputError;
pub use factors::Factors;
pub use figures::{DOSE_UNIT, OBJECTIVES};
pub use parameters::{MAX_DRUGS, Marrow, Parameters, Pharmacology, Tumor};

#[derive(Debug)]
pub struct Paper {
    parameters: Arc<Parameters>,
    variation: Variation,
    description: Arc<Description>,
}

/// How drawn patients differ, in coefficients of variation.
#[derive(Clone, Copy, Debug)]
pub struct Variation {
    /// What most parameters have.
    pub common: f64,
    pub each: Factors,
}

impl Paper {
    /// `drugs` are those of `parameters`, and `objectives` are among [`OBJECTIVES`].
    pub fn new(
        parameters: Parameters,
        drugs: Vec<Drug>,
        objectives: &[String],
        variation: Variation,
    ) -> Result<Self, InputError> {
        computable::check_typical(&parameters, &Infusion::slots(&drugs, parameters.treatment))?;
        let description = description::describe(&parameters, drugs, objectives, &variation);
        Ok(Self {
            parameters: Arc::new(parameters),
            variation,
            description: Arc::new(description),
        })
    }
}

impl Model for Paper {
    fn description(&self) -> &Arc<Description> {
        &self.description
    }

    fn check_doses(&self, doses: &[Infusion]) -> Result<(), InputError> {
        effort::check(&self.parameters, doses, &[Factors::TYPICAL])
    }

    fn check_cohort(&self, doses: &[Infusion], listed: &[Patient]) -> Result<(), InputError> {
        let drawn_with = listed.is_empty().then_some(self.variation.common);
        let patients = match drawn_with {
            Some(_) => self.variation.each.extremes().to_vec(),
            None => listed.iter().map(Factors::of).collect(),
        };
        computable::check_cohort(&self.parameters, doses, &patients, drawn_with)
    }

    fn outcome(&self, doses: &[Infusion]) -> Outcome {
        let solved = plain::solve(&self.parameters, doses);
        let values = figures::values(&self.parameters, &self.description.drugs, doses, &solved);
        Outcome::new(&self.description, values)
    }

    fn later_harms(&self, _: &[Vec<Infusion>], outcomes: &[Outcome]) -> Vec<Option<LaterHarm>> {
        let ids = figures::Ids {
            drugs: self.parameters.drugs.len(),
        };
        let is_scored = self
            .description
            .objectives
            .contains(&ids.damage_with_recovery());
        let later = |outcome: &Outcome| {
            let scored = outcome[figures::DAMAGE];
            let value = outcome[ids.damage_with_recovery()];
            (!is_scored && value > scored.max(0.0)).then_some(LaterHarm {
                day: self.parameters.treatment.watched(),
                value,
                unscored_share: 1.0 - scored / value,
            })
        };
        outcomes.iter().map(later).collect()
    }

    fn trajectory(&self, doses: &[Infusion], until: f64) -> Trajectory {
        let states = plain::states(&self.parameters, doses, until);
        outputs::trajectory(self.parameters.drugs.len(), &states)
    }

    fn evaluator(&self, slots: &[Infusion], period_ends: &[f64]) -> Box<dyn Evaluator> {
        let plan = batch::calibrated_plan(&self.parameters, slots, period_ends);
        Box::new(evaluator::Kernels::typical(plan, &self.description))
    }

    fn is_costly(&self) -> bool {
        false
    }

    fn draw_patient(&self, normal: &mut dyn FnMut() -> f64) -> Patient {
        let factors = self.variation.each.draw(normal);
        factors.patient(self.parameters.drugs.len())
    }

    fn readings(&self, trajectory: &Trajectory, row: usize) -> Vec<(String, String)> {
        wording::readings(&self.parameters, trajectory, row)
    }

    fn outlook(&self, trajectory: &Trajectory) -> String {
        wording::outlook(&self.parameters, trajectory)
    }
}
