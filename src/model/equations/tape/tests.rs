//! A tape against the plain evaluation of its graph.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::{LANES, Layout, Row};
use crate::model::equations::graph::{Binary, Formulas, Graph, Node, Symbol, Unary};

const INPUTS: usize = 3;
const KINDS: usize = 10;

/// One more operation on earlier nodes. All are continuous, and keep their values near 1, so that
/// rounding cannot grow.
fn grow(graph: &mut Graph, kind: usize, [a, b, c]: [Node; 3]) -> Node {
    let half = graph.constant(0.5);
    let size = graph.unary(Unary::Abs, a);
    let positive = graph.binary(Binary::Add, size, half);
    let bounded = graph.unary(Unary::Tanh, b);
    match kind {
        0 | 1 => graph.binary(Binary::Add, a, bounded),
        2 => graph.binary(Binary::Multiply, a, bounded),
        3 => graph.binary(Binary::Subtract, a, bounded),
        4 => graph.binary(Binary::Divide, bounded, positive),
        5 => graph.binary(Binary::Power, positive, bounded),
        6 => graph.unary(Unary::Exp, bounded),
        7 => graph.unary(Unary::Log, positive),
        8 => graph.binary(Binary::Max, a, c),
        _ => {
            let is_less = graph.binary(Binary::Less, a, c);
            graph.select(is_less, a, c)
        }
    }
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_tape_gives_what_its_graph_does(
        operations in vec((0..KINDS, any::<[Index; 3]>()), 1..40),
        inputs in vec(-2.0..2.0, INPUTS * LANES),
        parameter in -2.0..2.0,
    ) {
        let mut layout = Layout::default();
        let mut graph = Graph::default();
        let mut nodes = vec![graph.symbol(Symbol::Parameter(0))];
        for _ in 0..INPUTS {
            nodes.push(graph.symbol(Symbol::Row(layout.reserve())));
        }
        for (kind, operands) in operations {
            let operands = operands.map(|operand| *operand.get(&nodes));
            nodes.push(grow(&mut graph, kind, operands));
        }
        let results = &nodes[nodes.len() - 3..];
        let tape = layout.compile(&mut graph, results, &[]);

        let mut memory = vec![Row::ZERO; layout.rows()];
        for (row, values) in inputs.chunks(LANES).enumerate() {
            memory[row].copy_from_slice(values);
        }
        for (&node, &row) in layout.constants() {
            memory[row] = Row::splat(Formulas::new(&graph, &[node]).evaluate(|_| parameter)[0]);
        }
        tape.run(&mut memory);

        for lane in 0..LANES {
            let expected = Formulas::new(&graph, results).evaluate(|symbol| match symbol {
                Symbol::Row(row) => inputs[row * LANES + lane],
                _ => parameter,
            });
            for (&row, expected) in tape.results.iter().zip(expected) {
                prop_assert!((memory[row][lane] - expected).abs() < 1e-10 * (1.0 + expected.abs()));
            }
        }
    }
}
