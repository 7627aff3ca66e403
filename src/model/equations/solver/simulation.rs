//! Taking all lanes along a timeline.
//!
//! Between two stops each lane steps by itself, and meets its own events: the ends of its lags and
//! infusions, and the switches of its conditions. Lanes that are done wait for the others.

use super::adjoint::{Entry, Journal, Log};
use super::dosing::{Deliveries, Delivery};
use super::job::{Failure, Job, Outputs, Solution};
use super::program::{Program, Seated};
use super::stand::Stand;
use super::switching::{chatters, first_switch};
use super::system::{InfusionProbe, System};
use super::timeline::{SAME_TIME, Stop};
use crate::model::equations::graph::Symbol;
use crate::model::equations::specification::Specification;
use crate::model::equations::tape::{LANES, Row};
use crate::model::{GivenDose, Inflow};

/// All that a simulation reads and never changes.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub specification: &'a Specification,
    pub system: &'a System,
    pub seated: &'a Seated,
    pub job: Job<'a>,
}

pub struct Simulation<'a> {
    specification: &'a Specification,
    system: &'a System,
    program: &'a Program,
    seated: &'a Seated,
    job: Job<'a>,
    stand: Stand,
    /// Times closer than this are one.
    nearness: f64,
    solution: Solution,
    journal: Option<Journal>,
    /// The lasting rows before the latest step, if it may have to be taken back.
    before_step: Vec<Row>,
}

impl<'a> Simulation<'a> {
    /// The memory of `stand` has the tolerance and the limits on steps set.
    pub fn new(setting: Setting<'a>, program: &'a Program, stand: Stand) -> Self {
        Self {
            specification: setting.specification,
            system: setting.system,
            program,
            seated: setting.seated,
            job: setting.job,
            stand,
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
            end: self.stand,
        };
        (self.solution, log)
    }

    fn note(&mut self, entry: Entry) {
        if let Some(journal) = &mut self.journal {
            journal.before(entry, self.program, &self.stand.memory);
        }
    }

    fn run_to_end(&mut self, after_step: &mut impl FnMut(&mut [Row])) {
        let stops = &self.job.timeline.stops;
        let next = stops.partition_point(|stop| stop.time < self.stand.time - self.nearness);
        let first = self.resume().unwrap_or(next);
        for (place, stop) in stops.iter().enumerate().skip(first) {
            self.reach(stop, after_step);
            if let Some(checkpoints) = self.job.checkpoints {
                let rows = self.program.lasting_rows;
                let pieces = &self.solution.pieces;
                checkpoints.keep(place, self.job.amounts, &self.stand, rows, pieces);
            }
            self.pass(place, stop);
        }
        self.finish();
    }

    /// Skips what has been solved before, and returns the stop that it has come to.
    fn resume(&mut self) -> Option<usize> {
        let checkpoints = self.job.checkpoints?;
        let pieces = &mut self.solution.pieces;
        let stop = checkpoints.resume(self.job.amounts, &mut self.stand, pieces)?;
        self.program.settle.run(&mut self.stand.memory);
        Some(stop)
    }

    /// Goes as far as the stop at `time`, and leaves all that happens there to a later run.
    pub fn run_to(mut self, time: f64) -> Stand {
        for (place, stop) in self.job.timeline.stops.iter().enumerate() {
            self.reach(stop, &mut |_| {});
            if stop.time >= time - self.nearness {
                break;
            }
            self.pass(place, stop);
        }
        Stand { time, ..self.stand }
    }

