//! Pareto dominance, with feasibility first.

use std::cmp::Ordering;

use rand::RngExt;

use super::{Random, Solution};

/// Whether `a` is nowhere worse than `b`.
pub fn covers(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

/// A smaller violation wins. Between equal violations, `a` must be nowhere worse and somewhere
/// better.
pub fn dominates(a: &Solution, b: &Solution) -> bool {
    if a.violation == b.violation {
        covers(&a.f, &b.f) && a.f != b.f
    } else {
        a.violation < b.violation
    }
}

/// Equation 34: a move that dominates is kept, one that is dominated is dropped, and any other is
/// kept with `probability`.
pub fn replaces(new: &Solution, old: &Solution, probability: f64, rng: &mut Random) -> bool {
    if dominates(new, old) {
        true
    } else if dominates(old, new) {
        false
    } else {
        rng.random_bool(probability)
    }
}

/// Orders by violation, then by each objective in turn. A point can only be dominated by one that
/// sorts before it.
pub fn lexicographic(a: &Solution, b: &Solution) -> Ordering {
    match a.violation.total_cmp(&b.violation) {
        // Scores hold no NaN.
        Ordering::Equal => a.f.as_slice().partial_cmp(&b.f).unwrap_or(Ordering::Equal),
        unequal => unequal,
    }
}

/// The points that nothing dominates, in [`lexicographic`] order. Of equal points, the first stays.
pub fn non_dominated<'a>(points: impl IntoIterator<Item = &'a Solution>) -> Vec<Solution> {
    let mut sorted: Vec<&Solution> = points.into_iter().collect();
    sorted.sort_by(|a, b| lexicographic(a, b));
    let Some(first) = sorted.first() else {
        return Vec::new();
    };
    let least_violation = first.violation;
    let mut front = Vec::with_capacity(sorted.len());
    for point in sorted {
        if point.violation != least_violation {
            break;
        }
        if !front_covers(&front, point) {
            front.push(point.clone());
        }
    }
    front
}

/// Whether a member of `front` covers `point`, which sorts after them all.
fn front_covers(front: &[Solution], point: &Solution) -> bool {
    let covers_point = |member: &Solution| covers(&member.f, &point.f);
    if point.f.len() == 2 {
        // The last member is the best in the second objective, so it alone decides.
        front.last().is_some_and(covers_point)
    } else {
        front.iter().rev().any(covers_point)
    }
}
