//! Stepping each lane to its target, with a stop wherever one of its conditions switches.

use super::Simulation;
use crate::model::equations::solver::adjoint::Entry;
use crate::model::equations::solver::bernstein;
use crate::model::equations::solver::job::Failure;
use crate::model::equations::solver::program::Program;
use crate::model::equations::tape::{LANES, Row};

/// A lane aims so far past a switch, as a share of what counts as the same time.
const OVERSHOOT: f64 = 0.05;
/// A condition chatters if it switches so often within this share of the time simulated.
const MOST_SWITCHES: f64 = 200.0;
const SHORT_WHILE: f64 = 1e-5;

impl Simulation<'_> {
    pub(super) fn step_to(&mut self, targets: &Row, after_step: &mut impl FnMut(&mut [Row])) {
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
                self.take_back(lane, share * length + OVERSHOOT * self.nearness);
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
}

/// The share of the step that a lane has just made at which the first of its guards turned negative.
fn first_switch(program: &Program, memory: &[Row], lane: usize) -> Option<f64> {
    let mut first: Option<f64> = None;
    for guard in &program.step_results.guards {
        let rounding = memory[guard.rounding][lane];
        let quartic = guard.quartic.map(|row| memory[row][lane] + rounding);
        if !quartic.iter().any(|&point| point < 0.0) {
            continue;
        }
        let share = if quartic[0] < 0.0 {
            Some(0.0)
        } else {
            bernstein::crossings(quartic).first().copied()
        };
        first = first.into_iter().chain(share).reduce(f64::min);
    }
    first
}

/// Counts a switch that a lane has stopped at, and says whether there have been too many of late.
fn chatters(program: &Program, memory: &mut [Row], lane: usize, duration: f64) -> bool {
    let rows = &program.rows;
    let time = memory[rows.time][lane];
    if (time - memory[rows.switching_since][lane]).abs() > SHORT_WHILE * duration {
        memory[rows.switching_since][lane] = time;
        memory[rows.switches][lane] = 0.0;
    }
    memory[rows.switches][lane] += 1.0;
    memory[rows.switches][lane] > MOST_SWITCHES
}
