//! When a figure has no value rightly, and when it has failed. A NaN must never pass for a number.

use std::collections::HashMap;

use super::rule::Rule;
use crate::model::equations::graph::{
    Binary, Builder, Change, Graph, Node, Operation, Symbol, Unary,
};

/// What one figure is made of.
#[derive(Debug)]
pub struct Makeup {
    /// The places of its measures among the rules.
    rules: Vec<usize>,
    /// Whether it asks `is.na()`, and so means to deal with a NaN itself.
    expects_nan: bool,
}

impl Makeup {
    pub fn of(graph: &Graph, figure: Node, rules: &[(usize, Rule)]) -> Self {
        let symbols = graph.symbols_in(&[figure]);
        let is_in_it = |&rule: &usize| symbols.contains(&Symbol::Measure(rules[rule].0));
        let tests_a_measure = |node: Node| {
            matches!(graph.operation(node), Operation::Unary(Unary::IsNan, _))
                && !graph.is_of_patient(node)
        };
        Self {
            rules: (0..rules.len()).filter(is_in_it).collect(),
            expects_nan: graph.needed_by(&[figure]).into_iter().any(tests_a_measure),
        }
    }

    /// `measure` gives the value that a rule has taken, or None if that is null.
    pub fn has_failed(&self, value: f64, measure: impl Fn(usize) -> Option<f64>) -> bool {
        let is_null = |&rule: &usize| measure(rule).is_none();
        let is_undefined = |&rule: &usize| measure(rule).is_some_and(f64::is_nan);
        let hides_nan = !self.expects_nan && self.rules.iter().any(is_undefined);
        hides_nan || !(value.is_finite() || self.rules.iter().any(is_null))
    }
}

/// `figures`, in which `min` and `max` pass over a null, and over no other NaN.
pub fn with_strict_extremes(
    builder: &Builder,
    figures: &[Node],
    rules: &[(usize, Rule)],
) -> Vec<Node> {
    let may_be_null = |node: Node| {
        let in_node = Makeup::of(&builder.graph(), node, rules).rules;
        in_node.iter().any(|&rule| rules[rule].1.may_be_null())
    };
    let nodes = builder.graph().needed_by(figures);
    let mut strict: HashMap<Node, Node> = HashMap::new();
    for node in nodes {
        let operation = builder.graph().operation(node);
        let mut new = builder.write(|graph| graph.rebuild(operation, |operand| strict[&operand]));
        if let Operation::Binary(Binary::Min | Binary::Max, a, b) = operation
            && builder.graph().change(node) == Change::Always
        {
            let [first, second] = [a, b].map(|operand| builder.expr(strict[&operand]));
            if may_be_null(a) {
                new = first.apply(Unary::IsNan).select(second, new);
            }
            if !may_be_null(b) {
                new = second.apply(Unary::IsNan).select(second, new);
            }
        }
        strict.insert(node, new.node);
    }
    figures.iter().map(|figure| strict[figure]).collect()
}
