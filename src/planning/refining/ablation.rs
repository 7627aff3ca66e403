//! One search's front, refined with and without each heuristic. It is for `benches/refinement`.

use std::ops::ControlFlow;

use strum::VariantArray;

use super::refiner::Refiner;
use crate::planning::options::Options;
use crate::planning::problem::DosingProblem;
use crate::scenario::Scenario;
use crate::search::refine::{Heuristic, Plan, Round};
use crate::search::{Search, Solution};

/// A way of refining, and the scaled objectives of the feasible front that it gave.
pub struct Variant {
    /// Such as `no crossover`.
    pub name: String,
    /// None if it does not apply to this kind of scenario.
    pub front: Option<Vec<Vec<f64>>>,
}

/// The search alone, the whole refinement, and the refinement without each heuristic in turn.
#[must_use]
pub fn variants(scenario: &Scenario) -> Vec<Variant> {
    let problem = DosingProblem::new(scenario);
    let options = Options::default();
    let settings = options.settings(scenario);
    let mut search = Search::start(&problem, options.algorithm, &settings);
    while search.step() {}
    let searched = search.view().front;
    let refined = |without: Option<Heuristic>| {
        let plan = Plan {
            without,
            ..Plan::new(&settings)
        };
        let mut observer = |_: &Round| ControlFlow::Continue(());
        feasible(&Refiner::new(&problem, plan, &mut observer).refined(&searched))
    };
    let mut variants = vec![
        Variant {
            name: "search alone".to_owned(),
            front: Some(feasible(&searched)),
        },
        Variant {
            name: "refined".to_owned(),
            front: Some(refined(None)),
        },
    ];
    for &heuristic in Heuristic::VARIANTS {
        let is_a_move = matches!(heuristic, Heuristic::Mutation | Heuristic::Crossover);
        let applies = is_a_move || !problem.encoding.is_lattice();
        variants.push(Variant {
            name: format!("no {heuristic}"),
            front: applies.then(|| refined(Some(heuristic))),
        });
    }
    variants
}

fn feasible(front: &[Solution]) -> Vec<Vec<f64>> {
    let feasible = front.iter().filter(|point| point.is_feasible());
    feasible.map(|point| point.objectives().to_vec()).collect()
}
