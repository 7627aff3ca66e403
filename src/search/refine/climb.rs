//! Choosing the leaps that are worth a descent, at one simulation each.
//!
//! At an optimum, the multipliers say what it costs to make room under each constraint. So the
//! augmented Lagrangian of a leap foretells how good it would be once its amounts were adjusted.
//! Leaps that promise a gain are put together one by one, which finds trades of one dose for
//! another.

use std::ops::Range;

use rand::seq::SliceRandom;

use super::goal::Goal;
use super::lagrangian::Lagrangian;
use super::smooth::Smooth;
use crate::search::starts::random_splice;
use crate::search::{Random, Solution};

/// A multiplier is trusted over about one in so many of its constraint's scale: by a climb that is
/// bold, and by one that is wary.
pub const BOLD: f64 = 3.0;
pub const WARY: f64 = 60.0;
/// The most leaps that are measured from one point, and the most that are put together.
const MAX_TRIED: usize = 128;
const MAX_DEPTH: usize = 8;
/// The same for splices, of which so many are drawn to find those that differ.
const MAX_SPLICES: usize = 48;
const MAX_SPLICE_DEPTH: usize = 3;
const SPLICES_DRAWN: usize = 4 * MAX_SPLICES;
/// Two points differ if any variable does by this much. Otherwise a descent would end alike.
const DIFFERENT: f64 = 0.19;
/// A leap must promise this much of the scaled objective to be built upon.
const LEAST_GAIN: f64 = 5e-5;

pub struct Climb<'a> {
    problem: &'a dyn Smooth,
    lagrangian: Lagrangian<'a>,
    optimum: &'a [f64],
    merit_of_optimum: f64,
    peaks: Vec<Peak>,
    pub evaluations: u64,
}

/// Neighbouring constraints around one that is nearest to binding. A leap may move a trough from
/// one period to the next, so they count as one.
struct Peak {
    places: Range<usize>,
    multiplier: f64,
}

/// What a climb goes by.
#[derive(Clone, Copy)]
pub enum Moves<'a> {
    /// The problem's own.
    Leaps,
    /// Random ones with these donors.
    Splices(&'a [Solution]),
}

/// A point, and what it promises over the optimum.
pub struct Leap {
    pub x: Vec<f64>,
    pub gain: f64,
}

impl<'a> Climb<'a> {
    pub fn new(
        problem: &'a dyn Smooth,
        goal: &'a Goal,
        optimum: &'a [f64],
        multipliers: &[f64],
        stiffening: f64,
    ) -> Self {
        let lagrangian = Lagrangian::new(problem, goal, multipliers, stiffening);
        let row = problem.measure(&[optimum.to_vec()]);
        let mut climb = Self {
            problem,
            peaks: peaks(&lagrangian, &row, problem.objectives()),
            lagrangian,
            optimum,
            merit_of_optimum: 0.0,
            evaluations: 1,
        };
        climb.merit_of_optimum = climb.merit(&row);
        climb
    }

    /// The points that such moves lead to, the most promising first.
    pub fn by(&mut self, moves: Moves, rng: &mut Random) -> Vec<Leap> {
        let problem = self.problem;
        let mut around = |x: &[f64]| match moves {
            Moves::Leaps => some_leaps(problem, x, rng),
            Moves::Splices(donors) => some_splices(problem, x, donors, rng),
        };
        let depth = match moves {
            Moves::Leaps => MAX_DEPTH,
            Moves::Splices(_) => MAX_SPLICE_DEPTH,
        };
        let mut leaps = self.ranked(around(self.optimum));
        for _ in 1..depth {
            let Some(best) = leaps.first().filter(|best| best.gain > LEAST_GAIN) else {
                break;
            };
            let further = self.ranked(around(&best.x)).into_iter().next();
            match further.filter(|further| further.gain > best.gain + LEAST_GAIN) {
                Some(further) => leaps.insert(0, further),
                None => break,
            }
        }
        leaps
    }

    fn ranked(&mut self, points: Vec<Vec<f64>>) -> Vec<Leap> {
        self.evaluations += points.len() as u64;
        let rows = self.problem.measure(&points);
        let leap = |(x, row): (Vec<f64>, &[f64])| Leap {
            x,
            gain: self.merit_of_optimum - self.merit(row),
        };
        let rows = rows.chunks(self.problem.row_length());
        let mut leaps: Vec<Leap> = points.into_iter().zip(rows).map(leap).collect();
        leaps.retain(|leap| leap.gain.is_finite() && leap.gain != 0.0);
        leaps.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        leaps
    }

    fn merit(&self, row: &[f64]) -> f64 {
        let mut merit = self.lagrangian.objective(row);
        for peak in &self.peaks {
            let excesses = peak
                .places
                .clone()
                .map(|place| self.lagrangian.excess(row, place));
            let excess = excesses.fold(f64::NEG_INFINITY, f64::max);
            let (penalty, _) = self
                .lagrangian
                .penalty(peak.places.start, peak.multiplier, excess);
            merit += penalty;
        }
        merit
    }
}

fn some_leaps(problem: &dyn Smooth, x: &[f64], rng: &mut Random) -> Vec<Vec<f64>> {
    let mut points = problem.leaps(x);
    points.shuffle(rng);
    points.truncate(MAX_TRIED);
    points
}

fn some_splices(
    problem: &dyn Smooth,
    x: &[f64],
    donors: &[Solution],
    rng: &mut Random,
) -> Vec<Vec<f64>> {
    let mut points: Vec<Vec<f64>> = Vec::new();
    for _ in 0..SPLICES_DRAWN {
        let splice = random_splice(problem, x, donors, rng);
        if differ(&splice, x) && points.iter().all(|other| differ(&splice, other)) {
            points.push(splice);
        }
        if points.len() == MAX_SPLICES {
            break;
        }
    }
    points
}

fn differ(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).any(|(a, b)| (a - b).abs() > DIFFERENT)
}

/// Cuts a row wherever its constraints are furthest from binding.
fn peaks(lagrangian: &Lagrangian, row: &[f64], objectives: usize) -> Vec<Peak> {
    let excess = |place: usize| lagrangian.excess(row, place);
    let mut peaks: Vec<Peak> = Vec::new();
    for (place, &multiplier) in lagrangian.multipliers.iter().enumerate() {
        let begins = place <= objectives.max(1)
            || (excess(place - 1) < excess(place) && excess(place - 1) <= excess(place - 2));
        match peaks.last_mut() {
            Some(peak) if !begins => {
                peak.places.end += 1;
                peak.multiplier += multiplier;
            }
            _ => peaks.push(Peak {
                places: place..place + 1,
                multiplier,
            }),
        }
    }
    peaks
}
