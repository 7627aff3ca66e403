//! Arithmetic as data: what a model's text is read into, and what its solver is written in.

pub mod derivative;
mod expression;
mod formula;
mod operation;
mod store;

pub use expression::{Builder, Expr};
pub use formula::Formulas;
pub use operation::{Binary, Change, Known, Node, Operation, Symbol, Unary};
pub use store::Graph;
