//! Taking the jumps out of the equations.
//!
//! The control of the error could step over a short pulse. So each comparison, `floor`, `min`
//! and their like becomes a *lock*, whose value stays the same through a step. A *guard* is a smooth
//! curve that turns negative when a lock is out of date. The solver stops there, and sets the locks
//! anew.

use std::collections::HashMap;

use indexmap::IndexSet;

use crate::model::equations::graph::{
    Binary, Builder, Change, Expr, Graph, Node, Operation, Symbol, Unary,
};
use crate::model::equations::solver::integrators::linear::coefficients;
use crate::model::equations::solver::regroup::regroup;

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
    pub edge: Edge,
}

/// What the equations do where a lock changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edge {
    Jump,
    /// They stay continuous, so the moment need not be found as exactly.
    Kink,
}

/// `roots` with locks in place of their conditions. The first of them are the states' right-hand sides.
pub fn lock(builder: &Builder, roots: &[Node]) -> (Vec<Node>, Conditions) {
    let roots = without_tests_of_dosing(builder, roots);
    let nodes = builder.graph().needed_by(&roots);
    let mut locking = Locking {
        builder,
        conditions: Conditions::default(),
        parts: HashMap::new(),
        known: HashMap::new(),
    };
    for node in nodes {
        let part = locking.part(node);
        locking.parts.insert(node, part);
    }
    if locking.conditions.locks.len() == 1
        && locking.conditions.phases.is_empty()
        && has_monotone_hinge(builder, &roots)
    {
        return (roots, Conditions::default());
    }
    let locked = roots.iter().map(|root| locking.parts[root].locked.node);
    (locked.collect(), locking.conditions)
}

/// Whether there is a hinge such as `max(x - 10, 0)` on a state whose right-hand side follows from that state
/// alone. Such a state only rises or only falls between two doses, so one hinge on it makes no
/// window. The control of the error then finds it, at less cost than a lock.
fn has_monotone_hinge(builder: &Builder, roots: &[Node]) -> bool {
    let is_monotone = |node: Node| {
        let Some(&[(state, _)]) = coefficients(builder, &regroup(builder, &[node])[0]).as_deref()
        else {
            return false;
        };
        let symbols = builder.graph().symbols_in(&[roots[state]]);
        symbols
            .into_iter()
            .all(|symbol| symbol.change() != Change::Always || symbol == Symbol::State(state))
    };
    let is_level = |node: Node| builder.graph().is_of_patient(node);
    let nodes = builder.graph().needed_by(roots);
    nodes.into_iter().any(|node| {
        let Operation::Binary(Binary::Min | Binary::Max, a, b) = builder.graph().operation(node)
        else {
            return false;
        };
        (is_level(a) && is_monotone(b)) || (is_level(b) && is_monotone(a))
    })
}

