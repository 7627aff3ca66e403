//! Stepping each lane to its target, with a stop wherever one of its conditions switches.

use super::Simulation;
use crate::model::equations::solver::adjoint::Entry;
use crate::model::equations::solver::bernstein::{self, Quartic};
use crate::model::equations::solver::compiler::program::Program;
use crate::model::equations::solver::failure::Failure;
use crate::model::equations::solver::system::conditions::Edge;
use crate::model::equations::tape::{LANES, Row};

/// A lane aims so far past a switch, as a share of what counts as the same time.
const OVERSHOOT: f64 = 0.05;
/// A condition chatters if it switches so often within this share of the time simulated.
const MOST_SWITCHES: f64 = 200.0;
const SHORT_WHILE: f64 = 1e-5;

#[derive(Clone, Copy)]
struct Switch {
    /// The time from the start of the step.
    after: f64,
    /// How much later the step may end. For a kink, that is the tolerance's share of the step.
    slack: f64,
}

impl Simulation<'_> {
    pub(super) fn step_to(&mut self, targets: &Row, after_step: &mut impl FnMut(&mut [Row])) {
        let program = self.program;
        let rows = &program.rows;
        let is_moving =
            |memory: &[Row]| (0..LANES).any(|lane| memory[rows.time][lane] < targets[lane]);
        self.solver_state.memory[rows.target] = *targets;
        while is_moving(&self.solver_state.memory) {
            self.note(Entry::Step);
            let switched = self.try_step(targets);
            if let Some(journal) = &mut self.journal {
                journal.after_step(program, &self.solver_state.memory);
            }
            for accumulator in &mut self.solver_state.accumulators {
                accumulator.step(program, &self.solver_state.memory, self.nearness);
            }
            after_step(&mut self.solver_state.memory);
            let gives_up = self.solver_state.memory[program.step_results.gives_up];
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
            program.step.run(&mut self.solver_state.memory);
            return switched;
        }
        self.before_step.clear();
        self.before_step
            .extend(&self.solver_state.memory[..program.lasting_rows]);
        program.step.run(&mut self.solver_state.memory);
        let accepted = self.solver_state.memory[results.accepted];
        for lane in (0..LANES).filter(|&lane| accepted[lane] != 0.0) {
            let length = self.solver_state.memory[results.length][lane];
            let switch = self.first_switch(lane);
            if let Some(Switch { after, slack }) = switch
                && length - after > slack + self.nearness
            {
                self.take_back(lane, after + slack / 2.0 + OVERSHOOT * self.nearness);
                continue;
            }
            let memory = &mut self.solver_state.memory;
            let has_landed = memory[rows.time][lane] >= memory[rows.target][lane];
            let has_aimed = memory[rows.target][lane] < targets[lane];
            if switch.is_some() || (has_landed && has_aimed) {
                memory[rows.target][lane] = targets[lane];
                switched[lane] = 1.0;
            }
        }
        switched
    }

    /// Where the first of its guards turned negative in the step that a lane has just made.
    fn first_switch(&self, lane: usize) -> Option<Switch> {
        let memory = &self.solver_state.memory;
        let results = &self.program.step_results;
        let mut first: Option<Switch> = None;
        for (rows, guard) in results.guards.iter().zip(&self.system.conditions.guards) {
            let rounding = memory[rows.rounding][lane];
            let quartic = rows.quartic.map(|row| memory[row][lane] + rounding);
            let Some(share) = first_negative(quartic) else {
                continue;
            };
            let after = share * memory[results.length][lane];
            let slack = match guard.edge {
                Edge::Jump => 0.0,
                Edge::Kink => after / memory[self.program.rows.strictness][lane].sqrt(),
            };
            if first.is_none_or(|first| after + slack < first.after + first.slack) {
                first = Some(Switch { after, slack });
            }
        }
        first
    }

    /// The lane's next target is `ahead` of where it stood. The step still counts as tried.
    fn take_back(&mut self, lane: usize, ahead: f64) {
        let rows = &self.program.rows;
        let memory = &mut self.solver_state.memory;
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
                &mut self.solver_state.memory,
                lane,
                self.system.duration,
            ) {
                let day = self
                    .specification
                    .day_of(self.solver_state.memory[rows.time][lane]);
                self.fail(lane, Failure::Chatter { day });
            }
        }
        self.solver_state.memory[rows.entering] = *switched;
        self.enter();
        // Entering may have put a state back on its threshold, which other conditions can ask about.
        if self.system.conditions.locks.len() > 1 {
            self.enter();
        }
    }

    fn give_up(&mut self, lane: usize) {
        let rows = &self.program.rows;
        let day = self
            .specification
            .day_of(self.solver_state.memory[rows.time][lane]);
        let steps = self.solver_state.memory[rows.most_steps][lane];
        if self.solver_state.memory[rows.steps][lane] > steps {
            self.fail(lane, Failure::TooManySteps { day, steps });
        } else {
            self.fail(lane, Failure::Stuck { day });
        }
    }
}

/// The share of a step from which a curve is first negative.
fn first_negative(quartic: Quartic) -> Option<f64> {
    if !quartic.iter().any(|&point| point < 0.0) {
        return None;
    }
    if quartic[0] < 0.0 {
        return Some(0.0);
    }
    bernstein::crossings(quartic).first().copied()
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
