//! The fast solver against the plain one, on scenarios far from the built-in ones.

use std::path::Path;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::*;
use crate::files::Notes;
use crate::model::{outcome, trajectory};

fn log_uniform(rng: &mut Xoshiro256PlusPlus, low: f64, high: f64) -> f64 {
    rng.random_range(low.ln()..high.ln()).exp()
}

/// A scenario far from the paper's: rates over two orders of magnitude, any law, any infusion length.
fn random_scenario(rng: &mut Xoshiro256PlusPlus) -> Scenario {
    let last_day = rng.random_range(5..150_u32);
    let drugs: Vec<_> = (0..rng.random_range(1..=3))
        .map(|index| {
            let days: Vec<u32> = (rng.random_range(0..5)..=last_day).step_by(rng.random_range(1..30)).collect();
            json!({
                "name": format!("drug {index}"), "cycle_specific": rng.random_bool(0.5), "days": days,
                "decay_rate": log_uniform(rng, 0.05, 20.0), "kill_rate": log_uniform(rng, 0.001, 0.02),
                "resistance_probability": log_uniform(rng, 1e-4, 0.1), "max_concentration": 50,
                "infusion_hours": log_uniform(rng, 0.1, 100.0), "dose": {"min": 0, "max": log_uniform(rng, 1.0, 500.0)},
            })
        })
        .collect();
    let growth = log_uniform(rng, 0.05, 2.0);
    let law = ["per-division", "kill-coupled", "as-printed"][rng.random_range(0..3)];
    let tree = json!({
        "tumor": {
            "growth_rate": growth, "death_rate": growth * rng.random_range(0.7..1.0), "resistance": law,
            "quiescence_rate": log_uniform(rng, 0.02, 1.0), "reactivation_rate": log_uniform(rng, 0.005, 0.5),
        },
        "marrow": {"growth_rate": log_uniform(rng, 0.01, 2.0), "initial": 1e9 * rng.random_range(0.3..1.0_f64).powi(rng.random_range(0..2))},
        "treatment": {"last_day": last_day, "recovery_days": rng.random_range(0..30)},
        "drugs": drugs,
    });
    Scenario::from_tree(tree, Path::new(""), &mut Notes::new()).unwrap()
}

/// Lane 0 has the largest doses; the others have smaller ones, some of them zero.
fn random_amounts(rng: &mut Xoshiro256PlusPlus, largest: &[Infusion]) -> Vec<Lanes> {
    let mut share = |lane: usize| {
        if lane == 0 {
            1.0
        } else {
            rng.random_range(-0.2..1.0_f64).max(0.0) / lane as f64
        }
    };
    largest
        .iter()
        .map(|infusion| from_fn(|lane| infusion.amount * share(lane)))
        .collect()
}

fn lane_of(largest: &[Infusion], amounts: &[Lanes], lane: usize) -> Vec<Infusion> {
    largest
        .iter()
        .zip(amounts)
        .map(|(infusion, amounts)| Infusion {
            amount: amounts[lane],
            ..*infusion
        })
        .collect()
}

/// A patient whose every factor differs from the typical one's, and from their others.
fn random_patient(rng: &mut Xoshiro256PlusPlus) -> Patient {
    let mut patient = Patient::TYPICAL;
    patient.marrow_growth = log_uniform(rng, 0.4, 2.5);
    patient.tumor_size = log_uniform(rng, 0.4, 2.5);
    // Much faster, and some of the tumors would overflow.
    patient.tumor_rates = log_uniform(rng, 0.4, 1.5);
    patient.decay = from_fn(|_| log_uniform(rng, 0.4, 2.5));
    patient.kill = from_fn(|_| log_uniform(rng, 0.4, 2.5));
    patient
}

/// The scenario whose typical patient is `patient`.
fn scenario_of(patient: &Patient, scenario: &Scenario) -> Scenario {
    let mut tree = scenario.tree();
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
    for drug in 0..scenario.drugs.len() {
        scale(&mut tree["drugs"][drug]["decay_rate"], patient.decay[drug]);
        scale(&mut tree["drugs"][drug]["kill_rate"], patient.kill[drug]);
    }
    Scenario::from_tree(tree, Path::new(""), &mut Notes::new()).unwrap()
}

