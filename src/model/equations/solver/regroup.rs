//! Rewriting expressions as sums of terms, each a constant times something that varies. What
//! changes only with a dose counts as constant.
//!
//! Constants then combine, wherever they stood in the text, and divisions by them become
//! multiplications. It also shows which equations are linear.

use std::collections::HashMap;

use indexmap::IndexMap;

use crate::model::equations::graph::{Binary, Builder, Change, Expr, Node, Operation};

/// A longer sum is kept whole, lest it be copied into every expression that uses it.
const MAX_TERMS: usize = 16;

#[derive(Clone, Debug)]
pub struct Sum {
    pub constant: Node,
    /// Each varying node, with its coefficient.
    pub terms: IndexMap<Node, Node>,
}

impl Sum {
    pub fn value<'b>(&self, builder: &'b Builder) -> Expr<'b> {
        let terms = self.terms.iter();
        let products = terms.map(|(&term, &factor)| builder.expr(factor) * builder.expr(term));
        builder.expr(self.constant) + builder.sum(products)
    }
}

pub fn regroup(builder: &Builder, roots: &[Node]) -> Vec<Sum> {
    let nodes = {
        let graph = builder.graph();
        graph.needed_above(roots, |node| graph.change(node) != Change::Always)
    };
    let mut regrouping = Regrouping {
        builder,
        sums: HashMap::new(),
    };
    for node in nodes {
        let sum = regrouping.sum_of(node);
        regrouping.sums.insert(node, sum);
    }
    roots
        .iter()
        .map(|root| regrouping.sums[root].clone())
        .collect()
}

struct Regrouping<'b> {
    builder: &'b Builder,
    sums: HashMap<Node, Sum>,
}

impl<'b> Regrouping<'b> {
    fn is_constant(&self, node: Node) -> bool {
        self.builder.graph().change(node) != Change::Always
    }

    fn sum_of(&self, node: Node) -> Sum {
        let builder = self.builder;
        let one = builder.constant(1.0);
        if self.is_constant(node) {
            return self.term(one, builder.expr(node));
        }
        let operation = builder.graph().operation(node);
        match operation {
            Operation::Binary(Binary::Add, a, b) => self.added(&self.sums[&a], &self.sums[&b]),
            Operation::Binary(Binary::Subtract, a, b) => {
                self.added(&self.sums[&a], &self.scaled(b, -one))
            }
            Operation::Binary(Binary::Multiply, a, b) if self.is_constant(a) => {
                self.scaled(b, builder.expr(a))
            }
            Operation::Binary(Binary::Multiply, a, b) if self.is_constant(b) => {
                self.scaled(a, builder.expr(b))
            }
            Operation::Binary(Binary::Divide, a, b) if self.is_constant(b) => {
                self.scaled(a, one / builder.expr(b))
            }
            Operation::Binary(Binary::Multiply, a, b) => {
                let (factor_of_a, rest_of_a) = self.factored(a);
                let (factor_of_b, rest_of_b) = self.factored(b);
                self.term(factor_of_a * factor_of_b, rest_of_a * rest_of_b)
            }
            _ => {
                let value = |operand: Node| (operand, self.sums[&operand].value(builder).node);
                let operands: HashMap<Node, Node> = operation.operands().map(value).collect();
                let rebuilt =
                    builder.write(|graph| graph.rebuild(operation, |operand| operands[&operand]));
                self.term(one, rebuilt)
            }
        }
    }

    fn term(&self, factor: Expr<'b>, term: Expr<'b>) -> Sum {
        if self.is_constant(term.node) {
            return Sum {
                constant: (factor * term).node,
                terms: IndexMap::new(),
            };
        }
        Sum {
            constant: self.builder.constant(0.0).node,
            terms: IndexMap::from([(term.node, factor.node)]),
        }
    }

    /// A node as a constant times the rest.
    fn factored(&self, node: Node) -> (Expr<'b>, Expr<'b>) {
        let builder = self.builder;
        let sum = &self.sums[&node];
        match sum.terms.first() {
            Some((&term, &factor))
                if sum.terms.len() == 1 && builder.expr(sum.constant).is_zero() =>
            {
                (builder.expr(factor), builder.expr(term))
            }
            _ => (builder.constant(1.0), sum.value(builder)),
        }
    }

    fn scaled(&self, node: Node, by: Expr<'b>) -> Sum {
        let mut sum = self.sums[&node].clone();
        for factor in sum.terms.values_mut().chain([&mut sum.constant]) {
            *factor = (by * self.builder.expr(*factor)).node;
        }
        sum
    }

    fn added(&self, a: &Sum, b: &Sum) -> Sum {
        let builder = self.builder;
        let mut sum = a.clone();
        sum.constant = (builder.expr(a.constant) + builder.expr(b.constant)).node;
        for (&term, &factor) in &b.terms {
            let before = sum
                .terms
                .get(&term)
                .map_or(builder.constant(0.0), |&known| builder.expr(known));
            sum.terms.insert(term, (before + builder.expr(factor)).node);
        }
        if sum.terms.len() > MAX_TERMS {
            return self.term(builder.constant(1.0), sum.value(builder));
        }
        sum
    }
}
