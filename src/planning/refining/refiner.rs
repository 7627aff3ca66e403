//! Refining a search's front by the method that suits the scenario, and searching harder.

use std::ops::ControlFlow;

use super::gain::{Gain, HARDER};
use super::smooth::SmoothDosing;
use crate::planning::problem::DosingProblem;
use crate::planning::safety::sample::SafetySample;
use crate::scenario::Purpose;
use crate::search::refine::{
    Goal, LocalSolver, Moves, Nlp, Observer, Plan, Round, anneal, scalarize,
};
use crate::search::{Problem, Solution};

/// How often the surrogate for a cohort is fitted to the strongest regimen, and that regimen found
/// again.
const CALIBRATIONS: usize = 3;
/// If fitting the cohort's surrogate anew moves the strongest regimen by more than this of the
/// scaled objective, the whole front is refined again.
const MOVED: f64 = 2e-3;

type Refining = fn(&dyn Moves, &[Solution], &Plan, &mut Observer) -> Vec<Solution>;

pub struct Refiner<'a, 'o> {
    problem: &'a DosingProblem<'a>,
    smooth: SmoothDosing<'a>,
    plan: Plan,
    observer: &'o mut dyn FnMut(&Round) -> ControlFlow<()>,
    /// Those of the passes that are over.
    evaluations: u64,
    is_stopped: bool,
}

impl<'a, 'o> Refiner<'a, 'o> {
    pub fn new(
        problem: &'a DosingProblem<'a>,
        plan: Plan,
        observer: &'o mut dyn FnMut(&Round) -> ControlFlow<()>,
    ) -> Self {
        Self {
            problem,
            smooth: SmoothDosing::new(problem),
            plan,
            observer,
            evaluations: 0,
            is_stopped: false,
        }
    }

    pub fn refined(&mut self, searched: &[Solution]) -> Vec<Solution> {
        let scenario = self.problem.scenario;
        let front = match scenario.cohort.safety {
            Some(safety) => {
                let sample = SafetySample::large(scenario, Purpose::Refinement, safety);
                self.refined_for(&sample, searched)
            }
            None => self.pass(searched, 1),
        };
        // The surrogate for a cohort may refuse all that the cohort itself allows.
        if !front[0].is_feasible() && searched[0].is_feasible() {
            return searched.to_vec();
        }
        front
    }

    /// Goes on from a refined front.
    pub fn harder(&mut self, usual: &[Solution]) -> (Vec<Solution>, Gain) {
        let front = self.pass(usual, HARDER);
        if !front[0].is_feasible() {
            return (usual.to_vec(), Gain::default());
        }
        let gain = Gain::between(usual, &front, &self.problem.scale);
        (front, gain)
    }

    /// Refines with a surrogate for the cohort. That is exact only at one regimen, so it is fitted
    /// again to the strongest that the refinement finds.
    fn refined_for(&mut self, sample: &SafetySample, searched: &[Solution]) -> Vec<Solution> {
        // No gradient leads to a stronger regimen among round doses.
        if self.problem.encoding.is_lattice() {
            self.smooth.fit_surrogate(sample, searched[0].variables());
            return self.pass(searched, 1);
        }
        self.strongest_safe(sample, &searched[0]);
        let mut front = self.pass(searched, 1);
        if self.is_stopped {
            return front;
        }
        let strongest = self.strongest_safe(sample, &front[0]);
        if !strongest.is_feasible() {
            return front;
        }
        let has_moved = (strongest.f[0] - front[0].f[0]).abs() > MOVED;
        front.insert(0, strongest);
        if has_moved {
            front = self.pass(&front, 1);
        }
        front
    }

    /// Fits the surrogate and solves for the strongest regimen in turn, beginning at `start`.
    fn strongest_safe(&mut self, sample: &SafetySample, start: &Solution) -> Solution {
        let goal = Goal::end(0, self.smooth.objectives());
        let mut x = start.variables().to_vec();
        for _ in 0..CALIBRATIONS {
            self.smooth.fit_surrogate(sample, &x);
            let solver = LocalSolver::for_problem(&self.smooth);
            let optimum = solver
                .solve_all(&self.smooth, &[Nlp::cold(&goal, &x)])
                .remove(0);
            self.evaluations += optimum.evaluations;
            if let Some(solved) = optimum.x {
                x = self.smooth.roundings(solved).remove(0);
            }
        }
        Solution::new(&x, self.smooth.evaluate(&x))
    }

    fn pass(&mut self, found: &[Solution], effort: u64) -> Vec<Solution> {
        if self.problem.encoding.is_lattice() {
            return self.pass_by(anneal, found, effort);
        }
        let front = self.pass_by(scalarize, found, effort);
        if self.problem.scenario.description().has_cusps && !self.is_stopped {
            return self.pass_by(anneal, &front, effort);
        }
        front
    }

    fn pass_by(&mut self, method: Refining, found: &[Solution], effort: u64) -> Vec<Solution> {
        let plan = Plan {
            effort,
            points: self.problem.encoding.count_points(),
            ..self.plan
        };
        let before = self.evaluations;
        let mut observer = |round: &Round| {
            self.evaluations = before + round.evaluations;
            let verdict = (self.observer)(&Round {
                evaluations: self.evaluations,
                ..*round
            });
            self.is_stopped |= verdict.is_break();
            verdict
        };
        method(&self.smooth, found, &plan, &mut observer)
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped
    }
}
