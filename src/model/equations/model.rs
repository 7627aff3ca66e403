//! A scenario's equations as a [`Model`].

use std::fmt;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::definition::{Measure, Summary};
use super::description::describe;
use super::evaluator::{Fast, Lanes};
use super::exact::Exact;
use super::figures::Figures;
use super::graph::Node;
use super::later::Later;
use super::outputs::Outputs;
use super::patients::patient;
use super::solver::{Accuracy, Question, Solver};
use super::specification::Specification;
use super::tape::LANES;
use super::tolerance;
use super::trial::{Asked, TrialSimulator};
use crate::files::InputError;
use crate::model::{Description, Evaluator, FigureId, Infusion, LaterHarm, Model};
use crate::model::{Outcome, Patient, Population, Role, Trajectory};
use crate::number::{change, short, trimmed};

/// The most times that one regimen gives a drug, repeats included.
pub const MAX_ADMINISTRATIONS: usize = 20_000;

pub struct Equations {
    specification: Arc<Specification>,
    description: Arc<Description>,
    /// Every figure and output of the description, in one patient.
    question: Question,
    /// The figures as they are stated, with their statistics.
    formulas: Vec<Node>,
    /// Every measure that is taken of a course.
    measures: Vec<Node>,
    population: Population,
    /// The figures that a patient's measurements settle, in a regimen that the history bars.
    measured: Vec<(FigureId, f64)>,
    /// Compiled when they are first needed, since a scenario is often only checked.
    exact: OnceLock<Arc<Exact>>,
    fast: OnceLock<Arc<Fast>>,
    of_courses: OnceLock<Arc<Fast>>,
    later: OnceLock<Option<Later>>,
    trials: OnceLock<TrialSimulator>,
}

impl Equations {
    pub fn new(mut specification: Specification) -> Result<Self, InputError> {
        check_days(&specification)?;
        let figures = Figures::new(&mut specification)?;
        let outputs = Outputs::new(&mut specification);
        let no_value = specification.definition.graph.constant(0.0);
        let measures = measures_of_courses(&mut specification);
        let of_one_patient = figures.of_one_patient.iter();
        let question = Question {
            figures: of_one_patient
                .map(|formula| formula.unwrap_or(no_value))
                .collect(),
            outputs: outputs.values.clone(),
        };
        Ok(Self {
            measured: figures.measured.clone(),
            formulas: figures.formulas.clone(),
            measures,
            trials: OnceLock::new(),
            description: Arc::new(describe(&specification, figures, outputs)),
            population: Population::new(&specification.definition.omega),
            specification: Arc::new(specification),
            question,
            exact: OnceLock::new(),
            fast: OnceLock::new(),
            of_courses: OnceLock::new(),
            later: OnceLock::new(),
        })
    }

    fn compile(&self, figures: &[FigureId]) -> Arc<Fast> {
        let fast = Fast::new(
            &self.specification,
            &self.description,
            &self.question,
            figures,
        );
        Arc::new(fast)
    }

    /// Of up to [`LANES`] regimens. A measurement outranks the model.
    fn exact_outcomes(&self, regimens: &[Vec<Infusion>]) -> Vec<Outcome> {
        let mut outcomes = self.exact().outcomes(regimens);
        for (outcome, doses) in outcomes.iter_mut().zip(regimens) {
            if self.description.history.bars(doses) {
                outcome.overrule(&self.measured);
            }
        }
        outcomes
    }

    /// A statistic may be of a condition, which has no accuracy of its own. So the measures are tried.
    fn accuracy_of_trials(&self) -> Accuracy {
        let question = Question {
            figures: self.measures.clone(),
            outputs: self.charted(),
        };
        tolerance::for_cohorts(
            &self.specification,
            &Solver::new(&self.specification, &question),
        )
    }

    fn charted(&self) -> Vec<Node> {
        let main_outputs = self.description.main_outputs().into_iter();
        main_outputs
            .map(|output| self.question.outputs[output])
            .collect()
    }

    fn exact(&self) -> &Arc<Exact> {
        self.exact.get_or_init(|| {
            Arc::new(Exact::new(
                &self.specification,
                &self.description,
                &self.question,
            ))
        })
    }
}

fn measures_of_courses(specification: &mut Specification) -> Vec<Node> {
    let definition = &mut specification.definition;
    let mut measures = definition.measures.clone();
    measures.retain(|measure| measure.of().is_some());
    measures
        .into_iter()
        .map(|measure| definition.take(measure))
        .collect()
}

/// Refuses a measure on a day outside the watched period, or over no time.
fn check_days(specification: &Specification) -> Result<(), InputError> {
    let definition = &specification.definition;
    for (field, formulas) in specification.formulas() {
        for (_, measure) in definition.measures_within(&formulas) {
            if let Some(problem) = problem_with_days(specification, measure) {
                return Err(InputError::at(field, problem));
            }
            if field.starts_with("objectives.") && is_past_extreme(specification, measure) {
                let problem = "takes an extreme over days that are all past, so it has no value; \
                               lengthen its span, or plan --from-now";
                return Err(InputError::at(field, problem));
            }
        }
    }
    Ok(())
}

fn is_past_extreme(specification: &Specification, measure: Measure) -> bool {
    let Measure::Over {
        summary: Summary::Lowest | Summary::Highest,
        span: Some([_, to]),
        ..
    } = measure
    else {
        return false;
    };
    let graph = &specification.definition.graph;
    specification.typical.evaluate(graph, to) <= specification.history.now
}

