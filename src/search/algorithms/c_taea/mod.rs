//! C-TAEA, the constrained two-archive algorithm of Li, Chen, Fu and Yao (2019).
//!
//! One archive converges within the limits. The other ignores them, and fills the subregions that
//! the first has left empty. It stands in for the paper's rival C-TAEA-II, whose steps could not be
//! found. The numbered algorithms below are those of Li and others.

pub mod subregions;

use rand::RngExt;

use self::subregions::{Member, Subregions};
use super::metaheuristic::{Metaheuristic, View};
use crate::search::context::Context;
use crate::search::dominance::{dominates, non_dominated};
use crate::search::indicators::squared_distance;
use crate::search::operators::pick;
use crate::search::ranking::fronts;
use crate::search::variation::{mutated, simulated_binary};
use crate::search::{Random, Score, Solution};

const CROSSOVER_DISTRIBUTION_INDEX: f64 = 30.0;

pub struct CTaea {
    /// The size of each archive.
    capacity: usize,
    subregions: Subregions,
    convergence: Vec<Solution>,
    diversity: Vec<Solution>,
    /// Whether any point so far has broken a limit. Until then, the space keeps its own scale.
    has_met_limits: bool,
}

impl CTaea {
    pub fn start(context: &mut Context) -> Self {
        let capacity = context.settings.population;
        let mut search = Self {
            capacity,
            subregions: Subregions::new(context.problem.objectives(), capacity),
            convergence: Vec::new(),
            diversity: Vec::new(),
            has_met_limits: false,
        };
        let population = context.random_population();
        search.update_archives(&population, &mut context.rng);
        search
    }

    fn update_archives(&mut self, children: &[Solution], rng: &mut Random) {
        let candidates = self.convergence.iter().chain(children).cloned();
        let (feasible, infeasible): (Vec<_>, Vec<_>) = candidates.partition(Solution::is_feasible);
        self.has_met_limits |= !infeasible.is_empty();
        let front = if self.has_met_limits {
            non_dominated(&feasible)
        } else {
            Vec::new()
        };
        self.subregions.rescale(&front, children);
        self.convergence = if feasible.len() >= self.capacity {
            self.thinned(&feasible, rng)
        } else {
            self.filled(feasible, &infeasible)
        };
        self.diversity = self.complement([&self.diversity, children].concat());
    }

    /// Algorithm 2, with enough feasible points: whole fronts are taken, and then the fullest
    /// subregions give up their most crowded points.
    fn thinned(&self, feasible: &[Solution], rng: &mut Random) -> Vec<Solution> {
        let mut kept = Vec::new();
        for front in fronts(feasible) {
            if kept.len() >= self.capacity {
                break;
            }
            kept.extend(front.into_iter().map(|index| feasible[index].clone()));
        }
        let excess = kept.len() - self.capacity;
        let mut groups = self.subregions.group(kept);
        for _ in 0..excess {
            let fullest = pick_fullest(&groups, rng);
            let crowded = worse_of_closest_pair(&groups[fullest]);
            groups[fullest].remove(crowded);
        }
        groups
            .into_iter()
            .flatten()
            .map(|member| member.point)
            .collect()
    }

    /// Algorithm 2, with too few: the infeasible points fill the places that are left. They are
    /// ranked as if their violation and their Tchebycheff value were two objectives.
    fn filled(&self, feasible: Vec<Solution>, infeasible: &[Solution]) -> Vec<Solution> {
        let mut proxies = Vec::with_capacity(infeasible.len());
        for point in infeasible {
            let tchebycheff = self.subregions.associate(point).tchebycheff;
            let score = Score::new(&[point.violation, tchebycheff], 0.0);
            proxies.push(Solution::new(&[], score));
        }
        // Each front is in order of violation, which is how the last one is cut.
        let ranked = fronts(&proxies).concat();
        let vacancies = self.capacity - feasible.len();
        let mut kept = feasible;
        for index in ranked.into_iter().take(vacancies) {
            kept.push(infeasible[index].clone());
        }
        kept
    }

