//! How good the fronts are, and that awkward scenarios have one too.

use tamossa::search::Algorithm;
use tamossa::{Options, Pick, Run, Scenario};

use crate::support::{DEFAULT_FLOOR, data, list, number, read_json};

/// Where a hypervolume ends on each scaled axis: a little past the front, so that its ends count.
const REFERENCE_POINT: f64 = 1.1;

/// The median of pymoo's NSGA-II on the paper's scenario, by benches/peers/run.
const PYMOO_HYPERVOLUME_RATIO: f64 = 0.9954;

#[derive(Clone, Copy)]
struct Point {
    tumor: f64,
    damage: f64,
}

impl Point {
    fn read(pair: &serde_json::Value) -> Self {
        Self {
            tumor: number(&pair[0]),
            damage: number(&pair[1]),
        }
    }
}

/// The best known front of a built-in scenario.
struct KnownFront {
    /// By rising damage.
    points: Vec<Point>,
    /// The best of each objective.
    ideal: Point,
    /// The worst of each objective.
    worst: Point,
    hypervolume: f64,
}

impl KnownFront {
    fn load(name: &str) -> Self {
        let file = read_json(&data(&format!("{name}-front.json")));
        Self {
            points: list(&file["points"]).iter().map(Point::read).collect(),
            ideal: Point::read(&file["ideal"]),
            worst: Point::read(&file["nadir"]),
            hypervolume: number(&file["hypervolume"]),
        }
    }

    /// `point` on linear axes along which this front runs from 0 to 1.
    fn scaled(&self, point: Point) -> Point {
        Point {
            tumor: (point.tumor - self.ideal.tumor) / (self.worst.tumor - self.ideal.tumor),
            damage: (point.damage - self.ideal.damage) / (self.worst.damage - self.ideal.damage),
        }
    }

    /// A run's hypervolume as a share of this front's, summed as one strip for each point.
    fn hypervolume_ratio(&self, run: &Run) -> f64 {
        let mut volume = 0.0;
        let mut previous_tumor = REFERENCE_POINT;
        for point in points(run) {
            let point = self.scaled(point);
            volume += (previous_tumor - point.tumor) * (REFERENCE_POINT - point.damage);
            previous_tumor = point.tumor;
        }
        volume / self.hypervolume
    }
}

/// A run's front, by rising damage.
fn points(run: &Run) -> Vec<Point> {
    let mut points = Vec::new();
    for regimen in &run.front {
        points.push(Point {
            tumor: regimen.outcome.tumor_cells,
            damage: regimen.outcome.marrow_damage,
        });
    }
    points
}

/// The tumor of `front` at `damage`. It spans orders of magnitude, so the interpolation is
/// geometric. Beyond either end it is that end's.
fn tumor_at(front: &[Point], damage: f64) -> f64 {
    let milder = front.partition_point(|point| point.damage < damage);
    let next = milder.clamp(1, front.len() - 1);
    let from = front[next - 1];
    let to = front[next];
    let share = (damage - from.damage) / (to.damage - from.damage);
    from.tumor * (to.tumor / from.tumor).powf(share.clamp(0.0, 1.0))
}

/// The largest share by which a point's tumor exceeds that of `reference` at the same damage.
fn worst_excess(run: &Run, reference: &[Point]) -> f64 {
    let mut worst = f64::MIN;
    for point in points(run) {
        let excess = point.tumor / tumor_at(reference, point.damage) - 1.0;
        worst = worst.max(excess);
    }
    worst
}

fn least_tumor(run: &Run) -> f64 {
    run.pick(Pick::Aggressive).unwrap().outcome.tumor_cells
}

fn least_damage(run: &Run) -> f64 {
    run.pick(Pick::Mild).unwrap().outcome.marrow_damage
}

fn search_with(algorithm: Algorithm, scenario: &Scenario, seed: u64) -> Run {
    let mut options = Options::default();
    options.algorithm = algorithm;
    options.seed = Some(seed);
    options.refine = false;
    tamossa::optimize(scenario, &options).unwrap()
}

fn search(scenario: &Scenario, seed: u64) -> Run {
    search_with(Algorithm::TaMossa, scenario, seed)
}

fn search_and_refine(scenario: &Scenario, seed: u64) -> Run {
    let mut options = Options::default();
    options.seed = Some(seed);
    options.refine = true;
    tamossa::optimize(scenario, &options).unwrap()
}

