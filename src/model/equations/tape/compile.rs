//! From a graph to tapes that share one memory.
//!
//! A row is used again as soon as its value is no longer needed, which keeps the memory within the
//! cache.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::fusion::{Fusion, Instruction};
use super::instruction::{Address, Kind, Tape};
use super::schedule::scheduled;
use crate::model::equations::graph::{Change, Graph, Node, Operation, Symbol};

/// Which rows of the memory hold what.
#[derive(Debug, Default)]
pub struct Layout {
    rows: usize,
    /// The rows that are filled once for each patient, by the node that gives their value.
    constants: IndexMap<Node, usize>,
    /// The same for the rows that are filled again after each dose.
    steady: IndexMap<Node, usize>,
    /// Rows for values that live within one run of one tape.
    spare: Vec<usize>,
}

/// After a tape has computed all else, `row` takes `value` in the lanes where `when` is not zero.
/// Updates are made in their order.
#[derive(Clone, Copy)]
pub struct Update {
    pub row: usize,
    pub value: Node,
    pub when: Node,
}

impl Layout {
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// A row that keeps its value. A graph reads it as [`Symbol::Row`].
    pub fn reserve(&mut self) -> usize {
        self.rows += 1;
        self.rows - 1
    }

    pub fn constants(&self) -> &IndexMap<Node, usize> {
        &self.constants
    }

    pub fn steady(&self) -> &IndexMap<Node, usize> {
        &self.steady
    }

    /// The row for a node that no tape computes, since it does not change at every instant.
    fn lifted(&mut self, node: Node, change: Change) -> usize {
        let rows = match change {
            Change::Never => &mut self.constants,
            _ => &mut self.steady,
        };
        let row = *rows.entry(node).or_insert(self.rows);
        self.rows = self.rows.max(row + 1);
        row
    }

    /// Of the symbols that change at every instant, `results` and `updates` may have rows only.
    pub fn compile(&mut self, graph: &mut Graph, results: &[Node], updates: &[Update]) -> Tape {
        let zero = graph.constant(0.0);
        let one = graph.constant(1.0);
        let mut roots = results.to_vec();
        for update in updates {
            roots.extend([update.value, update.when]);
        }
        let is_leaf = |node: Node| {
            graph.change(node) != Change::Always
                || matches!(graph.operation(node), Operation::Symbol(_))
        };
        let mut nodes = graph.needed_above(&roots, is_leaf);
        nodes.retain(|&node| !is_leaf(node));

        let mut uses = HashMap::new();
        let operands = nodes
            .iter()
            .flat_map(|&node| graph.operation(node).operands());
        for node in operands.chain(roots).filter(|&node| !is_leaf(node)) {
            *uses.entry(node).or_default() += 1;
        }
        let fusion = Fusion {
            graph,
            zero,
            one,
            uses: &uses,
        };
        let instructions = fusion.of(&nodes);

        let mut compiler = Compiler {
            graph,
            layout: self,
            uses,
            rows: HashMap::new(),
            tape: Tape::empty(),
        };
        for instruction in scheduled(&instructions) {
            compiler.compute(instruction, results.contains(&instruction.result));
        }
        for update in updates {
            compiler.update(update);
        }
        compiler.finish(results)
    }
}

struct Compiler<'a> {
    graph: &'a Graph,
    layout: &'a mut Layout,
    /// How often each computed node has yet to be read.
    uses: HashMap<Node, usize>,
    /// Where each computed node stands, while it is needed.
    rows: HashMap<Node, usize>,
    tape: Tape,
}

impl Compiler<'_> {
    /// A result gets a row of its own.
    fn compute(&mut self, instruction: &Instruction, is_result: bool) {
        let operands = instruction.operands.iter();
        let operands: Vec<Address> = operands.map(|&operand| self.read(operand)).collect();
        let spare = if is_result {
            None
        } else {
            self.layout.spare.pop()
        };
        let to = spare.unwrap_or_else(|| self.layout.reserve());
        self.rows.insert(instruction.result, to);
        self.tape
            .push(instruction.kind.clone(), to as Address, &operands);
    }

    /// Where a node stands. If this is its last use, its row is spare from the next instruction's
    /// result on.
    fn read(&mut self, node: Node) -> Address {
        let row = self.row_of(node);
        if let Some(uses) = self.uses.get_mut(&node) {
            *uses -= 1;
            if *uses == 0 {
                self.rows.remove(&node);
                self.layout.spare.push(row);
            }
        }
        row as Address
    }

    fn row_of(&mut self, node: Node) -> usize {
        match (self.graph.operation(node), self.graph.change(node)) {
            (Operation::Symbol(Symbol::Row(row)), _) => row,
            (_, Change::Always) => self.rows[&node],
            (_, change) => self.layout.lifted(node, change),
        }
    }

    fn update(&mut self, update: &Update) {
        let to = update.row as Address;
        let operands = [self.read(update.when), self.read(update.value), to];
        self.tape.push(Kind::Select, to, &operands);
    }

    fn finish(mut self, results: &[Node]) -> Tape {
        self.tape.results = results.iter().map(|&node| self.row_of(node)).collect();
        self.tape
    }
}
