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
use crate::search::Random;

/// A multiplier is trusted over about one in so many of its constraint's scale: by a climb that is
/// bold, and by one that is wary.
pub const BOLD: f64 = 3.0;
pub const WARY: f64 = 60.0;
/// The most leaps that are measured from one point, and the most that are put together.
const MAX_TRIED: usize = 128;
const MAX_DEPTH: usize = 8;
/// A leap must promise this much of the scaled objective to be built upon.
const LEAST_GAIN: f64 = 5e-5;

pub struct Climb<'a> {
    problem: &'a dyn Smooth,
    lagrangian: Lagrangian<'a>,
    peaks: Vec<Peak>,
    evaluations: u64,
}

/// Neighbouring constraints around one that is nearest to binding. A leap may move a trough from
/// one period to the next, so they count as one.
struct Peak {
    places: Range<usize>,
    multiplier: f64,
}

/// A point, and what it promises over the optimum.
pub struct Leap {
    pub x: Vec<f64>,
    pub gain: f64,
}

impl<'a> Climb<'a> {
    /// The leaps from `optimum`, the most promising first.
    pub fn from(
        problem: &'a dyn Smooth,
        goal: &'a Goal,
        optimum: &[f64],
        multipliers: &[f64],
        stiffening: f64,
        rng: &mut Random,
    ) -> (Vec<Leap>, u64) {
        let lagrangian = Lagrangian::new(problem, goal, multipliers, stiffening);
        let row = problem.measure(&[optimum.to_vec()]);
        let mut climb = Self {
            problem,
            peaks: peaks(&lagrangian, &row, problem.objectives()),
            lagrangian,
            evaluations: 1,
        };
        let merit = climb.merit(&row);
        let mut leaps = climb.ranked(optimum, merit, rng);
        for _ in 1..MAX_DEPTH {
            let Some(best) = leaps.first().filter(|best| best.gain > LEAST_GAIN) else {
                break;
            };
            let further = climb.ranked(&best.x, merit, rng).into_iter().next();
            match further.filter(|further| further.gain > best.gain + LEAST_GAIN) {
                Some(further) => leaps.insert(0, further),
                None => break,
            }
        }
        (leaps, climb.evaluations)
    }

    fn ranked(&mut self, x: &[f64], merit_of_optimum: f64, rng: &mut Random) -> Vec<Leap> {
        let mut points = self.problem.leaps(x);
        points.shuffle(rng);
        points.truncate(MAX_TRIED);
        self.evaluations += points.len() as u64;
        let rows = self.problem.measure(&points);
        let leap = |(x, row): (Vec<f64>, &[f64])| Leap {
            x,
            gain: merit_of_optimum - self.merit(row),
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
