//! Extremes and crossings of a curve within one step, as a polynomial in Bernstein form on [0, 1].
//!
//! Such a polynomial has no more roots than its coefficients change sign. With one change there is
//! exactly one, which Newton's method finds; with more, the interval is halved.

use smallvec::SmallVec;

/// Roots that are closer than 2^-this are not told apart.
const MAX_HALVINGS: u32 = 24;
const MAX_ITERATIONS: usize = 40;
/// After a Newton step this small, the error is near the rounding.
const SETTLED: f64 = 1e-7;

pub type Quartic = [f64; 5];
pub type Roots = SmallVec<[f64; 4]>;

/// The value and the derivative at `x`, by de Casteljau's algorithm.
fn evaluate<const N: usize>(mut points: [f64; N], x: f64) -> (f64, f64) {
    for left in (2..N).rev() {
        for i in 0..left {
            points[i] += x * (points[i + 1] - points[i]);
        }
    }
    let rise = points[1] - points[0];
    (points[0] + x * rise, (N - 1) as f64 * rise)
}

fn halves<const N: usize>(mut points: [f64; N]) -> [[f64; N]; 2] {
    let mut first = points;
    for round in 1..N {
        for i in 0..N - round {
            points[i] = f64::midpoint(points[i], points[i + 1]);
        }
        first[round] = points[0];
    }
    [first, points]
}

/// Where the polynomial passes from negative to not negative, or back, in rising order.
pub fn crossings<const N: usize>(points: [f64; N]) -> Roots {
    let mut roots = Roots::new();
    isolate(points, 0.0, 0, &mut roots);
    roots
}

fn isolate<const N: usize>(points: [f64; N], start: f64, halvings: u32, roots: &mut Roots) {
    let width = 1.0 / f64::from(1 << halvings);
    let changes = points
        .windows(2)
        .filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0))
        .count();
    if changes > 1 && halvings < MAX_HALVINGS {
        let [first, second] = halves(points);
        isolate(first, start, halvings + 1, roots);
        isolate(second, start + width / 2.0, halvings + 1, roots);
    } else if changes % 2 == 1 {
        roots.push(start + width * only_root(points));
    }
}

/// Newton's method, kept within a bracket.
fn only_root<const N: usize>(points: [f64; N]) -> f64 {
    let starts_negative = points[0] < 0.0;
    let mut low = 0.0;
    let mut high = 1.0;
    let mut x = points[0] / (points[0] - points[N - 1]);
    for _ in 0..MAX_ITERATIONS {
        let (value, derivative) = evaluate(points, x);
        if (value < 0.0) == starts_negative {
            low = x;
        } else {
            high = x;
        }
        let newton = x - value / derivative;
        if !(low..=high).contains(&newton) {
            x = f64::midpoint(low, high);
        } else if (newton - x).abs() < SETTLED {
            return newton;
        } else {
            x = newton;
        }
    }
    x
}

/// Where its derivative changes sign.
fn turns(curve: Quartic) -> Roots {
    let rises: [f64; 4] = std::array::from_fn(|i| curve[i + 1] - curve[i]);
    crossings(rises)
}

/// Where it is lowest, and its value there.
pub fn lowest_point(curve: Quartic) -> (f64, f64) {
    let lower = |a: (f64, f64), b: (f64, f64)| if b.1 < a.1 { b } else { a };
    let at_ends = lower((0.0, curve[0]), (1.0, curve[4]));
    if curve.iter().all(|&point| point >= at_ends.1) {
        return at_ends;
    }
    turns(curve)
        .into_iter()
        .map(|x| (x, evaluate(curve, x).0))
        .fold(at_ends, lower)
}

/// Its least value from one share to another.
pub fn lowest_between(curve: Quartic, [from, to]: [f64; 2]) -> f64 {
    let within = turns(curve).into_iter().filter(|x| (from..to).contains(x));
    let values = within.chain([to]).map(|x| value(curve, x));
    values.fold(value(curve, from), f64::min)
}

pub fn value(curve: Quartic, x: f64) -> f64 {
    evaluate(curve, x).0
}

pub fn derivative(curve: Quartic, x: f64) -> f64 {
    evaluate(curve, x).1
}

/// What each coefficient counts for at `x`.
pub fn basis(x: f64) -> Quartic {
    const BINOMIALS: Quartic = [1.0, 4.0, 6.0, 4.0, 1.0];
    std::array::from_fn(|i| BINOMIALS[i] * x.powi(i as i32) * (1.0 - x).powi(4 - i as i32))
}

#[cfg(test)]
mod tests {
    use super::{crossings, lowest_point};

    /// 96 (x - 1/4)(x - 3/4), raised to the fourth degree.
    const DIP: [f64; 5] = [18.0, -6.0, -14.0, -6.0, 18.0];

    #[test]
    fn a_dip_within_a_step_has_both_crossings_and_its_depth() {
        let roots = crossings(DIP);
        assert_eq!(roots.len(), 2);
        assert!((roots[0] - 0.25).abs() < 1e-12 && (roots[1] - 0.75).abs() < 1e-12);
        assert!((lowest_point(DIP).1 + 6.0).abs() < 1e-12);
        assert!(crossings(DIP.map(|point| point + 6.001)).is_empty());
    }
}
