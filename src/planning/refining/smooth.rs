//! A scenario as the refinement sees it: smooth, and with every limit held.
//!
//! A limit on the lowest of several troughs has a corner wherever two are equally deep, which is
//! just where the best regimens are. So such a limit becomes one constraint for each period.

use std::ops::Range;

use crate::model::{Batch, Description, Evaluator, Limit, Sense, Side, Task, Weights};
use crate::planning::encoding::Amounts;
use crate::planning::problem::DosingProblem;
use crate::planning::safety::sample::SafetySample;
use crate::planning::safety::surrogate::Surrogate;
use crate::search::refine::{Landscape, LocalSolver, Moves, Smooth, Weigh};
use crate::search::{Problem, Random, Score};

/// A constraint is never further than this from binding, so that its differences stay finite.
const MOST_SLACK: f64 = 1e3;

pub struct SmoothDosing<'a> {
    problem: &'a DosingProblem<'a>,
    /// Those on the patient, and then those on the doses alone.
    constraints: Vec<Constraint<'a>>,
    /// The same limits, each on its whole figure.
    wholes: Vec<Constraint<'a>>,
    /// Takes the place of the typical patient's evaluator, unless gradients are taken from that.
    rough: Option<Box<dyn Evaluator>>,
    surrogate: Option<Surrogate>,
    /// A piecewise objective: its place among the objectives, and among the piecewise figures.
    faceted: Option<(usize, usize)>,
}

struct Constraint<'a> {
    limit: &'a Limit,
    /// Its row among a batch's pieces, unless it is on the whole figure.
    piece: Option<usize>,
}

impl Constraint<'_> {
    fn value(&self, batch: &Batch, lane: usize) -> f64 {
        match self.piece {
            Some(row) => batch.pieces[row][lane],
            None => batch.figures[self.limit.figure.0][lane],
        }
    }

    fn excess(&self, batch: &Batch, lane: usize) -> f64 {
        if batch.failed[lane] {
            return MOST_SLACK;
        }
        self.limit.excess(self.value(batch, lane)).max(-MOST_SLACK)
    }

    /// Passes the weight of its excess on to what that is of.
    fn weigh(&self, batch: &Batch, lane: usize, weight: f64, weights: &mut Weights) {
        let row = match self.piece {
            Some(row) => &mut weights.pieces[row],
            None => &mut weights.figures[self.limit.figure.0],
        };
        row[lane] += weight * self.limit.derivative_of_excess(self.value(batch, lane));
    }
}

/// Some regimens in the typical patient, and in any surrogate.
struct Batches {
    typical: Batch,
    frail: Option<Batch>,
}

