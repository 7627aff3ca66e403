//! Summaries of samples, and tests between them.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Summary {
    pub count: usize,
    pub mean: f64,
    pub standard_deviation: f64,
    pub median: f64,
    pub interquartile_range: f64,
}

impl Summary {
    /// Of no values there is none.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> = values.into_iter().collect();
        let (count, mean) = (
            values.len(),
            values.iter().sum::<f64>() / values.len() as f64,
        );
        let scatter: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let [lower, median, upper] =
            (count > 0).then(|| quantiles(&mut values, [0.25, 0.5, 0.75]))?;
        let standard_deviation = (scatter / (count - 1).max(1) as f64).sqrt();
        Some(Self {
            count,
            mean,
            standard_deviation,
            median,
            interquartile_range: upper - lower,
        })
    }
}

/// Interpolated linearly between neighbouring values, as NumPy does by default. Reorders `values`.
pub fn quantiles<const N: usize>(values: &mut [f64], shares: [f64; N]) -> [f64; N] {
    shares.map(|share| {
        let place = share * (values.len() - 1) as f64;
        let (_, &mut below, rest) = values.select_nth_unstable_by(place as usize, f64::total_cmp);
        below + place.fract() * (rest.iter().copied().reduce(f64::min).unwrap_or(below) - below)
    })
}

/// Pearson's, and 0 if either does not vary.
pub fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let [mean_a, mean_b] = [a, b].map(|values| values.iter().sum::<f64>() / values.len() as f64);
    let (mut both, mut of_a, mut of_b) = (0.0, 0.0, 0.0);
    for (a, b) in a.iter().zip(b).map(|(a, b)| (a - mean_a, b - mean_b)) {
        (both, of_a, of_b) = (both + a * b, of_a + a * a, of_b + b * b);
    }
    if of_a * of_b > 0.0 {
        both / (of_a * of_b).sqrt()
    } else {
        0.0
    }
}

/// Wilson's 95% interval for the share of which `hits` out of `count` are a sample.
pub fn wilson(hits: usize, count: usize) -> [f64; 2] {
    const Z: f64 = 1.959_963_984_540_054;
    let (k, n) = (hits as f64, count as f64);
    let (centre, half) = (
        (k + Z * Z / 2.0) / (n + Z * Z),
        Z / (n + Z * Z) * (k * (n - k) / n + Z * Z / 4.0).sqrt(),
    );
    [
        if hits == 0 { 0.0 } else { centre - half },
        if hits == count { 1.0 } else { centre + half },
    ]
}

/// Ranks from 1, with the mean rank for ties.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut before) = (vec![0.0; values.len()], 0.0);
    for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
        for &index in tied {
            ranks[index] = before + f64::midpoint(tied.len() as f64, 1.0);
        }
        before += tied.len() as f64;
    }
    ranks
}

/// The two-sided Wilcoxon rank-sum test, by the normal approximation with corrections for ties and continuity.
/// Returns the p-value, and the chance that a value of `a` exceeds one of `b`. Neither may be empty.
pub fn rank_sum(a: &[f64], b: &[f64]) -> (f64, f64) {
    let (ranks, m, n) = (ranks(&[a, b].concat()), a.len() as f64, b.len() as f64);
    let u = ranks[..a.len()].iter().sum::<f64>() - m * (m + 1.0) / 2.0;
    let scatter: f64 = ranks
        .iter()
        .map(|rank| (rank - f64::midpoint(m + n, 1.0)).powi(2))
        .sum();
    let deviation = (m * n / ((m + n) * (m + n - 1.0)) * scatter).sqrt();
    let z = ((u - m * n / 2.0).abs() - 0.5) / deviation;
    (
        if z > 0.0 {
            libm::erfc(z / std::f64::consts::SQRT_2)
        } else {
            1.0
        },
        u / (m * n),
    )
}

/// Holm's step-down correction of a family of p-values.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut corrected, mut least) = (vec![0.0; p_values.len()], 0.0_f64);
    for (place, &index) in order.iter().enumerate() {
        least = least
            .max(p_values[index] * (p_values.len() - place) as f64)
            .min(1.0);
        corrected[index] = least;
    }
    corrected
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From `scipy.stats.mannwhitneyu(a, b, method="asymptotic")`.
    #[test]
    fn the_rank_sum_test_gives_scipys_values() {
        let rising: Vec<f64> = (0..30).map(f64::from).collect();
        let shifted: Vec<f64> = rising.iter().map(|value| value + 30.0).collect();
        for (a, b, p_value) in [
            (
                [19.0, 22.0, 16.0, 29.0, 24.0].as_slice(),
                [20.0, 11.0, 17.0, 12.0].as_slice(),
                1.113_468_865_33e-01,
            ),
            (
                &[1.0, 2.0, 2.0, 3.0, 5.0, 5.0, 8.0],
                &[2.0, 5.0, 5.0, 6.0, 8.0, 9.0, 9.0, 12.0],
                4.592_413_517_63e-02,
            ),
            (&rising, &shifted, 3.019_859_359_16e-11),
            (&[1.0; 3], &[1.0; 4], 1.0),
        ] {
            assert!(
                (rank_sum(a, b).0 / p_value - 1.0).abs() < 1e-9,
                "{} for {p_value}",
                rank_sum(a, b).0
            );
        }
        assert_eq!(
            rank_sum(&[19.0, 22.0, 16.0, 29.0, 24.0], &[20.0, 11.0, 17.0, 12.0]).1,
            17.0 / 20.0
        );
    }

    /// From `scipy.stats.binomtest(7, 50).proportion_ci(method="wilson")` and `spearmanr`.
    #[test]
    fn the_interval_and_the_rank_correlation_give_scipys_values() {
        assert_eq!(
            wilson(7, 50).map(|end| format!("{end:.8}")),
            ["0.06950833", "0.26186194"]
        );
        let rho = correlation(
            &ranks(&[1.0, 2.0, 3.0, 4.0, 5.0]),
            &ranks(&[5.0, 6.0, 7.0, 8.0, 7.0]),
        );
        assert_eq!(format!("{rho:.8}"), "0.82078268");
    }

    #[test]
    fn holm_multiplies_in_order_and_never_steps_back() {
        assert_eq!(
            holm(&[0.25, 0.031_25, 0.187_5, 0.75]),
            [0.562_5, 0.125, 0.562_5, 0.75]
        );
    }

    #[test]
    fn a_summary_of_four_values() {
        let summary = Summary::of([4.0, 1.0, 2.0, 9.0]).unwrap();
        assert_eq!(
            (summary.mean, summary.median, summary.interquartile_range),
            (4.0, 3.0, 3.5)
        );
        assert_eq!(summary.standard_deviation, (38.0_f64 / 3.0).sqrt());
    }
}
