//! A scenario as the refinement sees it: smooth, and with every limit held.
//!
//! A limit on the lowest of several troughs has a corner wherever two are equally deep, which is
//! just where the best regimens are. So such a limit becomes one constraint for each period.

use std::ops::Range;

use super::encoding::Amounts;
use super::problem::DosingProblem;
use super::safety::SafetySample;
use super::stand_in::StandIn;
use crate::model::{Batch, Description, Limit, Sense, Side, Task};
use crate::scenario::Purpose;
use crate::search::lattice::{Lattice, Move};
use crate::search::refine::{self, Smooth};
use crate::search::{Problem, Score};

/// How often the stand-in for a cohort is fitted to the strongest regimen, and that regimen found
/// again.
const CALIBRATIONS: usize = 3;
/// A constraint is never further than this from binding, so that its differences stay finite.
const MOST_SLACK: f64 = 1e3;

pub struct SmoothDosing<'a> {
    problem: &'a DosingProblem<'a>,
    /// Those on the patient, and then those on the doses alone.
    constraints: Vec<Constraint<'a>>,
    stand_in: Option<StandIn>,
    /// A piecewise objective: its place among the objectives, and among the piecewise figures.
    faceted: Option<(usize, usize)>,
}

struct Constraint<'a> {
    limit: &'a Limit,
    /// Its row among a batch's pieces, unless it is on the whole figure.
    piece: Option<usize>,
}

impl Constraint<'_> {
    fn excess(&self, batch: &Batch, lane: usize) -> f64 {
        if batch.failed[lane] {
            return MOST_SLACK;
        }
        let value = match self.piece {
            Some(row) => batch.pieces[row][lane],
            None => batch.figures[self.limit.figure.0][lane],
        };
        self.limit.excess(value).max(-MOST_SLACK)
    }
}

/// The constraints that depend on the patient, group by group and then period by period.
fn patient_constraints(description: &Description, periods: usize) -> Vec<Constraint<'_>> {
    let place_of_pieces = |limit: &Limit| {
        let bounds_the_worst = matches!(
            (description.figure(limit.figure).sense, limit.side),
            (Sense::Maximize, Side::AtLeast) | (Sense::Minimize, Side::AtMost)
        );
        description
            .piecewise_place(limit.figure)
            .filter(|_| bounds_the_worst)
    };
    let mut constraints = Vec::new();
    for group in 0..description.limit_groups.len() {
        for period in 0..periods {
            for limit in description
                .limits
                .iter()
                .filter(|limit| limit.group == Some(group))
            {
                let first_row = period * description.piecewise.len();
                let piece = place_of_pieces(limit).map(|place| first_row + place);
                if piece.is_some() || period == 0 {
                    constraints.push(Constraint { limit, piece });
                }
            }
        }
    }
    constraints
}

impl<'a> SmoothDosing<'a> {
    pub fn new(problem: &'a DosingProblem<'a>) -> Self {
        let description = problem.scenario.description();
        let simulator = &problem.simulator;
        let mut constraints = patient_constraints(description, simulator.period_ends.len());
        if problem.scenario.cohort.safety.is_none() {
            // A cap that the largest doses keep can never bind.
            let largest: Vec<f64> = problem
                .encoding
                .slots
                .iter()
                .map(|slot| slot.amount)
                .collect();
            let mut batch = simulator.batch();
            batch.give_all(&largest);
            simulator.typical.evaluate(Task::Limits, &mut batch);
            constraints.retain(|constraint| {
                !constraint.limit.rises_with_dose || constraint.excess(&batch, 0) > 0.0
            });
        }
        let on_doses = description
            .dose_limits()
            .map(|limit| Constraint { limit, piece: None });
        constraints.extend(on_doses);

        let mut objectives = description.objectives.iter().enumerate();
        let faceted =
            objectives.find_map(|(place, &id)| Some((place, description.piecewise_place(id)?)));
        Self {
            problem,
            constraints,
            stand_in: None,
            faceted,
        }
    }

    /// Makes the share `safety` of a cohort a constraint, which is exact at the strongest regimen
    /// that meets it. `start` is the search's strongest. Returns the evaluations spent.
    pub fn require_safety(&mut self, safety: f64, start: &[f64]) -> u64 {
        let sample = SafetySample::large(self.problem.scenario, Purpose::Refinement, safety);
        let mut strongest = start.to_vec();
        let mut evaluations = 0;
        // No descent leads anywhere among round doses.
        let calibrations = if self.problem.encoding.is_lattice() {
            0
        } else {
            CALIBRATIONS
        };
        for _ in 0..calibrations {
            self.stand_in = Some(self.stand_in_at(&sample, &strongest));
            let (found, spent) = refine::first_end(self, &strongest);
            strongest = found.unwrap_or(strongest);
            evaluations += spent;
        }
        self.stand_in = Some(self.stand_in_at(&sample, &strongest));
        evaluations
    }

