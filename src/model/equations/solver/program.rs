//! A system and a method, compiled: the tapes of a simulation, and the memory that they work on.

use super::linear::LinearBlock;
use super::memory::Addresses;
use super::regroup::regroup;
use super::system::System;
use super::writer::{Draft, Method, StepResults, Writer};
use crate::model::equations::graph::{Builder, Formulas, Node, Symbol};
use crate::model::equations::specification::Individual;
use crate::model::equations::tape::{LANES, Layout, Row, Tape};

#[derive(Debug)]
pub struct Program {
    pub method: Method,
    pub rows: Addresses,
    /// To be run after any dose has begun.
    pub settle: Tape,
    pub enter: Tape,
    pub step: Tape,
    pub step_results: StepResults,
    pub probe: Tape,
    pub figures: Tape,
    start: Tape,
    block: Option<LinearBlock>,
    /// What follows from the patient alone, and the row of each.
    constants: Formulas,
    constant_rows: Vec<usize>,
    size: usize,
}

impl Program {
    pub fn new(system: &System, method: Method, typical: &Individual) -> Self {
        let builder = Builder::new(system.graph.clone());
        let slopes = regroup(&builder, &system.slopes);
        let block = match method {
            Method::Explicit => {
                LinearBlock::find(&builder, &slopes, &system.initial, typical, system.duration)
            }
            Method::Implicit => None,
        };
        let mut layout = Layout::default();
        let closed = block.as_ref().map_or(&[][..], |block| &block.states);
        let rows = Addresses::reserve(&mut layout, system, closed);
        let writer = Writer::new(&builder, system, &rows, block.as_ref(), &slopes);
        let drafts = [
            writer.step(method),
            writer.enter(),
            writer.probe(),
            writer.figures(),
            writer.start(),
        ];

        let compile = |draft: Draft, layout: &mut Layout| {
            layout.compile(&mut builder.graph_mut(), &draft.results, &draft.updates)
        };
        let [step, enter, probe, figures, start] = drafts.map(|draft| compile(draft, &mut layout));
        let settle = compile(writer.settle(layout.steady()), &mut layout);

        let graph = builder.finish();
        let constants: Vec<Node> = layout.constants().keys().copied().collect();
        Self {
            method,
            step_results: StepResults::new(&step.results, &rows),
            rows,
            settle,
            enter,
            step,
            probe,
            figures,
            start,
            block,
            constants: Formulas::new(&graph, &constants),
            constant_rows: layout.constants().values().copied().collect(),
            size: layout.rows(),
        }
    }

    /// The memory at time 0, with a patient in each lane; they repeat if they are too few. None if
    /// the closed form does not exist for one of them.
    pub fn seat(&self, patients: &[Individual]) -> Option<Vec<Row>> {
        let mut memory = vec![Row::ZERO; self.size];
        for (place, patient) in patients.iter().enumerate() {
            let derived = match &self.block {
                Some(block) => block.derive(patient).ok()?,
                None => Vec::new(),
            };
            let values = self.constants.evaluate(|symbol| match symbol {
                Symbol::Derived(index) => derived[index],
                _ => patient.value_of(symbol),
            });
            for (&row, value) in self.constant_rows.iter().zip(values) {
                for lane in (place..LANES).step_by(patients.len()) {
                    memory[row][lane] = value;
                }
            }
        }
        self.start.run(&mut memory);
        self.settle.run(&mut memory);
        Some(memory)
    }
}
