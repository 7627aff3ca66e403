//! The quadratic programme behind each step, by a primal active-set method.
//!
//! It minimizes d'Bd/2 + g'd within a box. The constraints c + Ad <= 0 are held by a steep quadratic penalty, so
//! there is always a solution, even from a point that is far from feasible. Few variables end up off their bounds,
//! and only those enter the linear algebra.

/// A constraint with the multiplier λ is left violated by λ over this.
const STIFFNESS: f64 = 1e6;
/// Keeps the factorization sound where the curvature has been damped to nothing.
const LEAST_CURVATURE: f64 = 1e-5;

pub struct Programme<'a> {
    /// B, row by row.
    pub curvature: &'a [f64],
    pub gradient: &'a [f64],
    pub values: &'a [f64],
    /// A, row by row.
    pub normals: &'a [f64],
    /// The box, which holds d = 0.
    pub room: &'a [[f64; 2]],
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    // Four running sums let the compiler use SIMD.
    let sums = a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| {
        std::array::from_fn(|i| sums[i] + a[i] * b[i])
    });
    a_rest
        .iter()
        .zip(b_rest)
        .fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| {
            sum + a * b
        })
}

pub fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut()
        .zip(term)
        .for_each(|(sum, term)| *sum += factor * term);
}

enum Obstacle {
    Bound(usize, f64),
    Constraint(usize),
}

impl Programme<'_> {
    fn normal(&self, constraint: usize) -> &[f64] {
        &self.normals[constraint * self.room.len()..][..self.room.len()]
    }

    /// The step, and the constraints' multipliers. The work done is taken from `allowance`; if that runs out, the
    /// step is only part of the way.
    pub fn solve(&self, allowance: &mut u64) -> (Vec<f64>, Vec<f64>) {
        let (n, m) = (self.room.len(), self.values.len());
        let (mut step, mut residuals, mut slope) =
            (vec![0.0; n], self.values.to_vec(), self.gradient.to_vec());
        let mut free: Vec<usize> = (0..n)
            .filter(|&j| self.room[j][0] < 0.0 && self.room[j][1] > 0.0)
            .collect();
        let mut active: Vec<bool> = residuals.iter().map(|&residual| residual > 0.0).collect();
        let (mut pull, mut rates, mut direction, mut system) =
            (vec![0.0; n], vec![0.0; m], Vec::new(), Vec::new());
        let mut settled = false;

        for _ in 0..8 * (n + m) + 20 {
            let (size, held) = (free.len(), active.iter().filter(|&&active| active).count());
            *allowance = allowance.saturating_sub(
                (size * (size * (size / 3 + held + 6) / 2 + 3 * m + n) + held * n) as u64 / 3,
            );
            if *allowance == 0 {
                break;
            }
            pull.copy_from_slice(&slope);
            for i in (0..m).filter(|&i| active[i]) {
                add_scaled(&mut pull, STIFFNESS * residuals[i], self.normal(i));
            }
            if settled && !self.release(&step, &pull, &residuals, &mut free, &mut active) {
                break;
            }
            if std::mem::take(&mut settled) {
                continue;
            }
            direction.clear();
            direction.extend(free.iter().map(|&j| -pull[j]));
            self.assemble(&free, &active, &mut system);
            solve_symmetric(&mut system, &mut direction);

            let (mut length, mut obstacle) = (1.0, None);
            for (place, (&j, &speed)) in free.iter().zip(&direction).enumerate() {
                let bound = self.room[j][usize::from(speed > 0.0)];
                if (speed * length).abs() > (bound - step[j]).abs() {
                    (length, obstacle) = (
                        ((bound - step[j]) / speed).max(0.0),
                        Some(Obstacle::Bound(place, bound)),
                    );
                }
            }
            for i in 0..m {
                rates[i] = free
                    .iter()
                    .zip(&direction)
                    .map(|(&j, speed)| self.normal(i)[j] * speed)
                    .sum();
                if !active[i] && rates[i] > 0.0 && residuals[i] + length * rates[i] > 0.0 {
                    (length, obstacle) = (
                        (-residuals[i] / rates[i]).max(0.0),
                        Some(Obstacle::Constraint(i)),
                    );
                }
            }
            for (&j, speed) in free.iter().zip(&direction) {
                step[j] += length * speed;
                add_scaled(&mut slope, length * speed, &self.curvature[j * n..][..n]);
                slope[j] += length * speed * LEAST_CURVATURE;
            }
            add_scaled(&mut residuals, length, &rates);
            match obstacle {
                Some(Obstacle::Bound(place, bound)) => step[free.swap_remove(place)] = bound,
                Some(Obstacle::Constraint(i)) => active[i] = true,
                None => settled = true,
            }
        }
        (
            step,
            residuals
                .iter()
                .map(|residual| STIFFNESS * residual.max(0.0))
                .collect(),
        )
    }

    /// Lets go of the constraint or else the bound that holds the step back most. Returns false if none does.
    fn release(
        &self,
        step: &[f64],
        pull: &[f64],
        residuals: &[f64],
        free: &mut Vec<usize>,
        active: &mut [bool],
    ) -> bool {
        let slack = (0..active.len()).filter(|&i| active[i] && residuals[i] < -1e-13);
        if let Some(i) = slack.min_by(|&a, &b| residuals[a].total_cmp(&residuals[b])) {
            active[i] = false;
            return true;
        }
        let wants_off = |&j: &usize| {
            let [low, high] = self.room[j];
            low < high
                && ((step[j] == low && pull[j] < -1e-7) || (step[j] == high && pull[j] > 1e-7))
                && !free.contains(&j)
        };
        let keenest = (0..step.len())
            .filter(wants_off)
            .max_by(|&a, &b| pull[a].abs().total_cmp(&pull[b].abs()));
        keenest.map(|j| free.push(j)).is_some()
    }

    /// The lower triangle of the Hessian in the free variables.
    fn assemble(&self, free: &[usize], active: &[bool], system: &mut Vec<f64>) {
        let (n, size) = (self.room.len(), free.len());
        system.clear();
        system.extend(
            free.iter()
                .flat_map(|&j| free.iter().map(move |&k| self.curvature[j * n + k])),
        );
        system
            .iter_mut()
            .step_by(size + 1)
            .for_each(|diagonal| *diagonal += LEAST_CURVATURE);
        let mut normal = Vec::with_capacity(size);
        for i in (0..active.len()).filter(|&i| active[i]) {
            normal.clear();
            normal.extend(free.iter().map(|&j| self.normal(i)[j]));
            for row in (0..size).filter(|&row| normal[row] != 0.0) {
                add_scaled(
                    &mut system[row * size..][..=row],
                    STIFFNESS * normal[row],
                    &normal,
                );
            }
        }
    }
}

