//! The solver as an [`Evaluator`]: for what the search needs, at the loosest tolerance that will
//! do.

use std::sync::{Arc, OnceLock};

use super::graph::Node;
use super::patients::individual;
use super::solver::{
    Accuracy, Binding, Checkpoints, Log, Outputs, Question, Request, Solution, Solver, Timeline,
};
use super::specification::Specification;
use super::tape::{LANES, Row};
use super::tolerance;
use crate::model::{
    Batch, Description, Evaluator, FigureId, Infusion, Patient, Rows, Sense, Task, Trace, Weights,
};

/// The solver for the limits and some other figures.
pub struct Fast {
    specification: Arc<Specification>,
    description: Arc<Description>,
    solver: Solver,
    /// The figure that each of the solver's is.
    ids: Vec<FigureId>,
    /// The place among those of each piecewise figure.
    piecewise: Vec<usize>,
    accuracy_of_samples: OnceLock<Accuracy>,
}

impl Fast {
    /// `whole` asks for every figure and output of the description.
    pub fn new(
        specification: &Arc<Specification>,
        description: &Arc<Description>,
        whole: &Question,
        figures: &[FigureId],
    ) -> Self {
        let mut ids = figures.to_vec();
        ids.extend(description.limits.iter().map(|limit| limit.figure));
        ids.sort_unstable();
        ids.dedup();
        let main_outputs = description.main_outputs().into_iter();
        let question = Question {
            figures: ids
                .iter()
                .map(|id| whole.figures[id.0])
                .collect::<Vec<Node>>(),
            outputs: main_outputs.map(|output| whole.outputs[output]).collect(),
        };
        let place = |id: &FigureId| ids.binary_search(id).unwrap_or_default();
        Self {
            specification: Arc::clone(specification),
            description: Arc::clone(description),
            solver: Solver::new(specification, &question),
            piecewise: description.piecewise.iter().map(place).collect(),
            ids,
            accuracy_of_samples: OnceLock::new(),
        }
    }
}

pub struct Lanes {
    fast: Arc<Fast>,
    timeline: Arc<Timeline>,
    accuracy: Accuracy,
    binding: Arc<Binding>,
    checkpoints: Option<Checkpoints>,
}

impl Lanes {
    pub fn typical(fast: &Arc<Fast>, slots: &[Infusion], period_ends: &[f64]) -> Self {
        let solver = &fast.solver;
        // A dose of the current day is given now, and a period ends with it.
        let history = &fast.specification.history;
        let today = f64::from(history.today());
        let put_off = |&day: &f64| if day == today { history.now } else { day };
        let period_ends: Vec<f64> = period_ends.iter().map(put_off).collect();
        let timeline = solver.timeline(slots, &period_ends, fast.description.treatment.watched());
        let binding = solver.bind(vec![fast.specification.typical.clone()]);
        let tolerance =
            tolerance::loosest(solver, &binding, &timeline, &fast.description, &fast.ids);
        Self {
            accuracy: Accuracy::Fast(tolerance),
            fast: Arc::clone(fast),
            timeline: Arc::new(timeline),
            binding: Arc::new(binding),
            checkpoints: None,
        }
    }

    fn bound_to(&self, patients: &[Patient], accuracy: Accuracy) -> Vec<Box<dyn Evaluator>> {
        let typical = &self.fast.specification.typical;
        let bound = |patients: &[Patient]| -> Box<dyn Evaluator> {
            let individuals = patients.iter().map(|patient| individual(typical, patient));
            Box::new(Self {
                fast: Arc::clone(&self.fast),
                timeline: Arc::clone(&self.timeline),
                accuracy,
                binding: Arc::new(self.fast.solver.bind(individuals.collect())),
                checkpoints: None,
            })
        };
        patients.chunks(LANES).map(bound).collect()
    }

    fn fill(&self, task: Task, solution: &Solution, batch: &mut Batch) {
        for (id, figure) in self.fast.ids.iter().zip(&solution.figures) {
            batch.figures[id.0].copy_from_slice(&figure.0);
        }
        for (row, piece) in solution.pieces.iter().enumerate() {
            batch.pieces[row].copy_from_slice(&piece.0);
        }
        for (row, output) in solution.outputs.iter().enumerate() {
            batch.outputs[row].copy_from_slice(&output.0);
        }
        for (failed, failure) in batch.failed.iter_mut().zip(solution.failures) {
            *failed = failure.is_some();
        }
        if task == Task::Objectives {
            self.fill_shortfall(batch);
        }
    }

