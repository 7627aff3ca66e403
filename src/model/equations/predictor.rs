//! The solver as a [`Predictor`].

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::definition::{Endpoint, ErrorModel};
use super::graph::{Change, Formulas, Node, Symbol};
use super::patients::patient;
use super::solver::{Accuracy, Outputs, Question, Request, Solution, Solver, Timeline};
use super::specification::{Individual, Specification};
use super::tape::LANES;
use crate::model::{self, Drug, Eta, History, Infusion, Observation, Patient, Population};
use crate::model::{Precision, Prediction, Predictor, Sampling, Turn};

/// An endpoint is read as its value and two standard deviations.
const READINGS: usize = 3;
const FINE: Accuracy = Accuracy::Fast(1e-7);
const USUAL: Accuracy = Accuracy::Fast(1e-4);
/// What is tried in place of the usual accuracy, the cheapest first.
const SHORTCUTS: [Accuracy; 2] = [Accuracy::Rough(3e-3), Accuracy::Rough(3e-4)];
/// A shortcut may move a patient's predictions by this many residual deviations in all. It then
/// moves the posterior by no more than as many of its own.
const TOLERABLE_SHIFT: f64 = 0.1;
/// A proportional error would vanish with the prediction, as before the first dose, and then explain
/// no measurement. So it is of no less than this share of what was measured.
const LEAST_SHARE: f64 = 0.01;

#[derive(Debug)]
pub struct EquationsPredictor {
    specification: Arc<Specification>,
    solver: Solver,
    rough: Accuracy,
    population: Population,
    /// Of the etas of the cycles to come, which no measurement tells of.
    to_come: Population,
    etas: Vec<Eta>,
    endpoints: Vec<model::Endpoint>,
}

/// Some days on which the endpoints are wanted, after the history and any further doses.
struct SamplingDays<'a> {
    predictor: &'a EquationsPredictor,
    timeline: Timeline,
    /// The place of each among the solution's readings, with its endpoint.
    wanted: Vec<(usize, usize)>,
    /// For each, the size of what was measured then. None if these days are only forecast.
    sizes: Option<Vec<f64>>,
    /// For each, the variance of its error, if the etas do not change that.
    variances: Option<Vec<f64>>,
}

impl EquationsPredictor {
    /// The etas of the specification's typical patient are the centre of the population.
    pub fn new(specification: Specification) -> Self {
        let specification = Arc::new(specification);
        let definition = &specification.definition;
        let question = Question {
            figures: Vec::new(),
            outputs: definition.endpoints.iter().flat_map(readings).collect(),
        };
        let eta = |(place, name): (usize, &String)| Eta {
            name: name.clone(),
            mean: specification.typical.etas[place],
            standard_deviation: definition.omega[place][place].sqrt(),
        };
        let endpoint = |(place, endpoint): (usize, &Endpoint)| {
            let [_, additive, proportional] = readings(endpoint);
            let is_zero =
                |node: Node| specification.typical.evaluate(&definition.graph, node) == 0.0;
            model::Endpoint {
                name: endpoint.name.clone(),
                is_log_normal: endpoint.is_log_normal(),
                has_additive_error: !is_zero(additive),
                has_proportional_error: !is_zero(proportional),
                is_likelihood: endpoint.is_likelihood(),
                antilog: definition.antilog_of(place),
            }
        };
        let lasting = specification.lasting_etas();
        let block = |etas: Range<usize>| -> Vec<Vec<f64>> {
            definition.omega[etas.clone()]
                .iter()
                .map(|row| row[etas.clone()].to_vec())
                .collect()
        };
        Self {
            solver: Solver::new(&specification, &question),
            rough: USUAL,
            population: Population::new(&block(0..lasting)),
            to_come: Population::new(&block(lasting..definition.etas.len())),
            etas: definition.etas[..lasting]
                .iter()
                .enumerate()
                .map(eta)
                .collect(),
            endpoints: definition
                .endpoints
                .iter()
                .enumerate()
                .map(endpoint)
                .collect(),
            specification,
        }
    }

    fn individual(&self, whitened: &[f64]) -> Individual {
        let of_cycles = whitened
            .get(self.population.directions()..)
            .unwrap_or_default();
        let mut etas = self.unwhitened(whitened);
        etas.extend(
            self.to_come
                .etas(&self.specification.typical.etas[etas.len()..], of_cycles),
        );
        Individual {
            etas,
            ..self.specification.typical.clone()
        }
    }