/// Cholesky's method on a lower triangle. The solution replaces `side`.
fn solve_symmetric(system: &mut [f64], side: &mut [f64]) {
    let size = side.len();
    for i in 0..size {
        let (above, row) = system.split_at_mut(i * size);
        for j in 0..i {
            row[j] = (row[j] - dot(&row[..j], &above[j * size..][..j])) / above[j * size + j];
        }
        row[i] = (row[i] - dot(&row[..i], &row[..i]))
            .max(LEAST_CURVATURE)
            .sqrt();
        side[i] = (side[i] - dot(&row[..i], &side[..i])) / row[i];
    }
    for i in (0..size).rev() {
        side[i] /= system[i * size + i];
        let known = side[i];
        add_scaled(&mut side[..i], -known, &system[i * size..]);
    }
}

#[cfg(test)]
mod tests {
    use super::Programme;

    /// The point nearest to (2, 2, -1) with x + y <= 1, y <= 0.25 and z >= 0 is (0.75, 0.25, 0).
    #[test]
    fn a_worked_example_with_bounds_and_constraints() {
        let programme = Programme {
            curvature: &[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0],
            gradient: &[-2.0, -2.0, 1.0],
            values: &[-1.0, 0.5],
            normals: &[1.0, 1.0, 0.0, -1.0, 0.0, 0.0],
            room: &[[0.0, 5.0], [-1.0, 0.25], [0.0, 5.0]],
        };
        let (step, multipliers) = programme.solve(&mut 1_000_000);
        for (found, expected) in step
            .iter()
            .chain(&multipliers)
            .zip([0.75, 0.25, 0.0, 1.25, 0.0])
        {
            assert!((found - expected).abs() < 1e-4, "{step:?} {multipliers:?}");
        }
    }
}