/// The constraints that depend on the patient, limit by limit and then period by period.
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
    for limit in description.patient_limits() {
        let Some(place) = place_of_pieces(limit) else {
            constraints.push(Constraint { limit, piece: None });
            continue;
        };
        constraints.extend((0..periods).map(|period| Constraint {
            limit,
            piece: Some(period * description.piecewise.len() + place),
        }));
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
        let mut limits: Vec<&Limit> = constraints
            .iter()
            .map(|constraint| constraint.limit)
            .collect();
        limits.dedup_by(|a, b| std::ptr::eq(*a, *b));
        let whole = |limit| Constraint { limit, piece: None };
        let mut smooth = Self {
            problem,
            constraints,
            wholes: limits.into_iter().map(whole).collect(),
            rough: None,
            surrogate: None,
            faceted,
        };
        if problem.encoding.is_lattice() || LocalSolver::for_problem(&smooth) == LocalSolver::Sqp {
            smooth.rough = simulator.typical.rougher();
        }
        smooth
    }

    fn evaluator(&self) -> &dyn Evaluator {
        let typical = &self.problem.simulator.typical;
        self.rough.as_ref().unwrap_or(typical).as_ref()
    }

    /// Makes safety in `sample` a constraint, which is exact at `x`.
    pub fn fit_surrogate(&mut self, sample: &SafetySample, x: &[f64]) {
        let amounts = self.problem.encoding.slotted(x);
        self.surrogate = Some(Surrogate::at(&self.problem.simulator, sample, &amounts));
    }

    fn batches(&self) -> Batches {
        let simulator = &self.problem.simulator;
        Batches {
            typical: simulator.batch(),
            frail: self.surrogate.as_ref().map(|_| simulator.batch()),
        }
    }

    fn fill(&self, points: &[Vec<f64>], amounts: Amounts, batches: &mut Batches) {
        let typical = &mut batches.typical.amounts;
        self.problem.encoding.fill(points, amounts, typical);
        if let Some(frail) = &mut batches.frail {
            frail.amounts.values.copy_from_slice(&typical.values);
        }
    }

    /// The greater excess of a constraint, and whether it is the surrogate's.
    fn excess(&self, constraint: &Constraint, batches: &Batches, lane: usize) -> (f64, bool) {
        let typical = constraint.excess(&batches.typical, lane);
        let (Some(surrogate), Some(batch), Some(group)) =
            (&self.surrogate, &batches.frail, constraint.limit.group)
        else {
            return (typical, false);
        };
        let frail = constraint.excess(batch, lane) + surrogate.shift(group);
        (typical.max(frail), frail > typical)
    }

    /// For each facet: the objective that it is of, and its row among a batch's pieces.
    fn facet_rows(&self) -> impl Iterator<Item = (usize, usize)> {
        let piecewise = self.problem.scenario.description().piecewise.len();
        let periods = self.problem.simulator.period_ends.len();
        self.faceted
            .into_iter()
            .flat_map(move |(objective, place)| {
                (0..periods).map(move |period| (objective, period * piecewise + place))
            })
    }

    fn push_row(&self, batches: &Batches, lane: usize, rows: &mut Vec<f64>) {
        let typical = &batches.typical;
        rows.extend(self.problem.objectives_in(typical, lane, 0.0));
        for (objective, row) in self.facet_rows() {
            let facet = self
                .problem
                .scale
                .scaled(objective, typical.pieces[row][lane]);
            rows.push(facet.max(-MOST_SLACK));
        }
        let constraints = self.constraints.iter();
        rows.extend(constraints.map(|constraint| self.excess(constraint, batches, lane).0));
    }

    /// Gives `visit` the batches and the lane of each point in turn.
    fn simulate(
        &self,
        points: &[Vec<f64>],
        amounts: Amounts,
        mut visit: impl FnMut(&Batches, usize),
    ) {
        let mut batches = self.batches();
        for points in points.chunks(self.width()) {
            self.fill(points, amounts, &mut batches);
            self.evaluator()
                .evaluate(Task::Objectives, &mut batches.typical);
            if let (Some(surrogate), Some(batch)) = (&self.surrogate, &mut batches.frail) {
                surrogate.simulate(batch);
            }
            for lane in 0..points.len() {
                visit(&batches, lane);
            }
        }
    }

    /// Passes the weights of one lane's row on to the results of the typical patient, and to those
    /// of the surrogate.
    fn weigh(
        &self,
        batches: &Batches,
        lane: usize,
        of_row: &[f64],
        [of_typical, of_frail]: &mut [Weights; 2],
    ) {
        let typical = &batches.typical;
        let scale = &self.problem.scale;
        let mut of_row = of_row.iter().copied();
        let objectives = self.problem.scenario.objectives().iter().enumerate();
        for ((objective, id), weight) in objectives.zip(&mut of_row) {
            of_typical.figures[id.0][lane] +=
                weight * scale.derivative(objective, typical.figures[id.0][lane]);
        }
        for ((objective, row), weight) in self.facet_rows().zip(&mut of_row) {
            of_typical.pieces[row][lane] +=
                weight * scale.derivative(objective, typical.pieces[row][lane]);
        }
        for (constraint, weight) in self.constraints.iter().zip(of_row) {
            if weight == 0.0 {
                continue;
            }
            match (self.excess(constraint, batches, lane), &batches.frail) {
                ((_, true), Some(frail)) => constraint.weigh(frail, lane, weight, of_frail),
                _ => constraint.weigh(typical, lane, weight, of_typical),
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
        let mut scores = Vec::with_capacity(points.len());
        self.simulate(points, Amounts::Real, |batches, lane| {
            let objectives = self.problem.objectives_in(&batches.typical, lane, 0.0);
            let excess = |whole| self.excess(whole, batches, lane).0;
            let violation = self.wholes.iter().map(excess).fold(0.0, f64::max);
            scores.push(Score::new(&objectives, violation));
        });
        scores
    }
}

impl Smooth for SmoothDosing<'_> {
    fn measure(&self, points: &[Vec<f64>]) -> Vec<f64> {
        let mut rows = Vec::with_capacity(points.len() * self.row_length());
        self.simulate(points, Amounts::Smooth, |batches, lane| {
            self.push_row(batches, lane, &mut rows);
        });
        rows
    }

    fn width(&self) -> usize {
        self.problem.simulator.width()
    }

    fn cost(&self) -> u64 {
        self.evaluator().cost()
    }

    fn row_length(&self) -> usize {
        self.objectives() + self.facets().map_or(0, |(_, count)| count) + self.constraints.len()
    }

    fn has_gradients(&self) -> bool {
        let simulator = &self.problem.simulator;
        simulator
            .typical
            .trace(Task::Limits, &mut simulator.batch())
            .is_some()
    }

    fn gradients(&self, points: &[Vec<f64>], weigh: &mut Weigh) -> Vec<Vec<f64>> {
        let mut batches = self.batches();
        self.fill(points, Amounts::Smooth, &mut batches);
        let typical = self
            .problem
            .simulator
            .typical
            .trace(Task::Objectives, &mut batches.typical);
        let frail = match (&self.surrogate, &mut batches.frail) {
            (Some(surrogate), Some(batch)) => surrogate.evaluator.trace(Task::Limits, batch),
            _ => None,
        };
        let mut weights = [(); 2].map(|()| Weights::for_batch(&batches.typical));
        let mut row = Vec::new();
        let mut of_row = vec![0.0; self.row_length()];
        for lane in 0..points.len() {
            row.clear();
            self.push_row(&batches, lane, &mut row);
            weigh(lane, &row, &mut of_row);
            self.weigh(&batches, lane, &of_row, &mut weights);
        }
        let mut by_amount = batches.typical.amounts.zeroed();
        if let Some(trace) = typical {
            trace.add_gradient(&batches.typical, &weights[0], &mut by_amount);
        }
        if let (Some(trace), Some(batch)) = (frail, &batches.frail) {
            trace.add_gradient(batch, &weights[1], &mut by_amount);
        }
        let gradient =
            |(lane, x): (usize, &Vec<f64>)| self.problem.encoding.gradient(x, &by_amount, lane);
        points.iter().enumerate().map(gradient).collect()
    }

    fn facets(&self) -> Option<(usize, usize)> {
        let periods = self.problem.simulator.period_ends.len();
        self.faceted.map(|(objective, _)| (objective, periods))
    }

    fn bounds(&self, x: &[f64]) -> Vec<[f64; 2]> {
        self.problem.encoding.bounds(x)
    }
}

impl Moves for SmoothDosing<'_> {
    fn landscape(&self) -> Landscape {
        let encoding = &self.problem.encoding;
        if encoding.is_lattice() {
            Landscape::Lattice
        } else if encoding.has_jumps() {
            Landscape::Jumping
        } else {
            Landscape::Smooth
        }
    }

    fn snapped(&self, x: &[f64]) -> Vec<f64> {
        self.problem.encoding.snapped(x)
    }

    fn mutated(&self, x: &[f64], rng: &mut Random) -> Vec<f64> {
        self.problem.encoding.mutated(x, rng)
    }

    fn crossed(&self, x: &[f64], donor: &[f64], rng: &mut Random) -> Vec<f64> {
        self.problem.encoding.crossed(x, donor, rng)
    }

    fn blended(&self, from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
        self.problem.encoding.blended(from, to, share)
    }

    fn roundings(&self, x: Vec<f64>) -> Vec<Vec<f64>> {
        self.problem.encoding.roundings(x)
    }
}
