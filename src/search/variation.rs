//! The genetic operators of the rival algorithms. Children are clipped to the box, as glides are, so that they too
//! can reach a bound exactly.

use rand::RngExt;

use super::Random;

/// The usual distribution index of both operators.
pub const SPREAD: f64 = 20.0;

/// Simulated binary crossover (Deb and Agrawal 1995), on about half of the variables.
pub fn simulated_binary(a: &[f64], b: &[f64], spread: f64, rng: &mut Random) -> [Vec<f64>; 2] {
    let mut children = [a.to_vec(), b.to_vec()];
    for j in 0..a.len() {
        if rng.random_bool(0.5) {
            let (crossed, first) = (
                cross(a[j], b[j], rng.random(), spread),
                usize::from(rng.random_bool(0.5)),
            );
            (children[first][j], children[1 - first][j]) = crossed.into();
        }
    }
    children
}

fn cross(a: f64, b: f64, draw: f64, spread: f64) -> [f64; 2] {
    let beta = if draw <= 0.5 {
        2.0 * draw
    } else {
        0.5 / (1.0 - draw)
    }
    .powf(1.0 / (spread + 1.0));
    [beta, -beta].map(|beta| (f64::midpoint(a, b) + beta * (a - b) / 2.0).clamp(0.0, 1.0))
}

/// Polynomial mutation (Deb and Goyal 1996), of one variable on average.
pub fn mutated(mut x: Vec<f64>, rng: &mut Random) -> Vec<f64> {
    let chance = 1.0 / x.len() as f64;
    for value in &mut x {
        if rng.random_bool(chance) {
            *value = mutate(*value, rng.random(), SPREAD);
        }
    }
    x
}

fn mutate(x: f64, draw: f64, spread: f64) -> f64 {
    let size = 1.0 - (2.0 * draw.min(1.0 - draw)).powf(1.0 / (spread + 1.0));
    (x + size.copysign(draw - 0.5)).clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::{cross, mutate};

    #[test]
    fn crossover_spreads_children_about_their_parents_mean() {
        // With an index of 1, β is sqrt(2u) or sqrt(1 / (2 - 2u)).
        assert_eq!(cross(0.25, 0.75, 0.125, 1.0), [0.375, 0.625]);
        assert_eq!(cross(0.375, 0.625, 0.875, 1.0), [0.25, 0.75]);
    }

    #[test]
    fn mutation_moves_either_way_and_is_clipped() {
        assert_eq!(
            [0.125, 0.5, 0.875].map(|draw| mutate(0.75, draw, 1.0)),
            [0.25, 0.75, 1.0]
        );
    }
}
