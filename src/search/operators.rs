//! The ways in which new points are made from old ones. Each stays within the unit box.

use std::f64::consts::PI;
use std::ops::Range;

use rand::RngExt;

use super::{Constants, Random};

pub fn uniform(variables: usize, rng: &mut Random) -> Vec<f64> {
    (0..variables).map(|_| rng.random()).collect()
}

pub fn pick<'a, T>(items: &'a [T], rng: &mut Random) -> &'a T {
    &items[rng.random_range(0..items.len())]
}

/// An index below `count` other than `index`. Needs two to choose from.
pub fn another(index: usize, count: usize, rng: &mut Random) -> usize {
    (index + rng.random_range(1..count)) % count
}

/// Equations 23 and 24: a glide towards `target`, or a flight from a predator to anywhere.
pub fn forage(x: &[f64], target: &[f64], squirrels: &Constants, rng: &mut Random) -> Vec<f64> {
    if rng.random_bool(squirrels.predator_probability) {
        return uniform(x.len(), rng);
    }
    let distance = rng.random_range(squirrels.glide_min..=squirrels.glide_max);
    glide(x, target, distance * squirrels.gliding_constant)
}

fn glide(x: &[f64], target: &[f64], reach: f64) -> Vec<f64> {
    x.iter()
        .zip(target)
        .map(|(x, target)| (x + reach * (target - x)).clamp(0.0, 1.0))
        .collect()
}

/// Equations 27 to 29. The flight starts from the lower corner of the box, so most of it lands near there.
pub struct Levy {
    scale: f64,
    power: f64,
}

impl Levy {
    pub fn new(squirrels: &Constants) -> Self {
        let gamma = squirrels.levy_exponent;
        let sigma = libm::tgamma(1.0 + gamma) * (PI * gamma / 2.0).sin()
            / (libm::tgamma(f64::midpoint(1.0, gamma)) * gamma * ((gamma - 1.0) / 2.0).exp2());
        Self {
            scale: squirrels.levy_scale * sigma,
            power: 1.0 / gamma,
        }
    }

    pub fn scatter(&self, squirrels: usize, variables: usize, rng: &mut Random) -> Vec<Vec<f64>> {
        let mut place = |_| {
            (0..variables)
                .map(|_| self.length(rng.random(), 1.0 - rng.random::<f64>()))
                .collect()
        };
        (0..squirrels).map(&mut place).collect()
    }

    fn length(&self, ra: f64, rb: f64) -> f64 {
        (self.scale * ra / rb.powf(self.power)).min(1.0)
    }
}

/// Two different cuts in `group`, as the run of variables between them.
pub fn cuts(group: &Range<usize>, rng: &mut Random) -> Range<usize> {
    let first = rng.random_range(0..=group.len());
    let second = another(first, group.len() + 1, rng);
    group.start + first.min(second)..group.start + first.max(second)
}

/// The paper's Figure 6: `x` with `mate`'s values in each of `runs` by itself, and then in all of them.
pub fn two_point_neighbours(x: &[f64], mate: &[f64], runs: &[Range<usize>]) -> Vec<Vec<f64>> {
    let crossed = |runs: &[Range<usize>]| {
        let mut child = x.to_vec();
        for run in runs {
            child[run.clone()].copy_from_slice(&mate[run.clone()]);
        }
        child
    };
    runs.chunks(1)
        .chain((runs.len() > 1).then_some(runs))
        .map(crossed)
        .collect()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::search::Settings;

    #[test]
    fn a_glide_may_overshoot_and_is_clipped() {
        assert_eq!(
            glide(&[0.25, 0.5, 0.5], &[0.5, 1.0, 0.0], 1.5),
            [0.625, 1.0, 0.0]
        );
    }

    #[test]
    fn one_forage_in_ten_meets_a_predator() {
        let (squirrels, mut rng) = (Settings::default().constants, Random::seed_from_u64(1));
        let moves: Vec<_> = (0..5000)
            .map(|_| forage(&[0.1, 0.1], &[0.2, 0.2], &squirrels, &mut rng))
            .collect();
        let glides: Vec<f64> = moves
            .iter()
            .filter(|x| x[0] == x[1])
            .map(|x| x[0])
            .collect();
        assert!((4430..4570).contains(&glides.len()));
        // 0.1 + 0.1 x 1.9 x [0.5, 1.11]
        assert!(glides.iter().all(|x| (0.195..=0.3109).contains(x)));
    }

    #[test]
    fn a_levy_flight_has_the_papers_length() {
        // σ = Γ(1.5) sin(π/4) / (Γ(0.75) x 0.5 x 2^-0.25) = 1.21628
        let levy = Levy::new(&Settings::default().constants);
        assert!((levy.length(0.5, 0.1) - 0.01 * 0.5 * 1.216_28 / 0.01).abs() < 1e-5);
        assert_eq!(levy.length(0.5, 0.01), 1.0);
    }

    #[test]
    fn the_threshold_falls_by_the_papers_law() {
        let squirrels = Settings::default().constants;
        assert_eq!(squirrels.threshold(0.0), 1.0);
        assert!((squirrels.threshold(0.4) - 1.0 / 365.0).abs() < 1e-15);
    }

    #[test]
    fn crossover_takes_the_first_drug_the_second_and_both() {
        assert_eq!(
            two_point_neighbours(&[0.0; 6], &[1.0; 6], &[1..3, 4..5]),
            [
                [0.0, 1.0, 1.0, 0.0, 0.0, 0.0],
                [0.0, 0.0, 0.0, 0.0, 1.0, 0.0],
                [0.0, 1.0, 1.0, 0.0, 1.0, 0.0]
            ]
        );
    }

    #[test]
    fn cuts_give_every_run_of_a_group_and_no_other() {
        let mut rng = Random::seed_from_u64(1);
        let mut runs: Vec<_> = (0..100)
            .map(|_| cuts(&(3..5), &mut rng))
            .map(|run| (run.start, run.end))
            .collect();
        runs.sort_unstable();
        runs.dedup();
        assert_eq!(runs, [(3, 4), (3, 5), (4, 5)]);
    }
}
