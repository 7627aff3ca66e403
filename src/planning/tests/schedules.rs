//! Fronts on schedules that are not smooth, and what is said of their regimens.

use rand::SeedableRng;
use serde_json::{Value, json};

use crate::model::{Infusion, Task};
use crate::planning::encoding::Encoding;
use crate::planning::{Options, Pick, Run, Simulator, kept_in_cohort, optimize};
use crate::scenario::{Dose, Regimen, Scenario};
use crate::search::Random;

/// The default scenario with a small search, and the same keys set in both drugs.
fn with_drugs(keys: &Value, others: &[(&str, Value)]) -> Scenario {
    let default = Scenario::default();
    let mut drugs = default.tree()["drugs"].clone();
    for drug in drugs.as_array_mut().unwrap() {
        for (key, value) in keys.as_object().unwrap() {
            drug[key] = value.clone();
        }
    }
    let mut changes = vec![
        ("/drugs", drugs),
        ("/optimizer/population", json!(20)),
        ("/optimizer/iterations", json!(10)),
    ];
    changes.extend_from_slice(others);
    default.changed(&changes).unwrap()
}

fn daily(others: &[(&str, Value)]) -> Scenario {
    let days: Vec<u32> = (0..60).collect();
    let keys = json!({"dose": {"min": 0, "max": 6}, "days": days});
    let mut changes = vec![("/treatment/last_day", json!(59))];
    changes.extend_from_slice(others);
    with_drugs(&keys, &changes)
}

fn run(scenario: &Scenario) -> Run {
    optimize(scenario, &Options::default()).unwrap()
}

fn strongest(run: &Run) -> f64 {
    let regimen = run.pick(Pick::Aggressive).unwrap();
    regimen.outcome.get("tumor_cells").unwrap()
}

#[test]
fn daily_doses_beat_even_ones_and_none_is_too_small_to_give() {
    let scenario = daily(&[]);
    let even = |tenths: u32| {
        let slots = scenario.slots().into_iter();
        let doses: Vec<_> = slots
            .map(|slot| Infusion {
                amount: f64::from(tenths) / 10.0,
                ..slot
            })
            .collect();
        Regimen::simulate(&scenario, &doses).outcome
    };
    let strongest_even = (1..=60)
        .rev()
        .map(even)
        .find(|outcome| outcome.feasible)
        .unwrap();
    let refined = run(&scenario);
    assert!(strongest(&refined) < 0.9 * strongest_even.get("tumor_cells").unwrap());
    let doses = refined.front.iter().flat_map(|regimen| &regimen.doses);
    assert!(doses.clone().any(|dose| dose.amount == 0.0));
    assert!(
        doses
            .clone()
            .all(|dose| dose.amount == 0.0 || dose.amount >= 6e-4)
    );
}

#[test]
fn a_limit_on_growth_ends_the_untreated_start() {
    let starts_late = |regimen: &Regimen| {
        let cautions = regimen.cautions();
        cautions
            .iter()
            .any(|caution| caution.starts_with("A long untreated start"))
    };
    assert!(run(&daily(&[])).front.iter().any(starts_late));
    let scenario = daily(&[("/tumor/max_growth", json!(0.02))]);
    let limited = run(&scenario);
    assert!(limited.front.len() > 10);
    assert!(!limited.front.iter().any(starts_late));
    let untreated = Regimen::of_doses(&scenario, &[]).unwrap();
    assert!(!untreated.outcome.feasible);
}

#[test]
fn searching_harder_never_loses_and_says_what_it_gained() {
    let scenario = with_drugs(&json!({}), &[]);
    let harder = Options {
        harder: true,
        ..Options::default()
    };
    let usual = run(&scenario);
    let tested = optimize(&scenario, &harder).unwrap();
    assert_eq!(usual.harder, None);
    assert!(tested.harder.unwrap().largest < 0.01);
    assert!(tested.refinement_evaluations > usual.refinement_evaluations);
    assert!(tested.hypervolume > usual.hypervolume - 1e-5);
}

#[test]
fn riding_the_floor_is_a_caution_and_fails_about_half_of_a_cohort() {
    let scenario = with_drugs(&json!({}), &[]);
    let front = run(&scenario);
    let aggressive = front.pick(Pick::Aggressive).unwrap();
    assert!(aggressive.cautions()[0].starts_with("On a limit"));
    assert!(kept_in_cohort(&scenario, aggressive).unwrap().share < 0.6);
    let early = Regimen::of_doses(&scenario, &[Dose::new("cisplatin", 0, 20.0)]).unwrap();
    assert!(early.cautions().is_empty());
    assert!(kept_in_cohort(&scenario, &early).unwrap().share > 0.99);
}

