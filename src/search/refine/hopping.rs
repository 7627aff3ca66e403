//! Monotonic basin hopping (Leary 2000, J. Global Optim. 18, 367): a random move from the best
//! point, and a local solve from there.
//!
//! A solve takes hundreds of simulations, so the moves are screened first, at one simulation each.
//! At an optimum, the multipliers say what it costs to make room under each constraint. So the
//! augmented Lagrangian of a moved point predicts how good it will be after the solve.

use std::ops::Range;

use super::local::{Goal, Lagrangian};
use super::moves::Proposer;
use crate::search::Random;

/// A multiplier is trusted over about one in so many of its constraint's scale.
const PENALTY_PER_MULTIPLIER: f64 = 3.0;
/// So many moves are screened from one point.
const SCREENED: usize = 32;
/// Moves that lead nowhere new are drawn again, up to so many times in all.
const MAX_DRAWN: usize = 8 * SCREENED;
/// A move that promises a gain is built upon, up to so many moves in all.
const MAX_DEPTH: usize = 4;
/// The least gain, in the scaled objective, that is built upon.
const LEAST_GAIN: f64 = 5e-5;
/// A local solver that starts within this of a point in every variable ends where it did before.
const SAME_BASIN: f64 = 0.15;

/// A point from which a subproblem has been solved, and the box around it that has no jump.
pub struct Basin {
    box_around: Vec<[f64; 2]>,
}

impl Basin {
    pub fn around(x: &[f64], bounds: Vec<[f64; 2]>) -> Self {
        let near = |(x, [low, high]): (&f64, [f64; 2])| {
            [low.max(x - SAME_BASIN), high.min(x + SAME_BASIN)]
        };
        Self {
            box_around: x.iter().zip(bounds).map(near).collect(),
        }
    }

    pub fn contains(&self, x: &[f64]) -> bool {
        let mut pairs = x.iter().zip(&self.box_around);
        pairs.all(|(x, [low, high])| (low..=high).contains(&x))
    }
}

/// A moved point, and the gain that it promises.
pub struct Hop {
    pub x: Vec<f64>,
    pub gain: f64,
}

pub struct Screening<'a> {
    proposer: &'a Proposer<'a>,
    lagrangian: Lagrangian<'a>,
    optimum: &'a [f64],
    merit_of_optimum: f64,
    troughs: Vec<Trough>,
    pub evaluations: u64,
}

/// Neighbouring constraints around one that is nearest to binding. A move may shift a trough from
/// one period to the next, so they count as one.
struct Trough {
    places: Range<usize>,
    multiplier: f64,
}

impl<'a> Screening<'a> {
    pub fn new(
        proposer: &'a Proposer<'a>,
        goal: &'a Goal,
        optimum: &'a [f64],
        multipliers: &[f64],
    ) -> Self {
        let problem = proposer.problem;
        let lagrangian = Lagrangian::new(problem, goal, multipliers, PENALTY_PER_MULTIPLIER);
        let row = problem.measure(&[optimum.to_vec()]);
        let mut screening = Self {
            proposer,
            troughs: troughs(&lagrangian, &row, problem.objectives()),
            lagrangian,
            optimum,
            merit_of_optimum: 0.0,
            evaluations: 1,
        };
        screening.merit_of_optimum = screening.merit(&row);
        screening
    }

    /// The most promising hop that leads out of the basins that have been `tried`.
    pub fn best_hop(&mut self, tried: &[Basin], rng: &mut Random) -> Option<Hop> {
        let mut best = self.best_move_from(self.optimum, tried, rng)?;
        for _ in 1..MAX_DEPTH {
            if best.gain < LEAST_GAIN {
                break;
            }
            match self.best_move_from(&best.x, tried, rng) {
                Some(further) if further.gain > best.gain + LEAST_GAIN => best = further,
                _ => break,
            }
        }
        Some(best)
    }

    fn best_move_from(&mut self, x: &[f64], tried: &[Basin], rng: &mut Random) -> Option<Hop> {
        let problem = self.proposer.problem;
        let here = Basin::around(x, problem.bounds(x));
        let is_new = |moved: &Vec<f64>| {
            let mut basins = tried.iter().chain([&here]);
            !basins.any(|basin| basin.contains(moved))
        };
        let drawn = (0..MAX_DRAWN).map(|_| self.proposer.propose(x, rng));
        let points: Vec<Vec<f64>> = drawn.filter(is_new).take(SCREENED).collect();
        self.evaluations += points.len() as u64;

        let rows = problem.measure(&points);
        let hop = |(x, row): (Vec<f64>, &[f64])| Hop {
            x,
            gain: self.merit_of_optimum - self.merit(row),
        };
        let hops = points.into_iter().zip(rows.chunks(problem.row_length()));
        // A move without any effect, such as that of a skipped dose's day, would often be the best.
        let has_effect = |hop: &Hop| hop.gain.is_finite() && hop.gain != 0.0;
        hops.map(hop)
            .filter(has_effect)
            .max_by(|a, b| a.gain.total_cmp(&b.gain))
    }

    fn merit(&self, row: &[f64]) -> f64 {
        let mut merit = self.lagrangian.objective(row);
        for Trough { places, multiplier } in &self.troughs {
            let excesses = places
                .clone()
                .map(|place| self.lagrangian.excess(row, place));
            let excess = excesses.fold(f64::NEG_INFINITY, f64::max);
            let (penalty, _) = self.lagrangian.penalty(places.start, *multiplier, excess);
            merit += penalty;
        }
        merit
    }
}

/// Cuts a row wherever its constraints are furthest from binding.
fn troughs(lagrangian: &Lagrangian, row: &[f64], objectives: usize) -> Vec<Trough> {
    let excess = |place: usize| lagrangian.excess(row, place);
    let mut troughs: Vec<Trough> = Vec::new();
    for (place, &multiplier) in lagrangian.multipliers.iter().enumerate() {
        let begins = place <= objectives.max(1)
            || (excess(place - 1) < excess(place) && excess(place - 1) <= excess(place - 2));
        match troughs.last_mut() {
            Some(trough) if !begins => {
                trough.places.end += 1;
                trough.multiplier += multiplier;
            }
            _ => troughs.push(Trough {
                places: place..place + 1,
                multiplier,
            }),
        }
    }
    troughs
}
