//! How good the fronts are, and that awkward scenarios have one too.

use tamossa::{Options, Pick, Run, Scenario};

use crate::support::{data, list, number, read_json};

fn optimize(scenario: &Scenario, seed: u64, refine: bool) -> Run {
    let mut options = Options::default();
    (options.seed, options.refine) = (Some(seed), refine);
    tamossa::optimize(scenario, &options).unwrap()
}

/// A front's hypervolume as a share of the best known one's, on linear axes that span that one.
fn hypervolume_ratio(run: &Run, name: &str) -> f64 {
    let best = read_json(&data(&format!("{name}-front.json")));
    let scaled = |value: f64, m: usize| {
        (value - number(&best["ideal"][m]))
            / (number(&best["nadir"][m]) - number(&best["ideal"][m]))
    };
    let (mut volume, mut above) = (0.0, 1.1);
    for regimen in &run.front {
        let (tumor, damage) = (
            scaled(regimen.outcome.tumor_cells, 0),
            scaled(regimen.outcome.marrow_damage, 1),
        );
        volume += (above - tumor) * (1.1 - damage);
        above = tumor;
    }
    volume / number(&best["hypervolume"])
}

#[test]
fn the_search_alone_comes_near_the_best_known_fronts() {
    for (name, least) in [("paper", 0.997), ("weekly", 0.985)] {
        let scenario = Scenario::load(name).unwrap();
        let mut ratios: Vec<f64> = (1..=10)
            .map(|seed| hypervolume_ratio(&optimize(&scenario, seed, false), name))
            .collect();
        ratios.sort_by(f64::total_cmp);
        assert!(ratios[4] >= least, "{name}: {ratios:?}");
    }
}

#[test]
fn nsga2_is_as_strong_as_pymoos() {
    let (scenario, mut options) = (Scenario::load("paper").unwrap(), Options::default());
    (options.algorithm, options.refine) = (tamossa::search::Algorithm::Nsga2, false);
    let ratio = |seed| {
        options.seed = Some(seed);
        hypervolume_ratio(&tamossa::optimize(&scenario, &options).unwrap(), "paper")
    };
    let mut ratios: Vec<f64> = (1..=9).map(ratio).collect();
    ratios.sort_by(f64::total_cmp);
    // pymoo's median is 0.9954, by benches/peers/run.
    assert!(ratios[4] >= 0.9954 - 0.003, "{ratios:?}");
}

/// The most by which a point's tumor exceeds that of `known`, (tumor, damage) by rising damage, at the same damage.
fn worst_excess(run: &Run, known: &[[f64; 2]]) -> f64 {
    let excess = |[tumor, damage]: [f64; 2]| {
        let after = known
            .partition_point(|point| point[1] < damage)
            .clamp(1, known.len() - 1);
        let (from, to) = (known[after - 1], known[after]);
        tumor
            / (from[0]
                * (to[0] / from[0]).powf(((damage - from[1]) / (to[1] - from[1])).clamp(0.0, 1.0)))
            - 1.0
    };
    points(run).into_iter().map(excess).fold(f64::MIN, f64::max)
}

fn points(run: &Run) -> Vec<[f64; 2]> {
    run.front
        .iter()
        .map(|regimen| [regimen.outcome.tumor_cells, regimen.outcome.marrow_damage])
        .collect()
}

#[test]
fn refinement_reaches_the_best_known_fronts() {
    for (name, seed) in [("paper", 1), ("default", 2), ("weekly", 3)] {
        let (run, best) = (
            optimize(&Scenario::load(name).unwrap(), seed, true),
            read_json(&data(&format!("{name}-front.json"))),
        );
        let known: Vec<[f64; 2]> = list(&best["points"])
            .iter()
            .map(|point| [number(&point[0]), number(&point[1])])
            .collect();
        assert!(run.front.iter().all(|regimen| regimen.outcome.feasible));
        assert!(hypervolume_ratio(&run, name) >= 0.999, "{name}");
        assert!(worst_excess(&run, &known) <= 0.01, "{name}");
        assert!(
            run.pick(Pick::Aggressive).unwrap().outcome.tumor_cells
                <= 1.005 * number(&best["ideal"][0]),
            "{name}"
        );
        assert!(
            run.pick(Pick::Mild).unwrap().outcome.marrow_damage
                <= 1.005 * number(&best["ideal"][1]),
            "{name}"
        );
        assert!(run.evaluations == 15_000 && run.refinement_evaluations > 0);
    }
}