    /// Under the penalty, each soft limit's excess costs that share of the harm.
    fn fill_shortfall(&self, batch: &mut Batch) {
        let description = &self.fast.description;
        let worse = match description.figure(description.harm).sense {
            Sense::Minimize => 1.0,
            Sense::Maximize => -1.0,
        };
        for lane in 0..LANES {
            let soft = description.limits.iter().filter(|limit| limit.soft);
            let excess: f64 = soft
                .map(|limit| limit.excess(batch.figures[limit.figure.0][lane]).max(0.0))
                .sum();
            batch.shortfall[lane] = worse * excess * batch.figures[description.harm.0][lane].abs();
        }
    }
}

impl Evaluator for Lanes {
    fn width(&self) -> usize {
        LANES
    }

    fn cost(&self) -> u64 {
        self.fast.solver.cost().max(1.0) as u64
    }

    fn for_patients(&self, patients: &[Patient]) -> Vec<Box<dyn Evaluator>> {
        self.bound_to(patients, self.accuracy)
    }

    fn for_sample(&self, patients: &[Patient]) -> Vec<Box<dyn Evaluator>> {
        let fast = &self.fast;
        let enough = || tolerance::for_cohorts(&fast.specification, &fast.solver);
        self.bound_to(patients, *fast.accuracy_of_samples.get_or_init(enough))
    }

    fn remembering(&self) -> Option<Box<dyn Evaluator>> {
        let mut drugs = self.fast.description.drugs.iter();
        let are_round = drugs.all(|drug| drug.dose.is_round() || drug.dose.min == drug.dose.max);
        are_round.then(|| -> Box<dyn Evaluator> {
            Box::new(Self {
                fast: Arc::clone(&self.fast),
                timeline: Arc::clone(&self.timeline),
                accuracy: self.accuracy,
                binding: Arc::clone(&self.binding),
                checkpoints: Some(Checkpoints::new(&self.timeline, self.binding.patients())),
            })
        })
    }

    fn evaluate(&self, task: Task, batch: &mut Batch) {
        let (amounts, _) = batch.amounts.values.as_chunks();
        let request = Request {
            piecewise: &self.fast.piecewise,
            outputs: if task == Task::Course {
                Outputs::AtMarks
            } else {
                Outputs::Never
            },
            checkpoints: self.checkpoints.as_ref().filter(|_| task != Task::Course),
            ..Request::new(&self.timeline, amounts, self.accuracy)
        };
        let solution = self.fast.solver.solve(&self.binding, request);
        self.fill(task, &solution, batch);
    }

    fn trace(&self, task: Task, batch: &mut Batch) -> Option<Box<dyn Trace + '_>> {
        let (amounts, _) = batch.amounts.values.as_chunks();
        let request = Request {
            piecewise: &self.fast.piecewise,
            ..Request::new(&self.timeline, amounts, self.accuracy)
        };
        let (solution, log) = self.fast.solver.record(&self.binding, request)?;
        self.fill(task, &solution, batch);
        Some(Box::new(Traced { lanes: self, log }))
    }
}

struct Traced<'a> {
    lanes: &'a Lanes,
    log: Log,
}

impl Trace for Traced<'_> {
    fn add_gradient(&self, _: &Batch, weights: &Weights, gradient: &mut Rows) {
        let Lanes { fast, timeline, .. } = self.lanes;
        let of_figure = |id: &FigureId| Row::from_fn(|lane| weights.figures[id.0][lane]);
        let of_figures: Vec<Row> = fast.ids.iter().map(of_figure).collect();
        let of_pieces = weights.pieces.values.as_chunks().0.iter();
        let of_pieces: Vec<Row> = of_pieces.copied().map(Row).collect();
        let recording = fast.solver.recording(&self.log, timeline, &fast.piecewise);
        for (slot, of_slot) in recording
            .gradient(&of_figures, &of_pieces)
            .iter()
            .enumerate()
        {
            for lane in 0..LANES {
                gradient[slot][lane] += of_slot[lane];
            }
        }
    }
}
