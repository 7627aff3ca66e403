//! Further descents where a front of two objectives has a dent or a hole.

use super::Subproblems;
use crate::search::Random;
use crate::search::refine::climb::Moves;
use crate::search::refine::job::{Care, Job};
use crate::search::refine::plan::Leaping;
use crate::search::refine::valleys;

/// A subproblem lags if its point is this much worse than its neighbours' promise for its cap.
const LEAST_LAG: f64 = 3e-4;

/// A subproblem whose point is worse than the line between those of its neighbours.
pub struct Laggard {
    index: usize,
    /// The stronger and the milder.
    neighbours: [usize; 2],
    lag: f64,
}

impl Subproblems<'_> {
    /// The `count` that lag most behind neighbours up to `reach` places away. One that lags as it
    /// did when it was last taken is left out, as its dent is then likely to be real.
    pub fn take_laggards(&mut self, count: usize, reach: usize) -> Vec<Laggard> {
        let order = self.order_along_front();
        let last = order.len() - 1;
        let mut laggards = Vec::new();
        for place in 1..last {
            let behind = |distance: usize| {
                let above = order[place.saturating_sub(distance)];
                let below = order[last.min(place + distance)];
                self.laggard(order[place], [above, below])
            };
            let worst = (1..=reach)
                .filter_map(behind)
                .max_by(|a, b| a.lag.total_cmp(&b.lag));
            laggards.extend(worst);
        }
        laggards
            .retain(|laggard| (laggard.lag - self.all[laggard.index].mended_lag).abs() > LEAST_LAG);
        laggards.sort_by(|a, b| b.lag.total_cmp(&a.lag));
        laggards.truncate(count);
        for laggard in &laggards {
            self.all[laggard.index].mended_lag = laggard.lag;
        }
        laggards
    }

    fn laggard(&self, index: usize, neighbours: [usize; 2]) -> Option<Laggard> {
        let point = |index: usize| Some(&self.all[index].best.as_ref()?.point);
        let (above, below) = (point(neighbours[0])?, point(neighbours[1])?);
        let subproblem = &self.all[index];
        let share = valleys::share_at(above, below, subproblem.goal.caps[1]);
        let promised = above.f[0] + share.clamp(0.0, 1.0) * (below.f[0] - above.f[0]);
        let lag = point(index)?.f[0] - promised;
        (lag > LEAST_LAG).then_some(Laggard {
            index,
            neighbours,
            lag,
        })
    }

    /// Full descents to each from its own point, and from those of its neighbours.
    pub fn jobs_to_catch_up(&self, laggards: &[Laggard]) -> Vec<Job> {
        let mut jobs = Vec::new();
        for &Laggard {
            index,
            neighbours: [above, below],
            ..
        } in laggards
        {
            let mut optima: Vec<_> = [above, index, below]
                .into_iter()
                .filter_map(|from| self.all[from].best.as_ref())
                .collect();
            optima.dedup_by(|a, b| a.point == b.point);
            for optimum in optima {
                jobs.push(Job {
                    care: Care::Full,
                    ..optimum.own_job(index)
                });
            }
        }
        jobs
    }

    /// Descents to each from its most promising leaps, and from as many splices.
    pub fn jobs_to_leap_ahead(
        &mut self,
        laggards: &[Laggard],
        leaping: Leaping,
        rng: &mut Random,
    ) -> Vec<Job> {
        let indices: Vec<usize> = laggards.iter().map(|laggard| laggard.index).collect();
        let donors = self.donors();
        let mut jobs = self.jobs_from_climbs(&indices, Moves::Leaps, leaping, rng);
        jobs.extend(self.jobs_from_climbs(&indices, Moves::Splices(&donors), leaping, rng));
        jobs
    }
}
