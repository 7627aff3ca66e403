//! The squirrels' ways of making new points from old ones, and the random draws that all
//! algorithms share. Every point stays within the unit box.

use std::f64::consts::PI;
use std::ops::Range;

use rand::RngExt;

use super::{Constants, Random};

/// A point anywhere in the box.
pub fn uniform(variables: usize, rng: &mut Random) -> Vec<f64> {
    (0..variables).map(|_| rng.random()).collect()
}

/// One of `items`, which must not be empty.
pub fn pick<'a, T>(items: &'a [T], rng: &mut Random) -> &'a T {
    &items[rng.random_range(0..items.len())]
}

/// An index below `count` other than `index`. Needs two to choose from.
pub fn other_index(index: usize, count: usize, rng: &mut Random) -> usize {
    (index + rng.random_range(1..count)) % count
}

/// Equations 23 and 24: a glide towards `target`, or a flight from a predator to anywhere.
pub fn forage(x: &[f64], target: &[f64], constants: &Constants, rng: &mut Random) -> Vec<f64> {
    if rng.random_bool(constants.predator_probability) {
        return uniform(x.len(), rng);
    }
    let gliding_distance = rng.random_range(constants.glide_min..=constants.glide_max);
    glide(x, target, gliding_distance * constants.gliding_constant)
}

/// A `step_size` of 1 lands on the target, and a greater one overshoots it.
fn glide(x: &[f64], target: &[f64], step_size: f64) -> Vec<f64> {
    x.iter()
        .zip(target)
        .map(|(x, target)| (x + step_size * (target - x)).clamp(0.0, 1.0))
        .collect()
}

/// The Lévy flight of equations 27 to 29. It starts from the lower corner of the box, so most
/// flights land near there.
pub struct Levy {
    scale: f64,
    power: f64,
}

impl Levy {
    pub fn new(constants: &Constants) -> Self {
        let exponent = constants.levy_exponent;
        let numerator = libm::tgamma(1.0 + exponent) * (PI * exponent / 2.0).sin();
        let denominator =
            libm::tgamma(f64::midpoint(1.0, exponent)) * exponent * ((exponent - 1.0) / 2.0).exp2();
        let sigma = numerator / denominator;
        Self {
            scale: constants.levy_scale * sigma,
            power: 1.0 / exponent,
        }
    }

    /// Where each of a number of squirrels lands.
    pub fn scatter(&self, squirrels: usize, variables: usize, rng: &mut Random) -> Vec<Vec<f64>> {
        let mut places = vec![vec![0.0; variables]; squirrels];
        for place in &mut places {
            for value in place {
                let ra: f64 = rng.random();
                // It is a divisor, so it must not be 0.
                let rb = 1.0 - rng.random::<f64>();
                *value = self.length(ra, rb);
            }
        }
        places
    }

    /// The length of a flight in one variable, from the paper's two uniform draws.
    fn length(&self, ra: f64, rb: f64) -> f64 {
        (self.scale * ra / rb.powf(self.power)).min(1.0)
    }
}

/// The variables between two different cut points in `group`.
pub fn random_segment(group: &Range<usize>, rng: &mut Random) -> Range<usize> {
    let first = rng.random_range(0..=group.len());
    let second = other_index(first, group.len() + 1, rng);
    let start = group.start + first.min(second);
    let end = group.start + first.max(second);
    start..end
}

/// The two-point crossover of the paper's Figure 6: `x` with `mate`'s values in each of `segments`
/// by itself, and then in all of them.
pub fn two_point_neighbours(x: &[f64], mate: &[f64], segments: &[Range<usize>]) -> Vec<Vec<f64>> {
    let mut children = Vec::with_capacity(segments.len() + 1);
    for segment in segments {
        children.push(crossed(x, mate, std::slice::from_ref(segment)));
    }
    if segments.len() > 1 {
        children.push(crossed(x, mate, segments));
    }
    children
}

fn crossed(x: &[f64], mate: &[f64], segments: &[Range<usize>]) -> Vec<f64> {
    let mut child = x.to_vec();
    for segment in segments {
        child[segment.clone()].copy_from_slice(&mate[segment.clone()]);
    }
    child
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
        let constants = Settings::default().constants;
        let mut rng = Random::seed_from_u64(1);
        let moves: Vec<_> = (0..5000)
            .map(|_| forage(&[0.1, 0.1], &[0.2, 0.2], &constants, &mut rng))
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
        let constants = Settings::default().constants;
        assert_eq!(constants.threshold(0.0), 1.0);
        assert!((constants.threshold(0.4) - 1.0 / 365.0).abs() < 1e-15);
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
    fn every_segment_of_a_group_is_drawn_and_no_other() {
        let mut rng = Random::seed_from_u64(1);
        let mut segments: Vec<_> = (0..100)
            .map(|_| random_segment(&(3..5), &mut rng))
            .map(|segment| (segment.start, segment.end))
            .collect();
        segments.sort_unstable();
        segments.dedup();
        assert_eq!(segments, [(3, 4), (3, 5), (4, 5)]);
    }
}
