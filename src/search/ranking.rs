//! NSGA-II's selection: non-dominated sorting, then crowding distance.
//!
//! Points are taken in lexicographic order, so none can be dominated by a later one, and each finds
//! its front by bisection. That spares comparing all pairs.

use super::Solution;
use super::dominance::{dominates, lexicographic};
use super::scaling::scaled_columns;

/// The indices of each successive non-dominated front.
pub fn fronts(points: &[Solution]) -> Vec<Vec<usize>> {
    let mut sorted: Vec<usize> = (0..points.len()).collect();
    sorted.sort_by(|&a, &b| lexicographic(&points[a], &points[b]));
    let mut fronts: Vec<Vec<usize>> = Vec::new();
    for index in sorted {
        let rank = fronts.partition_point(|front| front_dominates(points, front, &points[index]));
        match fronts.get_mut(rank) {
            Some(front) => front.push(index),
            None => fronts.push(vec![index]),
        }
    }
    fronts
}

/// Whether a member of `front` dominates `point`, which sorts after them all.
fn front_dominates(points: &[Solution], front: &[usize], point: &Solution) -> bool {
    let beats_point = |&member: &usize| dominates(&points[member], point);
    if point.f.len() == 2 {
        // The last member is the best in the second objective, so it alone decides.
        front.last().is_some_and(beats_point)
    } else {
        front.iter().rev().any(beats_point)
    }
}

/// For each member, the gap between its two neighbours, summed over the objectives. The ends of
/// the front get infinity, so that they survive.
fn crowding_distances(points: &[Solution], front: &[usize]) -> Vec<f64> {
    let mut distances = vec![0.0; front.len()];
    let last = front.len() - 1;
    for column in scaled_columns(front.iter().map(|&index| &points[index])) {
        let mut sorted: Vec<usize> = (0..front.len()).collect();
        sorted.sort_by(|&a, &b| column[a].total_cmp(&column[b]));
        for place in 1..last {
            let below = column[sorted[place - 1]];
            let above = column[sorted[place + 1]];
            distances[sorted[place]] += above - below;
        }
        distances[sorted[0]] = f64::INFINITY;
        distances[sorted[last]] = f64::INFINITY;
    }
    distances
}

/// The points that selection keeps, the best first.
pub struct Survivors {
    pub points: Vec<Solution>,
    /// The crowding distance of each, within its front.
    pub crowding: Vec<f64>,
}

/// The best `count` points, by rank and within a rank by the greater crowding distance.
pub fn survivors(points: &[Solution], count: usize) -> Survivors {
    let mut kept = Survivors {
        points: Vec::new(),
        crowding: Vec::new(),
    };
    for front in fronts(points) {
        let vacancies = count - kept.points.len();
        if vacancies == 0 {
            break;
        }
        let distances = crowding_distances(points, &front);
        let mut places: Vec<usize> = (0..front.len()).collect();
        places.sort_by(|&a, &b| distances[b].total_cmp(&distances[a]));
        for place in places.into_iter().take(vacancies) {
            kept.points.push(points[front[place]].clone());
            kept.crowding.push(distances[place]);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::tests::point;

    #[test]
    fn rank_comes_before_crowding_and_feasibility_before_both() {
        let mut points = [[0.0, 4.0], [1.0, 3.0], [1.5, 2.5], [4.0, 0.0], [2.0, 3.0]]
            .map(|f| point(&f, 0.0))
            .to_vec();
        points.push(point(&[0.0, 0.0], 1.0));
        assert_eq!(fronts(&points), [vec![0, 1, 2, 3], vec![4], vec![5]]);
        assert_eq!(
            survivors(&points, 5).points,
            [0, 3, 2, 1, 4].map(|index| points[index].clone())
        );
    }
}
