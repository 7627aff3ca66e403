//! Going back through a simulation, for the gradients of its figures by every amount.
//!
//! This is the discrete adjoint method (Griewank and Walther 2008, Evaluating Derivatives). The
//! *adjoint* of a quantity is the derivative of a weighted sum of the figures by it. Adjoints pass
//! back through the very steps that were taken, from the figures to the doses.

mod journal;
mod reverse;
mod seed;

use self::journal::{Edge, Stepped};
pub use self::journal::{Entry, Journal};
pub use self::reverse::Reversed;
use self::seed::Seed;
use super::compiler::program::Program;
use super::solver_state::SolverState;
use super::system::equations::System;
use super::system::rule::Rule;
use super::timeline::{SAME_TIME, Timeline};
use crate::model::equations::specification::Specification;
use crate::model::equations::tape::{LANES, Row};

/// What is left of a simulation that is over.
pub struct Log {
    pub(super) journal: Journal,
    pub(super) end: SolverState,
}

/// A log, with what its simulation was of.
pub struct Recording<'a> {
    pub(super) specification: &'a Specification,
    pub(super) system: &'a System,
    pub(super) program: &'a Program,
    pub(super) reversed: &'a Reversed,
    pub(super) timeline: &'a Timeline,
    pub(super) piecewise: &'a [usize],
    pub(super) journal: &'a Journal,
    pub(super) end: &'a SolverState,
}

impl Recording<'_> {
    /// For each slot. The weights are laid out as a solution's figures and pieces are.
    pub fn gradient(&self, of_figures: &[Row], of_pieces: &[Row]) -> Vec<Row> {
        let reversed = self.reversed;
        let mut edges = self.journal.edges.clone();
        for of_lane in &mut edges {
            of_lane.sort_by(|a, b| a.time.total_cmp(&b.time));
        }
        let mut sweep = Sweep {
            recording: self,
            reversed,
            memory: reversed.memory(&self.end.memory),
            rows: self.journal.rows.iter(),
            edges,
            seeds: Vec::new(),
            gradient: vec![Row::ZERO; self.timeline.slots.len()],
        };
        let mut periods = of_pieces.rchunks(self.piecewise.len().max(1));
        for &entry in self.journal.entries.iter().rev() {
            match entry {
                Entry::Whole => sweep.whole(of_figures),
                Entry::Period => sweep.period(periods.next().unwrap_or_default()),
                Entry::Probe(stop) => sweep.probe(stop),
                Entry::Enter => sweep.enter(),
                Entry::Step => sweep.step(),
            }
        }
        sweep.gradient
    }

    fn nearness(&self) -> f64 {
        SAME_TIME * self.system.duration
    }
}

struct Sweep<'a> {
    recording: &'a Recording<'a>,
    reversed: &'a Reversed,
    memory: Vec<Row>,
    /// What is left of the journal's rows and edges.
    rows: std::slice::Iter<'a, Vec<Row>>,
    edges: [Vec<Edge>; LANES],
    /// One for each measure of the whole, and then any of the period under way.
    seeds: Vec<Seed<'a>>,
    gradient: Vec<Row>,
}

impl<'a> Sweep<'a> {
    fn take_rows(&mut self) -> &'a [Row] {
        self.rows.next_back().map_or(&[], Vec::as_slice)
    }

    /// Puts the memory as it was before the latest entry that is left.
    fn restore(&mut self) {
        let program = self.recording.program;
        let rows = self.take_rows();
        self.memory[..rows.len()].copy_from_slice(rows);
        if !program.rows.history.is_empty() {
            program.settle.run(&mut self.memory);
        }
    }

    /// Adds a seed for each measure, from the weights of some figures.
    fn add_seeds<'w>(&mut self, weights: impl Iterator<Item = (usize, &'w Row)>) {
        let recording = self.recording;
        let program = recording.program;
        let offset = self.reversed.offset;
        self.restore();
        for (figure, weight) in weights {
            let adjoint = &mut self.memory[offset + program.figures.results[figure]];
            *adjoint = Row::from_fn(|lane| adjoint[lane] + weight[lane]);
        }
        self.reversed.figures.run(&mut self.memory);
        for (accumulator, &row) in recording
            .end
            .accumulators
            .iter()
            .zip(&program.rows.measures)
        {
            self.seeds.push(Seed {
                accumulator,
                value: self.memory[row],
                adjoint: std::mem::replace(&mut self.memory[offset + row], Row::ZERO),
                units_per_day: recording.specification.units_per_day,
                nearness: recording.nearness(),
            });
        }
    }

    fn whole(&mut self, weights: &[Row]) {
        self.add_seeds(weights.iter().enumerate());
        let slots = self.recording.timeline.slots.iter();
        for (of_slot, dose) in self.gradient.iter_mut().zip(slots) {
            let drug = &self.recording.specification.drugs[dose.drug];
            for seed in &self.seeds {
                let per_dose = match seed.accumulator.rule {
                    Rule::Total(totalled) if totalled == dose.drug => 1.0,
                    Rule::Cost => drug.price.unwrap_or(0.0),
                    _ => continue,
                };
                let factor = per_dose * f64::from(drug.repeat.times);
                *of_slot = Row::from_fn(|lane| of_slot[lane] + factor * seed.adjoint[lane]);
            }
        }
    }

    fn period(&mut self, weights: &[Row]) {
        self.seeds.truncate(self.recording.end.accumulators.len());
        self.add_seeds(self.recording.piecewise.iter().copied().zip(weights));
    }

    fn probe(&mut self, stop: usize) {
        let program = self.recording.program;
        let stop = &self.recording.timeline.stops[stop];
        self.restore();
        program.probe.run(&mut self.memory);
        let (memory, adjoints) = self.memory.split_at_mut(self.reversed.offset);
        for seed in &mut self.seeds {
            seed.at_stop(stop, program, memory, adjoints);
        }
        self.reversed.probe.run(&mut self.memory);
    }

    fn step(&mut self) {
        let program = self.recording.program;
        let stepped = Stepped(self.take_rows());
        self.restore();
        let (memory, adjoints) = self.memory.split_at_mut(self.reversed.offset);
        for seed in &mut self.seeds {
            seed.in_step(&stepped, program, memory, adjoints);
        }
        self.reversed.step.run(&mut self.memory);
    }

    /// No tape writes a rate, so its adjoint is that of raising it from now to the end.
    fn enter(&mut self) {
        let rows = &self.recording.program.rows;
        self.restore();
        self.reversed.enter.run(&mut self.memory);
        for lane in (0..LANES).filter(|&lane| self.memory[rows.entering][lane] != 0.0) {
            let now = self.memory[rows.time][lane] - self.recording.nearness();
            while let Some(edge) = self.edges[lane].pop_if(|edge| edge.time >= now) {
                let adjoint = self.memory[self.reversed.offset + edge.row][lane];
                self.gradient[edge.slot][lane] += edge.factor * adjoint;
            }
        }
    }
}