    fn stand_in_at(&self, sample: &SafetySample, x: &[f64]) -> StandIn {
        StandIn::at(
            &self.problem.simulator,
            sample,
            &self.problem.encoding.slotted(x),
        )
    }

    /// Gives `visit` the batch and the lane of each point, with the excess of each constraint.
    fn simulate(
        &self,
        points: &[Vec<f64>],
        amounts: Amounts,
        mut visit: impl FnMut(&Batch, usize, &[f64]),
    ) {
        let simulator = &self.problem.simulator;
        let mut typical = simulator.batch();
        let mut frail = self
            .stand_in
            .as_ref()
            .map(|stand_in| (stand_in, simulator.batch()));
        let mut excesses = Vec::with_capacity(self.constraints.len());
        for points in points.chunks(simulator.width()) {
            self.problem.simulate(points, amounts, &mut typical);
            if let Some((stand_in, batch)) = &mut frail {
                batch
                    .amounts
                    .values
                    .copy_from_slice(&typical.amounts.values);
                stand_in.simulate(batch);
            }
            for lane in 0..points.len() {
                excesses.clear();
                for constraint in &self.constraints {
                    let mut excess = constraint.excess(&typical, lane);
                    if let (Some((stand_in, batch)), Some(group)) = (&frail, constraint.limit.group)
                    {
                        excess = excess.max(constraint.excess(batch, lane) + stand_in.shift(group));
                    }
                    excesses.push(excess);
                }
                visit(&typical, lane, &excesses);
            }
        }
    }
}

impl Problem for SmoothDosing<'_> {
    fn variables(&self) -> usize {
        self.problem.variables()
    }

    fn objectives(&self) -> usize {
        self.problem.objectives()
    }

    fn groups(&self) -> Vec<Range<usize>> {
        self.problem.groups()
    }

    fn evaluate(&self, x: &[f64]) -> Score {
        self.evaluate_batch(&[x.to_vec()]).remove(0)
    }

    fn evaluate_batch(&self, points: &[Vec<f64>]) -> Vec<Score> {
        let mut scores = Vec::new();
        self.simulate(points, Amounts::Real, |batch, lane, excesses| {
            let objectives = self.problem.objectives_in(batch, lane, 0.0);
            let violation = excesses.iter().copied().fold(0.0, f64::max);
            scores.push(Score::new(&objectives, violation));
        });
        scores
    }
}

impl Smooth for SmoothDosing<'_> {
    fn measure(&self, points: &[Vec<f64>]) -> Vec<f64> {
        let piecewise = self.problem.scenario.description().piecewise.len();
        let mut rows = Vec::new();
        self.simulate(points, Amounts::Smooth, |batch, lane, excesses| {
            rows.extend(self.problem.objectives_in(batch, lane, 0.0));
            if let Some((objective, place)) = self.faceted {
                for period in 0..self.problem.simulator.period_ends.len() {
                    let piece = batch.pieces[period * piecewise + place][lane];
                    rows.push(self.problem.scale.scaled(objective, piece).max(-MOST_SLACK));
                }
            }
            rows.extend_from_slice(excesses);
        });
        rows
    }

    fn effort(&self) -> u64 {
        self.problem.simulator.typical.effort()
    }

    fn facets(&self) -> Option<(usize, usize)> {
        let periods = self.problem.simulator.period_ends.len();
        self.faceted.map(|(objective, _)| (objective, periods))
    }

    fn bounds(&self, x: &[f64]) -> Vec<[f64; 2]> {
        self.problem.encoding.bounds(x)
    }

    fn leaps(&self, x: &[f64]) -> Vec<Vec<f64>> {
        self.problem.encoding.leaps(x)
    }

    fn realize(&self, x: Vec<f64>) -> Vec<Vec<f64>> {
        self.problem.encoding.roundings(x)
    }
}

impl Lattice for SmoothDosing<'_> {
    fn snapped(&self, x: &[f64]) -> Vec<f64> {
        self.problem.encoding.snapped(x)
    }

    fn moves(&self, x: &[f64]) -> Vec<Move> {
        self.problem.encoding.moves(x)
    }

    fn rows(&self, points: &[Vec<f64>]) -> Vec<f64> {
        let mut rows = Vec::new();
        self.simulate(points, Amounts::Real, |batch, lane, excesses| {
            rows.extend(self.problem.objectives_in(batch, lane, 0.0));
            rows.extend_from_slice(excesses);
        });
        rows
    }

    fn effort_of_point(&self) -> u64 {
        self.effort()
    }
}
