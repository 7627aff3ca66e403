//! One regimen in a cohort: the spread of its course, how often it crosses a limit, and what decides that.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use serde::Serialize;

use super::statistics::{correlation, quantiles, ranks, wilson};
use crate::model::batch::{GROUP, LANES, Lanes, Period, Solver};
use crate::model::{Parameter, Patient, Regimen, Scenario};

/// The bands have at most this many days, and come from at most this many patients, which bounds their memory.
const BAND_DAYS: u32 = 150;
const BAND_PATIENTS: usize = 5000;
const SHARES: [f64; 3] = [0.05, 0.5, 0.95];

#[derive(Clone, Serialize)]
pub struct Stress {
    pub patients: usize,
    /// Those who cross any limit within the watched period.
    pub crossing: usize,
    pub crossing_share: f64,
    /// Wilson's 95% interval for that share.
    pub confidence_interval: [f64; 2],
    pub below_floor: usize,
    pub above_concentration: usize,
    /// The 5th, 50th and 95th percentiles.
    pub tumor_cells: [f64; 3],
    pub marrow_nadir: [f64; 3],
    /// The parameters that vary, the one that matters most first.
    pub influences: Vec<Influence>,
    pub bands: Bands,
}

/// Spearman's rank correlation of one parameter with two outcomes.
#[derive(Clone, Serialize)]
pub struct Influence {
    pub parameter: String,
    pub marrow_nadir: f64,
    pub tumor_cells: f64,
}

/// The three percentiles on each day.
#[derive(Clone, Serialize)]
pub struct Bands {
    pub day: Vec<f64>,
    pub tumor_cells: Vec<[f64; 3]>,
    pub marrow: Vec<[f64; 3]>,
}

/// Where the patients are simulated.
#[derive(Clone, Copy)]
pub enum Threads<'a> {
    /// So that the screen never waits for a pool that the optimizer is using.
    Calling,
    /// With a function that is told the share of patients who are done.
    Pool(&'a (dyn Fn(f64) + Sync)),
}

/// What becomes of one patient.
struct Fate {
    tumor: f64,
    nadir: f64,
    above_concentration: bool,
    /// The tumor and the marrow on each day of the bands. Empty for a patient who does not count for those.
    course: Vec<[f64; 2]>,
}

/// Simulates patients who share a plan of steps.
fn follow(
    scenario: &Scenario,
    solver: &Solver,
    amounts: &[Lanes],
    group: &[Patient],
    in_bands: bool,
) -> Vec<Fate> {
    let solver = solver.for_patients(group);
    let mut periods = solver.periods();
    let mut tumors = vec![Lanes::default(); periods.len()];
    let mut fates = Vec::new();
    for patients in group.chunks(LANES) {
        let panel = solver.panel(patients);
        solver.marrow::<false>(&panel, amounts, &mut periods);
        let cells = solver.tumor(&panel, amounts, &mut tumors);
        let whole = Period::over(&periods);
        for (lane, patient) in patients.iter().enumerate() {
            let mut course = Vec::new();
            if in_bands {
                course.push([
                    patient.tumor_size * scenario.tumor.initial(),
                    scenario.marrow.initial,
                ]);
                course.extend(
                    tumors
                        .iter()
                        .zip(&periods)
                        .map(|(tumor, period)| [tumor[lane], period.marrow[lane]]),
                );
            }
            let mut peaks = scenario.drugs.iter().zip(whole.peak);
            let above_concentration = peaks.any(|(drug, peak)| peak[lane] > drug.max_concentration);
            fates.push(Fate {
                tumor: cells.total[lane],
                nadir: whole.nadir[lane],
                above_concentration,
                course,
            });
        }
    }
    fates
}

pub fn stress(
    scenario: &Scenario,
    regimen: &Regimen,
    patients: &[Patient],
    threads: Threads,
) -> Stress {
    let infusions = regimen.infusions(scenario);
    let watched = scenario.treatment.watched() as u32;
    let solver = Solver::new(
        scenario,
        &infusions,
        (0..watched).step_by(watched.div_ceil(BAND_DAYS) as usize),
    );
    let amounts: Vec<Lanes> = infusions
        .iter()
        .map(|infusion| [infusion.amount; LANES])
        .collect();
    let done = AtomicUsize::new(0);
    let follow = |(index, group): (usize, &[Patient])| {
        let fates = follow(
            scenario,
            &solver,
            &amounts,
            group,
            index * GROUP < BAND_PATIENTS,
        );
        if let Threads::Pool(progress) = threads {
            progress(done.fetch_add(group.len(), Ordering::Relaxed) as f64 / patients.len() as f64);
        }
        fates
    };
    let fates: Vec<Fate> = match threads {
        Threads::Calling => patients
            .chunks(GROUP)
            .enumerate()
            .flat_map(follow)
            .collect(),
        Threads::Pool(_) => patients
            .par_chunks(GROUP)
            .enumerate()
            .flat_map_iter(follow)
            .collect(),
    };
    let mut tumors: Vec<f64> = fates.iter().map(|fate| fate.tumor).collect();
    let mut nadirs: Vec<f64> = fates.iter().map(|fate| fate.nadir).collect();
    let below_floor = |fate: &Fate| fate.nadir < scenario.marrow.floor;

    // A cap on a total dose is passed in every patient or in none.
    let over_total = scenario
        .drugs
        .iter()
        .zip(&regimen.outcome.total_dose)
        .any(|(drug, &total)| drug.exceeds_total(total));
    let crossing = fates
        .iter()
        .filter(|fate| over_total || below_floor(fate) || fate.above_concentration)
        .count();
    let band = |which: usize| {
        let on_day = |day: usize| {
            let banded = fates.iter().take(BAND_PATIENTS);
            quantiles(
                &mut banded
                    .map(|fate| fate.course[day][which])
                    .collect::<Vec<_>>(),
                SHARES,
            )
        };
        (0..=solver.period_ends.len()).map(on_day).collect()
    };
    Stress {
        patients: patients.len(),
        crossing,
        crossing_share: crossing as f64 / patients.len() as f64,
        confidence_interval: wilson(crossing, patients.len()),
        below_floor: fates.iter().filter(|fate| below_floor(fate)).count(),
        above_concentration: fates.iter().filter(|fate| fate.above_concentration).count(),
        influences: influences(scenario, patients, [&nadirs, &tumors]),
        tumor_cells: quantiles(&mut tumors, SHARES),
        marrow_nadir: quantiles(&mut nadirs, SHARES),
        bands: Bands {
            day: [&[0.0], solver.period_ends.as_slice()].concat(),
            tumor_cells: band(0),
            marrow: band(1),
        },
    }
}

fn influences(scenario: &Scenario, patients: &[Patient], outcomes: [&[f64]; 2]) -> Vec<Influence> {
    let outcomes = outcomes.map(ranks);
    let influence = |parameter: Parameter| {
        let factors: Vec<f64> = patients
            .iter()
            .map(|patient| patient.factor(parameter))
            .collect();
        let ranked = factors
            .iter()
            .any(|&factor| factor != factors[0])
            .then(|| ranks(&factors))?;
        let [marrow_nadir, tumor_cells] = outcomes
            .each_ref()
            .map(|outcome| correlation(&ranked, outcome));
        Some(Influence {
            parameter: parameter.label(scenario),
            marrow_nadir,
            tumor_cells,
        })
    };
    let mut all: Vec<Influence> = Parameter::all(scenario.drugs.len())
        .filter_map(influence)
        .collect();
    let weight = |influence: &Influence| influence.marrow_nadir.hypot(influence.tumor_cells);
    all.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    all
}
