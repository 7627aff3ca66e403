//! The harm of a regimen if it were counted for longer than the scenario counts it.

use std::sync::Arc;

use super::definition::Measure;
use super::graph::Symbol;
use super::solver::{Accuracy, Binding, Question, Solver};
use super::specification::Specification;
use crate::model::{Infusion, LaterHarm, Sense};

/// The watch is lengthened by a quarter, and by at least so many days.
const LEAST_DAYS: u32 = 21;
/// Three digits are all that is said of it.
const ACCURACY: Accuracy = Accuracy::Fast(1e-4);

pub struct Later {
    solver: Solver,
    typical: Binding,
    /// Up to which it is counted.
    day: f64,
    sense: Sense,
    /// The harm as it is scored, and as it is counted longer, without any dose that is chosen.
    untreated: [f64; 2],
}

impl Later {
    /// None unless the harm is gathered over time up to the end of the treatment, or beyond.
    /// `untreated` is the harm as it is scored, without any dose that is chosen.
    pub fn new(scored: &Specification, untreated: impl FnOnce() -> f64) -> Option<Self> {
        let harm = scored.objectives.get(1)?;
        let mut longer = scored.clone();
        longer.treatment.recovery_days += LEAST_DAYS.max(scored.treatment.last_day / 4);
        let day = longer.treatment.watched();
        let definition = &mut longer.definition;
        let last = definition.graph.constant(day);
        let mut is_lengthened = false;
        for symbol in definition.graph.symbols_in(&[harm.formula]) {
            let Symbol::Measure(place) = symbol else {
                continue;
            };
            match &mut definition.measures[place] {
                Measure::Over { span: None, .. } | Measure::Against { .. } => is_lengthened = true,
                Measure::Over {
                    span: Some([_, to]),
                    ..
                } if scored.typical.evaluate(&definition.graph, *to)
                    >= f64::from(scored.treatment.last_day) =>
                {
                    *to = last;
                    is_lengthened = true;
                }
                _ => {}
            }
        }
        if !is_lengthened {
            return None;
        }
        let question = Question {
            figures: vec![harm.formula],
            outputs: Vec::new(),
        };
        let solver = Solver::new(&Arc::new(longer), &question);
        let mut later = Self {
            typical: solver.bind(vec![scored.typical.clone()]),
            solver,
            day,
            sense: harm.sense,
            untreated: [untreated(), 0.0],
        };
        later.untreated[1] = later.values(&[Vec::new()])[0];
        Some(later)
    }

    /// Of a batch of regimens, each with its harm as it is scored.
    pub fn harms(&self, regimens: &[Vec<Infusion>], scored: &[f64]) -> Vec<Option<LaterHarm>> {
        let harm = |(value, &scored): (f64, &f64)| {
            // What grows with time alone is no fault of the regimen.
            let caused = self.sense.signed(scored - self.untreated[0]);
            let caused_in_all = self.sense.signed(value - self.untreated[1]);
            let is_worse = self.sense.signed(value - scored) > 0.0 && caused_in_all > 0.0;
            is_worse.then_some(LaterHarm {
                day: self.day,
                value,
                unscored_share: 1.0 - caused.max(0.0) / caused_in_all,
            })
        };
        self.values(regimens)
            .into_iter()
            .zip(scored)
            .map(harm)
            .collect()
    }

    fn values(&self, regimens: &[Vec<Infusion>]) -> Vec<f64> {
        let solved = self.solver.figures_of(&self.typical, regimens, ACCURACY);
        solved.iter().map(|(figures, _)| figures[0]).collect()
    }
}
