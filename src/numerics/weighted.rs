//! Summaries of a sample whose members have weights. The weights need not add up to 1.

/// Kish's: the size of an unweighted sample that would be as precise.
pub fn effective_size(weights: &[f64]) -> f64 {
    let sum: f64 = weights.iter().sum();
    let squares: f64 = weights.iter().map(|weight| weight * weight).sum();
    if squares > 0.0 {
        sum * sum / squares
    } else {
        0.0
    }
}

pub fn mean(values: &[f64], weights: &[f64]) -> f64 {
    let products = values
        .iter()
        .zip(weights)
        .map(|(value, weight)| value * weight);
    products.sum::<f64>() / weights.iter().sum::<f64>()
}

pub fn standard_deviation(values: &[f64], weights: &[f64]) -> f64 {
    let mean_value = mean(values, weights);
    let squares: Vec<f64> = values
        .iter()
        .map(|value| (value - mean_value).powi(2))
        .collect();
    mean(&squares, weights).sqrt()
}

/// The indices of `values`, from the least value to the greatest.
pub fn rising_order(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    order
}

/// The first place in `order` by which `share` of the weight has been passed.
pub fn place_of_share(order: &[usize], weights: &[f64], share: f64) -> usize {
    const ROUNDING: f64 = 1e-12;
    let total: f64 = order.iter().map(|&index| weights[index]).sum();
    let mut missing = (share - ROUNDING) * total;
    for (place, &index) in order.iter().enumerate() {
        missing -= weights[index];
        if missing <= 0.0 {
            return place;
        }
    }
    order.len().saturating_sub(1)
}

/// `count` indices that stand for the sample without weights, by systematic resampling.
pub fn resampled(weights: &[f64], count: usize) -> Vec<usize> {
    let spacing = weights.iter().sum::<f64>() / count as f64;
    let mut indices = Vec::with_capacity(count);
    let mut passed = 0.0;
    for (index, weight) in weights.iter().enumerate() {
        passed += weight;
        while indices.len() < count && (indices.len() as f64 + 0.5) * spacing < passed {
            indices.push(index);
        }
    }
    indices
}
