//! Taking all lanes along a timeline.
//!
//! Between two stops each lane steps by itself, and meets its own events: the ends of its lags and
//! infusions, and the switches of its conditions. Lanes that are done wait for the others.

mod doses;
mod legs;
mod steady_state;
mod steps;

use super::adjoint::{Entry, Journal, Log};
use super::compiler::program::{BoundMemory, Program};
use super::dosing::Deliveries;
use super::failure::Failure;
use super::request::{Outputs, Request, Solution};
use super::solver_state::SolverState;
use super::system::equations::System;
use super::system::rule::Rule;
use super::timeline::{SAME_TIME, Stop};
use crate::model::equations::specification::Specification;
use crate::model::equations::tape::{LANES, Row};
use crate::model::{GivenDose, Inflow, Infusion};

/// All that a simulation reads and never changes.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub specification: &'a Specification,
    pub system: &'a System,
    pub bound: &'a BoundMemory,
    pub request: Request<'a>,
}

pub struct Simulation<'a> {
    specification: &'a Specification,
    system: &'a System,
    program: &'a Program,
    bound: &'a BoundMemory,
    request: Request<'a>,
    solver_state: SolverState,
    /// Times closer than this are one.
    nearness: f64,
    solution: Solution,
    journal: Option<Journal>,
    /// The lasting rows before the latest step, if it may have to be taken back.
    before_step: Vec<Row>,
}

impl<'a> Simulation<'a> {
    /// The memory of `solver_state` has the tolerance and the limits on steps set.
    pub fn new(setting: Setting<'a>, program: &'a Program, solver_state: SolverState) -> Self {
        Self {
            specification: setting.specification,
            system: setting.system,
            program,
            bound: setting.bound,
            request: setting.request,
            solver_state,
            nearness: SAME_TIME * setting.system.duration,
            solution: Solution::default(),
            journal: None,
            before_step: Vec::new(),
        }
    }

    /// `after_step` is given the memory after every step.
    pub fn run(mut self, after_step: &mut impl FnMut(&mut [Row])) -> Solution {
        self.run_to_end(after_step);
        self.solution
    }

    /// The same, with all that it takes to go back through it.
    pub fn record(mut self) -> (Solution, Log) {
        self.journal = Some(Journal::default());
        self.run_to_end(&mut |_| {});
        let log = Log {
            journal: self.journal.unwrap_or_default(),
            end: self.solver_state,
        };
        (self.solution, log)
    }

    fn note(&mut self, entry: Entry) {
        if let Some(journal) = &mut self.journal {
            journal.before(entry, self.program, &self.solver_state.memory);
        }
    }

    fn run_to_end(&mut self, after_step: &mut impl FnMut(&mut [Row])) {
        let stops = &self.request.timeline.stops;
        let next = stops.partition_point(|stop| stop.time < self.solver_state.time - self.nearness);
        let first = self.resume().unwrap_or(next);
        for (place, stop) in stops.iter().enumerate().skip(first) {
            self.reach(&Row::splat(stop.time), after_step);
            if let Some(checkpoints) = self.request.checkpoints {
                let rows = self.program.lasting_rows;
                let pieces = &self.solution.pieces;
                checkpoints.keep(
                    place,
                    self.request.amounts,
                    &self.solver_state,
                    rows,
                    pieces,
                );
            }
            self.pass(place, stop);
        }
        let (specification, request) = (self.specification, self.request);
        self.finish(|rule, lane| of_doses(specification, request, rule, lane));
    }

    /// Skips what has been solved before, and returns the stop that it has come to.
    fn resume(&mut self) -> Option<usize> {
        let checkpoints = self.request.checkpoints?;
        let pieces = &mut self.solution.pieces;
        let stop = checkpoints.resume(self.request.amounts, &mut self.solver_state, pieces)?;
        self.program.settle.run(&mut self.solver_state.memory);
        Some(stop)
    }

    /// Goes as far as the stop at `time`, and leaves all that happens there to a later run.
    pub fn run_to(mut self, time: f64) -> SolverState {
        let stops = &self.request.timeline.stops;
        self.advance_to(stops.partition_point(|stop| stop.time < time - self.nearness));
        SolverState {
            time,
            ..self.solver_state
        }
    }

