//! The times at which a condition such as `t > 48` or `tad() < 2` changes.
//!
//! The control of the error would find most of them, but could step over a short pulse. So the
//! solver stops at each.

use std::collections::HashMap;

use super::regroup::regroup;
use crate::model::equations::graph::{
    Binary, Builder, Change, Formulas, Graph, Node, Operation, Symbol,
};
use crate::model::equations::specification::Individual;

/// In the model's unit of time, for the typical patient.
#[derive(Debug, Default)]
pub struct Switches {
    pub from_start: Vec<f64>,
    pub from_doses: Vec<f64>,
}

/// `roots`, in which each test of whether a dose has begun, such as `tafd() >= 0`, no longer asks
/// the time. What follows from it then changes only with a dose.
pub fn without_tests_of_dosing(builder: &Builder, roots: &[Node]) -> Vec<Node> {
    let mut graph = builder.graph_mut();
    let mut replacements = HashMap::new();
    for node in graph.needed_by(roots) {
        if let Operation::Binary(Binary::Less | Binary::LessOrEqual, least, elapsed) =
            graph.operation(node)
            && graph.number(least) == Some(0.0)
            && let Operation::Binary(Binary::Subtract, time, dose) = graph.operation(elapsed)
            && graph.operation(time) == Operation::Symbol(Symbol::Time)
            && is_dose_time(&graph, dose)
        {
            // Until the dose, its time is NaN, which equals nothing.
            replacements.insert(node, graph.binary(Binary::Equal, dose, dose));
        }
    }
    graph.rewrite(roots, |node, _| replacements.get(&node).copied())
}

fn is_dose_time(graph: &Graph, node: Node) -> bool {
    matches!(
        graph.operation(node),
        Operation::Symbol(Symbol::FirstDose(_) | Symbol::LastDose(_))
    )
}

pub fn switches(builder: &Builder, roots: &[Node], typical: &Individual) -> Switches {
    let nodes = builder.graph().needed_by(roots);
    let mut differences = Vec::new();
    for node in nodes {
        let operation = builder.graph().operation(node);
        if let Operation::Binary(Binary::Less | Binary::LessOrEqual, a, b) = operation {
            differences.push((builder.expr(a) - builder.expr(b)).node);
        }
    }
    let time = builder.symbol(Symbol::Time).node;
    let mut switches = Switches::default();
    for difference in regroup(builder, &differences) {
        let graph = builder.graph();
        let Some(&pace) = difference.terms.get(&time) else {
            continue;
        };
        if difference.terms.len() > 1 {
            continue;
        }
        // With any dose taken to be at time 0, this counts from that dose.
        let line = Formulas::new(&graph, &[difference.constant, pace]);
        let line = line.evaluate(|symbol| match symbol {
            Symbol::FirstDose(_) | Symbol::LastDose(_) => 0.0,
            _ => typical.value_of(symbol),
        });
        let when = -line[0] / line[1];
        match graph.change(difference.constant) {
            Change::Never if when > 0.0 => switches.from_start.push(when),
            Change::WithDoses if when > 0.0 => switches.from_doses.push(when),
            _ => {}
        }
    }
    switches
}
