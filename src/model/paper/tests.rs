//! The kernels against the plain solver, on scenarios far from the built-in ones.

use std::array::from_fn;
use std::path::Path;

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::Factors;
use super::batch::LANES;
use super::figures::{DAMAGE, Ids, NADIR, RESISTANT, TUMOR};
use super::outputs::{self, Columns};
use crate::files::Notes;
use crate::model::{Batch, Infusion, Task};
use crate::planning::Simulator;
use crate::scenario::Scenario;

fn log_uniform(rng: &mut Random, low: f64, high: f64) -> f64 {
    rng.random_range(low.ln()..high.ln()).exp()
}

fn read(tree: Value) -> Scenario {
    Scenario::from_tree(tree, Path::new(""), &mut Notes::new()).unwrap()
}

fn random_drug(rng: &mut Random, index: usize, last_day: u32) -> Value {
    let first = rng.random_range(0..5);
    let days: Vec<u32> = (first..=last_day)
        .step_by(rng.random_range(1..30))
        .collect();
    json!({
        "name": format!("drug {index}"),
        "cycle_specific": rng.random_bool(0.5),
        "days": days,
        "decay_rate": log_uniform(rng, 0.05, 20.0),
        "kill_rate": log_uniform(rng, 0.001, 0.02),
        "resistance_probability": log_uniform(rng, 1e-4, 0.1),
        "max_concentration": 50,
        "infusion_hours": log_uniform(rng, 0.1, 100.0),
        "dose": {"min": 0, "max": log_uniform(rng, 1.0, 500.0)},
    })
}

/// Rates over two orders of magnitude, any law, any length of infusion.
fn random_scenario(rng: &mut Random) -> Scenario {
    let last_day = rng.random_range(5..150_u32);
    let count = rng.random_range(1..=3);
    let drugs: Vec<_> = (0..count)
        .map(|index| random_drug(rng, index, last_day))
        .collect();
    let growth = log_uniform(rng, 0.05, 2.0);
    let law = ["per-division", "kill-coupled", "as-printed"][rng.random_range(0..3)];
    read(json!({
        "tumor": {
            "growth_rate": growth,
            "death_rate": growth * rng.random_range(0.7..1.0),
            "resistance": law,
            "quiescence_rate": log_uniform(rng, 0.02, 1.0),
            "reactivation_rate": log_uniform(rng, 0.005, 0.5),
        },
        "marrow": {
            "growth_rate": log_uniform(rng, 0.01, 2.0),
            "initial": 1e9 * rng.random_range(0.3..1.0_f64).powi(rng.random_range(0..2)),
        },
        "treatment": {"last_day": last_day, "recovery_days": rng.random_range(0..30)},
        "drugs": drugs,
    }))
}

fn simulator(scenario: &Scenario) -> Simulator<'_> {
    let slots = scenario.slots();
    Simulator::new(scenario, &slots, slots.iter().map(|slot| slot.day))
}

/// Lane 0 has the largest doses; the others have smaller ones, some of them zero.
fn random_batch(rng: &mut Random, simulator: &Simulator, slots: &[Infusion]) -> Batch {
    let mut batch = simulator.batch();
    for (index, slot) in slots.iter().enumerate() {
        batch.amounts[index][0] = slot.amount;
        for lane in 1..LANES {
            let share = rng.random_range(-0.2..1.0_f64).max(0.0) / lane as f64;
            batch.amounts[index][lane] = slot.amount * share;
        }
    }
    batch
}

/// A patient whose every factor differs from the typical one's, and from their others.
fn random_patient(rng: &mut Random) -> Factors {
    Factors {
        marrow_growth: log_uniform(rng, 0.4, 2.5),
        tumor_size: log_uniform(rng, 0.4, 2.5),
        // Much faster, and some of the tumors would overflow.
        tumor_rates: log_uniform(rng, 0.4, 1.5),
        decay: from_fn(|_| log_uniform(rng, 0.4, 2.5)),
        kill: from_fn(|_| log_uniform(rng, 0.4, 2.5)),
    }
}

