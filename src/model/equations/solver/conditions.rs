//! Taking the jumps out of the equations.
//!
//! The control of the error could step over a short pulse. So each comparison and each `floor`
//! becomes a *lock*, whose value stays the same through a step. A *guard* is a smooth curve that
//! turns negative when a lock is out of date. The solver stops there, and sets the locks anew.

use std::collections::HashMap;

use indexmap::IndexSet;

use crate::model::equations::graph::{
    Binary, Builder, Change, Expr, Graph, Node, Operation, Symbol, Unary,
};

#[derive(Debug, Default)]
pub struct Conditions {
    /// What each [`Symbol::Lock`] stands for.
    pub locks: Vec<Node>,
    pub guards: Vec<Guard>,
    /// The arguments of the periodic functions, which no step may advance far.
    pub phases: IndexSet<Node>,
}

#[derive(Clone, Copy, Debug)]
pub struct Guard {
    pub value: Node,
    /// Stands in where that is no finite number: 1 if the lock is right, and -1 if not.
    pub verdict: Node,
}

/// `roots` with locks in place of their conditions.
pub fn lock(builder: &Builder, roots: &[Node]) -> (Vec<Node>, Conditions) {
    let roots = without_tests_of_dosing(builder, roots);
    let nodes = builder.graph().needed_by(&roots);
    let mut locking = Locking {
        builder,
        conditions: Conditions::default(),
        parts: HashMap::new(),
    };
    for node in nodes {
        let part = locking.part(node);
        locking.parts.insert(node, part);
    }
    let locked = roots.iter().map(|root| locking.parts[root].locked.node);
    (locked.collect(), locking.conditions)
}

struct Locking<'b> {
    builder: &'b Builder,
    conditions: Conditions,
    parts: HashMap<Node, Part<'b>>,
}

/// What has become of one node.
#[derive(Clone, Copy)]
struct Part<'b> {
    locked: Expr<'b>,
    /// Whether it has a sum that varies, and so may pass through zero.
    has_sum: bool,
    /// Whether it has a function that is NaN for some numbers, such as a root.
    is_partial: bool,
}

impl<'b> Locking<'b> {
    fn varies(&self, value: Expr) -> bool {
        self.builder.graph().change(value.node) == Change::Always
    }

