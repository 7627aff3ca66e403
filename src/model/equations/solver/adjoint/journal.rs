//! What a simulation writes down, so that it can be gone back through.

use crate::model::equations::solver::compiler::program::Program;
use crate::model::equations::solver::dosing::Delivery;
use crate::model::equations::tape::{LANES, Row};

/// A tape that was run.
#[derive(Clone, Copy)]
pub enum Entry {
    Step,
    Enter,
    /// At the stop with this place.
    Probe(usize),
    /// The figures of one period, and those of the whole.
    Period,
    Whole,
}

/// A moment from which a slot's amount flows in, or flows no more.
#[derive(Clone, Copy)]
pub struct Edge {
    pub time: f64,
    pub slot: usize,
    /// The row of the memory that it changes, and by how much for each unit of amount.
    pub row: usize,
    pub factor: f64,
}

#[derive(Default)]
pub struct Journal {
    pub entries: Vec<Entry>,
    /// For each entry, the lasting rows before it. For a step, its results follow them. They are
    /// kept apart, as one long list would be copied each time that it grew.
    pub rows: Vec<Vec<Row>>,
    pub edges: [Vec<Edge>; LANES],
}

impl Journal {
    pub fn before(&mut self, entry: Entry, program: &Program, memory: &[Row]) {
        self.entries.push(entry);
        self.rows.push(memory[..program.lasting_rows].to_vec());
    }

    /// In this lane, the step under way is to count as one that was never tried.
    pub fn take_back(&mut self, program: &Program, lane: usize) {
        if let Some(before) = self.rows.last_mut() {
            before[program.rows.target][lane] = before[program.rows.time][lane];
        }
    }

    pub fn after_step(&mut self, program: &Program, memory: &[Row]) {
        let results = &program.step_results;
        let rows = [results.accepted, results.length, program.rows.time];
        let quartics = results.quartics.as_flattened();
        let stepped = rows.iter().chain(quartics).map(|&row| memory[row]);
        self.rows.push(stepped.collect());
    }

    /// One unit of the slot's amount makes `available` of the delivery.
    pub fn note_dose(
        &mut self,
        program: &Program,
        lane: usize,
        slot: usize,
        delivery: &Delivery,
        available: f64,
    ) {
        let input = &program.rows.inputs[delivery.drug];
        let mut add = |time: f64, row: usize, factor: f64| {
            self.edges[lane].push(Edge {
                time,
                slot,
                row,
                factor,
            });
        };
        if delivery.duration == 0.0 {
            add(delivery.start, input.bolus, available);
        } else {
            let rate = available / delivery.duration;
            add(delivery.start, input.rate, rate);
            add(delivery.start + delivery.duration, input.rate, -rate);
        }
    }
}

/// A step's results, as the journal has them.
pub struct Stepped<'a>(pub &'a [Row]);

impl Stepped<'_> {
    pub fn was_accepted(&self, lane: usize) -> bool {
        self.0[0][lane] != 0.0
    }

    pub fn length(&self, lane: usize) -> f64 {
        self.0[1][lane]
    }

    /// The time at a share of the step.
    pub fn time_at(&self, lane: usize, share: f64) -> f64 {
        self.0[2][lane] - (1.0 - share) * self.length(lane)
    }

    pub fn quartic(&self, curve: usize, lane: usize) -> [f64; 5] {
        std::array::from_fn(|point| self.0[3 + 5 * curve + point][lane])
    }
}
