//! The genetic operators of the rival algorithms.
//!
//! Children are clipped to the box, as glides are, so that they too can reach a bound exactly. The
//! greater an operator's distribution index, the nearer its children lie to their parents.

use rand::RngExt;

use super::Random;

/// The usual distribution index of both operators.
pub const DISTRIBUTION_INDEX: f64 = 20.0;

/// Simulated binary crossover (Deb and Agrawal 1995), on about half of the variables.
pub fn simulated_binary(
    a: &[f64],
    b: &[f64],
    distribution_index: f64,
    rng: &mut Random,
) -> [Vec<f64>; 2] {
    let mut first = a.to_vec();
    let mut second = b.to_vec();
    for j in 0..a.len() {
        if !rng.random_bool(0.5) {
            continue;
        }
        let [near_a, near_b] = cross(a[j], b[j], rng.random(), distribution_index);
        // Without this exchange, each child would stay near one parent in every variable.
        if rng.random_bool(0.5) {
            first[j] = near_b;
            second[j] = near_a;
        } else {
            first[j] = near_a;
            second[j] = near_b;
        }
    }
    [first, second]
}

/// Two values about the mean of `a` and `b`, from a uniform `draw`. The first is on `a`'s side.
fn cross(a: f64, b: f64, draw: f64, distribution_index: f64) -> [f64; 2] {
    let base = if draw <= 0.5 {
        2.0 * draw
    } else {
        0.5 / (1.0 - draw)
    };
    let spread_factor = base.powf(1.0 / (distribution_index + 1.0));
    let mean = f64::midpoint(a, b);
    let offset = spread_factor * (a - b) / 2.0;
    [
        (mean + offset).clamp(0.0, 1.0),
        (mean - offset).clamp(0.0, 1.0),
    ]
}

/// Polynomial mutation (Deb and Goyal 1996), of one variable on average.
pub fn mutated(mut x: Vec<f64>, rng: &mut Random) -> Vec<f64> {
    let probability = 1.0 / x.len() as f64;
    for value in &mut x {
        if rng.random_bool(probability) {
            *value = mutate(*value, rng.random(), DISTRIBUTION_INDEX);
        }
    }
    x
}

/// A uniform `draw` below a half moves `x` down, and one above moves it up.
fn mutate(x: f64, draw: f64, distribution_index: f64) -> f64 {
    let tail = draw.min(1.0 - draw);
    let size = 1.0 - (2.0 * tail).powf(1.0 / (distribution_index + 1.0));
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
        assert_eq!(mutate(0.75, 0.125, 1.0), 0.25);
        assert_eq!(mutate(0.75, 0.5, 1.0), 0.75);
        assert_eq!(mutate(0.75, 0.875, 1.0), 1.0);
    }
}
