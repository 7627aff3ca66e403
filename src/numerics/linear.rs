//! The little dense linear algebra that the optimizers need. Matrices are slices, row by row.

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_chunks, a_rest) = a.as_chunks::<4>();
    let (b_chunks, b_rest) = b.as_chunks::<4>();
    // Four running sums let the compiler use SIMD.
    let mut sums = [0.0; 4];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let mut sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    for (a, b) in a_rest.iter().zip(b_rest) {
        sum += a * b;
    }
    sum
}

/// Adds `factor` times `term` to `sum`, as far as the shorter of them goes.
pub fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += factor * term;
    }
}

/// Solves a symmetric system, given by its lower triangle, by Cholesky's method.
///
/// The factor L replaces `matrix`, and the solution replaces `right_side`. A pivot is raised to
/// `least_pivot`, so that rounding cannot make it negative.
pub fn cholesky_solve(matrix: &mut [f64], right_side: &mut [f64], least_pivot: f64) {
    let size = right_side.len();
    // Each row of L, and with it a step of the forward substitution.
    for i in 0..size {
        let (above, row) = matrix.split_at_mut(i * size);
        for j in 0..i {
            let earlier_row = &above[j * size..];
            row[j] = (row[j] - dot(&row[..j], &earlier_row[..j])) / earlier_row[j];
        }
        let pivot = row[i] - dot(&row[..i], &row[..i]);
        row[i] = pivot.max(least_pivot).sqrt();
        right_side[i] = (right_side[i] - dot(&row[..i], &right_side[..i])) / row[i];
    }
    // The back substitution.
    for i in (0..size).rev() {
        let row = &matrix[i * size..];
        right_side[i] /= row[i];
        let solved = right_side[i];
        add_scaled(&mut right_side[..i], -solved, row);
    }
}
