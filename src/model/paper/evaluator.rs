//! The tuned kernels as an [`Evaluator`].

use std::array::from_fn;
use std::sync::Arc;

use super::Factors;
use super::batch::{self, LANES, LanePatients, Lanes, Notes, Stages, StepPlan};
use super::figures::{DAMAGE, Ids, NADIR, RESISTANT, TUMOR};
use super::trace::Traced;
use crate::model::{
    Batch, Description, Evaluator, FigureId, History, Infusion, Patient, Task, Trace,
};

pub struct Kernels {
    plan: Arc<StepPlan>,
    patients: LanePatients,
    /// Longer steps for the tumor alone.
    rough_tumor: Option<(StepPlan, LanePatients)>,
    description: Arc<Description>,
}

/// A batch's table as the kernels take it.
fn lanes(values: &mut [f64]) -> &mut [Lanes] {
    values.as_chunks_mut().0
}

impl Kernels {
    pub fn typical(plan: StepPlan, description: &Arc<Description>) -> Self {
        Self {
            patients: LanePatients::new(&plan, &[Factors::TYPICAL]),
            plan: Arc::new(plan),
            rough_tumor: None,
            description: Arc::clone(description),
        }
    }

    fn limits_growth(&self) -> bool {
        self.description
            .piecewise
            .contains(&self.ids().tumor_peak())
    }

    fn ids(&self) -> Ids {
        Ids {
            drugs: self.description.drugs.len(),
        }
    }

    /// The nadir and the peaks, from those of each period.
    fn fill_extremes(&self, batch: &mut Batch) {
        let pieces = lanes(&mut batch.pieces.values);
        let figures = lanes(&mut batch.figures.values);
        let periods = || pieces.chunks(self.description.piecewise.len());
        figures[NADIR.0] = periods().fold([f64::MAX; LANES], |lowest, period| {
            from_fn(|lane| lowest[lane].min(period[0][lane]))
        });
        for (place, peak) in self.description.piecewise.iter().enumerate().skip(1) {
            figures[peak.0] = periods().fold([0.0; LANES], |highest, period| {
                from_fn(|lane| highest[lane].max(period[place][lane]))
            });
        }
    }

    /// Those figures of the doses alone that an objective or a limit needs.
    fn fill_sums(&self, batch: &mut Batch) {
        let ids = self.ids();
        let drugs = &self.description.drugs;
        let is_objective = |id: FigureId| self.description.objectives.contains(&id);
        let slots = self.plan.slots();
        for lane in 0..LANES {
            if is_objective(ids.cost()) {
                batch.figures[ids.cost().0][lane] = Infusion::cost(batch.doses(slots, lane), drugs);
            }
            if is_objective(ids.duration()) {
                batch.figures[ids.duration().0][lane] =
                    History::default().duration_with(batch.doses(slots, lane), drugs);
            }
            for drug in (0..drugs.len()).filter(|&drug| drugs[drug].max_total.is_some()) {
                let total = Infusion::total(batch.doses(slots, lane), drugs, drug);
                batch.figures[ids.total(drug).0][lane] = total;
            }
        }
    }

    fn follow_marrow(&self, task: Task, batch: &mut Batch, notes: Notes) {
        let amounts = lanes(&mut batch.amounts.values);
        let pieces = lanes(&mut batch.pieces.values);
        if task != Task::Objectives {
            batch::marrow::simulate::<false>(&self.plan, &self.patients, amounts, pieces, notes);
            return;
        }
        let harm =
            batch::marrow::simulate::<true>(&self.plan, &self.patients, amounts, pieces, notes);
        batch.shortfall.copy_from_slice(&harm.shortfall);
        let figures = lanes(&mut batch.figures.values);
        figures[DAMAGE.0] = harm.damage;
        figures[self.ids().damage_with_recovery().0] = harm.damage_with_recovery;
    }

    fn follows_tumor(&self, task: Task) -> bool {
        task != Task::Limits || self.limits_growth()
    }

    /// Returns its size at the end of as many periods as `task` needs.
    fn follow_tumor(&self, task: Task, batch: &mut Batch, stages: &mut [Lanes]) -> Vec<Lanes> {
        let periods = match task {
            Task::Course => self.plan.period_count(),
            _ if self.limits_growth() => self.plan.periods_of_treatment(),
            _ => 0,
        };
        let mut sizes = vec![Lanes::default(); periods];
        // The adjoint goes back through the marrow's steps.
        let (plan, patients) = match &self.rough_tumor {
            Some((plan, patients)) if stages.is_empty() => (plan, patients),
            _ => (&*self.plan, &self.patients),
        };
        let notes = Notes {
            counts: &mut sizes,
            stages,
        };
        let amounts = lanes(&mut batch.amounts.values);
        let cells = batch::tumor::simulate(plan, patients, amounts, notes);
        let figures = lanes(&mut batch.figures.values);
        figures[TUMOR.0] = cells.total;
        figures[RESISTANT.0] = cells.resistant;
        if self.limits_growth() {
            self.fill_growth(
                batch,
                &sizes[..self.plan.periods_of_treatment()],
                &cells.total,
            );
        }
        sizes
    }

