//! Whether doses change anything that the objectives measure.

use std::sync::Arc;

use super::definition::Measure;
use super::graph::Node;
use super::solver::{Accuracy, Outputs, Question, Request, Solver};
use super::specification::Specification;
use super::tape::{LANES, Row};
use crate::model::{Infusion, Sense};

/// The courses are compared on so many days.
const DAYS: u32 = 32;
const ACCURACY: Accuracy = Accuracy::Fast(1e-7);
/// A smaller share of a value may be the solver's error.
const LEAST_CHANGE: f64 = 1e-6;

/// Whether the typical patient's objectives are sure to be best with no dose at all, because all
/// that they measure takes the same course under any dose.
pub fn is_untouched(specification: &Arc<Specification>) -> bool {
    let mut measured: Vec<Node> = Vec::new();
    for objective in &specification.objectives {
        for (_, measure) in specification
            .definition
            .measures_within(&[objective.formula])
        {
            let is_of_doses =
                measure.of().is_none() && !matches!(measure, Measure::Statistic { .. });
            if is_of_doses && objective.sense == Sense::Maximize {
                return false;
            }
            measured.extend(measure.of());
        }
    }
    if measured.is_empty() {
        return false;
    }
    let solver = Solver::new(
        specification,
        &Question {
            figures: Vec::new(),
            outputs: measured,
        },
    );
    let watched = specification.treatment.watched();
    let slots = Infusion::slots(&specification.drugs, specification.treatment);
    let mut days: Vec<f64> = (1..=DAYS)
        .map(|day| watched * f64::from(day) / f64::from(DAYS))
        .collect();
    // A short effect shows at least within the first dose of each drug.
    days.extend(specification.drugs.iter().filter_map(|drug| {
        Some(f64::from(*drug.days.first()?) + (0.5 * drug.infusion_days()).max(0.01))
    }));
    let timeline = solver.timeline(&slots, &days, watched);
    let from_none_to_most = |slot: &Infusion| {
        std::array::from_fn(|lane| slot.amount * lane as f64 / (LANES - 1) as f64)
    };
    let amounts: Vec<[f64; LANES]> = slots.iter().map(from_none_to_most).collect();
    let request = Request {
        outputs: Outputs::AroundBoluses,
        ..Request::new(&timeline, &amounts, ACCURACY)
    };
    let solution = solver.solve(&solver.bind(vec![specification.typical.clone()]), request);
    let is_level = |values: &Row| {
        values
            .0
            .iter()
            .all(|value| (value - values[0]).abs() <= LEAST_CHANGE * values[0].abs())
    };
    solution.outputs.iter().all(is_level)
}
