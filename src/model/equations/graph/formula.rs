//! Some expressions, cut out of their graph to be evaluated one number at a time.

use super::operation::{Node, Operation, Symbol};
use super::store::Graph;

#[derive(Clone, Debug)]
pub struct Formulas {
    graph: Graph,
    roots: Vec<Node>,
}

impl Formulas {
    pub fn new(whole: &Graph, roots: &[Node]) -> Self {
        let mut graph = Graph::default();
        let mut copies = vec![Node(0); whole.len()];
        for node in whole.needed_by(roots) {
            let copy = graph.rebuild(whole.operation(node), |operand| copies[operand.index()]);
            copies[node.index()] = copy;
        }
        let roots = roots.iter().map(|root| copies[root.index()]).collect();
        Self { graph, roots }
    }

    /// The value of each root.
    pub fn evaluate(&self, value_of: impl Fn(Symbol) -> f64) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.graph.len());
        self.evaluate_into(&mut values, value_of);
        (0..self.roots.len())
            .map(|root| self.root(&values, root))
            .collect()
    }

    /// The root at this place, among `values` that [`Formulas::evaluate_into`] has left.
    pub fn root(&self, values: &[f64], place: usize) -> f64 {
        values[self.roots[place].index()]
    }

    /// The value of every node, for a loop that cannot afford to allocate.
    #[inline]
    pub fn evaluate_into(&self, values: &mut Vec<f64>, value_of: impl Fn(Symbol) -> f64) {
        values.clear();
        for index in 0..self.graph.len() {
            let known = |node: Node| values[node.index()];
            let value = match self.graph.operation(Node(index as u32)) {
                Operation::Constant(bits) => f64::from_bits(bits),
                Operation::Symbol(symbol) => value_of(symbol),
                Operation::Unary(function, a) => function.apply(known(a)),
                Operation::Binary(operator, a, b) => operator.apply(known(a), known(b)),
                Operation::Select(condition, _, otherwise) if known(condition) == 0.0 => {
                    known(otherwise)
                }
                Operation::Select(_, then, _) => known(then),
            };
            values.push(value);
        }
    }
}
