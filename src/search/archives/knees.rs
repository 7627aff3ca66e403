//! Thinning a front that runs in steps, so that its knees stay.
//!
//! Among round doses, two neighbours can differ much in one objective and hardly at all in the
//! other. Thinning by distance is then as likely to drop the better bargain.

use super::diversity;
use crate::search::Solution;
use crate::search::dominance::non_dominated;

/// At most `capacity` of the best of `points`. Of two objectives, it drops again and again the
/// point that adds the least hypervolume.
pub fn thinned(points: &[Solution], capacity: usize) -> Vec<Solution> {
    let mut front = non_dominated(points);
    if front.first().is_none_or(|point| point.f.len() != 2) {
        return diversity::update(&[], points, capacity);
    }
    while front.len() > capacity.max(2) {
        let area = |place: usize| {
            let across = front[place + 1].f[0] - front[place].f[0];
            across * (front[place - 1].f[1] - front[place].f[1])
        };
        let inner = 1..front.len() - 1;
        let least = inner.min_by(|&a, &b| area(a).total_cmp(&area(b)));
        front.remove(least.unwrap_or(1));
    }
    front
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::Score;

    #[test]
    fn the_bargain_of_two_close_points_stays() {
        let values = [[0.0, 1.0], [0.4, 0.501], [0.5, 0.5], [1.0, 0.0]];
        let points = values.map(|f| Solution::new(&f, Score::new(&f, 0.0)));
        let kept: Vec<f64> = thinned(&points, 3).iter().map(|point| point.f[0]).collect();
        assert_eq!(kept, [0.0, 0.4, 1.0]);
    }
}
