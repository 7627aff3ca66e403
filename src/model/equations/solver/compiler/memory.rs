//! What the solver keeps from one step to the next, and in which rows.

use crate::model::equations::graph::{Change, Symbol};
use crate::model::equations::solver::system::equations::System;
use crate::model::equations::tape::Layout;

#[derive(Debug)]
pub struct Addresses {
    pub time: usize,
    /// The time that a lane is on its way to.
    pub target: usize,
    /// The length of the next step.
    pub proposal: usize,
    /// The length that suited the first step after the last dose, to start with after the next.
    pub restart: usize,
    /// Not zero until that first step is made.
    pub restarting: usize,
    /// The steps tried so far, and the most that may be.
    pub steps: usize,
    pub most_steps: usize,
    pub shortest_step: usize,
    /// The first step after a dose is at most this many time constants of the fastest mode.
    pub first_time_constants: usize,
    /// One over the square of the tolerance.
    pub strictness: usize,
    /// Not zero in the lanes that are about to start from a stop or an event.
    pub entering: usize,
    /// Not zero in those of them where a dose has just begun or ended.
    pub at_discontinuity: usize,
    /// How often conditions have switched of late, and since when.
    pub switches: usize,
    pub switching_since: usize,
    pub integrated: Vec<Integrated>,
    pub modes: Vec<Mode>,
    pub curves: Vec<Curve>,
    /// For each drug.
    pub inputs: Vec<Input>,
    /// The times and amounts of doses that the model asks for, and the locks.
    pub history: Vec<(Symbol, usize)>,
    /// For each of the system's rules.
    pub measures: Vec<usize>,
}

/// A state without a closed form.
#[derive(Debug)]
pub struct Integrated {
    /// Its place in the system.
    pub state: usize,
    pub value: usize,
    pub rhs: usize,
    /// Below this size, its error counts as absolute.
    pub floor: usize,
}

#[derive(Debug)]
pub struct Mode {
    pub value: usize,
    /// Its inflow over its rate.
    pub offset: usize,
    /// Keeps the state at its place while the modes change with a covariate.
    pub state: usize,
}

#[derive(Debug)]
pub struct Curve {
    pub value: usize,
    /// At the start of the last step.
    pub previous: usize,
    pub floor: usize,
}

#[derive(Debug)]
pub struct Input {
    /// What has been given at once, and has yet to be added to its state.
    pub bolus: usize,
    /// The rate of the infusions that are running.
    pub rate: usize,
}

impl Addresses {
    /// The rows that a lane carries from one stop to the next. Entering computes the others again.
    pub fn carried(&self) -> Vec<usize> {
        let mut rows = vec![
            self.time,
            self.proposal,
            self.restart,
            self.restarting,
            self.steps,
            self.at_discontinuity,
            self.switches,
            self.switching_since,
        ];
        for integrated in &self.integrated {
            rows.extend([integrated.value, integrated.rhs]);
        }
        rows.extend(self.modes.iter().map(|mode| mode.value));
        rows.extend(self.inputs.iter().map(|input| input.rate));
        rows.extend(self.history.iter().map(|&(_, row)| row));
        rows
    }

    /// The states in `closed` have a closed form.
    pub fn reserve(layout: &mut Layout, system: &System, closed: &[usize]) -> Self {
        let mut row = || layout.reserve();
        let mut history = system.symbols(&system.graph);
        history.retain(|symbol| symbol.change() == Change::WithDoses);
        let open = (0..system.right_hand_sides.len()).filter(|state| !closed.contains(state));
        Self {
            time: row(),
            target: row(),
            proposal: row(),
            restart: row(),
            restarting: row(),
            steps: row(),
            most_steps: row(),
            shortest_step: row(),
            first_time_constants: row(),
            strictness: row(),
            entering: row(),
            at_discontinuity: row(),
            switches: row(),
            switching_since: row(),
            integrated: open
                .map(|state| Integrated {
                    state,
                    value: row(),
                    rhs: row(),
                    floor: row(),
                })
                .collect(),
            modes: closed
                .iter()
                .map(|_| Mode {
                    value: row(),
                    offset: row(),
                    state: row(),
                })
                .collect(),
            curves: system
                .curves
                .iter()
                .map(|_| Curve {
                    value: row(),
                    previous: row(),
                    floor: row(),
                })
                .collect(),
            inputs: system
                .routes
                .iter()
                .map(|_| Input {
                    bolus: row(),
                    rate: row(),
                })
                .collect(),
            history: history.into_iter().map(|symbol| (symbol, row())).collect(),
            measures: system.rules.iter().map(|_| row()).collect(),
        }
    }
}