struct Locking<'b> {
    builder: &'b Builder,
    conditions: Conditions,
    parts: HashMap<Node, Part<'b>>,
    /// The lock of each condition so far.
    known: HashMap<(Node, Edge), Expr<'b>>,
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
        let zero = self.builder.constant(0.0).node;
        match operation {
            Operation::Binary(
                operator @ (Binary::Less | Binary::LessOrEqual | Binary::Equal),
                a,
                b,
            ) => {
                part.locked = self.comparison(operator, [a, b], Edge::Jump);
            }
            Operation::Unary(function @ (Unary::Floor | Unary::Round), a) => {
                part.locked = self.whole_number(function, a);
            }
            // That is how `transit()` keeps off the instant of a dose, which is a stop already.
            Operation::Binary(Binary::Max, _, b)
                if self.builder.graph().number(b) == Some(f64::EPSILON) => {}
            Operation::Binary(operator @ (Binary::Min | Binary::Max), a, b) => {
                let sides = if operator == Binary::Max {
                    [a, b]
                } else {
                    [b, a]
                };
                let takes_second = self.comparison(Binary::Less, sides, Edge::Kink);
                part.locked = takes_second.select(self.locked(b), self.locked(a));
            }
            Operation::Unary(Unary::Abs, a) => {
                let is_negative = self.comparison(Binary::Less, [a, zero], Edge::Kink);
                part.locked = (1.0 - 2.0 * is_negative) * self.locked(a);
            }
            Operation::Unary(Unary::Sin | Unary::Cos | Unary::Tan, a) => {
                self.conditions.phases.insert(self.locked(a).node);
            }
            // A step tries its way past a switch, where a branch or a root may have no value.
            Operation::Select(condition, a, b) if part.is_partial => {
                let unlocked = self
                    .builder
                    .expr(condition)
                    .select(self.locked(a), self.locked(b));
                part.locked = rebuilt.apply(Unary::IsNan).select(unlocked, rebuilt);
            }
            _ if is_partial(operation) && rebuilt.node != node => {
                part.locked = rebuilt
                    .apply(Unary::IsNan)
                    .select(self.builder.expr(node), rebuilt);
            }
            _ => {
                if let Some(argument) = self.argument_of_pulse(operation) {
                    self.comparison(Binary::Less, [argument, zero], Edge::Kink);
                }
            }
        }
        part
    }

    /// A smooth pulse is made of a bell or of two sigmoids. The solver stops where the argument of
    /// such a curve passes zero, and so cannot miss it.
    fn argument_of_pulse(&self, operation: Operation) -> Option<Node> {
        let graph = self.builder.graph();
        let exponent = |node, other| match graph.operation(node) {
            Operation::Unary(Unary::Exp, exponent) if graph.number(other).is_some() => {
                Some(exponent)
            }
            _ => None,
        };
        match operation {
            Operation::Unary(Unary::Tanh | Unary::Erfc, a) => Some(a),
            Operation::Binary(Binary::Multiply, a, b) if a == b && self.parts[&a].has_sum => {
                Some(a)
            }
            // The 1 + exp(x) of a logistic curve.
            Operation::Binary(Binary::Add, a, b) => exponent(a, b).or(exponent(b, a)),
            _ => None,
        }
    }

    fn comparison(&mut self, operator: Binary, [a, b]: [Node; 2], edge: Edge) -> Expr<'b> {
        let expr = |node| self.builder.expr(node);
        let original = expr(a).with(operator, expr(b));
        let [a, b] =
            [a, b].map(|side| self.parts.get(&side).map_or(expr(side), |part| part.locked));
        let current = a.with(operator, b);
        self.add(original, current, edge, |lock| match operator {
            // Nothing smooth says when two values stop being equal.
            Binary::Equal => vec![2.0 * current.with(Binary::Equal, lock) - 1.0],
            _ => vec![(2.0 * lock - 1.0) * (b - a)],
        })
    }

    fn whole_number(&mut self, function: Unary, a: Node) -> Expr<'b> {
        let original = self.builder.expr(a).apply(function);
        let a = self.locked(a);
        let below = if function == Unary::Round { 0.5 } else { 0.0 };
        self.add(original, a.apply(function), Edge::Jump, |lock| {
            vec![a - (lock - below), (lock - below + 1.0) - a]
        })
    }

    /// The lock of `original`, which is `current` in terms of the locks within it.
    fn add(
        &mut self,
        original: Expr<'b>,
        current: Expr<'b>,
        edge: Edge,
        guards: impl FnOnce(Expr<'b>) -> Vec<Expr<'b>>,
    ) -> Expr<'b> {
        if let Some(&lock) = self.known.get(&(original.node, edge)) {
            return lock;
        }
        let locks = &mut self.conditions.locks;
        let lock = self.builder.symbol(Symbol::Lock(locks.len()));
        locks.push(original.node);
        self.known.insert((original.node, edge), lock);
        let both_undefined = current.apply(Unary::IsNan) * lock.apply(Unary::IsNan);
        let is_right = current.with(Binary::Equal, lock) + both_undefined;
        for guard in guards(lock) {
            self.conditions.guards.push(Guard {
                value: guard.node,
                verdict: (2.0 * is_right - 1.0).node,
                edge,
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
