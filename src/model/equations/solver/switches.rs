//! The times at which a condition such as `t > 48` or `tad() < 2` changes.
//!
//! The control of the error would find most of them, but could step over a short pulse. So the
//! solver stops at each.

use super::regroup::regroup;
use crate::model::equations::graph::{Binary, Builder, Node, Operation, Symbol};
use crate::model::equations::specification::Individual;

/// In the model's unit of time, for the typical patient.
#[derive(Debug, Default)]
pub struct Switches {
    pub from_start: Vec<f64>,
    pub from_doses: Vec<f64>,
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
        let when = -typical.evaluate(&graph, difference.constant) / typical.evaluate(&graph, pace);
        let is_dose_time = |&term: &Node| {
            matches!(
                graph.operation(term),
                Operation::Symbol(Symbol::FirstDose(_) | Symbol::LastDose(_))
            )
        };
        match difference.terms.len() {
            1 if when > 0.0 => switches.from_start.push(when),
            2 if when > 0.0 && difference.terms.keys().any(is_dose_time) => {
                switches.from_doses.push(when);
            }
            _ => {}
        }
    }
    switches
}
