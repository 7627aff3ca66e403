//! A program's tapes, differentiated in reverse mode.
//!
//! The memory is doubled: each row has a second that holds its adjoint. A reversed tape takes the
//! adjoints from after its original to before it. It needs the rows as they were before.

use std::collections::{HashMap, HashSet};

use crate::model::equations::graph::derivative::{of_binary, of_unary};
use crate::model::equations::graph::{
    Binary, Builder, Expr, Graph, Node, Operation, Symbol, Unary,
};
use crate::model::equations::solver::compiler::memory::Addresses;
use crate::model::equations::solver::compiler::program::Program;
use crate::model::equations::tape::{Layout, Row, Tape, Update};

#[derive(Debug)]
pub struct Reversed {
    pub step: Tape,
    pub enter: Tape,
    pub probe: Tape,
    pub figures: Tape,
    /// The adjoint of a row stands so many rows after it.
    pub offset: usize,
    constants: Vec<(usize, f64)>,
    size: usize,
}

impl Reversed {
    pub fn new(program: &Program) -> Self {
        let builder = Builder::new(Graph::default());
        let mut layout = Layout::default();
        for _ in 0..2 * program.size {
            layout.reserve();
        }
        let reverser = Reverser {
            builder: &builder,
            varying: varying_rows(&program.rows),
            offset: program.size,
        };
        let tapes = [
            &program.step,
            &program.enter,
            &program.probe,
            &program.figures,
        ];
        let [step, enter, probe, figures] = tapes.map(|tape| {
            let updates = reverser.updates(tape);
            layout.compile(&mut builder.graph_mut(), &[], &updates)
        });
        let graph = builder.finish();
        let number = |(&node, &row): (&Node, &usize)| Some((row, graph.number(node)?));
        Self {
            step,
            enter,
            probe,
            figures,
            offset: program.size,
            constants: layout.constants().iter().filter_map(number).collect(),
            size: layout.rows(),
        }
    }

    /// A simulation's memory, with room for the adjoints, which are all zero.
    pub fn memory(&self, forward: &[Row]) -> Vec<Row> {
        let mut memory = forward.to_vec();
        memory.resize(self.size, Row::ZERO);
        for &(row, value) in &self.constants {
            memory[row] = Row::splat(value);
        }
        memory
    }
}

/// The rows that vary with the amounts. The lengths of the steps count as fixed.
fn varying_rows(rows: &Addresses) -> Vec<usize> {
    let mut varying = rows.measures.clone();
    varying.extend(
        rows.integrated
            .iter()
            .flat_map(|state| [state.value, state.rhs]),
    );
    varying.extend(rows.modes.iter().flat_map(|mode| [mode.value, mode.offset]));
    varying.extend(
        rows.curves
            .iter()
            .flat_map(|curve| [curve.value, curve.previous]),
    );
    varying.extend(
        rows.inputs
            .iter()
            .flat_map(|input| [input.bolus, input.rate]),
    );
    varying
}

struct Reverser<'b> {
    builder: &'b Builder,
    varying: Vec<usize>,
    offset: usize,
}

impl<'b> Reverser<'b> {
    fn row(&self, row: usize) -> Expr<'b> {
        self.builder.symbol(Symbol::Row(row))
    }

    fn updates(&self, tape: &Tape) -> Vec<Update> {
        let builder = self.builder;
        let zero = builder.constant(0.0);
        let mut written = tape.lift(builder);
        written.retain(|row, _| self.varying.contains(row) || tape.results.contains(row));
        let seed = |(&row, value): (&usize, &Expr)| (value.node, self.row(self.offset + row));
        let adjoints = self.propagate(written.iter().map(seed).collect());

        let mut updates = Vec::new();
        let mut set = |row: usize, adjoint: Expr| {
            updates.push(Update {
                row: self.offset + row,
                value: adjoint.node,
                when: builder.constant(1.0).node,
            });
        };
        for &row in &self.varying {
            let after = self.row(self.offset + row);
            let passed_on = if written.contains_key(&row) {
                zero
            } else {
                after
            };
            let before = passed_on + adjoints.get(&self.row(row).node).copied().unwrap_or(zero);
            if before.node != after.node {
                // A step that was rejected may have overflowed, and changed nothing.
                let is_finite = before.abs().less_than(builder.constant(f64::INFINITY));
                set(row, is_finite.select(before, after));
            }
        }
        for &row in written.keys().filter(|row| !self.varying.contains(row)) {
            set(row, zero);
        }
        updates
    }

    /// The adjoint of every node that varies, by the chain rule from the roots down.
    fn propagate(&self, seeds: Vec<(Node, Expr<'b>)>) -> HashMap<Node, Expr<'b>> {
        let roots: Vec<Node> = seeds.iter().map(|&(node, _)| node).collect();
        let nodes = self.builder.graph().needed_by(&roots);
        let varying = self.varying_among(&nodes);
        let mut adjoints: HashMap<Node, Expr> = HashMap::new();
        let add = |adjoints: &mut HashMap<Node, Expr<'b>>, (node, adjoint): (Node, Expr<'b>)| {
            if varying.contains(&node) {
                let sum = adjoints
                    .get(&node)
                    .map_or(adjoint, |&known| known + adjoint);
                adjoints.insert(node, sum);
            }
        };
        for seed in seeds {
            add(&mut adjoints, seed);
        }
        for &node in nodes.iter().rev() {
            if let Some(&adjoint) = adjoints.get(&node) {
                for share in self.shares(node, adjoint) {
                    add(&mut adjoints, share);
                }
            }
        }
        adjoints
    }

    fn varying_among(&self, nodes: &[Node]) -> HashSet<Node> {
        let mut varying = HashSet::new();
        for &node in nodes {
            let varies = match self.builder.graph().operation(node) {
                Operation::Symbol(Symbol::Row(row)) => self.varying.contains(&row),
                Operation::Binary(Binary::Less | Binary::LessOrEqual | Binary::Equal, ..) => false,
                Operation::Select(_, a, b) => varying.contains(&a) || varying.contains(&b),
                other => other.operands().any(|operand| varying.contains(&operand)),
            };
            if varies {
                varying.insert(node);
            }
        }
        varying
    }

    /// What each operand of `node` gets of its adjoint.
    fn shares(&self, node: Node, adjoint: Expr<'b>) -> Vec<(Node, Expr<'b>)> {
        let expr = |node: Node| self.builder.expr(node);
        let zero = self.builder.constant(0.0);
        let operation = self.builder.graph().operation(node);
        let can_be_infinite = matches!(
            operation,
            Operation::Unary(Unary::Log | Unary::Sqrt, _)
                | Operation::Binary(Binary::Divide | Binary::Power, ..)
        );
        let times = |partial: Expr<'b>| {
            if can_be_infinite {
                adjoint.select(adjoint * partial, zero)
            } else {
                adjoint * partial
            }
        };
        match operation {
            Operation::Unary(function, a) => {
                vec![(a, times(of_unary(function, expr(a), expr(node))))]
            }
            Operation::Binary(operator, a, b) => {
                let [by_a, by_b] = of_binary(operator, expr(a), expr(b), expr(node));
                vec![(a, times(by_a)), (b, times(by_b))]
            }
            Operation::Select(condition, a, b) => vec![
                (a, expr(condition).select(adjoint, zero)),
                (b, expr(condition).select(zero, adjoint)),
            ],
            Operation::Constant(_) | Operation::Symbol(_) => Vec::new(),
        }
    }
}