    /// Does all that is due at a stop.
    fn pass(&mut self, place: usize, stop: &Stop) {
        if let Some(epoch) = stop.epoch {
            let constants = &self.seated.later_constants[epoch];
            self.program
                .change_constants(constants, &mut self.stand.memory);
        }
        self.program.probe.run(&mut self.stand.memory);
        if stop.is_marked && !self.job.piecewise.is_empty() {
            self.end_period();
        }
        let is_read = self.job.reads(stop);
        if is_read {
            self.read_outputs(stop);
        }
        self.note(Entry::Probe(place));
        let probe = |place: usize| self.stand.memory[self.program.probe.results[place]];
        for tally in &mut self.stand.tallies {
            tally.stop(stop, self.nearness, &self.job, probe);
        }
        self.leave(stop);
        if is_read && self.job.outputs == Outputs::AroundBoluses && self.has_bolus(stop) {
            self.program.probe.run(&mut self.stand.memory);
            self.read_outputs(stop);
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

    fn reach(&mut self, stop: &Stop, after_step: &mut impl FnMut(&mut [Row])) {
        let rows = &self.program.rows;
        for tally in &mut self.stand.tallies {
            tally.approach(stop, self.nearness);
        }
        loop {
            let targets = Row::from_fn(|lane| {
                let event = self.stand.deliveries[lane].next_event();
                if event < stop.time - self.nearness {
                    event
                } else {
                    stop.time
                }
            });
            self.step_to(&targets, after_step);
            if targets.iter().all(|&target| target == stop.time) {
                return;
            }
            for lane in 0..LANES {
                let has_event = targets[lane] < stop.time;
                self.stand.memory[rows.entering][lane] = f64::from(has_event);
                if has_event {
                    self.take_events(lane, targets[lane]);
                }
            }
            self.enter();
        }
    }

    fn enter(&mut self) {
        self.program.settle.run(&mut self.stand.memory);
        if self.has_conditions() {
            self.program.lock.run(&mut self.stand.memory);
            self.program.settle.run(&mut self.stand.memory);
        }
        self.note(Entry::Enter);
        self.program.enter.run(&mut self.stand.memory);
    }

    fn has_conditions(&self) -> bool {
        !self.system.conditions.locks.is_empty()
    }

    fn step_to(&mut self, targets: &Row, after_step: &mut impl FnMut(&mut [Row])) {
        let program = self.program;
        let rows = &program.rows;
        let is_moving =
            |memory: &[Row]| (0..LANES).any(|lane| memory[rows.time][lane] < targets[lane]);
        self.stand.memory[rows.target] = *targets;
        while is_moving(&self.stand.memory) {
            self.note(Entry::Step);
            let switched = self.try_step(targets);
            if let Some(journal) = &mut self.journal {
                journal.after_step(program, &self.stand.memory);
            }
            for tally in &mut self.stand.tallies {
                tally.step(program, &self.stand.memory, self.nearness);
            }
            after_step(&mut self.stand.memory);
            let gives_up = self.stand.memory[program.step_results.gives_up];
            if gives_up != Row::ZERO {
                for lane in (0..LANES).filter(|&lane| gives_up[lane] != 0.0) {
                    self.give_up(lane);
                }
            }
            if switched != Row::ZERO {
                self.switch(&switched);
            }
        }
    }

    /// A step in which a condition has switched is taken back, and its lane aims just past that
    /// moment. Returns the lanes that have ended there.
    fn try_step(&mut self, targets: &Row) -> Row {
        let program = self.program;
        let (rows, results) = (&program.rows, &program.step_results);
        let mut switched = Row::ZERO;
        if !self.has_conditions() {
            program.step.run(&mut self.stand.memory);
            return switched;
        }
        self.before_step.clear();
        self.before_step
            .extend(&self.stand.memory[..program.lasting_rows]);
        program.step.run(&mut self.stand.memory);
        let accepted = self.stand.memory[results.accepted];
        for lane in (0..LANES).filter(|&lane| accepted[lane] != 0.0) {
            let memory = &mut self.stand.memory;
            let length = memory[results.length][lane];
            let share = first_switch(program, memory, lane);
            if let Some(share) = share.filter(|share| (1.0 - share) * length > self.nearness) {
                self.take_back(lane, share * length + self.nearness / 2.0);
                continue;
            }
            let has_landed = memory[rows.time][lane] >= memory[rows.target][lane];
            let has_aimed = memory[rows.target][lane] < targets[lane];
            if share.is_some() || (has_landed && has_aimed) {
                memory[rows.target][lane] = targets[lane];
                switched[lane] = 1.0;
            }
        }
        switched
    }

    /// The lane's next target is `ahead` of where it stood. The step still counts as tried.
    fn take_back(&mut self, lane: usize, ahead: f64) {
        let rows = &self.program.rows;
        let memory = &mut self.stand.memory;
        self.before_step[rows.steps][lane] = memory[rows.steps][lane];
        for (row, before) in memory.iter_mut().zip(&self.before_step) {
            row[lane] = before[lane];
        }
        memory[rows.target][lane] = memory[rows.time][lane] + ahead;
        memory[self.program.step_results.accepted][lane] = 0.0;
        if let Some(journal) = &mut self.journal {
            journal.take_back(self.program, lane);
        }
    }

    /// Sets the locks anew in the lanes that have `switched`.
    fn switch(&mut self, switched: &Row) {
        let rows = &self.program.rows;
        for lane in (0..LANES).filter(|&lane| switched[lane] != 0.0) {
            if chatters(
                self.program,
                &mut self.stand.memory,
                lane,
                self.system.duration,
            ) {
                let day = self
                    .specification
                    .day_of(self.stand.memory[rows.time][lane]);
                self.fail(lane, Failure::Chatter { day });
            }
        }
        self.stand.memory[rows.entering] = *switched;
        self.enter();
    }

    fn give_up(&mut self, lane: usize) {
        let rows = &self.program.rows;
        let day = self
            .specification
            .day_of(self.stand.memory[rows.time][lane]);
        let steps = self.stand.memory[rows.most_steps][lane];
        if self.stand.memory[rows.steps][lane] > steps {
            self.fail(lane, Failure::TooManySteps { day, steps });
        } else {
            self.fail(lane, Failure::Stuck { day });
        }
    }

    fn fail(&mut self, lane: usize, failure: Failure) {
        self.stand.failures[lane].get_or_insert(failure);
        self.stand.deliveries[lane] = Deliveries::default();
        // Past every target, it never moves again.
        self.stand.memory[self.program.rows.time][lane] = f64::INFINITY;
    }

    /// Gives the stop's doses, and makes ready for the steps that follow.
    fn leave(&mut self, stop: &Stop) {
        for lane in 0..LANES {
            for dose in &stop.given {
                self.give(lane, dose.drug, dose.model_amount, dose.inflow, stop.time);
            }
            for dose in &stop.chosen {
                let route = &self.system.routes[dose.drug];
                let per = self.probe(route.per, lane);
                let amount = self.job.amounts[dose.slot][lane] * per;
                let delivery = self.give(lane, dose.drug, amount, Inflow::Usual, stop.time);
                let available = per * self.probe(route.bioavailability, lane);
                if let (Some(journal), Some(delivery)) = (&mut self.journal, delivery) {
                    journal.note_dose(self.program, lane, dose.slot, &delivery, available);
                }
            }
            self.take_events(lane, stop.time);
        }
        self.stand.memory[self.program.rows.entering] = Row::splat(1.0);
        self.enter();
    }

    fn probe(&self, place: usize, lane: usize) -> f64 {
        self.stand.memory[self.program.probe.results[place]][lane]
    }

    /// `amount` is in the model's unit. As in rxode2, bioavailability changes the rate of an
    /// infusion whose duration is given, and the duration of one whose rate is.
    fn give(
        &mut self,
        lane: usize,
        drug: usize,
        amount: f64,
        inflow: Inflow,
        time: f64,
    ) -> Option<Delivery> {
        // A dose of nothing has a slope too, for which its moments must be in the journal.
        let is_idle = amount == 0.0 && self.journal.is_none();
        if is_idle || self.stand.failures[lane].is_some() {
            return None;
        }
        let route = &self.system.routes[drug];
        let probe = |place: usize| self.probe(place, lane);
        let available = amount * probe(route.bioavailability);
        let lag = probe(route.lag);
        let duration = match (inflow, route.infusion) {
            (Inflow::Usual, InfusionProbe::Duration(place)) => probe(place),
            (Inflow::Usual, InfusionProbe::Rate(place)) => available / probe(place),
            (Inflow::Duration(duration), _) => duration,
            (Inflow::Rate(rate), _) => available / rate,
            (Inflow::ModelledDuration, _) => route.modelled_duration.map_or(f64::NAN, probe),
            (Inflow::ModelledRate, _) => available / route.modelled_rate.map_or(f64::NAN, probe),
        };
        if ![available, lag, duration]
            .iter()
            .all(|value| (0.0..f64::INFINITY).contains(value))
        {
            let day = self.specification.day_of(time);
            self.fail(lane, Failure::BadDose { day, drug });
            return None;
        }
        let delivery = Delivery {
            drug,
            start: time + lag,
            duration: if duration > 2.0 * self.nearness {
                duration
            } else {
                0.0
            },
            amount,
            available,
        };
        self.stand.deliveries[lane].add(delivery);
        Some(delivery)
    }

    /// Starts and ends the deliveries of one lane that are due at `time`.
    fn take_events(&mut self, lane: usize, time: f64) {
        let due = time + self.nearness;
        let deliveries = &mut self.stand.deliveries[lane];
        if deliveries.next_event() > due {
            return;
        }
        let rows = &self.program.rows;
        let memory = &mut self.stand.memory;
        if deliveries.jolts_by(due) {
            memory[rows.jolted][lane] = 1.0;
        }
        deliveries.advance(due, |delivery| {
            if delivery.amount == 0.0 {
                return;
            }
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
    }

    /// A row with NaN in the lanes that have failed.
    fn masked(&self, row: usize) -> Row {
        let failures = &self.stand.failures;
        Row::from_fn(|lane| {
            if failures[lane].is_some() {
                f64::NAN
            } else {
                self.stand.memory[row][lane]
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
        for (tally, &row) in self
            .stand
            .tallies
            .iter_mut()
            .zip(&self.program.rows.measures)
        {
            if let Some(piece) = tally.end_period() {
                self.stand.memory[row] = piece;
            }
        }
        self.note(Entry::Period);
        self.program.figures.run(&mut self.stand.memory);
        for &figure in self.job.piecewise {
            self.solution
                .pieces
                .push(self.stand.memory[self.program.figures.results[figure]]);
        }
    }

    fn finish(&mut self) {
        let program = self.program;
        for (tally, &row) in self.stand.tallies.iter_mut().zip(&program.rows.measures) {
            self.stand.memory[row] = tally.finish(self.specification, &self.job);
        }
        self.note(Entry::Whole);
        program.figures.run(&mut self.stand.memory);
        for (figure, &row) in program.figures.results.iter().enumerate() {
            for lane in 0..LANES {
                let memory = &self.stand.memory;
                let measure = |rule: usize| memory[program.rows.measures[rule]][lane];
                let makeup = &self.system.makeups[figure];
                if makeup.has_failed(memory[row][lane], &self.stand.tallies, lane, measure) {
                    self.stand.failures[lane].get_or_insert(Failure::Undefined(figure));
                }
            }
        }
        self.solution.figures = program
            .figures
            .results
            .iter()
            .map(|&row| self.masked(row))
            .collect();
        self.solution.failures = self.stand.failures;
        self.solution.steps = self.stand.memory[program.rows.steps].0;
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
