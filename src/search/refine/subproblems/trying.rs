//! The starts from which subproblems are descended to.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::{ENDS, Optimum, Subproblems};
use crate::search::refine::climb::{BOLD, Climb, Moves, WARY};
use crate::search::refine::job::{Care, Job};
use crate::search::refine::plan::Leaping;
use crate::search::{Random, Solution, starts};

/// For the end alone: so many leaps by a bold climb, as many by a wary one, and as many splices.
const LEAPS_AT_END: usize = 5;
/// The second end, and one in so many capped subproblems beside it, give too little to stagger.
const MILD_END: usize = 1;
const ONE_TOO_MILD_IN: usize = 6;

impl Subproblems<'_> {
    /// Descents to each end of the front, from each of `starts` and from its best point.
    pub fn jobs_to_ends(&self, starts: &[Vec<f64>]) -> Vec<Job> {
        let mut jobs = Vec::new();
        for end in 0..self.problem.objectives() {
            for start in starts {
                jobs.push(Job::cold(end, start));
            }
            if let Some(best) = &self.all[end].best {
                jobs.push(best.own_job(end));
            }
        }
        jobs
    }

    /// For two objectives: descents to each capped subproblem from the point of `found` that is
    /// nearest to its cap, and from that point with all its variables at their mean.
    pub fn jobs_from_search(&self, found: &[Solution]) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (index, subproblem) in self.all.iter().enumerate().skip(ENDS) {
            let cap = subproblem.goal.caps[1];
            let distance = |point: &Solution| (point.f[1] - cap).abs();
            let nearest = found
                .iter()
                .min_by(|a, b| distance(a).total_cmp(&distance(b)));
            if let Some(nearest) = nearest {
                let variables = nearest.x.len();
                let mean = nearest.x.iter().sum::<f64>() / variables as f64;
                jobs.push(Job::cold(index, &nearest.x));
                jobs.push(Job::cold(index, &vec![mean; variables]));
            }
        }
        jobs
    }

    /// A descent to each subproblem from what `change` makes of its best point.
    pub fn jobs_from_best(&self, mut change: impl FnMut(&[f64]) -> Vec<f64>) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (index, subproblem) in self.all.iter().enumerate() {
            if let Some(best) = &subproblem.best {
                jobs.push(best.job(index, change(&best.point.x).into()));
            }
        }
        jobs
    }

    /// A descent to each subproblem from the one of `starts` that suits it best.
    pub fn jobs_from_best_of(&self, starts: &[Solution]) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (index, subproblem) in self.all.iter().enumerate() {
            let goal = &subproblem.goal;
            let admitted = starts.iter().filter(|start| goal.admits(&start.f));
            let best = admitted.min_by(|a, b| goal.value(&a.f).total_cmp(&goal.value(&b.f)));
            jobs.extend(best.map(|start| Job::cold(index, &start.x)));
        }
        jobs
    }

    /// Descents to each subproblem but the mildest, from starts that give its groups in turn. They
    /// take their length from the one of `outlines` that suits it best.
    pub fn staggered_jobs(&self, outlines: &[Solution]) -> Vec<Job> {
        let groups = self.problem.groups();
        let too_mild = self.all.len() - self.all.len() / ONE_TOO_MILD_IN;
        let mut jobs = Vec::new();
        for job in self.jobs_from_best_of(outlines) {
            if job.subproblem != MILD_END && job.subproblem < too_mild {
                let starts = starts::staggered(&job.start, &groups);
                jobs.extend(starts.iter().map(|start| Job::cold(job.subproblem, start)));
            }
        }
        jobs
    }

    /// Descents from the most promising leaps of each point whose leaps have not been tried.
    pub fn take_leap_jobs(&mut self, leaping: Leaping, rng: &mut Random) -> Vec<Job> {
        let mut untried = Vec::new();
        for (index, subproblem) in self.all.iter_mut().enumerate() {
            if !subproblem.has_leapt {
                untried.push(index);
            }
            subproblem.has_leapt = true;
        }
        self.jobs_from_climbs(&untried, Moves::Leaps, leaping, rng)
    }

    /// Descents from the most promising splices of each point.
    pub fn jobs_from_splices(&mut self, leaping: Leaping, rng: &mut Random) -> Vec<Job> {
        let donors = self.donors();
        let all: Vec<usize> = (0..self.all.len()).collect();
        self.jobs_from_climbs(&all, Moves::Splices(&donors), leaping, rng)
    }

    pub(super) fn donors(&self) -> Vec<Solution> {
        [self.best(), self.latest.clone()].concat()
    }

    fn climb_from<'s>(&'s self, index: usize, best: &'s Optimum, stiffening: f64) -> Climb<'s> {
        let goal = &self.all[index].goal;
        Climb::new(
            self.problem,
            goal,
            &best.point.x,
            &best.multipliers,
            stiffening,
        )
    }

    pub(super) fn jobs_from_climbs(
        &mut self,
        subproblems: &[usize],
        moves: Moves,
        leaping: Leaping,
        rng: &mut Random,
    ) -> Vec<Job> {
        let seed: u64 = rng.random();
        let climb = |&index: &usize| {
            let best = self.all[index].best.as_ref()?;
            let mut climb = self.climb_from(index, best, BOLD);
            let mut leaps = climb.by(moves, &mut Random::seed_from_u64(seed ^ index as u64));
            leaps.retain(|leap| leap.gain > leaping.least_gain);
            leaps.truncate(leaping.count);
            let jobs = leaps.into_iter().map(|leap| best.job(index, leap.x.into()));
            Some((jobs.collect::<Vec<_>>(), climb.evaluations))
        };
        let subproblems = subproblems.par_iter().with_max_len(1);
        let (jobs, spent): (Vec<_>, Vec<u64>) = subproblems.filter_map(climb).unzip();
        self.evaluations += spent.iter().sum::<u64>();
        jobs.into_iter().flatten().collect()
    }

    /// Descents of the utmost care to the first end, from its point and from its best leaps.
    pub fn jobs_to_sharpen_end(&mut self, is_rugged: bool, rng: &mut Random) -> Vec<Job> {
        let Some(best) = self.all[0].best.clone() else {
            return Vec::new();
        };
        let mut starts = vec![Arc::clone(&best.point.x)];
        if is_rugged {
            let mut bold = self.climb_from(0, &best, BOLD);
            let mut wary = self.climb_from(0, &best, WARY);
            let splices = bold.by(Moves::Splices(&self.donors()), rng);
            for leaps in [
                bold.by(Moves::Leaps, rng),
                wary.by(Moves::Leaps, rng),
                splices,
            ] {
                let leaps = leaps.into_iter().map(|leap| Arc::from(leap.x));
                let new: Vec<_> = leaps.filter(|x| !starts.contains(x)).collect();
                starts.extend(new.into_iter().take(LEAPS_AT_END));
            }
            self.evaluations += bold.evaluations + wary.evaluations;
        }
        let job = |start| Job {
            care: Care::Utmost,
            ..best.job(0, start)
        };
        starts.into_iter().map(job).collect()
    }
}