    /// Passes the stops before this place, and reaches that one.
    fn advance_to(&mut self, last: usize) {
        for (place, stop) in self
            .request
            .timeline
            .stops
            .iter()
            .enumerate()
            .take(last + 1)
        {
            self.reach(&Row::splat(stop.time), &mut |_| {});
            if place < last {
                self.pass(place, stop);
            }
        }
    }

    /// Does all that is due at a stop.
    fn pass(&mut self, place: usize, stop: &Stop) {
        self.arrive_at(stop);
        self.program.probe.run(&mut self.solver_state.memory);
        if stop.is_marked && !self.request.piecewise.is_empty() {
            self.end_period();
        }
        let is_read = self.request.reads(stop);
        if is_read {
            self.read_outputs(stop);
        }
        self.note(Entry::Probe(place));
        let amounts = self.request.amounts;
        let is_dosed = |lane: usize| {
            let mut separate = stop.chosen.iter().filter(|dose| dose.is_separate_dose);
            separate.any(|dose| amounts[dose.slot][lane] > 0.0)
        };
        self.take_measures(&Row::splat(stop.time), is_dosed);
        self.leave(stop);
        if is_read && self.request.outputs == Outputs::AroundBoluses && self.has_bolus(stop) {
            self.program.probe.run(&mut self.solver_state.memory);
            self.read_outputs(stop);
        }
    }

    /// Does what comes before any reading: a change of the covariates, and a reset.
    fn arrive_at(&mut self, stop: &Stop) {
        if let Some(epoch) = stop.epoch {
            let constants = &self.bound.later_constants[epoch];
            self.program
                .change_constants(constants, &mut self.solver_state.memory);
        }
        if stop.resets {
            self.reset();
        }
    }

    /// Puts the model's states back to their initial values, and drops all doses on their way in.
    fn reset(&mut self) {
        let rows = &self.program.rows;
        let memory = &mut self.solver_state.memory;
        let states = self.specification.definition.states.len();
        let integrals = rows
            .integrated
            .iter()
            .filter(|integrated| integrated.state >= states);
        let mut kept = vec![(rows.time, memory[rows.time])];
        kept.extend(integrals.map(|integral| (integral.value, memory[integral.value])));
        self.program.start(memory);
        for (row, values) in kept {
            memory[row] = values;
        }
        for input in &rows.inputs {
            memory[input.rate] = Row::ZERO;
        }
        self.solver_state
            .deliveries
            .iter_mut()
            .for_each(Deliveries::clear);
    }

    /// The probes have been read.
    fn take_measures(&mut self, times: &Row, is_dosed: impl Fn(usize) -> bool + Copy) {
        let probe = |place: usize| self.solver_state.memory[self.program.probe.results[place]];
        for accumulator in &mut self.solver_state.accumulators {
            accumulator.stop(times, self.nearness, is_dosed, probe);
        }
    }

    fn has_bolus(&self, stop: &Stop) -> bool {
        let is_bolus = |drug: usize| self.specification.drugs[drug].is_bolus();
        let was_bolus = |dose: &GivenDose| match dose.inflow {
            Inflow::Usual => is_bolus(dose.drug),
            inflow => inflow == Inflow::Duration(0.0),
        };
        stop.chosen.iter().any(|dose| is_bolus(dose.drug)) || stop.given.iter().any(was_bolus)
    }

    /// Takes each lane to its stop at one of `times`.
    fn reach(&mut self, times: &Row, after_step: &mut impl FnMut(&mut [Row])) {
        let rows = &self.program.rows;
        for accumulator in &mut self.solver_state.accumulators {
            accumulator.approach(times, self.nearness);
        }
        loop {
            let targets = Row::from_fn(|lane| {
                let event = self.solver_state.deliveries[lane].next_event();
                if event < times[lane] - self.nearness {
                    event
                } else {
                    times[lane]
                }
            });
            self.step_to(&targets, after_step);
            if targets == *times {
                return;
            }
            let has_event = |lane: usize| targets[lane] < times[lane];
            self.solver_state.memory[rows.entering] =
                Row::from_fn(|lane| f64::from(has_event(lane)));
            self.take_events(&targets);
            self.enter();
        }
    }

