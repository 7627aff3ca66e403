//! A picture of one iteration that can be sent to another thread and kept.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::decisions::Mark;
use super::replay::{Snapshot, sample_of_front};
use super::{Progress, Record};
use crate::model::Regimen;
use crate::search::{Objectives, Solution};

/// A point that is drawn but cannot be chosen.
#[derive(Clone, Debug)]
pub struct Dot {
    /// The scenario's objectives, in their own units.
    pub values: Objectives,
    pub feasible: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub record: Record,
    /// How much of its phase is done, from 0 to 1.
    pub done: f64,
    /// From the least marrow damage to the most, with the plain solver's figures.
    pub front: Vec<Arc<Regimen>>,
    pub elite: Vec<Dot>,
    pub population: Vec<Dot>,
    pub nominal_front: Arc<[Mark]>,
}

impl Frame {
    pub(super) fn sort_front(&mut self) {
        self.front
            .sort_by(|a, b| a.outcome.marrow_damage.total_cmp(&b.outcome.marrow_damage));
    }
}

impl Progress<'_> {
    fn dots(&self, solutions: &[Solution]) -> Vec<Dot> {
        let dot = |solution: &Solution| Dot {
            values: self.dosing.scale.undo(solution.objectives()),
            feasible: solution.is_feasible(),
        };
        solutions.iter().map(dot).collect()
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        let scenario = self.dosing.scenario;
        let doses = |solution: &Solution| {
            let infusions = self.dosing.encoding.infusions(solution.variables());
            infusions
                .iter()
                .map(|infusion| infusion.named(scenario))
                .collect()
        };
        let front = sample_of_front(scenario, &self.view.front).map(doses);
        Snapshot::new(
            self.record,
            self.done,
            front,
            &self.dots(self.view.elite),
            &self.dots(self.view.population),
        )
    }
}

/// Makes frames, simulating only the regimens that are new since the last one.
#[derive(Default)]
pub struct Framer {
    /// By the address of the variables, which stays taken while the solution is held here.
    known: HashMap<usize, (Solution, Arc<Regimen>)>,
}

impl Framer {
    pub fn frame(&mut self, progress: &Progress) -> Frame {
        let (dosing, view) = (progress.dosing, progress.view);
        let address = |solution: &Solution| solution.variables().as_ptr().addr();
        let regimen = |solution: &Solution| match self.known.get(&address(solution)) {
            Some((_, regimen)) => Arc::clone(regimen),
            None => Arc::new(dosing.regimen(solution.variables())),
        };
        let front: Vec<Arc<Regimen>> = view.front.par_iter().map(regimen).collect();
        self.known = view
            .front
            .iter()
            .zip(&front)
            .map(|(s, r)| (address(s), (s.clone(), Arc::clone(r))))
            .collect();
        let mut frame = Frame {
            record: progress.record,
            done: progress.done,
            nominal_front: Arc::clone(progress.nominal_front),
            front,
            elite: progress.dots(view.elite),
            population: progress.dots(view.population),
        };
        frame.sort_front();
        frame
    }
}
