//! Where along the front the subproblems lie.

use super::{ENDS, Optimum, SIGNIFICANT_GAIN, Subproblems};
use crate::search::Solution;
use crate::search::dominance::dominates;
use crate::search::refine::goal::Goal;
use crate::search::refine::job::Job;
use crate::search::refine::method::Method;
use crate::search::refine::valleys;
use crate::search::scaling::scaled_columns;

/// A cap lies this far above the point that it is taken from. That lets an objective that cannot
/// change stay where it is, in spite of the margin that a descent keeps.
const CAP_SLACK: f64 = 4e-5;
/// In a new exploration the caps crowd towards the strong end, by this power of their place. The
/// limits bind there, which makes it the harder part.
const CROWDING: f64 = 1.4;

impl Subproblems<'_> {
    /// For two objectives: replaces the capped subproblems, so that there are `count` with the
    /// ends, at equal distances along the known front.
    ///
    /// Returns descents to each from the old best points on either side of it.
    pub fn spread(&mut self, count: usize) -> Vec<Job> {
        let old = self.take_optima();
        let points: Vec<&Solution> = old.iter().map(|optimum| &optimum.point).collect();
        let joined = valleys::joined(self.problem, &points);
        self.evaluations += joined.len() as u64;
        let places = (1..count - 1).map(|place| place as f64 / (count - 1) as f64);
        let mut jobs = Vec::new();
        for cap in caps_at(&self.known, places) {
            let index = self.add(Goal::first_under(&[cap]));
            let first_within = old.partition_point(|optimum| optimum.point.f[1] > cap);
            let last_above = first_within.saturating_sub(1);
            match &old[last_above..old.len().min(first_within + 1)] {
                [above, below] => {
                    jobs.extend(self.jobs_between(index, [above, below], joined[last_above]));
                }
                one_side => jobs.extend(one_side.iter().map(|optimum| optimum.own_job(index))),
            }
        }
        jobs
    }

    /// Leaves only the ends, and returns the best of all optima, from the strong end on.
    fn take_optima(&mut self) -> Vec<Optimum> {
        let retired = std::mem::take(&mut self.retired);
        let mut all: Vec<Optimum> = self
            .all
            .iter()
            .filter_map(|subproblem| subproblem.best.clone())
            .collect();
        self.all.truncate(ENDS);
        for end in &mut self.all {
            for optimum in &retired {
                end.offer(optimum, SIGNIFICANT_GAIN);
            }
        }
        all.extend(retired);
        let is_beaten = |optimum: &Optimum| {
            all.iter()
                .any(|other| dominates(&other.point, &optimum.point))
        };
        let mut best: Vec<Optimum> = all
            .iter()
            .filter(|optimum| !is_beaten(optimum))
            .cloned()
            .collect();
        best.sort_by(|a, b| b.point.f[1].total_cmp(&a.point.f[1]));
        best.dedup_by(|a, b| a.point.f == b.point.f);
        best
    }

    /// A descent from a blend of two optima. Unless they lie in one valley, also one from the
    /// nearer, and from the other if descents are cheap.
    fn jobs_between(
        &self,
        index: usize,
        [above, below]: [&Optimum; 2],
        are_joined: bool,
    ) -> Vec<Job> {
        let cap = self.all[index].goal.caps[1];
        let share = valleys::share_at(&above.point, &below.point, cap);
        let [nearer, farther] = if share < 0.5 {
            [above, below]
        } else {
            [below, above]
        };
        let blend = self.problem.blended(&above.point.x, &below.point.x, share);
        let mut jobs = vec![nearer.job(index, blend.into())];
        if !are_joined {
            jobs.push(nearer.own_job(index));
            if self.method == Method::Sqp {
                jobs.push(farther.own_job(index));
            }
        }
        jobs
    }

    /// For two objectives: puts all points aside until the next spreading, lest they draw every
    /// descent into their own valleys. The caps move by `offset`, less than half their distance.
    ///
    /// Returns a descent to each subproblem from a new `start`.
    pub fn begin_afresh(&mut self, offset: f64, mut start: impl FnMut() -> Vec<f64>) -> Vec<Job> {
        let last = self.all.len() - 1;
        let crowded = |place: usize| libm::pow((place as f64 + offset) / last as f64, CROWDING);
        let caps = caps_at(&self.known, (1..last).map(crowded));
        for (subproblem, cap) in self.all[ENDS..].iter_mut().zip(caps) {
            subproblem.goal = Goal::first_under(&[cap]);
        }
        self.latest.clear();
        let mut jobs = Vec::new();
        for (index, subproblem) in self.all.iter_mut().enumerate() {
            self.retired.extend(subproblem.best.take());
            jobs.push(Job::cold(index, &start()));
        }
        jobs
    }

    /// For other than two objectives: adds a subproblem capped at each of `points`.
    ///
    /// Returns a descent to each from its point.
    pub fn cap_at(&mut self, points: &[Solution]) -> Vec<Job> {
        let mut jobs = Vec::with_capacity(points.len());
        for point in points {
            let caps: Vec<f64> = point.f[1..].iter().map(|value| value + CAP_SLACK).collect();
            let index = self.add(Goal::first_under(&caps));
            jobs.push(Job::cold(index, &point.x));
        }
        jobs
    }
}

/// The second objective at `places` along a sorted front of two objectives, each between 0 and 1.
/// There are none if the front is a single point.
fn caps_at(front: &[Solution], places: impl Iterator<Item = f64>) -> Vec<f64> {
    let lengths = arc_lengths(front);
    let total = lengths[lengths.len() - 1];
    let mut caps = Vec::new();
    if total > 0.0 {
        for place in places {
            let wanted = total * place;
            let after = lengths.partition_point(|&length| length <= wanted);
            let before = after - 1;
            let share = (wanted - lengths[before]) / (lengths[after] - lengths[before]);
            caps.push(front[before].f[1] + share * (front[after].f[1] - front[before].f[1]));
        }
    }
    caps
}

/// The distance along a sorted front from its first point to each, in two scaled objectives.
fn arc_lengths(front: &[Solution]) -> Vec<f64> {
    let columns = scaled_columns(front);
    let mut lengths = vec![0.0];
    for i in 1..front.len() {
        let across = columns[0][i] - columns[0][i - 1];
        let down = columns[1][i] - columns[1][i - 1];
        lengths.push(lengths[i - 1] + across.hypot(down));
    }
    lengths
}
