//! What a list of statements has assigned so far. An `if` becomes a choice between the values that
//! its two branches leave.

use std::hash::Hash;

use indexmap::IndexMap;

use crate::model::equations::graph::Expr;

pub type Values<'b, Target> = IndexMap<Target, Expr<'b>>;

pub struct Assigned<'b, Target> {
    /// Outside all branches.
    pub values: Values<'b, Target>,
    /// What each open branch has set, the innermost last.
    branches: Vec<Values<'b, Target>>,
}

impl<'b, Target: Clone + Eq + Hash> Assigned<'b, Target> {
    pub fn new() -> Self {
        Self {
            values: Values::new(),
            branches: Vec::new(),
        }
    }

    pub fn set(&mut self, target: Target, value: Expr<'b>) {
        let innermost = self.branches.last_mut().unwrap_or(&mut self.values);
        innermost.insert(target, value);
    }

    pub fn current(&self, target: &Target) -> Option<Expr<'b>> {
        let mut layers = self.branches.iter().rev().chain([&self.values]);
        layers.find_map(|values| values.get(target).copied())
    }

    pub fn is_in_branch(&self) -> bool {
        !self.branches.is_empty()
    }

    pub fn open_branch(&mut self) {
        self.branches.push(Values::new());
    }

    /// Returns what it has set.
    pub fn close_branch(&mut self) -> Values<'b, Target> {
        self.branches.pop().unwrap_or_default()
    }

    /// The value after an `if` of all that its two branches set. `unset` gives that of a target
    /// which nothing has been assigned to.
    pub fn joined(
        &self,
        holds: Expr<'b>,
        [then, otherwise]: [&Values<'b, Target>; 2],
        unset: impl Fn(&Target) -> Expr<'b>,
    ) -> Values<'b, Target> {
        let mut joined = Values::new();
        for target in then.keys().chain(otherwise.keys()) {
            let left_by = |branch: &Values<'b, Target>| {
                let set = branch.get(target).copied();
                set.or_else(|| self.current(target))
                    .unwrap_or_else(|| unset(target))
            };
            joined.insert(
                target.clone(),
                holds.select(left_by(then), left_by(otherwise)),
            );
        }
        joined
    }
}