/// The median hypervolume ratio of searches on a built-in scenario, one for each seed from 1.
/// Of two middle values it is the lower.
fn median_ratio(algorithm: Algorithm, name: &str, seeds: u64) -> f64 {
    let scenario = Scenario::load(name).unwrap();
    let known = KnownFront::load(name);
    let mut ratios = Vec::new();
    for seed in 1..=seeds {
        let run = search_with(algorithm, &scenario, seed);
        ratios.push(known.hypervolume_ratio(&run));
    }
    ratios.sort_by(f64::total_cmp);
    ratios[(ratios.len() - 1) / 2]
}

#[test]
fn the_search_alone_comes_near_the_best_known_fronts() {
    for (name, least) in [("paper", 0.997), ("weekly", 0.985)] {
        let ratio = median_ratio(Algorithm::TaMossa, name, 10);
        assert!(ratio >= least, "{name}: {ratio}");
    }
}

#[test]
fn nsga2_is_as_strong_as_pymoos() {
    let ratio = median_ratio(Algorithm::Nsga2, "paper", 9);
    assert!(ratio >= PYMOO_HYPERVOLUME_RATIO - 0.003, "{ratio}");
}

#[test]
fn refinement_reaches_the_best_known_fronts() {
    for (name, seed) in [("paper", 1), ("default", 2), ("weekly", 3)] {
        let run = search_and_refine(&Scenario::load(name).unwrap(), seed);
        let known = KnownFront::load(name);
        assert!(run.front.iter().all(|regimen| regimen.outcome.feasible));
        assert!(known.hypervolume_ratio(&run) >= 0.999, "{name}");
        assert!(worst_excess(&run, &known.points) <= 0.01, "{name}");
        assert!(least_tumor(&run) <= 1.005 * known.ideal.tumor, "{name}");
        assert!(least_damage(&run) <= 1.005 * known.ideal.damage, "{name}");
        assert_eq!(run.evaluations, 15_000);
        assert!(run.refinement_evaluations > 0);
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
        let searched = search(&scenario, 1);
        let refined = search_and_refine(&scenario, 1);
        assert_eq!(searched.refinement_evaluations, 0, "{text}");
        assert!(refined.hypervolume >= searched.hypervolume, "{text}");
        // Two caps may end at one point.
        assert!(
            (size - size / 50..=size).contains(&refined.front.len()),
            "{text}"
        );

        let other = search_and_refine(&Scenario::from_toml(reference).unwrap(), 2);
        let excess = worst_excess(&refined, &points(&other));
        assert!(excess < 0.02, "{text}: {excess}");
        // A front that stops short has no excess, so its far end is compared too.
        let ratio = least_tumor(&refined) / least_tumor(&other);
        assert!((ratio - 1.0).abs() < 0.02, "{text}: {ratio}");
    }
}

#[test]
fn small_and_odd_populations_work() {
    let iterations = 100;
    for population in [2, 3, 7] {
        let text = format!("optimizer.population = {population}");
        let run = search_and_refine(&Scenario::from_toml(&text).unwrap(), 1);
        assert_eq!(run.front.len(), population);
        assert_eq!(run.evaluations, population as u64 * iterations);
    }
}

#[test]
fn fixed_doses_stay_fixed_and_all_fixed_gives_one_point() {
    let one_fixed = "drugs = [{ name = 'docetaxel', dose = { min = 20, max = 20 } }]";
    let run = search_and_refine(&Scenario::from_toml(one_fixed).unwrap(), 1);
    assert!(run.front.len() > 100);
    for regimen in &run.front {
        for dose in &regimen.doses {
            if dose.drug == "docetaxel" {
                assert_eq!(dose.amount, 20.0);
            }
        }
    }

    let both_fixed = "drugs = [{ name = 'cisplatin', dose = { min = 20, max = 20 } }, \
                               { name = 'docetaxel', dose = { min = 20, max = 20 } }]";
    let run = search_and_refine(&Scenario::from_toml(both_fixed).unwrap(), 1);
    assert_eq!(run.front.len(), 1);
    assert_eq!(run.pick(Pick::Aggressive), run.pick(Pick::Mild));
}

#[test]
fn what_the_penalty_lets_through_is_marked_and_never_picked() {
    let scenario = Scenario::from_toml("optimizer.limits = 'penalty'").unwrap();
    let run = search(&scenario, 1);
    assert!(run.front.iter().any(|regimen| !regimen.outcome.feasible));
    for regimen in &run.front {
        let keeps_the_floor = regimen.outcome.marrow_nadir >= DEFAULT_FLOOR;
        assert_eq!(regimen.outcome.feasible, keeps_the_floor);
    }
    assert!(run.pick(Pick::Aggressive).unwrap().outcome.feasible);
}
