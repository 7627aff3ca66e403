//! What each heuristic of the refinement gains, on generated scenarios of every kind.
//!
//! Run with `cargo bench --features internals --bench refinement`. A number after `--` asks for so
//! many scenarios of each kind, and a kind's name for that kind alone. Nothing is timed, so the table is the same on every machine.

mod scenarios;

use std::error::Error;

use scenarios::{KINDS, Kind};
use tamossa::Scenario;
use tamossa::internals::{Variant, variants};

/// The constants of the refinement were chosen on scenarios with lower seeds.
const FIRST_SEED: u64 = 101;
/// A point counts as matched by one that is this share of the front's extent worse in the second
/// objective. Without that, the spacing of a front's points would be measured too.
const SLACK: f64 = 0.01;
/// A surface has its points much further apart than a curve.
const SLACK_ON_A_SURFACE: f64 = 0.08;

type Point = Vec<f64>;

/// The additive ε indicator: how far `front` must move, in the scaled objectives, to match every
/// point of `best`.
fn shortfall(front: &[Point], best: &[&Point]) -> f64 {
    let objectives = best[0].len();
    let share = if objectives == 2 {
        SLACK
    } else {
        SLACK_ON_A_SURFACE
    };
    let mut slack = vec![0.0; objectives];
    for objective in 1..objectives {
        let values = || best.iter().map(|point| point[objective]);
        let extent = values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min);
        slack[objective] = share * extent;
    }
    let behind = |point: &Point, target: &Point| {
        let gaps = (0..objectives).map(|i| point[i] - target[i] - slack[i]);
        gaps.fold(0.0, f64::max)
    };
    let nearest = |target: &&Point| {
        let distances = front.iter().map(|point| behind(point, target));
        distances.fold(f64::INFINITY, f64::min)
    };
    best.iter().map(nearest).fold(0.0, f64::max)
}

/// That of each variant, against the points of all of them.
fn shortfalls(variants: &[Variant]) -> Vec<Option<f64>> {
    let fronts = || variants.iter().map(|variant| variant.front.as_ref());
    let best: Vec<&Point> = fronts().flatten().flatten().collect();
    fronts()
        .map(|front| Some(shortfall(front?, &best)))
        .collect()
}

fn print_row(name: &str, cells: impl Iterator<Item = String>) {
    let cells: Vec<String> = cells.map(|cell| format!("{cell:>16}")).collect();
    println!("{name:<18}{}", cells.concat());
}

/// The mean of each column, in percent.
fn print_means(name: &str, rows: &[Vec<Option<f64>>]) {
    let mean = |column: usize| {
        let values: Vec<f64> = rows.iter().filter_map(|row| row[column]).collect();
        match values.len() {
            0 => String::new(),
            count => format!("{:.2}", 100.0 * values.iter().sum::<f64>() / count as f64),
        }
    };
    print_row(name, (0..rows[0].len()).map(mean));
}

fn main() -> Result<(), Box<dyn Error>> {
    let asked = std::env::args().find_map(|argument| argument.parse::<u64>().ok());
    let count = asked.unwrap_or(1).max(1);
    println!("The worst point's shortfall from the best of all variants, in % of the box");
    let mut rows = Vec::new();
    let is_named = |kind: &&Kind| std::env::args().any(|argument| argument == kind.name);
    let named = KINDS.iter().find(is_named);
    for kind in named.map_or(&KINDS[..], std::slice::from_ref) {
        let first_row = rows.len();
        for seed in FIRST_SEED..FIRST_SEED + count {
            let variants = variants(&Scenario::from_toml(&kind.scenario(seed))?);
            if rows.is_empty() {
                print_row("", variants.iter().map(|variant| variant.name.clone()));
            }
            rows.push(shortfalls(&variants));
        }
        print_means(kind.name, &rows[first_row..]);
    }
    print_means("mean", &rows);
    Ok(())
}
