//! Searches a constrained problem that has nothing to do with drugs: a beam that should be both
//! light and stiff, and must not yield under its load.
//!
//! Run with `cargo run --example own_problem`.

use std::f64::consts::PI;

use tamossa::Error;
use tamossa::search::{Algorithm, Problem, Score, Settings, minimize};

// A steel rod, fixed at one end and loaded at the other, in SI units.
const LOAD: f64 = 1000.0;
const DENSITY: f64 = 7800.0;
const YOUNGS_MODULUS: f64 = 207e9;
const MAX_STRESS: f64 = 300e6;

/// One design, in meters.
struct Beam {
    diameter: f64,
    length: f64,
}

impl Beam {
    /// The search keeps each variable between 0 and 1, so a problem scales them itself.
    fn from_variables(x: &[f64]) -> Self {
        Self {
            diameter: between(0.01, 0.05, x[0]),
            length: between(0.2, 1.0, x[1]),
        }
    }

    fn mass(&self) -> f64 {
        let area = PI * self.diameter.powi(2) / 4.0;
        DENSITY * area * self.length
    }

    /// The second moment of the cross-section's area.
    fn second_moment(&self) -> f64 {
        PI * self.diameter.powi(4) / 64.0
    }

    /// How far the loaded end bends.
    fn deflection(&self) -> f64 {
        LOAD * self.length.powi(3) / (3.0 * YOUNGS_MODULUS * self.second_moment())
    }

    /// The greatest stress, which is on the surface at the fixed end.
    fn stress(&self) -> f64 {
        let radius = self.diameter / 2.0;
        LOAD * self.length * radius / self.second_moment()
    }
}

fn between(low: f64, high: f64, share: f64) -> f64 {
    low + share * (high - low)
}

struct Cantilever;

impl Problem for Cantilever {
    fn variables(&self) -> usize {
        2
    }

    fn objectives(&self) -> usize {
        2
    }

    fn evaluate(&self, x: &[f64]) -> Score {
        let beam = Beam::from_variables(x);
        // Deflection spans orders of magnitude, so its logarithm gives a more even front.
        let objectives = [beam.mass(), beam.deflection().ln()];
        // Zero or less keeps the limit. Above zero, the size guides the search back to it.
        let violation = beam.stress() / MAX_STRESS - 1.0;
        Score::new(&objectives, violation)
    }
}

fn main() -> Result<(), Error> {
    let mut settings = Settings::default();
    settings.population = 20;
    let front = minimize(&Cantilever, Algorithm::TaMossa, &settings)?;

    let mut beams = Vec::new();
    for solution in &front {
        if solution.is_feasible() {
            beams.push(Beam::from_variables(solution.variables()));
        }
    }
    beams.sort_by(|a, b| a.mass().total_cmp(&b.mass()));

    println!("diameter, mm  length, mm  mass, kg  deflection, mm  stress, MPa");
    for beam in &beams {
        println!(
            "{:>12.1}{:>12.1}{:>10.3}{:>16.3}{:>13.1}",
            beam.diameter * 1e3,
            beam.length * 1e3,
            beam.mass(),
            beam.deflection() * 1e3,
            beam.stress() / 1e6
        );
    }
    Ok(())
}
