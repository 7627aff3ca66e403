//! Taking all lanes along a timeline.
//!
//! Between two stops each lane steps by itself, and meets its own events: the ends of its lags and
//! infusions. Lanes that are done wait for the others.

use super::dosing::{Deliveries, Delivery};
use super::job::{Failure, Job, Outputs, Solution};
use super::program::Program;
use super::system::{InfusionProbe, System};
use super::tally::Tally;
use super::timeline::{Administration, SAME_TIME, Stop};
use crate::model::equations::graph::Symbol;
use crate::model::equations::specification::Specification;
use crate::model::equations::tape::{LANES, Row};

pub struct Simulation<'a> {
    specification: &'a Specification,
    system: &'a System,
    program: &'a Program,
    job: Job<'a>,
    memory: Vec<Row>,
    deliveries: [Deliveries; LANES],
    tallies: Vec<Tally>,
    /// Times closer than this are one.
    nearness: f64,
    solution: Solution,
}

impl<'a> Simulation<'a> {
    /// `memory` is that of seated patients, with the tolerance and the limits on steps set.
    pub fn new(
        specification: &'a Specification,
        system: &'a System,
        program: &'a Program,
        memory: Vec<Row>,
        job: Job<'a>,
    ) -> Self {
        Self {
            specification,
            system,
            program,
            job,
            memory,
            deliveries: Default::default(),
            tallies: system
                .rules
                .iter()
                .map(|&(_, rule)| Tally::new(rule))
                .collect(),
            nearness: SAME_TIME * system.duration,
            solution: Solution::default(),
        }
    }

    /// `after_step` is given the memory after every step.
    pub fn run(mut self, after_step: &mut impl FnMut(&mut [Row])) -> Solution {
        for stop in &self.job.timeline.stops {
            self.reach(stop, after_step);
            self.program.probe.run(&mut self.memory);
            if stop.is_marked && !self.job.piecewise.is_empty() {
                self.end_period();
            }
            let is_read =
                self.job.outputs != Outputs::Never && (stop.is_marked || stop.time == 0.0);
            if is_read {
                self.read_outputs(stop);
            }
            let probe = |place: usize| self.memory[self.program.probe.results[place]];
            for tally in &mut self.tallies {
                tally.stop(stop, self.nearness, &self.job, probe);
            }
            self.leave(stop);
            if self.job.outputs == Outputs::AroundBoluses && self.has_bolus(stop) {
                self.program.probe.run(&mut self.memory);
                self.read_outputs(stop);
            }
        }
        self.finish()
    }

    fn has_bolus(&self, stop: &Stop) -> bool {
        let is_bolus = |dose: &Administration| self.specification.drugs[dose.drug].is_bolus();
        stop.doses.iter().any(is_bolus)
    }

    fn reach(&mut self, stop: &Stop, after_step: &mut impl FnMut(&mut [Row])) {
        let rows = &self.program.rows;
        for tally in &mut self.tallies {
            tally.approach(stop, self.nearness);
        }
        loop {
            let targets = Row::from_fn(|lane| {
                let event = self.deliveries[lane].next_event();
                if event < stop.time - self.nearness {
                    event
                } else {
                    stop.time
                }
            });
            self.memory[rows.target] = targets;
            self.step_to_targets(after_step);
            if targets.iter().all(|&target| target == stop.time) {
                return;
            }
            for lane in 0..LANES {
                let has_event = targets[lane] < stop.time;
                self.memory[rows.entering][lane] = f64::from(has_event);
                if has_event {
                    self.take_events(lane, targets[lane]);
                }
            }
            self.enter();
        }
    }

    fn enter(&mut self) {
        self.program.settle.run(&mut self.memory);
        self.program.enter.run(&mut self.memory);
    }

    fn step_to_targets(&mut self, after_step: &mut impl FnMut(&mut [Row])) {
        let program = self.program;
        let rows = &program.rows;
        let is_moving = |memory: &[Row]| {
            (0..LANES).any(|lane| memory[rows.time][lane] < memory[rows.target][lane])
        };
        while is_moving(&self.memory) {
            program.step.run(&mut self.memory);
            for tally in &mut self.tallies {
                tally.step(program, &self.memory);
            }
            after_step(&mut self.memory);
            let gives_up = self.memory[program.step_results.gives_up];
            if gives_up != Row::ZERO {
                for lane in (0..LANES).filter(|&lane| gives_up[lane] != 0.0) {
                    self.give_up(lane);
                }
            }
        }
    }

    fn give_up(&mut self, lane: usize) {
        let rows = &self.program.rows;
        let day = self.memory[rows.time][lane] / self.specification.units_per_day;
        let steps = self.memory[rows.most_steps][lane];
        if self.memory[rows.steps][lane] > steps {
            self.fail(lane, Failure::TooManySteps { day, steps });
        } else {
            self.fail(lane, Failure::Stuck { day });
        }
    }

    fn fail(&mut self, lane: usize, failure: Failure) {
        self.solution.failures[lane].get_or_insert(failure);
        self.deliveries[lane] = Deliveries::default();
        // Past every target, it never moves again.
        self.memory[self.program.rows.time][lane] = f64::INFINITY;
    }

