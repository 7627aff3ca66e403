//! Expressions as one graph in which equal subexpressions are one node, and constants are folded.

use std::collections::HashMap;

use super::operation::{Binary, Change, Node, Operation, Symbol, Unary};

/// A whole power up to this becomes multiplications.
const MAX_WHOLE_POWER: f64 = 8.0;

#[derive(Clone, Debug, Default)]
pub struct Graph {
    operations: Vec<Operation>,
    /// For each node.
    changes: Vec<Change>,
    known: HashMap<Operation, Node>,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.operations.len()
    }

    pub fn operation(&self, node: Node) -> Operation {
        self.operations[node.index()]
    }

    pub fn change(&self, node: Node) -> Change {
        self.changes[node.index()]
    }

    /// Whether it stays the same for one patient, whatever the time and the doses.
    pub fn is_of_patient(&self, node: Node) -> bool {
        self.change(node) == Change::Never
    }

    /// Its value, if it is a plain number.
    pub fn number(&self, node: Node) -> Option<f64> {
        match self.operation(node) {
            Operation::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// Every node that `roots` are made of, themselves included, each after its operands.
    pub fn needed_by(&self, roots: &[Node]) -> Vec<Node> {
        self.needed_above(roots, |_| false)
    }

    /// The same, but without looking into the nodes that are leaves by `is_leaf`.
    pub fn needed_above(&self, roots: &[Node], is_leaf: impl Fn(Node) -> bool) -> Vec<Node> {
        let mut seen = vec![false; self.len()];
        let mut waiting = roots.to_vec();
        let mut needed = Vec::new();
        while let Some(node) = waiting.pop() {
            if std::mem::replace(&mut seen[node.index()], true) {
                continue;
            }
            needed.push(node);
            if !is_leaf(node) {
                waiting.extend(self.operation(node).operands());
            }
        }
        needed.sort_unstable();
        needed
    }

    /// The symbols that `roots` depend on.
    pub fn symbols_in(&self, roots: &[Node]) -> Vec<Symbol> {
        let symbol = |node: Node| match self.operation(node) {
            Operation::Symbol(symbol) => Some(symbol),
            _ => None,
        };
        self.needed_by(roots)
            .into_iter()
            .filter_map(symbol)
            .collect()
    }

    /// The places of the states that `roots` name.
    pub fn states_in(&self, roots: &[Node]) -> Vec<usize> {
        let state = |symbol| match symbol {
            Symbol::State(place) => Some(place),
            _ => None,
        };
        self.symbols_in(roots)
            .into_iter()
            .filter_map(state)
            .collect()
    }

    pub fn constant(&mut self, value: f64) -> Node {
        self.intern(Operation::Constant(value.to_bits()))
    }

    pub fn symbol(&mut self, symbol: Symbol) -> Node {
        self.intern(Operation::Symbol(symbol))
    }

    pub fn unary(&mut self, function: Unary, a: Node) -> Node {
        match self.number(a) {
            Some(a) => self.constant(function.apply(a)),
            None => self.intern(Operation::Unary(function, a)),
        }
    }

    pub fn binary(&mut self, operator: Binary, a: Node, b: Node) -> Node {
        use Binary::{Add, Divide, Multiply, Power, Subtract};
        match (operator, self.number(a), self.number(b)) {
            (_, Some(a), Some(b)) => self.constant(operator.apply(a, b)),
            (Add, Some(0.0), _) | (Multiply, Some(1.0), _) => b,
            (Add | Subtract, _, Some(0.0)) | (Multiply | Divide | Power, _, Some(1.0)) => a,
            (Multiply, Some(0.0), _) | (Multiply, _, Some(0.0)) => self.constant(0.0),
            (Power, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            (Power, _, Some(power)) if power.fract() == 0.0 && power.abs() <= MAX_WHOLE_POWER => {
                self.whole_power(a, power as i32)
            }
            (Add | Multiply, ..) => self.intern(Operation::Binary(operator, a.min(b), a.max(b))),
            _ => self.intern(Operation::Binary(operator, a, b)),
        }
    }

    pub fn select(&mut self, condition: Node, then: Node, otherwise: Node) -> Node {
        match self.number(condition) {
            Some(0.0) => otherwise,
            Some(_) => then,
            None if then == otherwise => then,
            None => self.intern(Operation::Select(condition, then, otherwise)),
        }
    }

    /// `operation` with other operands.
    pub fn rebuild(&mut self, operation: Operation, operand: impl Fn(Node) -> Node) -> Node {
        match operation {
            Operation::Constant(_) | Operation::Symbol(_) => self.intern(operation),
            Operation::Unary(function, a) => self.unary(function, operand(a)),
            Operation::Binary(operator, a, b) => self.binary(operator, operand(a), operand(b)),
            Operation::Select(condition, a, b) => {
                self.select(operand(condition), operand(a), operand(b))
            }
        }
    }

    /// `roots`, with the symbols for which `replacement` has a node replaced.
    pub fn substitute(
        &mut self,
        roots: &[Node],
        replacement: impl Fn(Symbol) -> Option<Node>,
    ) -> Vec<Node> {
        self.rewrite(roots, |_, operation| match operation {
            Operation::Symbol(symbol) => replacement(symbol),
            _ => None,
        })
    }

    /// `roots`, with any nodes for which `replacement` has another replaced.
    pub fn rewrite(
        &mut self,
        roots: &[Node],
        replacement: impl Fn(Node, Operation) -> Option<Node>,
    ) -> Vec<Node> {
        let mut replaced: HashMap<Node, Node> = HashMap::new();
        for node in self.needed_by(roots) {
            let operation = self.operation(node);
            let new = replacement(node, operation)
                .unwrap_or_else(|| self.rebuild(operation, |operand| replaced[&operand]));
            replaced.insert(node, new);
        }
        roots.iter().map(|root| replaced[root]).collect()
    }

    fn whole_power(&mut self, base: Node, power: i32) -> Node {
        let one = self.constant(1.0);
        if power < 0 {
            let positive = self.whole_power(base, -power);
            return self.binary(Binary::Divide, one, positive);
        }
        (0..power).fold(one, |product, _| {
            self.binary(Binary::Multiply, product, base)
        })
    }

    fn intern(&mut self, operation: Operation) -> Node {
        if let Some(&node) = self.known.get(&operation) {
            return node;
        }
        let of_operands = operation.operands().map(|operand| self.change(operand));
        let change = match operation {
            Operation::Symbol(symbol) => symbol.change(),
            _ => of_operands.max().unwrap_or(Change::Never),
        };
        let node = Node(self.operations.len() as u32);
        self.operations.push(operation);
        self.changes.push(change);
        self.known.insert(operation, node);
        node
    }
}
