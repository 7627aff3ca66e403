//! The usual shapes of `Y`: a logarithm, and the likelihood of a value beyond a limit.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::model::Censoring;
use crate::model::equations::graph::{Binary, Graph, Node, Operation, Unary};

/// What is added to keep a logarithm finite is no larger than this.
const MAX_GUARD: f64 = 1e-3;
/// What is added to a likelihood changes no fit if it is no larger than this.
const MAX_FLOOR: f64 = 1e-20;

/// Method M3 of Beal (J Pharmacokinet Pharmacodyn 2001, 28:481): `PHI((limit - mean) / deviation)`.
pub struct Censored {
    pub side: Censoring,
    pub limit: Node,
    pub deviation: Node,
}

/// The parts of a likelihood, if it is that of a value with this `mean` lying beyond a limit.
pub fn censored(graph: &Graph, likelihood: Node, mean: Node) -> Option<Censored> {
    let mut share = beside(graph, likelihood, Binary::Add, |floor| {
        floor.abs() <= MAX_FLOOR
    })
    .unwrap_or(likelihood);
    let mut is_complement = false;
    if let Operation::Binary(Binary::Subtract, one, inner) = graph.operation(share)
        && graph.number(one) == Some(1.0)
    {
        share = inner;
        is_complement = true;
    }
    let Operation::Unary(Unary::Erfc, argument) =
        graph.operation(beside(graph, share, Binary::Multiply, |half| half == 0.5)?)
    else {
        return None;
    };
    let standardized = beside(graph, argument, Binary::Multiply, |factor| {
        factor == -FRAC_1_SQRT_2
    })?;
    let Operation::Binary(Binary::Divide, difference, deviation) = graph.operation(standardized)
    else {
        return None;
    };
    let (limit, is_below) = match graph.operation(difference) {
        Operation::Binary(Binary::Subtract, limit, predicted) if predicted == mean => {
            (limit, !is_complement)
        }
        Operation::Binary(Binary::Subtract, predicted, limit) if predicted == mean => {
            (limit, is_complement)
        }
        _ => return None,
    };
    Some(Censored {
        side: if is_below {
            Censoring::Below
        } else {
            Censoring::Above
        },
        limit,
        deviation,
    })
}

/// What `prediction` is the logarithm of, without the guards against a logarithm of zero.
pub fn antilog(graph: &Graph, prediction: Node) -> Option<Node> {
    let argument = |node| match graph.operation(node) {
        Operation::Unary(Unary::Log, argument) => Some(argument),
        _ => None,
    };
    let guarded = match graph.operation(prediction) {
        Operation::Select(condition, then, otherwise) if !graph.is_of_patient(condition) => {
            // One branch is for a prediction of zero, and so is a number or that prediction itself.
            let is_guard = |node, of| graph.number(node).is_some() || node == of;
            argument(then)
                .filter(|&of| is_guard(otherwise, of))
                .or(argument(otherwise).filter(|&of| is_guard(then, of)))
        }
        _ => argument(prediction),
    }?;
    let mut inner = beside(graph, guarded, Binary::Add, |guard| {
        guard.abs() <= MAX_GUARD
    })
    .unwrap_or(guarded);
    if let Operation::Binary(Binary::Add, a, b) = graph.operation(inner) {
        inner = [(a, b), (b, a)]
            .into_iter()
            .find(|&(_, other)| is_zero_unless_equal(graph, other))
            .map_or(inner, |(kept, _)| kept);
    }
    match graph.operation(inner) {
        Operation::Unary(Unary::Abs, inner) => Some(inner),
        _ => Some(inner),
    }
}

/// As `DEL` is after `DEL = 0` and `IF (F.EQ.0) DEL = 1`.
fn is_zero_unless_equal(graph: &Graph, mut node: Node) -> bool {
    while let Operation::Select(condition, _, otherwise) = graph.operation(node)
        && let Operation::Binary(Binary::Equal | Binary::LessOrEqual, _, zero) =
            graph.operation(condition)
        && graph.number(zero) == Some(0.0)
        && !graph.is_of_patient(condition)
    {
        node = otherwise;
    }
    graph.number(node) == Some(0.0)
}

/// The other operand of a sum or a product with a number that `fits`.
fn beside(graph: &Graph, node: Node, operator: Binary, fits: impl Fn(f64) -> bool) -> Option<Node> {
    let Operation::Binary(found, a, b) = graph.operation(node) else {
        return None;
    };
    let is_it =
        |&(number, _): &(Node, Node)| found == operator && graph.number(number).is_some_and(&fits);
    [(a, b), (b, a)]
        .into_iter()
        .find(is_it)
        .map(|(_, other)| other)
}