#[test]
fn refinement_never_loses_and_seeds_agree_on_other_patients() {
    let frail = "marrow = { growth_rate = 0.07, floor = 2e8 }";
    let capped = "drugs = [{ name = 'cisplatin', max_concentration = 30, infusion_hours = 2 }]";
    let few = "optimizer = { population = 4, iterations = 500 }";
    // Four points are too far apart to measure against, so that front is held to a full one.
    let full = "optimizer.population = 150";
    for (text, size, reference) in [(frail, 150, frail), (capped, 150, capped), (few, 4, full)] {
        let scenario = Scenario::from_toml(text).unwrap();
        let searched = optimize(&scenario, 1, false);
        let refined = optimize(&scenario, 1, true);
        assert_eq!(searched.refinement_evaluations, 0, "{text}");
        assert!(refined.hypervolume >= searched.hypervolume, "{text}");
        assert_eq!(refined.front.len(), size, "{text}");

        let other = optimize(&Scenario::from_toml(reference).unwrap(), 2, true);
        let excess = worst_excess(&refined, &points(&other));
        assert!(excess < 0.02, "{text}: {excess}");
        // A front that stops short has no excess, so its far end is compared too.
        let least_tumor = |run: &Run| run.pick(Pick::Aggressive).unwrap().outcome.tumor_cells;
        let ratio = least_tumor(&refined) / least_tumor(&other);
        assert!((ratio - 1.0).abs() < 0.02, "{text}: {ratio}");
    }
}

#[test]
fn small_and_odd_populations_work() {
    for population in [2, 3, 7] {
        let run = optimize(
            &Scenario::from_toml(&format!("optimizer.population = {population}")).unwrap(),
            1,
            true,
        );
        assert_eq!(
            (run.front.len(), run.evaluations),
            (population, population as u64 * 100)
        );
    }
}

#[test]
fn fixed_doses_stay_fixed_and_all_fixed_gives_one_point() {
    let fixed = |names: &[&str]| {
        let drugs: Vec<String> = names
            .iter()
            .map(|name| format!("{{ name = '{name}', dose = {{ min = 20, max = 20 }} }}"))
            .collect();
        optimize(
            &Scenario::from_toml(&format!("drugs = [{}]", drugs.join(", "))).unwrap(),
            1,
            true,
        )
    };
    let one = fixed(&["docetaxel"]);
    assert!(one.front.len() > 100);
    assert!(
        one.front
            .iter()
            .flat_map(|regimen| &regimen.doses)
            .all(|dose| dose.drug != "docetaxel" || dose.amount == 20.0)
    );
    let both = fixed(&["cisplatin", "docetaxel"]);
    assert_eq!(both.front.len(), 1);
    assert_eq!(both.pick(Pick::Aggressive), both.pick(Pick::Mild));
}

#[test]
fn what_the_penalty_lets_through_is_marked_and_never_picked() {
    let run = optimize(
        &Scenario::from_toml("optimizer.limits = 'penalty'").unwrap(),
        1,
        false,
    );
    assert!(run.front.iter().any(|regimen| !regimen.outcome.feasible));
    assert!(
        run.front
            .iter()
            .all(|regimen| regimen.outcome.feasible == (regimen.outcome.marrow_nadir >= 1e8))
    );
    assert!(run.pick(Pick::Aggressive).unwrap().outcome.feasible);
}