/// Gives each lane its own doses, and checks `lanes` against the plain solver.
fn assert_agreement(rng: &mut Xoshiro256PlusPlus, patients: &[Patient; LANES], lanes: &[usize]) {
    let scenario = random_scenario(rng);
    let largest = Infusion::largest(&scenario);
    let days = largest.iter().map(|infusion| infusion.day);
    let solver = Solver::new(&scenario, &largest, days).for_patients(patients);
    let panel = solver.panel(patients);
    let amounts = random_amounts(rng, &largest);
    let mut periods = solver.periods();
    let harm = solver.marrow::<true>(&panel, &amounts, &mut periods);
    let cells = solver.tumor(&panel, &amounts, &mut []);
    let whole = Period::over(&periods);
    for &lane in lanes {
        let own = scenario_of(&patients[lane], &scenario);
        let plain = outcome(&own, &lane_of(&largest, &amounts, lane));
        let mut figures = vec![
            ("tumor", cells.total[lane], plain.tumor_cells),
            ("resistant", cells.resistant[lane], plain.resistant_cells),
            ("damage", harm.damage[lane], plain.marrow_damage),
            ("nadir", whole.nadir[lane], plain.marrow_nadir),
        ];
        for drug in 0..scenario.drugs.len() {
            figures.push((
                "peak",
                whole.peak[drug][lane],
                plain.peak_concentration[drug],
            ));
        }
        for (what, fast, plain) in figures {
            // A nadir far below the floor only ranks one infeasible regimen against another.
            let tolerance = if what == "nadir" && plain < 2.5e7 {
                3e-3
            } else {
                1e-4
            };
            let agrees = (fast - plain).abs() <= tolerance * plain + 1e-50;
            assert!(
                agrees,
                "{what} in lane {lane}: {fast} for {plain} in\n{}",
                own.to_toml()
            );
        }
    }
}

#[test]
fn the_fast_solver_agrees_with_the_plain_one() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..300 {
        assert_agreement(&mut rng, &[Patient::TYPICAL; LANES], &[0, 1, 7]);
    }
}

#[test]
fn each_lane_follows_its_own_patient() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(4);
    let every_lane: Vec<usize> = (0..LANES).collect();
    for _ in 0..100 {
        let patients = from_fn(|_| random_patient(&mut rng));
        assert_agreement(&mut rng, &patients, &every_lane);
    }
}

#[test]
fn a_course_stays_positive_and_ends_at_the_outcome() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..100 {
        let scenario = random_scenario(&mut rng);
        let largest = Infusion::largest(&scenario);
        let infusions = lane_of(&largest, &random_amounts(&mut rng, &largest), 1);
        let (figures, course) = (
            outcome(&scenario, &infusions),
            trajectory(&scenario, &infusions, scenario.treatment.watched()),
        );
        let columns = course
            .clone_cells
            .iter()
            .chain(&course.concentration)
            .chain([&course.marrow]);
        assert!(
            columns
                .flatten()
                .all(|value| value.is_finite() && *value >= 0.0)
        );
        let at_end = course.tumor_cells[course.row_at(scenario.treatment.end())];
        assert!((at_end / figures.tumor_cells - 1.0).abs() < 1e-5);
        assert!(
            course
                .marrow
                .iter()
                .all(|&count| count >= figures.marrow_nadir * (1.0 - 1e-5))
        );
    }
}

#[test]
fn a_lane_does_not_depend_on_its_neighbours_and_hardly_on_the_instruction_set() {
    let scenario = Scenario::default();
    let largest = Infusion::largest(&scenario);
    let mut solver = Solver::new(&scenario, &largest, std::iter::empty());
    let mixed = random_amounts(&mut Xoshiro256PlusPlus::seed_from_u64(3), &largest);
    let figures = |solver: &Solver, amounts: &[Lanes], lane: usize| {
        let (panel, mut periods) = (solver.panel(&[Patient::TYPICAL]), solver.periods());
        let damage = solver.marrow::<true>(&panel, amounts, &mut periods).damage[lane];
        [
            damage,
            periods[0].nadir[lane],
            solver.tumor(&panel, amounts, &mut []).total[lane],
        ]
    };
    let together = figures(&solver, &mixed, 5);
    assert_eq!(
        figures(
            &solver,
            &mixed
                .iter()
                .map(|lanes| [lanes[5]; LANES])
                .collect::<Vec<_>>(),
            0
        ),
        together
    );
    solver.level = Level::baseline();
    assert!(
        figures(&solver, &mixed, 5)
            .iter()
            .zip(together)
            .all(|(plain, best)| (plain / best - 1.0).abs() < 1e-12)
    );
}