    fn locked(&self, node: Node) -> Expr<'b> {
        self.parts[&node].locked
    }

    fn part(&mut self, node: Node) -> Part<'b> {
        let operation = self.builder.graph().operation(node);
        let operands = || operation.operands().map(|operand| self.parts[&operand]);
        let rebuilt = self
            .builder
            .write(|graph| graph.rebuild(operation, |operand| self.locked(operand).node));
        let mut part = Part {
            locked: rebuilt,
            has_sum: matches!(
                operation,
                Operation::Binary(Binary::Add | Binary::Subtract, ..)
            ) || operands().any(|operand| operand.has_sum),
            is_partial: is_partial(operation) || operands().any(|operand| operand.is_partial),
        };
        if !self.varies(rebuilt) {
            part.has_sum = false;
            part.is_partial = false;
            return part;
        }
        match operation {
            Operation::Binary(
                operator @ (Binary::Less | Binary::LessOrEqual | Binary::Equal),
                a,
                b,
            ) => {
                part.locked = self.comparison(operator, a, b);
            }
            Operation::Unary(function @ (Unary::Floor | Unary::Round), a) => {
                part.locked = self.whole_number(function, a);
            }
            Operation::Unary(Unary::Sin | Unary::Cos | Unary::Tan, a) => {
                self.conditions.phases.insert(self.locked(a).node);
            }
            // A step tries its way past a switch, where the branch may have no value.
            Operation::Select(condition, a, b) if part.is_partial => {
                let unlocked = self
                    .builder
                    .expr(condition)
                    .select(self.locked(a), self.locked(b));
                part.locked = rebuilt.apply(Unary::IsNan).select(unlocked, rebuilt);
            }
            _ => self.watch_turn(operation),
        }
        part
    }

    /// A pulse can also be made of kinks, of a bell or of two sigmoids. The solver stops at each kink
    /// and at the middle of each such curve, and so cannot miss it.
    fn watch_turn(&mut self, operation: Operation) {
        let zero = self.builder.constant(0.0).node;
        let exponent = |node| match self.builder.graph().operation(node) {
            Operation::Unary(Unary::Exp, exponent) => Some(exponent),
            _ => None,
        };
        let is_number = |node| self.builder.graph().number(node).is_some();
        let sides = match operation {
            Operation::Unary(Unary::Abs | Unary::Tanh | Unary::Erfc, a) => [a, zero],
            Operation::Binary(Binary::Min | Binary::Max, a, b) => [a, b],
            Operation::Binary(Binary::Multiply, a, b) if a == b && self.parts[&a].has_sum => {
                [a, zero]
            }
            Operation::Binary(Binary::Add, a, b) if is_number(a) || is_number(b) => {
                let Some(of_logistic) = exponent(a).or(exponent(b)) else {
                    return;
                };
                [of_logistic, zero]
            }
            _ => return,
        };
        // That is how `transit()` keeps off the instant of a dose, which is a stop already.
        if self.builder.graph().number(sides[1]) != Some(f64::EPSILON) {
            self.comparison(Binary::Less, sides[0], sides[1]);
        }
    }

    fn comparison(&mut self, operator: Binary, a: Node, b: Node) -> Expr<'b> {
        let expr = |node| self.builder.expr(node);
        let original = expr(a).with(operator, expr(b));
        let [a, b] = [a, b].map(|side| self.parts.get(&side).map_or(expr(side), |own| own.locked));
        let current = a.with(operator, b);
        self.add(original, current, |lock| match operator {
            // Nothing smooth says when two values stop being equal.
            Binary::Equal => vec![2.0 * current.with(Binary::Equal, lock) - 1.0],
            _ => vec![(2.0 * lock - 1.0) * (b - a)],
        })
    }

    fn whole_number(&mut self, function: Unary, a: Node) -> Expr<'b> {
        let original = self.builder.expr(a).apply(function);
        let a = self.locked(a);
        let below = if function == Unary::Round { 0.5 } else { 0.0 };
        self.add(original, a.apply(function), |lock| {
            vec![a - (lock - below), (lock - below + 1.0) - a]
        })
    }

    /// The lock of `original`, which is `current` in terms of the locks within it.
    fn add(
        &mut self,
        original: Expr<'b>,
        current: Expr<'b>,
        guards: impl FnOnce(Expr<'b>) -> Vec<Expr<'b>>,
    ) -> Expr<'b> {
        let locks = &mut self.conditions.locks;
        if let Some(known) = locks.iter().position(|&own| own == original.node) {
            return self.builder.symbol(Symbol::Lock(known));
        }
        let lock = self.builder.symbol(Symbol::Lock(locks.len()));
        locks.push(original.node);
        let both_undefined = current.apply(Unary::IsNan) * lock.apply(Unary::IsNan);
        let is_right = current.with(Binary::Equal, lock) + both_undefined;
        for guard in guards(lock) {
            self.conditions.guards.push(Guard {
                value: guard.node,
                verdict: (2.0 * is_right - 1.0).node,
            });
        }
        lock
    }
}

fn is_partial(operation: Operation) -> bool {
    use Unary::{Acos, Asin, Log, Log1p, Sqrt};
    matches!(
        operation,
        Operation::Unary(Acos | Asin | Log | Log1p | Sqrt, _)
            | Operation::Binary(Binary::Power, ..)
    )
}

/// `roots`, in which each test of whether a dose has begun, such as `tafd() >= 0`, no longer asks
/// the time. What follows from it then changes only with a dose.
fn without_tests_of_dosing(builder: &Builder, roots: &[Node]) -> Vec<Node> {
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