/// The scenario whose typical patient is `patient`.
fn scenario_of(patient: &Factors, scenario: &Scenario) -> Scenario {
    let mut tree = scenario.tree().clone();
    let scale = |value: &mut Value, factor: f64| *value = json!(value.as_f64().unwrap() * factor);
    scale(&mut tree["marrow"]["growth_rate"], patient.marrow_growth);
    for cells in ["proliferating", "quiescent"] {
        scale(&mut tree["tumor"][cells], patient.tumor_size);
    }
    for rate in [
        "growth_rate",
        "death_rate",
        "quiescence_rate",
        "reactivation_rate",
    ] {
        scale(&mut tree["tumor"][rate], patient.tumor_rates);
    }
    for drug in 0..scenario.drugs().len() {
        scale(&mut tree["drugs"][drug]["decay_rate"], patient.decay[drug]);
        scale(&mut tree["drugs"][drug]["kill_rate"], patient.kill[drug]);
    }
    read(tree)
}

/// Gives each lane its own doses, and checks `lanes` against the plain solver.
fn assert_agreement(rng: &mut Random, patients: &[Factors; LANES], lanes: &[usize]) {
    let scenario = random_scenario(rng);
    let slots = scenario.slots();
    let ids = Ids {
        drugs: scenario.drugs().len(),
    };
    let simulator = simulator(&scenario);
    let mut batch = random_batch(rng, &simulator, &slots);
    let bound = patients.map(|factors| factors.patient(ids.drugs));
    simulator.typical.for_patients(&bound)[0].evaluate(Task::Objectives, &mut batch);

    for &lane in lanes {
        let individual = scenario_of(&patients[lane], &scenario);
        let exact = individual
            .model
            .outcome(&batch.doses(&slots, lane).collect::<Vec<_>>());
        let peaks = (0..ids.drugs).map(|drug| ids.peak(drug));
        for id in [TUMOR, RESISTANT, DAMAGE, NADIR].into_iter().chain(peaks) {
            // A nadir far below the floor only ranks one infeasible regimen against another.
            let tolerance = if id == NADIR && exact[id] < 2.5e7 {
                3e-3
            } else {
                1e-4
            };
            let fast = batch.figures[id.0][lane];
            assert!(
                (fast - exact[id]).abs() <= tolerance * exact[id] + 1e-50,
                "{} in lane {lane}: {fast} for {} in\n{}",
                individual.figure(id).key,
                exact[id],
                individual.to_toml()
            );
        }
    }
}

#[test]
fn the_kernels_agree_with_the_plain_solver() {
    let mut rng = Random::seed_from_u64(1);
    for _ in 0..300 {
        assert_agreement(&mut rng, &[Factors::TYPICAL; LANES], &[0, 1, 7]);
    }
}

#[test]
fn they_agree_with_another_patient_in_each_lane() {
    let mut rng = Random::seed_from_u64(4);
    for _ in 0..100 {
        let patients = from_fn(|_| random_patient(&mut rng));
        assert_agreement(&mut rng, &patients, &[0, 1, 2, 3, 4, 5, 6, 7]);
    }
}

#[test]
fn a_course_stays_positive_and_ends_at_the_outcome() {
    let mut rng = Random::seed_from_u64(2);
    for _ in 0..100 {
        let scenario = random_scenario(&mut rng);
        let slots = scenario.slots();
        let batch = random_batch(&mut rng, &simulator(&scenario), &slots);
        let doses: Vec<Infusion> = batch.doses(&slots, 1).collect();
        let outcome = scenario.model.outcome(&doses);
        let course = scenario
            .model
            .trajectory(&doses, scenario.treatment().watched());

        let mut values = course.columns.iter().flatten();
        assert!(values.all(|value| value.is_finite() && *value >= 0.0));
        let at_end = course.columns[outputs::TUMOR][course.row_at(scenario.treatment().end())];
        assert!((at_end / outcome[TUMOR] - 1.0).abs() < 1e-5);
        let marrow = &course.columns[Columns {
            drugs: scenario.drugs().len(),
        }
        .marrow()];
        assert!(
            marrow
                .iter()
                .all(|&count| count >= outcome[NADIR] * (1.0 - 1e-5))
        );
    }
}

#[test]
fn a_lane_does_not_depend_on_its_neighbours() {
    let scenario = Scenario::default();
    let simulator = simulator(&scenario);
    let mut batch = random_batch(&mut Random::seed_from_u64(3), &simulator, &scenario.slots());
    simulator.typical.evaluate(Task::Objectives, &mut batch);
    let among_others: Vec<f64> = batch.figures.lane(5).collect();

    batch.give_all(&batch.amounts.lane(5).collect::<Vec<_>>());
    simulator.typical.evaluate(Task::Objectives, &mut batch);
    assert_eq!(batch.figures.lane(0).collect::<Vec<_>>(), among_others);
}