    fn days_of(&self, observations: &[Observation]) -> SamplingDays<'_> {
        let wanted = observations
            .iter()
            .map(|observation| ((observation.day, observation.turn), observation.endpoint));
        let size = |observation: &Observation| size_of(observation, observations);
        let mut days = self.days(wanted.collect(), &[]);
        days.sizes = Some(observations.iter().map(size).collect());
        if self.specification.definition.has_typical_variance {
            let typical = days.predict_at(&[Vec::new()], FINE).remove(0);
            days.variances =
                typical.map(|all| all.iter().map(|prediction| prediction.variance).collect());
        }
        days
    }

    fn days(&self, wanted: Vec<((f64, Turn), usize)>, plan: &[Infusion]) -> SamplingDays<'_> {
        let (marks, endpoints): (Vec<(f64, Turn)>, Vec<usize>) = wanted.into_iter().unzip();
        let start = self.specification.history.start;
        let until = marks.iter().map(|&(day, _)| day).fold(start, f64::max);
        let timeline = self.solver.timeline_in_turns(plan, &marks, until);
        let readings = self.solver.readings_of(&timeline, &marks);
        SamplingDays {
            predictor: self,
            timeline,
            sizes: None,
            variances: None,
            wanted: readings.into_iter().zip(endpoints).collect(),
        }
    }
}

impl Predictor for EquationsPredictor {
    fn etas(&self) -> &[Eta] {
        &self.etas
    }

    fn population(&self) -> &Population {
        &self.population
    }

    fn endpoints(&self) -> &[model::Endpoint] {
        &self.endpoints
    }

    fn drugs(&self) -> &[Drug] {
        &self.specification.drugs
    }

    fn history(&self) -> &History {
        &self.specification.history
    }

    fn time_of(&self, observation: &Observation) -> f64 {
        let clock_start = self
            .history()
            .clock_start(observation.day, observation.turn);
        self.specification.time_of(observation.day) - clock_start
    }

    fn directions_to_come(&self) -> usize {
        self.to_come.directions()
    }

    fn has_days(&self) -> bool {
        self.specification.has_time_unit
    }

    fn cost_until(&self, day: f64) -> f64 {
        let days = day - self.specification.history.start;
        self.solver.cost() * days / self.specification.days_simulated()
    }

    fn patient(&self, whitened: &[f64]) -> Patient {
        patient(&self.specification.typical, &self.individual(whitened).etas)
    }

    fn parameters(&self, whitened: &[f64]) -> Vec<(String, f64)> {
        let definition = &self.specification.definition;
        let graph = &definition.graph;
        let is_individual = |node: Node| {
            let is_eta = |symbol: &Symbol| matches!(symbol, Symbol::Eta(_));
            let is_steady =
                |&symbol: &Symbol| symbol.change() == Change::Never || symbol == Symbol::Occasion;
            let symbols = graph.symbols_in(&[node]);
            symbols.iter().all(is_steady) && symbols.iter().any(is_eta)
        };
        let variables = definition.variables.iter();
        let individual_ones = variables.filter(|&(_, &node)| is_individual(node));
        let (names, nodes): (Vec<String>, Vec<Node>) = individual_ones
            .map(|(name, &node)| (name.clone(), node))
            .unzip();
        let individual = self.individual(whitened);
        let values = Formulas::new(graph, &nodes).evaluate(|symbol| individual.value_of(symbol));
        names.into_iter().zip(values).collect()
    }

    fn sampling_of(&self, observations: &[Observation]) -> Box<dyn Sampling + '_> {
        Box::new(self.days_of(observations))
    }

    fn sampling(&self, wanted: Vec<(f64, usize)>, plan: &[Infusion]) -> Box<dyn Sampling + '_> {
        let in_last_turn = |(day, endpoint)| ((day, Turn::MAX), endpoint);
        Box::new(self.days(wanted.into_iter().map(in_last_turn).collect(), plan))
    }

    fn failure(&self, observations: &[Observation]) -> Option<String> {
        let timeline = self.days_of(observations).timeline;
        let binding = self.solver.bind(vec![self.specification.typical.clone()]);
        let solution = self
            .solver
            .solve(&binding, Request::new(&timeline, &[], USUAL));
        Some(solution.failures[0]?.explained(self.drugs(), |_| String::new()))
    }

    fn take_shortcut(&mut self, observations: &[Observation], patients: &[Vec<f64>]) {
        let sampling = self.days_of(observations);
        let usual = sampling.predict_at(patients, USUAL);
        let is_enough = |&accuracy: &Accuracy| {
            let rough = sampling.predict_at(patients, accuracy);
            let agrees = |pair: &(&Option<Vec<_>>, &Option<Vec<_>>)| match pair {
                (Some(usual), Some(rough)) => shift(usual, rough) <= TOLERABLE_SHIFT,
                _ => false,
            };
            2 * usual.iter().zip(&rough).filter(agrees).count() > patients.len()
        };
        self.rough = SHORTCUTS.into_iter().find(is_enough).unwrap_or(USUAL);
    }
}

