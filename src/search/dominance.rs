//! Pareto dominance, with feasibility first.

use std::cmp::Ordering;

use rand::RngExt;

use super::{Random, Solution};

/// Whether `a` is nowhere worse than `b`.
pub fn covers(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

/// A smaller violation wins. Between equal violations, `a` must be nowhere worse and somewhere better.
pub fn dominates(a: &Solution, b: &Solution) -> bool {
    if a.violation == b.violation {
        covers(&a.f, &b.f) && a.f != b.f
    } else {
        a.violation < b.violation
    }
}

/// Equation 34: a move that dominates is kept, one that is dominated is dropped, and otherwise a coin decides.
pub fn replaces(new: &Solution, old: &Solution, probability: f64, rng: &mut Random) -> bool {
    dominates(new, old) || (!dominates(old, new) && rng.random_bool(probability))
}

/// By violation, then by each objective in turn. A point can only be dominated by one that sorts before it.
pub fn order(a: &Solution, b: &Solution) -> Ordering {
    match a.violation.total_cmp(&b.violation) {
        // Scores hold no NaN.
        Ordering::Equal => a.f.as_slice().partial_cmp(&b.f).unwrap_or(Ordering::Equal),
        unequal => unequal,
    }
}

/// The points that nothing dominates, sorted by [`order`]. Of equal points, the first stays.
pub fn non_dominated<'a>(points: impl IntoIterator<Item = &'a Solution>) -> Vec<Solution> {
    let mut sorted: Vec<&Solution> = points.into_iter().collect();
    sorted.sort_by(|a, b| order(a, b));
    let mut front: Vec<Solution> = Vec::with_capacity(sorted.len());
    for point in sorted
        .iter()
        .take_while(|point| point.violation == sorted[0].violation)
    {
        // With two objectives, the last point kept is the best so far in the second.
        let rivals = if point.f.len() == 2 { 1 } else { front.len() };
        if !front
            .iter()
            .rev()
            .take(rivals)
            .any(|kept| covers(&kept.f, &point.f))
        {
            front.push((*point).clone());
        }
    }
    front
}