    fn enter(&mut self) {
        self.program.settle.run(&mut self.solver_state.memory);
        if self.has_conditions() {
            self.program.lock.run(&mut self.solver_state.memory);
            self.program.settle.run(&mut self.solver_state.memory);
        }
        self.note(Entry::Enter);
        self.program.enter.run(&mut self.solver_state.memory);
    }

    fn has_conditions(&self) -> bool {
        !self.system.conditions.locks.is_empty()
    }

    fn fail(&mut self, lane: usize, failure: Failure) {
        self.solver_state.failures[lane].get_or_insert(failure);
        self.solver_state.deliveries[lane] = Deliveries::default();
        // Past every target, it never moves again.
        self.solver_state.memory[self.program.rows.time][lane] = f64::INFINITY;
    }

    /// A row with NaN in the lanes that have failed.
    fn masked(&self, row: usize) -> Row {
        let failures = &self.solver_state.failures;
        Row::from_fn(|lane| {
            if failures[lane].is_some() {
                f64::NAN
            } else {
                self.solver_state.memory[row][lane]
            }
        })
    }

    fn read_outputs(&mut self, stop: &Stop) {
        self.solution
            .days
            .push(self.specification.day_of(stop.time));
        for &probe in &self.system.outputs {
            let values = self.masked(self.program.probe.results[probe]);
            self.solution.outputs.push(values);
        }
    }

    fn end_period(&mut self) {
        for (accumulator, &row) in self
            .solver_state
            .accumulators
            .iter_mut()
            .zip(&self.program.rows.measures)
        {
            if let Some(piece) = accumulator.end_period() {
                self.solver_state.memory[row] = piece;
            }
        }
        self.note(Entry::Period);
        self.program.figures.run(&mut self.solver_state.memory);
        for &figure in self.request.piecewise {
            self.solution
                .pieces
                .push(self.solver_state.memory[self.program.figures.results[figure]]);
        }
    }

    fn finish(&mut self, of_doses: impl Fn(Rule, usize) -> f64 + Copy) {
        let program = self.program;
        for (accumulator, &row) in self
            .solver_state
            .accumulators
            .iter_mut()
            .zip(&program.rows.measures)
        {
            self.solver_state.memory[row] = accumulator.finish(self.specification, of_doses);
        }
        self.note(Entry::Whole);
        program.figures.run(&mut self.solver_state.memory);
        for (figure, &row) in program.figures.results.iter().enumerate() {
            for lane in 0..LANES {
                let memory = &self.solver_state.memory;
                let measure = |rule: usize| {
                    let is_null = self.solver_state.accumulators[rule].is_null(lane);
                    (!is_null).then_some(memory[program.rows.measures[rule]][lane])
                };
                let makeup = &self.system.makeups[figure];
                if makeup.has_failed(memory[row][lane], measure) {
                    self.solver_state.failures[lane].get_or_insert(Failure::Undefined(figure));
                }
            }
        }
        self.solution.figures = program
            .figures
            .results
            .iter()
            .map(|&row| self.masked(row))
            .collect();
        self.solution.failures = self.solver_state.failures;
        self.solution.steps = self.solver_state.memory[program.rows.steps].0;
    }
}

/// A measure of one lane's doses. A timeline has no visits, so nothing is counted of those.
fn of_doses(specification: &Specification, request: Request, rule: Rule, lane: usize) -> f64 {
    let Specification { drugs, history, .. } = specification;
    let doses = request.timeline.doses(request.amounts, lane);
    match rule {
        Rule::Total(drug) => history.total(drug) + Infusion::total(doses, drugs, drug),
        Rule::Cost => history.cost(drugs) + Infusion::cost(doses, drugs),
        Rule::Duration => history.duration_with(doses, drugs),
        _ => 0.0,
    }
}