impl Sampling for SamplingDays<'_> {
    fn predict(&self, patients: &[Vec<f64>], precision: Precision) -> Vec<Option<Vec<Prediction>>> {
        let accuracy = match precision {
            Precision::Fine => FINE,
            Precision::Usual => USUAL,
            Precision::Rough => self.predictor.rough,
        };
        self.predict_at(patients, accuracy)
    }
}

impl SamplingDays<'_> {
    fn predict_at(
        &self,
        patients: &[Vec<f64>],
        accuracy: Accuracy,
    ) -> Vec<Option<Vec<Prediction>>> {
        let predictor = self.predictor;
        let timeline = &self.timeline;
        let slots = timeline.slots.iter();
        let amounts: Vec<_> = slots.map(|dose| [dose.amount; LANES]).collect();
        let request = Request {
            outputs: Outputs::AtMarks,
            ..Request::new(timeline, &amounts, accuracy)
        };
        let predict_chunk = |chunk: &[Vec<f64>]| {
            let individuals = chunk.iter().map(|whitened| predictor.individual(whitened));
            let binding = predictor.solver.bind(individuals.collect());
            let solution = predictor.solver.solve(&binding, request);
            let in_lane = |lane| self.predictions(&solution, lane);
            (0..chunk.len()).map(in_lane).collect::<Vec<_>>()
        };
        let chunks = patients.par_chunks(LANES);
        chunks.flat_map_iter(predict_chunk).collect()
    }

    fn predictions(&self, solution: &Solution, lane: usize) -> Option<Vec<Prediction>> {
        let endpoints = &self.predictor.specification.definition.endpoints;
        let mut predictions = Vec::with_capacity(self.wanted.len());
        for (place, &(row, endpoint)) in self.wanted.iter().enumerate() {
            let first = (row * endpoints.len() + endpoint) * READINGS;
            let read = [0, 1, 2].map(|place| solution.outputs[first + place][lane]);
            let size = self.sizes.as_ref().map_or(0.0, |sizes| sizes[place]);
            let mut prediction = prediction(&endpoints[endpoint], read, size);
            if let Some(variances) = &self.variances {
                prediction.variance = variances[place];
            }
            predictions.push(prediction);
        }
        // A forecast may have gaps, as a logarithm has before the first dose.
        let is_finite =
            |it: &Prediction| (it.value + it.variance + it.misfit.unwrap_or(0.0)).is_finite();
        let is_solved = match self.sizes {
            Some(_) => predictions.iter().all(is_finite),
            None => solution.failures[lane].is_none(),
        };
        is_solved.then_some(predictions)
    }
}

/// The distance between two sets of predictions, in residual deviations.
fn shift(from: &[Prediction], to: &[Prediction]) -> f64 {
    let squared = |(from, to): (&Prediction, &Prediction)| match from.misfit.zip(to.misfit) {
        Some((from, to)) => (from - to).powi(2),
        None => from.residual(to.value).powi(2),
    };
    from.iter().zip(to).map(squared).sum::<f64>().sqrt()
}

fn readings(endpoint: &Endpoint) -> [Node; READINGS] {
    match endpoint.error {
        ErrorModel::Normal {
            additive,
            proportional,
        } => [endpoint.prediction, additive, proportional],
        ErrorModel::LogNormal(node) | ErrorModel::Likelihood(node) => {
            [endpoint.prediction, node, node]
        }
    }
}

/// A zero has the size of its output's largest measurement.
fn size_of(observation: &Observation, all: &[Observation]) -> f64 {
    if observation.value != 0.0 {
        return observation.value.abs();
    }
    let same_output = all
        .iter()
        .filter(|other| other.endpoint == observation.endpoint);
    let largest = same_output
        .map(|other| other.value.abs())
        .fold(0.0, f64::max);
    if largest > 0.0 { largest } else { 1.0 }
}

fn prediction(
    endpoint: &Endpoint,
    [value, first, second]: [f64; READINGS],
    size: f64,
) -> Prediction {
    if endpoint.is_likelihood() {
        return Prediction {
            value,
            variance: 1.0,
            is_log_normal: false,
            misfit: Some(first),
        };
    }
    let is_log_normal = endpoint.is_log_normal();
    let least = LEAST_SHARE * size;
    let variance = match (is_log_normal, first, second) {
        (true, 0.0, _) => LEAST_SHARE.powi(2),
        (true, ..) => first * first,
        (false, 0.0, 0.0) => least * least,
        (false, 0.0, _) => (second * value.abs().max(least)).powi(2),
        (false, ..) => first * first + (second * value).powi(2),
    };
    Prediction {
        value,
        variance,
        is_log_normal,
        misfit: None,
    }
}
