//! The tuned kernels as an [`Evaluator`].

use std::array::from_fn;
use std::sync::Arc;

use super::Factors;
use super::batch::{self, LANES, LanePatients, Lanes, StepPlan};
use super::figures::{DAMAGE, Ids, NADIR, RESISTANT, TUMOR};
use crate::model::{Batch, Description, Evaluator, FigureId, History, Infusion, Patient, Task};

pub struct Kernels {
    plan: Arc<StepPlan>,
    patients: LanePatients,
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
            description: Arc::clone(description),
        }
    }

    fn ids(&self) -> Ids {
        Ids {
            drugs: self.description.drugs.len(),
        }
    }

    /// The nadir and the peaks, from those of each period.
    fn fill_extremes(&self, batch: &mut Batch) {
        let ids = self.ids();
        let pieces = lanes(&mut batch.pieces.values);
        let figures = lanes(&mut batch.figures.values);
        let periods = || pieces.chunks(1 + ids.drugs);
        figures[NADIR.0] = periods().fold([f64::MAX; LANES], |lowest, period| {
            from_fn(|lane| lowest[lane].min(period[0][lane]))
        });
        for drug in 0..ids.drugs {
            figures[ids.peak(drug).0] = periods().fold([0.0; LANES], |highest, period| {
                from_fn(|lane| highest[lane].max(period[1 + drug][lane]))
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
                    Infusion::duration(batch.doses(slots, lane), drugs, &History::default());
            }
            for drug in (0..drugs.len()).filter(|&drug| drugs[drug].max_total.is_some()) {
                let total = Infusion::total(batch.doses(slots, lane), drugs, drug);
                batch.figures[ids.total(drug).0][lane] = total;
            }
        }
    }

    fn follow_objectives(&self, batch: &mut Batch) {
        let amounts = lanes(&mut batch.amounts.values);
        let pieces = lanes(&mut batch.pieces.values);
        let harm =
            batch::marrow::simulate::<true>(&self.plan, &self.patients, amounts, pieces, &mut []);
        let cells = batch::tumor::simulate(&self.plan, &self.patients, amounts, &mut []);
        batch.shortfall.copy_from_slice(&harm.shortfall);
        let figures = lanes(&mut batch.figures.values);
        figures[DAMAGE.0] = harm.damage;
        figures[TUMOR.0] = cells.total;
        figures[RESISTANT.0] = cells.resistant;
    }

    fn follow_course(&self, batch: &mut Batch) {
        let amounts = lanes(&mut batch.amounts.values);
        let pieces = lanes(&mut batch.pieces.values);
        let mut marrow = vec![Lanes::default(); self.plan.period_count()];
        let mut tumor = marrow.clone();
        batch::marrow::simulate::<false>(&self.plan, &self.patients, amounts, pieces, &mut marrow);
        let cells = batch::tumor::simulate(&self.plan, &self.patients, amounts, &mut tumor);
        lanes(&mut batch.figures.values)[TUMOR.0] = cells.total;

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

    fn effort(&self) -> u64 {
        self.plan.nanoseconds()
    }

    fn for_patients(&self, patients: &[Patient]) -> Vec<Box<dyn Evaluator>> {
        let patients: Vec<Factors> = patients.iter().map(Factors::of).collect();
        let plan = Arc::new(self.plan.for_patients(&patients));
        let evaluator_for = |patients: &[Factors]| -> Box<dyn Evaluator> {
            Box::new(Self {
                patients: LanePatients::new(&plan, patients),
                plan: Arc::clone(&plan),
                description: Arc::clone(&self.description),
            })
        };
        patients.chunks(LANES).map(evaluator_for).collect()
    }

    fn evaluate(&self, task: Task, batch: &mut Batch) {
        match task {
            Task::Limits => {
                let amounts = lanes(&mut batch.amounts.values);
                let pieces = lanes(&mut batch.pieces.values);
                batch::marrow::simulate::<false>(
                    &self.plan,
                    &self.patients,
                    amounts,
                    pieces,
                    &mut [],
                );
            }
            Task::Objectives => self.follow_objectives(batch),
            Task::Course => self.follow_course(batch),
        }
        self.fill_extremes(batch);
        if task != Task::Limits {
            self.fill_sums(batch);
        }
    }
}