    /// Algorithm 3, the next diversity archive: round by round, each subregion in which the
    /// convergence archive is thin gives its best candidates.
    fn complement(&self, candidates: Vec<Solution>) -> Vec<Solution> {
        let size = self.capacity.min(candidates.len());
        let converged = self.subregions.group(self.convergence.clone());
        let mut groups = self.subregions.group(candidates);
        let mut kept = Vec::new();
        let mut round = 0_usize;
        while kept.len() < size {
            round += 1;
            for (members, converged) in groups.iter_mut().zip(&converged) {
                let shortfall = round.saturating_sub(converged.len());
                let wanted = shortfall.min(size - kept.len());
                // The best members are the last.
                let first_taken = members.len().saturating_sub(wanted);
                kept.extend(members.drain(first_taken..).map(|member| member.point));
            }
        }
        kept
    }

    /// Algorithm 4: parents come mostly from the archive that holds more of the points that are
    /// non-dominated when the limits are ignored.
    fn breed(&self, rng: &mut Random) -> Vec<Vec<f64>> {
        let both: Vec<Solution> = self
            .convergence
            .iter()
            .chain(&self.diversity)
            .map(without_limits)
            .collect();
        let best = fronts(&both).swap_remove(0);
        let best_in_convergence = best
            .iter()
            .filter(|&&index| index < self.convergence.len())
            .count();
        let best_in_diversity = best.len() - best_in_convergence;
        let first_archive = if best_in_convergence > best_in_diversity {
            &self.convergence
        } else {
            &self.diversity
        };
        let convergence_share = best_in_convergence as f64 / both.len() as f64;

        let mut children = Vec::with_capacity(self.capacity);
        for _ in 0..self.capacity {
            let first = tournament(first_archive, rng);
            let second_archive = if rng.random_bool(convergence_share) {
                &self.convergence
            } else {
                &self.diversity
            };
            let second = tournament(second_archive, rng);
            let [child, _] =
                simulated_binary(&first.x, &second.x, CROSSOVER_DISTRIBUTION_INDEX, rng);
            children.push(mutated(child, rng));
        }
        children
    }
}

fn without_limits(point: &Solution) -> Solution {
    Solution {
        violation: 0.0,
        ..point.clone()
    }
}

/// The subregion with the most members. Of equals, a random one.
fn pick_fullest(groups: &[Vec<Member>], rng: &mut Random) -> usize {
    let most = groups.iter().map(Vec::len).max().unwrap_or(0);
    let fullest: Vec<usize> = (0..groups.len())
        .filter(|&index| groups[index].len() == most)
        .collect();
    *pick(&fullest, rng)
}

/// The place of the worse of the two closest members, which are sorted with the worst first.
fn worse_of_closest_pair(members: &[Member]) -> usize {
    let mut worse = 0;
    let mut least_square = f64::INFINITY;
    for i in 0..members.len() {
        for j in i + 1..members.len() {
            let square = squared_distance(&members[i].offset, &members[j].offset);
            if square < least_square {
                least_square = square;
                worse = i;
            }
        }
    }
    worse
}

/// Algorithm 5: feasibility decides, then dominance, then chance.
fn tournament<'a>(archive: &'a [Solution], rng: &mut Random) -> &'a Solution {
    let first = pick(archive, rng);
    let second = pick(archive, rng);
    if second.is_feasible() && dominates(second, first) {
        second
    } else {
        first
    }
}

impl Metaheuristic for CTaea {
    fn step(&mut self, context: &mut Context) {
        let children = self.breed(&mut context.rng);
        let children = context.evaluate(&children);
        self.update_archives(&children, &mut context.rng);
    }

    fn view(&self) -> View<'_> {
        View {
            front: non_dominated(&self.convergence),
            elite: &[],
            population: &self.diversity,
            season: None,
        }
    }
}
