//! Many patients against many regimens: how near each comes to a limit.

use rayon::prelude::*;

use crate::model::batch::{GROUP, LANES, Lanes, Period, Solver};
use crate::model::scenario::cohort::Use;
use crate::model::{Patient, Safety, Scenario};

/// Regimens taken at a time, which bounds the memory for their results.
const LOT: usize = 64;

pub struct Ward<'a> {
    scenario: &'a Scenario,
    pub patients: Vec<Patient>,
    /// How many of them must keep the limits.
    pub needed: usize,
}

/// How one regimen fares in a ward.
#[derive(Clone, Copy)]
pub struct Risk {
    /// The logarithm of the load of the last patient that is needed. Above 0, too few keep the limits.
    pub excess: f64,
    pub safe: usize,
}

impl<'a> Ward<'a> {
    /// With `doubt` standard errors of a drawn sample added to the share `safety`.
    pub fn new(
        scenario: &'a Scenario,
        (purpose, count): (Use, usize),
        safety: f64,
        doubt: f64,
    ) -> Self {
        let patients = scenario.patients(purpose, count);
        let (size, doubt) = (
            patients.len() as f64,
            if scenario.cohort().patients.is_empty() {
                doubt
            } else {
                0.0
            },
        );
        let needed = (size * safety + doubt * (size * safety * (1.0 - safety)).sqrt() - 1e-9)
            .ceil()
            .clamp(1.0, size) as usize;
        Self {
            scenario,
            patients,
            needed,
        }
    }

    /// For each regimen, given by the amount in each slot, every patient's load.
    pub fn loads(&self, solver: &Solver, regimens: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let amounts: Vec<Vec<Lanes>> = regimens
            .iter()
            .map(|slots| slots.iter().map(|&amount| [amount; LANES]).collect())
            .collect();
        let by_panel = self.patients.par_chunks(GROUP).flat_map(|group| {
            let solver = solver.for_patients(group);
            let of_panel = |patients: &[Patient]| {
                let (panel, mut periods) = (solver.panel(patients), solver.periods());
                let load = |amounts: &Vec<Lanes>| {
                    solver.marrow::<false>(&panel, amounts, &mut periods);
                    Period::over(&periods).load(self.scenario)
                };
                amounts.iter().map(load).collect()
            };
            group
                .par_chunks(LANES)
                .map(of_panel)
                .collect::<Vec<Vec<Lanes>>>()
        });
        let by_panel: Vec<Vec<Lanes>> = by_panel.collect();
        let of = |regimen: usize| {
            by_panel
                .iter()
                .flat_map(|loads| loads[regimen])
                .take(self.patients.len())
                .collect()
        };
        (0..regimens.len()).into_par_iter().map(of).collect()
    }

    /// How many regimens are best tried at a time.
    pub fn lot(&self) -> usize {
        (LOT * 10_000 / self.patients.len()).clamp(4, LOT)
    }

    pub fn safety(&self, risk: Risk) -> Safety {
        let patients = self.patients.len();
        Safety {
            safe_share: risk.safe as f64 / patients as f64,
            patients,
            enough: risk.excess <= 0.0,
        }
    }

    pub fn risks(&self, solver: &Solver, regimens: &[Vec<f64>]) -> Vec<Risk> {
        let risk = |mut loads: Vec<f64>| Risk {
            safe: loads.iter().filter(|&&load| load <= 1.0).count(),
            excess: loads
                .select_nth_unstable_by(self.needed - 1, f64::total_cmp)
                .1
                .ln(),
        };
        regimens
            .chunks(self.lot())
            .flat_map(|lot| {
                self.loads(solver, lot)
                    .into_par_iter()
                    .map(risk)
                    .collect::<Vec<_>>()
            })
            .collect()
    }
}