fn problem_with_days(specification: &Specification, measure: Measure) -> Option<String> {
    let nodes: Vec<Node> = match measure {
        Measure::At { day: Some(day), .. } => vec![day],
        Measure::Over {
            span: Some(span), ..
        } => span.to_vec(),
        _ => return None,
    };
    let graph = &specification.definition.graph;
    let days: Vec<f64> = nodes
        .iter()
        .map(|&day| specification.typical.evaluate(graph, day))
        .collect();
    let watched = specification.treatment.watched();
    if let Some(&day) = days.iter().find(|day| !(0.0..=watched).contains(*day)) {
        return Some(format!(
            "looks at day {}, outside the watched period; measures count in days, from 0 to \
             {watched}, which treatment.recovery_days lengthens",
            trimmed(day, 6)
        ));
    }
    match days[..] {
        [from, to] if from >= to => Some(format!(
            "spans day {} to day {}; the second must be the later",
            trimmed(from, 6),
            trimmed(to, 6)
        )),
        _ => None,
    }
}

impl fmt::Debug for Equations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.specification.fmt(f)
    }
}

impl Model for Equations {
    fn description(&self) -> &Arc<Description> {
        &self.description
    }

    fn specification(&self) -> Option<&Specification> {
        Some(&self.specification)
    }

    fn trials(&self) -> Option<&TrialSimulator> {
        let simulator = || {
            let endpoints = self.specification.definition.endpoints.iter();
            let mut charted = self.charted();
            charted.extend(endpoints.map(|endpoint| endpoint.prediction));
            let asked = Asked {
                formulas: &self.formulas,
                of_one_patient: &self.question.figures,
                charted: &charted,
                measured: &self.measured,
                exact: self.exact(),
            };
            TrialSimulator::new(
                &self.specification,
                &self.description,
                asked,
                self.accuracy_of_trials(),
            )
        };
        self.description
            .has_trials
            .then(|| self.trials.get_or_init(simulator))
    }

    /// Whether the equations can be solved shows only in trying, as a failed outcome.
    fn check_doses(&self, doses: &[Infusion]) -> Result<(), InputError> {
        let times = |dose: &Infusion| self.description.drugs[dose.drug].repeat.times as usize;
        let count: usize = doses.iter().map(times).sum();
        if count > MAX_ADMINISTRATIONS {
            let problem =
                format!("are {count} with their repeats; the limit is {MAX_ADMINISTRATIONS}");
            return Err(InputError::at("doses", problem));
        }
        Ok(())
    }

    /// A patient whose solution fails counts as past the limits, so any cohort will do.
    fn check_cohort(&self, _: &[Infusion], _: &[Patient]) -> Result<(), InputError> {
        Ok(())
    }

    fn outcome(&self, doses: &[Infusion]) -> Outcome {
        self.exact_outcomes(&[doses.to_vec()]).remove(0)
    }

    fn outcomes(&self, regimens: &[Vec<Infusion>]) -> Vec<Outcome> {
        // Compiled before the threads of the pool could wait for it.
        self.exact();
        regimens
            .par_chunks(LANES)
            .flat_map_iter(|chunk| self.exact_outcomes(chunk))
            .collect()
    }

    fn later_harms(
        &self,
        regimens: &[Vec<Infusion>],
        outcomes: &[Outcome],
    ) -> Vec<Option<LaterHarm>> {
        let harm = self.description.harm;
        let untreated = || self.outcome(&[])[harm];
        let Some(later) = self
            .later
            .get_or_init(|| Later::new(&self.specification, untreated))
        else {
            return vec![None; regimens.len()];
        };
        let scored: Vec<f64> = outcomes.iter().map(|outcome| outcome[harm]).collect();
        let chunks = regimens.par_chunks(LANES).zip(scored.par_chunks(LANES));
        chunks
            .flat_map_iter(|(chunk, scored)| later.harms(chunk, scored))
            .collect()
    }

    fn trajectory(&self, doses: &[Infusion], until: f64) -> Trajectory {
        self.exact().trajectory(doses, until)
    }

    fn evaluator(&self, slots: &[Infusion], period_ends: &[f64]) -> Box<dyn Evaluator> {
        let objectives = &self.description.objectives;
        let fast = self.fast.get_or_init(|| self.compile(objectives));
        Box::new(Lanes::typical(fast, slots, period_ends))
    }

    fn evaluator_of_courses(&self, slots: &[Infusion], period_ends: &[f64]) -> Box<dyn Evaluator> {
        let listed = &self.description.listings.cohort;
        let fast = self.of_courses.get_or_init(|| self.compile(listed));
        Box::new(Lanes::typical(fast, slots, period_ends))
    }

    fn draw_patient(&self, normal: &mut dyn FnMut() -> f64) -> Patient {
        let typical = &self.specification.typical;
        patient(typical, &self.population.draw(&typical.etas, normal))
    }

    fn readings(&self, trajectory: &Trajectory, row: usize) -> Vec<(String, String)> {
        let mut readings = Vec::new();
        for plot in &self.description.plots {
            let values = &trajectory.columns[plot.leading_output()];
            readings.push((plot.title.clone(), plot.reading(values, row)));
        }
        readings
    }

    fn outlook(&self, trajectory: &Trajectory) -> String {
        let end = trajectory.row_at(self.description.treatment.end());
        let last = trajectory.day.len() - 1;
        let mut changes = Vec::new();
        for plot in self.description.plots_in(Role::Main) {
            let values = &trajectory.columns[plot.leading_output()];
            changes.push(format!(
                "{} {} ({})",
                plot.title,
                short(values[last]),
                change(values[last], values[end])
            ));
        }
        format!(
            "On day {:.0}, against day {:.0}: {}.",
            trajectory.day[last],
            trajectory.day[end],
            changes.join(", ")
        )
    }
}
