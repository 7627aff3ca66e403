//! Writing into a graph with ordinary arithmetic, so that a formula reads as it is printed.

use std::cell::{Ref, RefCell, RefMut};
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::operation::{Binary, Node, Symbol, Unary};
use super::store::Graph;

/// A graph that is being written to.
pub struct Builder(RefCell<Graph>);

/// A node that knows its graph.
#[derive(Clone, Copy)]
pub struct Expr<'b> {
    builder: &'b Builder,
    pub node: Node,
}

impl Builder {
    pub fn new(graph: Graph) -> Self {
        Self(RefCell::new(graph))
    }

    pub fn finish(self) -> Graph {
        self.0.into_inner()
    }

    /// To look at. Nothing can be written while this is held.
    pub fn graph(&self) -> Ref<'_, Graph> {
        self.0.borrow()
    }

    /// Nothing else can look or write while this is held.
    pub fn graph_mut(&self) -> RefMut<'_, Graph> {
        self.0.borrow_mut()
    }

    pub fn expr(&self, node: Node) -> Expr<'_> {
        Expr {
            builder: self,
            node,
        }
    }

    pub fn write(&self, write: impl FnOnce(&mut Graph) -> Node) -> Expr<'_> {
        let node = write(&mut self.0.borrow_mut());
        self.expr(node)
    }

    pub fn constant(&self, value: f64) -> Expr<'_> {
        self.write(|graph| graph.constant(value))
    }

    pub fn symbol(&self, symbol: Symbol) -> Expr<'_> {
        self.write(|graph| graph.symbol(symbol))
    }

    pub fn sum<'b>(&'b self, terms: impl IntoIterator<Item = Expr<'b>>) -> Expr<'b> {
        terms.into_iter().fold(self.constant(0.0), Add::add)
    }

    /// See [`Graph::substitute`].
    pub fn substitute(
        &self,
        roots: &[Node],
        replacement: impl Fn(Symbol) -> Option<Node>,
    ) -> Vec<Expr<'_>> {
        let nodes = self.0.borrow_mut().substitute(roots, replacement);
        nodes.into_iter().map(|node| self.expr(node)).collect()
    }
}

impl<'b> Expr<'b> {
    /// A number in the same graph.
    pub fn constant(self, value: f64) -> Self {
        self.builder.constant(value)
    }

    pub fn is_zero(self) -> bool {
        self.builder.graph().number(self.node) == Some(0.0)
    }

    pub fn apply(self, function: Unary) -> Self {
        self.builder.write(|graph| graph.unary(function, self.node))
    }

    pub fn with(self, operator: Binary, other: Expr<'b>) -> Self {
        self.builder
            .write(|graph| graph.binary(operator, self.node, other.node))
    }

    /// `then` if this is not zero.
    pub fn select(self, then: Self, otherwise: Self) -> Self {
        self.builder
            .write(|graph| graph.select(self.node, then.node, otherwise.node))
    }

    pub fn abs(self) -> Self {
        self.apply(Unary::Abs)
    }

    pub fn max(self, other: Self) -> Self {
        self.with(Binary::Max, other)
    }

    pub fn less_than(self, other: Self) -> Self {
        self.with(Binary::Less, other)
    }
}

impl Neg for Expr<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}

/// An operator between two expressions, and between an expression and a number either way round.
macro_rules! operator {
    ($trait:ident, $method:ident, $operator:expr) => {
        impl $trait for Expr<'_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.with($operator, other)
            }
        }

        impl $trait<f64> for Expr<'_> {
            type Output = Self;

            fn $method(self, other: f64) -> Self {
                self.with($operator, self.constant(other))
            }
        }

        impl<'b> $trait<Expr<'b>> for f64 {
            type Output = Expr<'b>;

            fn $method(self, other: Expr<'b>) -> Expr<'b> {
                other.constant(self).with($operator, other)
            }
        }
    };
}

operator!(Add, add, Binary::Add);
operator!(Sub, sub, Binary::Subtract);
operator!(Mul, mul, Binary::Multiply);
operator!(Div, div, Binary::Divide);
