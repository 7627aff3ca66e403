//! NSGA-II's ranks and crowding distances.

use super::Solution;
use super::archives::scaled_columns;
use super::dominance::{dominates, order};

/// The indices of each successive non-dominated front.
pub fn fronts(points: &[Solution]) -> Vec<Vec<usize>> {
    let mut sorted: Vec<usize> = (0..points.len()).collect();
    sorted.sort_by(|&a, &b| order(&points[a], &points[b]));
    let mut fronts: Vec<Vec<usize>> = Vec::new();
    for index in sorted {
        let point = &points[index];
        // With two objectives, a front's last point is its best in the second.
        let rivals = if point.f.len() == 2 { 1 } else { points.len() };
        let rank = fronts.partition_point(|front| {
            front
                .iter()
                .rev()
                .take(rivals)
                .any(|&other| dominates(&points[other], point))
        });
        match fronts.get_mut(rank) {
            Some(front) => front.push(index),
            None => fronts.push(vec![index]),
        }
    }
    fronts
}

fn crowding(points: &[Solution], front: &[usize]) -> Vec<f64> {
    let mut distances = vec![0.0; front.len()];
    for column in scaled_columns(front.iter().map(|&index| &points[index])) {
        let mut sorted: Vec<usize> = (0..front.len()).collect();
        sorted.sort_by(|&a, &b| column[a].total_cmp(&column[b]));
        sorted
            .windows(3)
            .for_each(|around| distances[around[1]] += column[around[2]] - column[around[0]]);
        (distances[sorted[0]], distances[sorted[front.len() - 1]]) = (f64::INFINITY, f64::INFINITY);
    }
    distances
}

/// The best `count` points, by rank and within a rank by the greater crowding distance; and those distances.
pub fn survivors(points: &[Solution], count: usize) -> (Vec<Solution>, Vec<f64>) {
    let ranked = fronts(points).into_iter().flat_map(|front| {
        let mut members: Vec<(f64, usize)> =
            crowding(points, &front).into_iter().zip(front).collect();
        members.sort_by(|a, b| b.0.total_cmp(&a.0));
        members
    });
    ranked
        .take(count)
        .map(|(distance, index)| (points[index].clone(), distance))
        .unzip()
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
            survivors(&points, 5).0,
            [0, 3, 2, 1, 4].map(|index| points[index].clone())
        );
    }
}
