//! A system and a method, compiled: the tapes of a simulation, and the memory that they work on.

use super::memory::Addresses;
use super::step_results::StepResults;
use super::writer::{Draft, Integrator, Writer};
use crate::model::Epoch;
use crate::model::equations::graph::{Builder, Formulas, Node, Symbol};
use crate::model::equations::solver::integrators::linear::LinearBlock;
use crate::model::equations::solver::regroup::regroup;
use crate::model::equations::solver::system::equations::System;
use crate::model::equations::specification::Individual;
use crate::model::equations::tape::{LANES, Layout, Row, Tape};

#[derive(Debug)]
pub struct Program {
    pub integrator: Integrator,
    pub rows: Addresses,
    /// How many those rows are. They come first, and the rest can be computed from them.
    pub lasting_rows: usize,
    /// To be run after any dose has begun, and after the locks are set.
    pub settle: Tape,
    pub lock: Tape,
    pub enter: Tape,
    pub step: Tape,
    pub step_results: StepResults,
    pub probe: Tape,
    pub figures: Tape,
    start: Tape,
    unfold: Tape,
    fold: Tape,
    block: Option<LinearBlock>,
    /// What follows from the patient alone, and the row of each.
    constants: Formulas,
    pub constant_rows: Vec<usize>,
    /// The rows of the whole memory.
    pub size: usize,
}

/// Patients, one in each lane.
pub struct BoundMemory {
    /// In the initial state.
    pub memory: Vec<Row>,
    /// For each epoch of their history, the constants from its end on.
    pub later_constants: Vec<Vec<Row>>,
}

impl Program {
    pub fn new(system: &System, integrator: Integrator, typical: &Individual) -> Self {
        let builder = Builder::new(system.graph.clone());
        let right_hand_sides = regroup(&builder, &system.right_hand_sides);
        let block = match integrator {
            Integrator::Explicit => LinearBlock::find(
                &builder,
                &right_hand_sides,
                &system.initial,
                typical,
                system.duration,
            ),
            Integrator::Implicit => None,
        };
        let mut layout = Layout::default();
        let closed = block.as_ref().map_or(&[][..], |block| &block.states);
        let rows = Addresses::reserve(&mut layout, system, closed);
        let lasting_rows = layout.rows();
        let writer = Writer::new(&builder, system, &rows, block.as_ref(), &right_hand_sides);
        let drafts = [
            writer.step(integrator),
            writer.lock(),
            writer.enter(),
            writer.probe(),
            writer.figures(),
            writer.start(),
            writer.unfold(),
            writer.fold(),
        ];

        let compile = |draft: Draft, layout: &mut Layout| {
            layout.compile(&mut builder.graph_mut(), &draft.results, &draft.updates)
        };
        let [step, lock, enter, probe, figures, start, unfold, fold] =
            drafts.map(|draft| compile(draft, &mut layout));
        let settle = compile(writer.settle(layout.steady()), &mut layout);

        let graph = builder.finish();
        let constants: Vec<Node> = layout.constants().keys().copied().collect();
        Self {
            integrator,
            step_results: StepResults::new(&step.results, &rows),
            rows,
            lasting_rows,
            settle,
            lock,
            enter,
            step,
            probe,
            figures,
            start,
            unfold,
            fold,
            block,
            constants: Formulas::new(&graph, &constants),
            constant_rows: layout.constants().values().copied().collect(),
            size: layout.rows(),
        }
    }

    /// The patients repeat if they are too few. None if the closed form does not exist for one.
    pub fn bind(&self, patients: &[Individual], epochs: &[Epoch]) -> Option<BoundMemory> {
        let mut constants = Vec::new();
        for epoch in epochs {
            let earlier: Vec<_> = patients
                .iter()
                .map(|patient| patient.during(epoch))
                .collect();
            constants.push(self.constants_of(&earlier)?);
        }
        constants.push(self.constants_of(patients)?);

        let mut memory = vec![Row::ZERO; self.size];
        self.load(&constants.remove(0), &mut memory);
        self.start(&mut memory);
        Some(BoundMemory {
            memory,
            later_constants: constants,
        })
    }

    /// Puts every lane in its initial state.
    pub fn start(&self, memory: &mut [Row]) {
        self.start.run(memory);
        self.settle.run(memory);
    }

    /// The states stay as they are.
    pub fn change_constants(&self, constants: &[Row], memory: &mut [Row]) {
        self.unfold.run(memory);
        self.load(constants, memory);
        self.fold.run(memory);
        self.settle.run(memory);
    }

    fn load(&self, constants: &[Row], memory: &mut [Row]) {
        for (&row, &values) in self.constant_rows.iter().zip(constants) {
            memory[row] = values;
        }
    }

    fn constants_of(&self, patients: &[Individual]) -> Option<Vec<Row>> {
        let mut constants = vec![Row::ZERO; self.constant_rows.len()];
        for (place, patient) in patients.iter().enumerate() {
            let derived = match &self.block {
                Some(block) => block.derive(patient).ok()?,
                None => Vec::new(),
            };
            let values = self.constants.evaluate(|symbol| match symbol {
                Symbol::Derived(index) => derived[index],
                _ => patient.value_of(symbol),
            });
            for (row, value) in constants.iter_mut().zip(values) {
                for lane in (place..LANES).step_by(patients.len()) {
                    row[lane] = value;
                }
            }
        }
        Some(constants)
    }
}
