//! The order of each method, on y' = -2 t y², whose solution is 1 / (1 + t²).

use super::step::INNER_POINTS;
use super::{dormand_prince, rodas};
use crate::model::equations::graph::{Builder, Expr, Graph};

const START: f64 = 0.7;

fn solution(time: f64) -> f64 {
    1.0 / (1.0 + time * time)
}

/// The errors of one step: at its end, and in its middle. A graph of plain numbers folds to one.
fn errors(is_implicit: bool, length: f64) -> [f64; 2] {
    let builder = Builder::new(Graph::default());
    let h = builder.constant(length);
    let y = builder.constant(solution(START));
    let rhs = |share: f64, states: &[Expr<'_>]| {
        let state = builder.expr(states[0].node);
        vec![-2.0 * (START + share * length) * state * state]
    };
    let trial = if is_implicit {
        let start = rodas::Linearization {
            rhs: rhs(0.0, &[y]),
            by_state: vec![vec![-4.0 * START * y]],
            by_time: vec![-2.0 * y * y],
        };
        rodas::step(h, &[y], &start, &rhs)
    } else {
        dormand_prince::step(h, &[y], &rhs(0.0, &[y]), &rhs)
    };
    [(trial.end[0], 1.0), (trial.inner[1][0], INNER_POINTS[1])].map(|(found, share)| {
        let found = builder.graph().number(found.node).unwrap();
        (found - solution(START + share * length)).abs()
    })
}

/// The error of one step of a method of order p goes with the power p + 1 of its length.
#[test]
fn each_method_and_its_dense_output_have_their_order() {
    for (is_implicit, orders) in [(false, [5.0, 4.0]), (true, [4.0, 3.0])] {
        let [long, short] = [0.04, 0.02].map(|length| errors(is_implicit, length));
        for (place, order) in orders.into_iter().enumerate() {
            let found = (long[place] / short[place]).log2() - 1.0;
            assert!(found > order - 0.3, "{found} for {order}");
        }
    }
}
