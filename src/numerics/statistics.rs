//! Summaries of samples, and tests between them.

use serde::Serialize;

use super::weighted::rising_order;

/// The 97.5th percentile of the standard normal distribution.
pub const Z: f64 = 1.959_963_984_540_054;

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
        if values.is_empty() {
            return None;
        }
        let count = values.len();
        let mean = mean(&values);
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let degrees_of_freedom = (count - 1).max(1);
        let [lower, median, upper] = quantiles(&mut values, [0.25, 0.5, 0.75]);
        Some(Self {
            count,
            mean,
            standard_deviation: (squares / degrees_of_freedom as f64).sqrt(),
            median,
            interquartile_range: upper - lower,
        })
    }
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Interpolated linearly between neighbouring values, as NumPy does by default. Reorders `values`.
pub fn quantiles<const N: usize>(values: &mut [f64], shares: [f64; N]) -> [f64; N] {
    shares.map(|share| quantile(values, share))
}

/// One of those, by selection, which takes linear time where a sort would not. NaN for no values.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    if values.is_empty() {
        return f64::NAN;
    }
    let place = share * (values.len() - 1) as f64;
    let (_, &mut below, greater) = values.select_nth_unstable_by(place as usize, f64::total_cmp);
    let above = greater.iter().copied().reduce(f64::min).unwrap_or(below);
    below + place.fract() * (above - below)
}

/// Pearson's, and 0 if either does not vary.
pub fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let mean_a = mean(a);
    let mean_b = mean(b);
    let mut products = 0.0;
    let mut squares_a = 0.0;
    let mut squares_b = 0.0;
    for (a, b) in a.iter().zip(b) {
        let deviation_a = a - mean_a;
        let deviation_b = b - mean_b;
        products += deviation_a * deviation_b;
        squares_a += deviation_a * deviation_a;
        squares_b += deviation_b * deviation_b;
    }
    if squares_a * squares_b > 0.0 {
        products / (squares_a * squares_b).sqrt()
    } else {
        0.0
    }
}

/// Wilson's 95% interval for the share of which `hits` out of `count` are a sample. Unlike the
/// normal interval, it stays sound for shares near 0 and 1.
pub fn wilson(hits: usize, count: usize) -> [f64; 2] {
    wilson_of_weighted(hits as f64, count as f64)
}

/// The same for `k` out of an effective size of `n`.
pub fn wilson_of_weighted(k: f64, n: f64) -> [f64; 2] {
    let centre = (k + Z * Z / 2.0) / (n + Z * Z);
    let half_width = Z / (n + Z * Z) * (k * (n - k) / n + Z * Z / 4.0).sqrt();
    // Rounding would leave these ends a little off 0 and 1.
    let low = if k == 0.0 { 0.0 } else { centre - half_width };
    let high = if k == n { 1.0 } else { centre + half_width };
    [low, high]
}

/// The 97.5th percentile of Student's t, by Fisher's expansion (Abramowitz and Stegun 26.7.5). The
/// first two are from a table, since that is poor for them.
pub fn student(degrees_of_freedom: f64) -> f64 {
    let n = degrees_of_freedom;
    match n {
        ..2.0 => 12.706,
        ..3.0 => 4.303,
        _ => Z + (2.372_271 + (2.822_499 + (2.555_850 + 1.589_534 / n) / n) / n) / n,
    }
}

/// Ranks from 1, with the mean rank for ties.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    let mut ranks = vec![0.0; values.len()];
    let mut before = 0.0;
    for tied in rising_order(values).chunk_by(|&a, &b| values[a] == values[b]) {
        for &index in tied {
            ranks[index] = before + f64::midpoint(tied.len() as f64, 1.0);
        }
        before += tied.len() as f64;
    }
    ranks
}

pub struct RankSum {
    pub p_value: f64,
    /// The chance that a value of the first sample exceeds one of the second.
    pub win_chance: f64,
}

/// The two-sided Wilcoxon rank-sum test, by the normal approximation with corrections for ties and
/// continuity. Neither sample may be empty.
pub fn rank_sum(a: &[f64], b: &[f64]) -> RankSum {
    const CONTINUITY: f64 = 0.5;
    let m = a.len() as f64;
    let n = b.len() as f64;
    let ranks = ranks(&[a, b].concat());
    // Mann and Whitney's U: the pairs in which `a` is the greater, with a half for each tie.
    let u = ranks[..a.len()].iter().sum::<f64>() - m * (m + 1.0) / 2.0;
    // Taking the variance from the ranks themselves is what corrects for ties.
    let mean_rank = f64::midpoint(m + n, 1.0);
    let squares: f64 = ranks.iter().map(|rank| (rank - mean_rank).powi(2)).sum();
    let deviation = (m * n / ((m + n) * (m + n - 1.0)) * squares).sqrt();
    let z = ((u - m * n / 2.0).abs() - CONTINUITY) / deviation;
    let p_value = if z > 0.0 {
        libm::erfc(z / std::f64::consts::SQRT_2)
    } else {
        1.0
    };
    RankSum {
        p_value,
        win_chance: u / (m * n),
    }
}

/// Holm's step-down correction of a family of p-values.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut corrected = vec![0.0; p_values.len()];
    let mut greatest = 0.0_f64;
    for (place, index) in rising_order(p_values).into_iter().enumerate() {
        let remaining = (p_values.len() - place) as f64;
        greatest = greatest.max(p_values[index] * remaining).min(1.0);
        corrected[index] = greatest;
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
            let found = rank_sum(a, b).p_value;
            assert!(
                (found / p_value - 1.0).abs() < 1e-9,
                "{found} for {p_value}"
            );
        }
        let result = rank_sum(&[19.0, 22.0, 16.0, 29.0, 24.0], &[20.0, 11.0, 17.0, 12.0]);
        assert_eq!(result.win_chance, 17.0 / 20.0);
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
        assert_eq!(summary.mean, 4.0);
        assert_eq!(summary.median, 3.0);
        assert_eq!(summary.interquartile_range, 3.5);
        assert_eq!(summary.standard_deviation, (38.0_f64 / 3.0).sqrt());
    }
}
