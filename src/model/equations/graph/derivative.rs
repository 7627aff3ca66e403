//! Exact derivatives of a graph, by the chain rule from the leaves up.

use std::collections::HashMap;
use std::f64::consts::FRAC_2_SQRT_PI;

use super::expression::{Builder, Expr};
use super::operation::{Binary, Node, Operation, Symbol, Unary};

/// The derivative of each of `roots` by `symbol`.
pub fn derivatives<'b>(builder: &'b Builder, roots: &[Node], symbol: Symbol) -> Vec<Expr<'b>> {
    let zero = builder.constant(0.0);
    let nodes = builder.graph().needed_by(roots);
    let mut known: HashMap<Node, Expr> = HashMap::new();
    for node in nodes {
        let operation = builder.graph().operation(node);
        let derivative_of = |operand: Node| known.get(&operand).copied().unwrap_or(zero);
        let derivative = match operation {
            Operation::Symbol(found) if found == symbol => builder.constant(1.0),
            _ if operation
                .operands()
                .all(|operand| !known.contains_key(&operand)) =>
            {
                continue;
            }
            Operation::Unary(function, a) => {
                derivative_of(a) * of_unary(function, builder.expr(a), builder.expr(node))
            }
            Operation::Binary(operator, a, b) => {
                let [by_a, by_b] = of_binary(
                    operator,
                    builder.expr(a),
                    builder.expr(b),
                    builder.expr(node),
                );
                derivative_of(a) * by_a + derivative_of(b) * by_b
            }
            Operation::Select(condition, a, b) => builder
                .expr(condition)
                .select(derivative_of(a), derivative_of(b)),
            Operation::Constant(_) | Operation::Symbol(_) => continue,
        };
        if !derivative.is_zero() {
            known.insert(node, derivative);
        }
    }
    roots
        .iter()
        .map(|root| known.get(root).copied().unwrap_or(zero))
        .collect()
}

/// Of `value`, which is `function` of `x`.
pub fn of_unary<'b>(function: Unary, x: Expr<'b>, value: Expr<'b>) -> Expr<'b> {
    let zero = x.constant(0.0);
    match function {
        Unary::Exp => value,
        Unary::Expm1 => value + 1.0,
        Unary::Log => 1.0 / x,
        Unary::Log1p => 1.0 / (x + 1.0),
        Unary::Sqrt => 0.5 / value,
        Unary::Abs => zero.less_than(x) - x.less_than(zero),
        Unary::Sin => x.apply(Unary::Cos),
        Unary::Cos => -x.apply(Unary::Sin),
        Unary::Tan => 1.0 + value * value,
        Unary::Asin => 1.0 / (1.0 - x * x).apply(Unary::Sqrt),
        Unary::Acos => -1.0 / (1.0 - x * x).apply(Unary::Sqrt),
        Unary::Atan => 1.0 / (1.0 + x * x),
        Unary::Sinh => x.apply(Unary::Cosh),
        Unary::Cosh => x.apply(Unary::Sinh),
        Unary::Tanh => 1.0 - value * value,
        Unary::Erfc => -FRAC_2_SQRT_PI * (-(x * x)).apply(Unary::Exp),
        // The digamma function, by a central difference.
        Unary::LogGamma => ((x + 1e-5).apply(function) - (x - 1e-5).apply(function)) / 2e-5,
        Unary::Floor | Unary::Round | Unary::IsNan => zero,
    }
}

/// Of `value`, which is `a` and `b` under `operator`, by each of them.
pub fn of_binary<'b>(operator: Binary, a: Expr<'b>, b: Expr<'b>, value: Expr<'b>) -> [Expr<'b>; 2] {
    let one = a.constant(1.0);
    match operator {
        Binary::Add => [one, one],
        Binary::Subtract => [one, -one],
        Binary::Multiply => [b, a],
        Binary::Divide => [one / b, -value / b],
        Binary::Power => [
            b * a.with(Binary::Power, b - 1.0),
            value * a.apply(Unary::Log),
        ],
        Binary::Min | Binary::Max => {
            let is_a = value.with(Binary::Equal, a);
            [is_a, one - is_a]
        }
        Binary::Less | Binary::LessOrEqual | Binary::Equal => [a.constant(0.0); 2],
    }
}
