//! Passing a subproblem's gain on to its neighbours.

use super::{Optimum, Subproblem, Subproblems};
use crate::search::Solution;
use crate::search::indicators::squared_distance;
use crate::search::refine::job::Job;
use crate::search::refine::method::Method;

/// Two points whose variables all differ by less than this are on one branch of local optima.
const ALIKE: f64 = 0.09;
/// How many subproblems an improvement is passed on to.
const NEIGHBOURS: usize = 2;

impl Subproblems<'_> {
    /// Whether any point has been improved since its neighbours last tried it.
    pub fn have_gained(&self) -> bool {
        self.all.iter().any(|subproblem| subproblem.is_unshared)
    }

    /// Descents from each newly improved point to the subproblems nearest to it.
    pub fn take_sharing_jobs(&mut self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for from in 0..self.all.len() {
            if !self.all[from].is_unshared {
                continue;
            }
            self.all[from].is_unshared = false;
            let Some(best) = &self.all[from].best else {
                continue;
            };
            let neighbours = if best.point.f.len() == 2 {
                self.neighbours_along_front(from)
            } else {
                let others = self.by_distance(&best.point).into_iter();
                others
                    .filter(|&other| other != from)
                    .take(NEIGHBOURS)
                    .collect()
            };
            for to in neighbours
                .into_iter()
                .filter(|&to| !self.is_on_branch_of(to, best))
            {
                jobs.push(best.own_job(to));
            }
        }
        jobs
    }

    /// Whether a subproblem has descended to a point so like `optimum` that a descent from that
    /// would only find it again.
    fn is_on_branch_of(&self, subproblem: usize, optimum: &Optimum) -> bool {
        let Some(current) = &self.all[subproblem].best else {
            return false;
        };
        let mut pairs = current.point.x.iter().zip(&*optimum.point.x);
        let is_own = !current.multipliers.is_empty() && current.point != optimum.point;
        is_own && self.method == Method::Sqp && pairs.all(|(a, b)| (a - b).abs() < ALIKE)
    }

    /// For two objectives: the subproblems before and after `from`.
    fn neighbours_along_front(&self, from: usize) -> Vec<usize> {
        let order = self.order_along_front();
        let place = order.iter().position(|&index| index == from).unwrap_or(0);
        let mut neighbours = Vec::new();
        if place > 0 {
            neighbours.push(order[place - 1]);
        }
        if let Some(&after) = order.get(place + 1) {
            neighbours.push(after);
        }
        neighbours
    }

    /// The subproblems, from that whose best point is nearest to `point` in the objectives.
    fn by_distance(&self, point: &Solution) -> Vec<usize> {
        let distance = |subproblem: &Subproblem| match &subproblem.best {
            Some(best) => squared_distance(&best.point.f, &point.f),
            None => f64::MAX,
        };
        let distances: Vec<f64> = self.all.iter().map(distance).collect();
        let mut order: Vec<usize> = (0..self.all.len()).collect();
        order.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        order
    }

    /// A descent from each of `points`, to the subproblem whose best is nearest to it.
    pub fn jobs_near(&self, points: &[Solution]) -> Vec<Job> {
        let job = |point: &Solution| {
            let nearest = self.by_distance(point).into_iter().next();
            Job::cold(nearest.unwrap_or(0), &point.x)
        };
        points.iter().map(job).collect()
    }
}
