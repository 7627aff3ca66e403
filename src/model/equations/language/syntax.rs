//! Statements and expressions as they are written.

use indexmap::IndexSet;

use super::error::{Result, Span};

#[derive(Clone, Debug)]
pub enum Statement<'t> {
    Assignment(Assignment<'t>),
    If {
        condition: Tree<'t>,
        then: Vec<Statement<'t>>,
        otherwise: Vec<Statement<'t>>,
    },
    /// Such as `label("Clearance")`.
    Alone(Tree<'t>),
}

#[derive(Clone, Debug)]
pub struct Assignment<'t> {
    pub target: Tree<'t>,
    /// Whether its operator is `~`.
    pub has_tilde: bool,
    pub value: Tree<'t>,
}

#[derive(Clone, Debug)]
pub struct Tree<'t> {
    pub form: Form<'t>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Form<'t> {
    Number(f64),
    Name(&'t str),
    Text(&'t str),
    Call(Call<'t>),
    Negative(Box<Tree<'t>>),
    Not(Box<Tree<'t>>),
    /// Applied from left to right. It is flat, so that a long sum is not a deep tree.
    Chain(Box<Tree<'t>>, Vec<Link<'t>>),
}

#[derive(Clone, Debug)]
pub struct Link<'t> {
    pub operator: Operator,
    pub operand: Tree<'t>,
}

/// `d/dt(x)` is a call of [`DERIVATIVE`].
#[derive(Clone, Debug)]
pub struct Call<'t> {
    pub name: &'t str,
    pub arguments: Vec<Tree<'t>>,
    /// The first argument that is given by name, as in `low = 0`.
    pub named: Option<Span>,
    pub span: Span,
}

pub const DERIVATIVE: &str = "d/dt";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

impl<'t> Statement<'t> {
    /// Adds all names that it reads.
    pub fn add_names(&self, names: &mut IndexSet<&'t str>) {
        match self {
            Self::Assignment(assignment) => assignment.value.add_names(names),
            Self::If {
                condition,
                then,
                otherwise,
            } => {
                condition.add_names(names);
                then.iter()
                    .chain(otherwise)
                    .for_each(|statement| statement.add_names(names));
            }
            Self::Alone(tree) => tree.add_names(names),
        }
    }
}

impl<'t> Tree<'t> {
    pub fn name(&self) -> Option<&'t str> {
        match self.form {
            Form::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn call(&self) -> Option<&Call<'t>> {
        match &self.form {
            Form::Call(call) => Some(call),
            _ => None,
        }
    }

    /// Its first operand and the links after it. What is no chain has no links.
    pub fn chain(&self) -> (&Self, &[Link<'t>]) {
        match &self.form {
            Form::Chain(first, links) => (first, links),
            _ => (self, &[]),
        }
    }

    /// The first call of `name` in it.
    pub fn find_call(&self, name: &str) -> Option<&Call<'t>> {
        match &self.form {
            Form::Number(_) | Form::Name(_) | Form::Text(_) => None,
            Form::Call(call) if call.name == name => Some(call),
            Form::Call(call) => call.arguments.iter().find_map(|tree| tree.find_call(name)),
            Form::Negative(inner) | Form::Not(inner) => inner.find_call(name),
            Form::Chain(first, links) => first
                .find_call(name)
                .or_else(|| links.iter().find_map(|link| link.operand.find_call(name))),
        }
    }

    /// Adds all names in it but those of functions.
    pub fn add_names(&self, names: &mut IndexSet<&'t str>) {
        match &self.form {
            Form::Number(_) | Form::Text(_) => {}
            Form::Name(name) => {
                names.insert(name);
            }
            Form::Call(call) => call.arguments.iter().for_each(|tree| tree.add_names(names)),
            Form::Negative(inner) | Form::Not(inner) => inner.add_names(names),
            Form::Chain(first, links) => {
                first.add_names(names);
                for link in links {
                    link.operand.add_names(names);
                }
            }
        }
    }

    /// The terms of `a + b | condition`, or nothing if it has another operator.
    pub fn sum(&self) -> Option<Sum<'_, 't>> {
        let (first, links) = self.chain();
        let mut sum = Sum {
            terms: vec![first],
            condition: None,
        };
        for link in links {
            match link.operator {
                Operator::Add => sum.terms.push(&link.operand),
                Operator::Or if sum.condition.is_none() => sum.condition = Some(&link.operand),
                _ => return None,
            }
        }
        Some(sum)
    }
}

pub struct Sum<'s, 't> {
    pub terms: Vec<&'s Tree<'t>>,
    pub condition: Option<&'s Tree<'t>>,
}

impl<'t> Call<'t> {
    /// The name that is its only argument, as in `f(depot)`.
    pub fn compartment(&self) -> Result<&'t str> {
        let name = match self.arguments.as_slice() {
            [only] => only.name(),
            _ => None,
        };
        name.ok_or_else(|| {
            let problem = format!("`{}()` takes the name of one compartment", self.name);
            self.span
                .error(problem, format!("write it like `{}(central)`", self.name))
        })
    }
}
