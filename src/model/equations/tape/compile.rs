//! From a graph to tapes that share one memory.
//!
//! Sums of products are fused into single instructions, and a row is used again as soon as its
//! value is no longer needed, which keeps the memory within the cache.

use std::collections::HashMap;

use fearless_simd::Level;
use indexmap::IndexMap;

use super::instruction::{Address, Computation, Instruction, Tape};
use crate::model::equations::graph::{Binary, Graph, Node, Operation, Symbol};

/// Which rows of the memory hold what.
#[derive(Debug, Default)]
pub struct Layout {
    rows: usize,
    /// The rows that are filled once for each patient, by the node that gives their value.
    constants: IndexMap<Node, usize>,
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

    /// The row for a node that follows from the patient alone.
    pub fn constant(&mut self, node: Node) -> usize {
        if let Some(&row) = self.constants.get(&node) {
            return row;
        }
        let row = self.reserve();
        self.constants.insert(node, row);
        row
    }

    /// Besides the patient's symbols, `results` and `updates` may depend on rows only.
    pub fn compile(&mut self, graph: &mut Graph, results: &[Node], updates: &[Update]) -> Tape {
        let one = graph.constant(1.0);
        let zero = graph.constant(0.0);
        let mut roots = results.to_vec();
        roots.extend(
            updates
                .iter()
                .flat_map(|update| [update.value, update.when]),
        );
        let mut compiler = Compiler {
            graph,
            layout: self,
            one,
            zero,
            uses: HashMap::new(),
            rows: HashMap::new(),
            instructions: Vec::new(),
            products: Vec::new(),
        };
        compiler.compute(&roots, results);
        for update in updates {
            compiler.update(update);
        }
        compiler.finish(results)
    }
}

struct Compiler<'a> {
    graph: &'a Graph,
    layout: &'a mut Layout,
    one: Node,
    zero: Node,
    /// How often each node has yet to be read.
    uses: HashMap<Node, usize>,
    /// Where each computed node stands, while it is needed.
    rows: HashMap<Node, usize>,
    instructions: Vec<Instruction>,
    products: Vec<[Address; 2]>,
}

/// The terms of a sum, however its additions were nested.
#[derive(Default)]
struct Terms {
    plain: Vec<Node>,
    products: Vec<[Node; 2]>,
}

impl Compiler<'_> {
    fn is_leaf(&self, node: Node) -> bool {
        self.graph.is_of_patient(node) || matches!(self.graph.operation(node), Operation::Symbol(_))
    }

    fn compute(&mut self, roots: &[Node], results: &[Node]) {
        let mut nodes = self.graph.needed_above(roots, |node| self.is_leaf(node));
        nodes.retain(|&node| !self.is_leaf(node));
        let operands = nodes
            .iter()
            .flat_map(|&node| self.graph.operation(node).operands());
        for node in operands.chain(roots.iter().copied()) {
            *self.uses.entry(node).or_default() += 1;
        }
        let fused = self.fused(&nodes);
        for &node in nodes.iter().filter(|node| !fused[node.index()]) {
            let computation = self.computation(node, &fused);
            let spare = if results.contains(&node) {
                None
            } else {
                self.layout.spare.pop()
            };
            let to = spare.unwrap_or_else(|| self.layout.reserve());
            self.rows.insert(node, to);
            self.instructions.push(Instruction {
                computation,
                to: to as Address,
            });
        }
    }

    /// For each node, whether it is a sum or a product that only another sum reads.
    fn fused(&self, nodes: &[Node]) -> Vec<bool> {
        let mut fused = vec![false; self.graph.len()];
        for &node in nodes {
            let Operation::Binary(Binary::Add, a, b) = self.graph.operation(node) else {
                continue;
            };
            for operand in [a, b] {
                let fits = matches!(
                    self.graph.operation(operand),
                    Operation::Binary(Binary::Add | Binary::Multiply, ..)
                );
                fused[operand.index()] = fits && !self.is_leaf(operand) && self.uses[&operand] == 1;
            }
        }
        fused
    }

    fn computation(&mut self, node: Node, fused: &[bool]) -> Computation {
        match self.graph.operation(node) {
            Operation::Binary(Binary::Add, a, b) if fused[a.index()] || fused[b.index()] => {
                let terms = self.terms([a, b], fused);
                self.sum_of_products(terms)
            }
            Operation::Binary(operator, a, b) => {
                Computation::Binary(operator, self.read(a), self.read(b))
            }
            Operation::Unary(function, a) => Computation::Unary(function, self.read(a)),
            Operation::Select(condition, then, otherwise) => Computation::Select {
                condition: self.read(condition),
                then: self.read(then),
                otherwise: self.read(otherwise),
            },
            Operation::Constant(_) | Operation::Symbol(_) => unreachable!("a leaf is not computed"),
        }
    }

    fn terms(&self, operands: [Node; 2], fused: &[bool]) -> Terms {
        let mut terms = Terms::default();
        let mut waiting = operands.to_vec();
        while let Some(node) = waiting.pop() {
            match self.graph.operation(node) {
                Operation::Binary(Binary::Add, a, b) if fused[node.index()] => {
                    waiting.extend([a, b]);
                }
                Operation::Binary(_, a, b) if fused[node.index()] => terms.products.push([a, b]),
                _ => terms.plain.push(node),
            }
        }
        terms
    }

    fn sum_of_products(&mut self, mut terms: Terms) -> Computation {
        let start = terms.plain.pop().unwrap_or(self.zero);
        terms
            .products
            .extend(terms.plain.iter().map(|&term| [term, self.one]));
        let first = self.products.len() as u32;
        for [a, b] in terms.products {
            let product = [self.read(a), self.read(b)];
            self.products.push(product);
        }
        Computation::SumOfProducts {
            start: self.read(start),
            first,
            end: self.products.len() as u32,
        }
    }

    /// Where a node stands. If this is its last use, its row is spare from the next instruction's
    /// result on.
    fn read(&mut self, node: Node) -> Address {
        let row = self.row_of(node);
        if let Some(uses) = self
            .uses
            .get_mut(&node)
            .filter(|_| self.rows.contains_key(&node))
        {
            *uses -= 1;
            if *uses == 0 {
                self.rows.remove(&node);
                self.layout.spare.push(row);
            }
        }
        row as Address
    }

    fn row_of(&mut self, node: Node) -> usize {
        match self.graph.operation(node) {
            Operation::Symbol(Symbol::Row(row)) => row,
            _ if self.graph.is_of_patient(node) => self.layout.constant(node),
            _ => self.rows[&node],
        }
    }

    fn update(&mut self, update: &Update) {
        let to = update.row as Address;
        let computation = Computation::Select {
            condition: self.read(update.when),
            then: self.read(update.value),
            otherwise: to,
        };
        self.instructions.push(Instruction { computation, to });
    }

    fn finish(mut self, results: &[Node]) -> Tape {
        Tape {
            results: results.iter().map(|&node| self.row_of(node)).collect(),
            instructions: self.instructions,
            products: self.products,
            level: Level::new(),
        }
    }
}
