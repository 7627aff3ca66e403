//! Choosing the instructions for a graph.
//!
//! Most of a model and of a solver's step is sums of products. Fused into one instruction, their
//! terms stay in registers, and a weight that is a plain number needs no row.

use std::collections::HashMap;

use super::instruction::{Kind, MAX_PRODUCTS, MAX_WEIGHTS};
use crate::model::equations::graph::{Binary, Graph, Node, Operation};

pub struct Instruction {
    pub kind: Kind,
    pub operands: Vec<Node>,
    pub result: Node,
}

/// A sum, as one instruction could take it.
#[derive(Default)]
struct Terms {
    plain: Vec<Node>,
    products: Vec<[Node; 2]>,
    /// The additions and multiplications below the whole that these stand for.
    inner: Vec<Node>,
}

/// An instruction but for its result, and the nodes that it makes needless.
struct Fused {
    kind: Kind,
    operands: Vec<Node>,
    inner: Vec<Node>,
}

pub struct Fusion<'a> {
    pub graph: &'a Graph,
    pub zero: Node,
    pub one: Node,
    /// How often each node that must be computed is read.
    pub uses: &'a HashMap<Node, usize>,
}

impl Fusion<'_> {
    /// The instructions for `nodes`. Both are in the graph's order.
    pub fn of(&self, nodes: &[Node]) -> Vec<Instruction> {
        let mut is_absorbed = vec![false; self.graph.len()];
        let mut instructions = Vec::new();
        for &result in nodes.iter().rev() {
            if is_absorbed[result.index()] {
                continue;
            }
            let fused = self.fuse(result).unwrap_or_else(|| self.plain(result));
            for inner in fused.inner {
                is_absorbed[inner.index()] = true;
            }
            instructions.push(Instruction {
                kind: fused.kind,
                operands: fused.operands,
                result,
            });
        }
        instructions.reverse();
        instructions
    }

    fn plain(&self, node: Node) -> Fused {
        let operation = self.graph.operation(node);
        Fused {
            kind: match operation {
                Operation::Unary(function, _) => Kind::Unary(function),
                Operation::Binary(operator, ..) => Kind::Binary(operator),
                Operation::Select(..) => Kind::Select,
                Operation::Constant(_) | Operation::Symbol(_) => {
                    unreachable!("no leaf is computed")
                }
            },
            operands: operation.operands().collect(),
            inner: Vec::new(),
        }
    }

    fn fuse(&self, node: Node) -> Option<Fused> {
        match self.graph.operation(node) {
            Operation::Binary(Binary::Multiply, a, b) => self.scaled_sum(self.zero, [a, b]),
            Operation::Binary(Binary::Add, ..) => {
                let mut terms = self.terms(node, MAX_WEIGHTS);
                if terms.inner.is_empty() {
                    return None;
                }
                let start = terms.plain.pop().unwrap_or(self.zero);
                if let ([], &[product]) = (&terms.plain[..], &terms.products[..])
                    && let Some(mut fused) = self.scaled_sum(start, product)
                {
                    fused.inner.extend(terms.inner);
                    return Some(fused);
                }
                let weighted = self.weighted(start, self.one, terms);
                Some(weighted.unwrap_or_else(|| self.products(node)))
            }
            _ => None,
        }
    }

    fn products(&self, sum: Node) -> Fused {
        let mut terms = self.terms(sum, MAX_PRODUCTS);
        let mut operands = vec![terms.plain.pop().unwrap_or(self.zero)];
        operands.extend(terms.products.as_flattened());
        for term in terms.plain {
            operands.extend([term, self.one]);
        }
        Fused {
            kind: Kind::Products(operands.len() / 2),
            operands,
            inner: terms.inner,
        }
    }

    /// `start` plus the product of two factors, if one of them is a sum with plain weights.
    fn scaled_sum(&self, start: Node, [a, b]: [Node; 2]) -> Option<Fused> {
        [[a, b], [b, a]].into_iter().find_map(|[scale, sum]| {
            if !self.is_private(sum) {
                return None;
            }
            let mut terms = self.terms(sum, MAX_WEIGHTS);
            terms.inner.push(sum);
            self.weighted(start, scale, terms)
        })
    }

    /// `start` plus `scale` times the terms, if they are few and all their weights plain numbers.
    fn weighted(&self, start: Node, scale: Node, terms: Terms) -> Option<Fused> {
        let mut weighted: Vec<_> = terms.plain.iter().map(|&term| (1.0, term)).collect();
        for &[a, b] in &terms.products {
            match (self.graph.number(a), self.graph.number(b)) {
                (Some(weight), _) => weighted.push((weight, b)),
                (_, Some(weight)) => weighted.push((weight, a)),
                _ => return None,
            }
        }
        if weighted.len() > MAX_WEIGHTS {
            return None;
        }
        // Sums with the same weights are then of one kind.
        weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (weights, nodes): (Vec<f64>, Vec<Node>) = weighted.into_iter().unzip();
        Some(Fused {
            kind: Kind::Weighted(weights.into_iter().map(f64::to_bits).collect()),
            operands: [&[start, scale], &nodes[..]].concat(),
            inner: terms.inner,
        })
    }

    /// Whether it is a sum or a product that is computed for one reader alone.
    fn is_private(&self, node: Node) -> bool {
        let is_arithmetic = matches!(
            self.graph.operation(node),
            Operation::Binary(Binary::Add | Binary::Multiply, ..)
        );
        is_arithmetic && self.uses.get(&node) == Some(&1)
    }

    /// The terms of `whole`, a sum or a product: at most `most`, and one plain term besides.
    fn terms(&self, whole: Node, most: usize) -> Terms {
        let mut terms = Terms::default();
        let mut waiting = vec![whole];
        while let Some(node) = waiting.pop() {
            let is_open = node == whole || self.is_private(node);
            let others = terms.plain.len() + terms.products.len() + waiting.len();
            match self.graph.operation(node) {
                Operation::Binary(Binary::Add, a, b) if is_open && others < most => {
                    waiting.extend([a, b]);
                }
                Operation::Binary(Binary::Multiply, a, b)
                    if is_open && terms.products.len() < most =>
                {
                    terms.products.push([a, b]);
                }
                _ => {
                    terms.plain.push(node);
                    continue;
                }
            }
            if node != whole {
                terms.inner.push(node);
            }
        }
        terms
    }
}