#[test]
fn a_last_dose_whose_harm_comes_too_late_is_a_caution_in_any_model() {
    let short_watch = [("/treatment/recovery_days", json!(0))];
    let docetaxel = Scenario::load("docetaxel")
        .unwrap()
        .changed(&short_watch)
        .unwrap();
    for (scenario, drug) in [(Scenario::default(), "cisplatin"), (docetaxel, "docetaxel")] {
        let is_late = |day: u32| {
            let regimen = Regimen::of_doses(
                &scenario,
                &[Dose::new(drug, day, scenario.drugs()[0].dose.max)],
            )
            .unwrap();
            let cautions = regimen.cautions();
            cautions
                .iter()
                .any(|caution| caution.starts_with("Harm after"))
        };
        assert!(is_late(scenario.treatment().last_day - 5), "{drug}");
        assert!(!is_late(0), "{drug}");
    }
}

#[test]
fn a_regimen_comes_out_the_same_to_the_bit_from_a_checkpoint() {
    let scenario = Scenario::load("docetaxel").unwrap();
    let slots = scenario.slots();
    let results = |earlier: &[[f64; 6]]| {
        let simulator = Simulator::new(
            &scenario,
            &slots,
            slots.iter().map(|slot: &Infusion| slot.day),
        );
        let mut batch = simulator.batch();
        for amounts in earlier
            .iter()
            .chain(&[[60.0, 0.0, 75.0, 50.0, 100.0, 40.0]])
        {
            batch.give_all(amounts);
            simulator.typical.evaluate(Task::Objectives, &mut batch);
        }
        (batch.figures.values, batch.pieces.values)
    };
    assert_eq!(results(&[[60.0, 0.0, 75.0, 50.0, 40.0, 0.0]]), results(&[]));
}

#[test]
fn a_blend_begins_between_the_days_on_which_its_parents_do() {
    let encoding = Encoding::new(&daily(&[]));
    let from_day = |day: usize, level: f64| {
        let mut x = vec![0.0; 120];
        x[day..60].fill(level);
        x
    };
    let blend = encoding.blended(&from_day(10, 1.0), &from_day(30, 0.5), 0.25);
    assert_eq!(blend, from_day(15, 0.875));
}

#[test]
fn a_crossover_holds_only_doses_of_its_parents_and_keeps_the_gaps() {
    let scenario = Scenario::load("frail").unwrap();
    let encoding = Encoding::new(&scenario);
    let [recipient, donor] =
        [0.3, 1.0].map(|level| encoding.snapped(&vec![level; encoding.variables()]));
    let amounts = [&recipient, &donor].map(|x| encoding.infusions(x)[0].amount);
    let mut rng = Random::seed_from_u64(1);
    let mut mixed = 0;
    for _ in 0..200 {
        let doses = encoding.infusions(&encoding.crossed(&recipient, &donor, &mut rng));
        assert!(
            doses
                .iter()
                .all(|dose| dose.amount == 0.0 || amounts.contains(&dose.amount))
        );
        assert!(
            doses[..6]
                .windows(2)
                .all(|pair| pair[1].day >= pair[0].day + 19)
        );
        let is_given = |amount: &f64| doses.iter().any(|dose| dose.amount == *amount);
        mixed += usize::from(amounts.iter().all(is_given));
    }
    assert!(mixed > 100);
}

#[test]
fn the_rougher_evaluator_keeps_the_marrow_and_nearly_the_tumor() {
    let scenario = Scenario::load("weekly").unwrap();
    let slots = scenario.slots();
    let simulator = Simulator::new(&scenario, &slots, slots.iter().map(|slot| slot.day));
    let rough = simulator.typical.rougher().unwrap();
    assert!(rough.cost() < simulator.typical.cost());
    let amounts: Vec<f64> = (0..slots.len())
        .map(|slot| 10.0 + (slot * 7 % 20) as f64)
        .collect();
    let [usual, roughly] = [&simulator.typical, &rough].map(|evaluator| {
        let mut batch = simulator.batch();
        batch.give_all(&amounts);
        evaluator.evaluate(Task::Objectives, &mut batch);
        batch
    });
    assert_eq!(roughly.pieces.values, usual.pieces.values);
    let tumor = scenario.description().benefit.0;
    assert!((roughly.figures[tumor][0] / usual.figures[tumor][0] - 1.0).abs() < 3e-3);
}
