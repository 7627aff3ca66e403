//! The typical patient's outcomes and trajectories, at the exact tolerance.

use std::sync::Arc;

use super::solver::{Accuracy, Binding, Failure, Outputs, Question, Request, Solver, Timeline};
use super::specification::{Individual, Specification};
use crate::model::{Description, GivenDose, Infusion, Outcome, Trajectory};

/// A trajectory has four rows a day up to this many days, and then one.
const FINE_DAYS: f64 = 400.0;
/// It also has rows at these hours after each dose, so that a short peak shows, unless the doses
/// are too many to be told apart.
const HOURS_AFTER_DOSE: [f64; 5] = [0.25, 0.5, 1.0, 2.0, 4.0];
const MAX_DOSES_IN_DETAIL: usize = 200;
/// A trajectory's days are whole numbers over this.
const ROUND_DAYS: f64 = 1e11;

pub struct Exact {
    specification: Arc<Specification>,
    description: Arc<Description>,
    solver: Solver,
    typical: Binding,
}

impl Exact {
    /// `question` asks for every figure and output of the description.
    pub fn new(
        specification: &Arc<Specification>,
        description: &Arc<Description>,
        question: &Question,
    ) -> Self {
        let solver = Solver::new(specification, question);
        Self {
            specification: Arc::clone(specification),
            description: Arc::clone(description),
            typical: solver.bind(vec![specification.typical.clone()]),
            solver,
        }
    }

    /// Of as many regimens as the solver has lanes, or fewer.
    pub fn outcomes(&self, regimens: &[Vec<Infusion>]) -> Vec<Outcome> {
        let solved = self
            .solver
            .figures_of(&self.typical, regimens, Accuracy::Exact);
        let outcome = |((values, failure), doses): (_, &Vec<Infusion>)| match failure {
            None => Outcome::new(&self.description, self.without_statistics(values)),
            Some(failure) => self.failed(values, failure, doses),
        };
        solved.into_iter().zip(regimens).map(outcome).collect()
    }

    /// One patient says nothing of those.
    fn without_statistics(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (value, figure) in values.iter_mut().zip(&self.description.figures) {
            if figure.is_statistic {
                *value = f64::NAN;
            }
        }
        values
    }

    fn failed(&self, mut values: Vec<f64>, failure: Failure, doses: &[Infusion]) -> Outcome {
        for (drug, total) in self.description.totals.iter().enumerate() {
            let chosen = Infusion::total(doses.iter().copied(), &self.description.drugs, drug);
            values[total.0] = self.description.history.total(drug) + chosen;
        }
        let label = |figure: usize| self.description.figures[figure].label.clone();
        let explained = failure.explained(&self.description.drugs, label);
        Outcome::failed(&self.description, values, explained)
    }

    /// It ends early if the solution fails.
    pub fn trajectory(&self, doses: &[Infusion], until: f64) -> Trajectory {
        let given: Vec<Infusion> = doses
            .iter()
            .copied()
            .filter(|dose| dose.amount > 0.0)
            .collect();
        let mut starts = Vec::new();
        for dose in &given {
            let offsets = self.specification.drugs[dose.drug].repeat.offsets();
            starts.extend(offsets.map(|offset| (dose.start() + offset, dose.drug)));
        }
        let days = self.days_to_read(starts, until);
        self.follow(&self.typical, &self.solver.timeline(&given, &days, until))
    }

    /// The same for any patient, with doses that are settled one by one.
    pub fn trajectory_of(
        &self,
        patient: &Individual,
        given: &[GivenDose],
        until: f64,
    ) -> Trajectory {
        let starts = given.iter().map(|dose| (dose.day, dose.drug));
        let days = self.days_to_read(starts.collect(), until);
        let binding = self.solver.bind(vec![patient.clone()]);
        self.follow(
            &binding,
            &self.solver.timeline_of_given(given, &days, until),
        )
    }

    fn follow(&self, binding: &Binding, timeline: &Timeline) -> Trajectory {
        let amounts = timeline.amounts_of_slots();
        let request = Request {
            outputs: Outputs::AroundBoluses,
            ..Request::new(timeline, &amounts, Accuracy::Exact)
        };
        let solution = self.solver.solve(binding, request);

        // Adding zero takes the sign from a day 0 that came back just below it.
        let round = |day: &f64| (day * ROUND_DAYS).round() / ROUND_DAYS + 0.0;
        let mut day: Vec<f64> = solution.days.iter().map(round).collect();
        if let Some(last) = solution.failures[0].and_then(Failure::day) {
            day.truncate(day.partition_point(|&day| day <= last).max(1));
        }
        let outputs = self.description.outputs.len();
        let column = |output: usize| {
            (0..day.len())
                .map(|row| solution.outputs[row * outputs + output][0])
                .collect()
        };
        Trajectory {
            columns: (0..outputs).map(column).collect(),
            day,
        }
    }

    /// `starts` has the day and the drug of each dose to come.
    fn days_to_read(&self, mut starts: Vec<(f64, usize)>, until: f64) -> Vec<f64> {
        let per_day = if until <= FINE_DAYS { 4 } else { 1 };
        let grid = (1..=until as u32 * per_day).map(|row| f64::from(row) / f64::from(per_day));
        let mut days: Vec<f64> = grid.collect();
        let drugs = &self.specification.drugs;
        let given = self.specification.history.doses.iter();
        starts.extend(given.map(|dose| (dose.day, dose.drug)));
        starts.retain(|&(start, _)| start >= 0.0);
        for &(start, drug) in &starts {
            days.extend([start, start + drugs[drug].infusion_days()]);
            if starts.len() <= MAX_DOSES_IN_DETAIL {
                days.extend(HOURS_AFTER_DOSE.map(|hours| start + hours / 24.0));
            }
        }
        days.retain(|&day| day > 0.0);
        days
    }
}