    /// Between doses the tumor falls and then grows, so it is largest where a period ends. The
    /// periods after those of `sizes` count with its size `at_end`.
    fn fill_growth(&self, batch: &mut Batch, sizes: &[Lanes], at_end: &Lanes) {
        let [initial, _] = self.patients.initial_tumor_and_marrow(&self.plan);
        let rows_per_period = self.description.piecewise.len();
        let periods = lanes(&mut batch.pieces.values).chunks_mut(rows_per_period);
        for (period, rows) in periods.enumerate() {
            let size = sizes.get(period).unwrap_or(at_end);
            rows[rows_per_period - 1] = from_fn(|lane| size[lane] / initial[lane]);
        }
    }

    /// `stages` may be empty.
    fn follow(&self, task: Task, batch: &mut Batch, stages: &mut Stages) {
        let periods = if task == Task::Course {
            self.plan.period_count()
        } else {
            0
        };
        let mut marrow = vec![Lanes::default(); periods];
        let notes = Notes {
            counts: &mut marrow,
            stages: &mut stages.marrow,
        };
        self.follow_marrow(task, batch, notes);
        if self.follows_tumor(task) {
            let tumor = self.follow_tumor(task, batch, &mut stages.tumor);
            if task == Task::Course {
                self.fill_course(batch, &tumor, &marrow);
            }
        }
        self.fill_extremes(batch);
        if task != Task::Limits {
            self.fill_sums(batch);
        }
    }

    fn fill_course(&self, batch: &mut Batch, tumor: &[Lanes], marrow: &[Lanes]) {
        let (days, _) = lanes(&mut batch.outputs.values).as_chunks_mut::<2>();
        days[0] = self.patients.initial_tumor_and_marrow(&self.plan);
        for (period, day) in days[1..].iter_mut().enumerate() {
            *day = [tumor[period], marrow[period]];
        }
    }
}

impl Evaluator for Kernels {
    fn width(&self) -> usize {
        LANES
    }

    fn cost(&self) -> u64 {
        let whole = self.plan.cost();
        match &self.rough_tumor {
            // The tumor takes about two thirds of the time.
            Some((plan, _)) => (whole + 2 * plan.cost()) / 3,
            None => whole,
        }
    }

    fn rougher(&self) -> Option<Box<dyn Evaluator>> {
        if self.limits_growth() {
            return None;
        }
        let rough = batch::rough_plan(&self.plan)?;
        let typical_in = |plan: &StepPlan| LanePatients::new(plan, &[Factors::TYPICAL]);
        let patients = typical_in(&rough);
        Some(Box::new(Self {
            plan: Arc::clone(&self.plan),
            patients: typical_in(&self.plan),
            rough_tumor: Some((rough, patients)),
            description: Arc::clone(&self.description),
        }))
    }

    fn for_patients(&self, patients: &[Patient]) -> Vec<Box<dyn Evaluator>> {
        let patients: Vec<Factors> = patients.iter().map(Factors::of).collect();
        let plan = Arc::new(self.plan.for_patients(&patients));
        let evaluator_for = |patients: &[Factors]| -> Box<dyn Evaluator> {
            Box::new(Self {
                patients: LanePatients::new(&plan, patients),
                plan: Arc::clone(&plan),
                rough_tumor: None,
                description: Arc::clone(&self.description),
            })
        };
        patients.chunks(LANES).map(evaluator_for).collect()
    }

    fn evaluate(&self, task: Task, batch: &mut Batch) {
        self.follow(task, batch, &mut Stages::default());
    }

    fn trace(&self, task: Task, batch: &mut Batch) -> Option<Box<dyn Trace + '_>> {
        let mut stages = Stages::for_plan(&self.plan, self.follows_tumor(task));
        self.follow(task, batch, &mut stages);
        Some(Box::new(Traced {
            plan: &self.plan,
            patients: &self.patients,
            description: &self.description,
            ids: self.ids(),
            limits_growth: self.limits_growth(),
            stages,
        }))
    }
}
