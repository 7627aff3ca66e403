//! A solver, with all that it takes to walk patients through a prescription.

use std::sync::Arc;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::prescription::{Case, Prescriber, Prescription};
use super::resumption::Review;
use super::status::{Decision, RuleSet};
use crate::model::equations::graph::Node;
use crate::model::equations::solver::{Question, Solver};
use crate::model::equations::specification::Specification;

pub struct Engine {
    pub specification: Arc<Specification>,
    pub solver: Solver,
    pub prescriber: Prescriber,
    /// The solver's outputs are three for each test, and then those that are charted.
    pub outputs: usize,
    pub first_charted: usize,
}

impl Engine {
    pub fn new(specification: &Arc<Specification>, figures: Vec<Node>, charted: &[Node]) -> Self {
        let mut outputs = Vec::new();
        for test in specification
            .protocol
            .iter()
            .flat_map(|protocol| &protocol.tests)
        {
            let spread = test.error.map_or(test.of, |error| error.standard_deviation);
            let exponent = test.error.and_then(|error| error.exponent);
            outputs.extend([test.of, spread, exponent.unwrap_or(spread)]);
        }
        let first_charted = outputs.len();
        outputs.extend(charted);
        let question = Question { figures, outputs };
        Self {
            specification: Arc::clone(specification),
            solver: Solver::new(specification, &question),
            prescriber: Prescriber::new(specification),
            outputs: question.outputs.len(),
            first_charted,
        }
    }

    /// With the rules that made it. The error is a drug whose dose comes out as no number.
    /// `values` is only room to work in.
    pub fn decide(&self, case: Case, values: &mut Vec<f64>) -> Result<(Decision, RuleSet), usize> {
        let prescriber = &self.prescriber;
        match (case.prescription, &self.specification.protocol) {
            (Prescription::Fixed { doses, times }, _) => {
                Ok((prescriber.next_of_fixed(case, doses, times), 0))
            }
            (Prescription::Protocol { timetable, .. }, Some(protocol)) if case.is_new => {
                let review = Review {
                    prescriber,
                    protocol,
                    timetable,
                    case,
                    values,
                };
                let resumption = review.resumption()?;
                let fired = resumption.fired;
                Ok((Decision::Begin(Box::new(resumption)), fired))
            }
            (Prescription::Protocol { timetable, .. }, Some(protocol)) => {
                prescriber.evaluate(case, values);
                prescriber.at_visit(case.status, protocol, timetable, values)
            }
            _ => unreachable!("only a scenario with a protocol has choices"),
        }
    }

    /// The result of a test on `day`, given the outputs then. Without a `seed` it has no error.
    ///
    /// The error follows from the patient's seed, the output and the day alone. So all prescriptions
    /// meet the same errors, and two tests of one output on one day are one sample of blood.
    pub fn test_result(&self, test: usize, day: f64, outputs: &[f64], seed: Option<u64>) -> f64 {
        let [mut value, standard_deviation, exponent] =
            [0, 1, 2].map(|place| outputs[3 * test + place]);
        let protocol = self.specification.protocol.as_ref();
        let error = protocol.and_then(|protocol| protocol.tests[test].error);
        let (Some(error), Some(seed)) = (error, seed) else {
            return value;
        };
        let sample = (error.endpoint as u64) << 16 | day as u64;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed ^ sample);
        let normal: f64 = random.sample(StandardNormal);
        if error.exponent.is_some() {
            value *= libm::exp(exponent * random.sample::<f64, _>(StandardNormal));
        }
        if error.is_log_normal {
            value * libm::exp(standard_deviation * normal)
        } else {
            value + standard_deviation * normal
        }
    }
}