    /// Gives the stop's doses, and makes ready for the steps that follow.
    fn leave(&mut self, stop: &Stop) {
        for lane in 0..LANES {
            for &dose in &stop.doses {
                self.give(lane, dose, stop.time);
            }
            self.take_events(lane, stop.time);
        }
        self.memory[self.program.rows.entering] = Row::splat(1.0);
        self.enter();
    }

    /// As in rxode2, bioavailability changes the rate of an infusion whose duration is given, and
    /// the duration of one whose rate is.
    fn give(&mut self, lane: usize, dose: Administration, time: f64) {
        let chosen = self.job.amounts[dose.slot][lane];
        if chosen == 0.0 || self.solution.failures[lane].is_some() {
            return;
        }
        let route = &self.system.routes[dose.drug];
        let probe = |place: usize| self.memory[self.program.probe.results[place]][lane];
        let amount = chosen * probe(route.per);
        let available = amount * probe(route.bioavailability);
        let lag = probe(route.lag);
        let duration = match route.infusion {
            InfusionProbe::Duration(place) => probe(place),
            InfusionProbe::Rate(place) => available / probe(place),
        };
        if ![available, lag, duration]
            .iter()
            .all(|value| (0.0..f64::INFINITY).contains(value))
        {
            let day = time / self.specification.units_per_day;
            return self.fail(
                lane,
                Failure::BadDose {
                    day,
                    drug: dose.drug,
                },
            );
        }
        self.deliveries[lane].add(Delivery {
            drug: dose.drug,
            start: time + lag,
            duration: if duration > 2.0 * self.nearness {
                duration
            } else {
                0.0
            },
            amount,
            available,
        });
    }

    /// Starts and ends the deliveries of one lane that are due at `time`.
    fn take_events(&mut self, lane: usize, time: f64) {
        let due = time + self.nearness;
        let deliveries = &mut self.deliveries[lane];
        if deliveries.next_event() > due {
            return;
        }
        let rows = &self.program.rows;
        let memory = &mut self.memory;
        deliveries.advance(due, |delivery| {
            if delivery.duration == 0.0 {
                memory[rows.inputs[delivery.drug].bolus][lane] += delivery.available;
            }
            let state = self.system.routes[delivery.drug].state;
            for &(symbol, row) in &rows.history {
                let known = &mut memory[row][lane];
                *known = remembered(symbol, *known, state, time, delivery.amount);
            }
        });
        for (drug, input) in rows.inputs.iter().enumerate() {
            memory[input.rate][lane] = deliveries.rate(drug);
        }
        memory[rows.jolted][lane] = 1.0;
    }

    /// A row with NaN in the lanes that have failed.
    fn masked(&self, row: usize) -> Row {
        let failures = &self.solution.failures;
        Row::from_fn(|lane| {
            if failures[lane].is_some() {
                f64::NAN
            } else {
                self.memory[row][lane]
            }
        })
    }

    fn read_outputs(&mut self, stop: &Stop) {
        self.solution
            .days
            .push(stop.time / self.specification.units_per_day);
        for &probe in &self.system.outputs {
            let values = self.masked(self.program.probe.results[probe]);
            self.solution.outputs.push(values);
        }
    }

    fn end_period(&mut self) {
        for (tally, &row) in self.tallies.iter_mut().zip(&self.program.rows.measures) {
            if let Some(piece) = tally.end_period() {
                self.memory[row] = piece;
            }
        }
        self.program.figures.run(&mut self.memory);
        for &figure in self.job.piecewise {
            self.solution
                .pieces
                .push(self.memory[self.program.figures.results[figure]]);
        }
    }

    fn finish(mut self) -> Solution {
        let program = self.program;
        for (tally, &row) in self.tallies.iter_mut().zip(&program.rows.measures) {
            self.memory[row] = tally.finish(self.specification, &self.job);
        }
        program.figures.run(&mut self.memory);
        for (figure, &row) in program.figures.results.iter().enumerate() {
            for lane in 0..LANES {
                let is_null = || {
                    self.system.may_be_null[figure]
                        && self.tallies.iter().any(|tally| tally.is_null(lane))
                };
                if !self.memory[row][lane].is_finite() && !is_null() {
                    self.solution.failures[lane].get_or_insert(Failure::Undefined(figure));
                }
            }
        }
        self.solution.figures = program
            .figures
            .results
            .iter()
            .map(|&row| self.masked(row))
            .collect();
        self.solution.steps = self.memory[program.rows.steps].0;
        self.solution
    }
}

/// What `symbol` is after a dose of `amount` into `state` at `time`, having been `known`.
fn remembered(symbol: Symbol, known: f64, state: usize, time: f64, amount: f64) -> f64 {
    let counts = |own: Option<usize>| own.is_none_or(|own| own == state);
    match symbol {
        Symbol::FirstDose(own) if counts(own) && known.is_nan() => time,
        Symbol::LastDose(own) if counts(own) => time,
        Symbol::LastAmount(own) if counts(own) => amount,
        _ => known,
    }
}
