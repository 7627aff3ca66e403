//! Test problems of the ZDT and DTLZ families, and their true fronts.

use std::f64::consts::{FRAC_PI_2, PI};

use super::point;
use crate::search::algorithms::c_taea::subregions::lattice;
use crate::search::dominance::non_dominated;
use crate::search::indicators::squared_distance;
use crate::search::{Problem, Score};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Known {
    Zdt1,
    Zdt2,
    Zdt3,
    Zdt4,
    Zdt6,
    Dtlz2,
    C1Dtlz1,
}

use Known::{C1Dtlz1, Dtlz2, Zdt1, Zdt2, Zdt3, Zdt4, Zdt6};

/// The least that the first objective of ZDT6 can be.
const ZDT6_LEAST_F1: f64 = 0.280_775;

impl Problem for Known {
    fn variables(&self) -> usize {
        match self {
            Zdt1 | Zdt2 | Zdt3 => 30,
            Zdt4 | Zdt6 => 10,
            Dtlz2 => 12,
            C1Dtlz1 => 7,
        }
    }

    fn objectives(&self) -> usize {
        match self {
            Zdt1 | Zdt2 | Zdt3 | Zdt4 | Zdt6 => 2,
            Dtlz2 | C1Dtlz1 => 3,
        }
    }

    fn evaluate(&self, x: &[f64]) -> Score {
        let g = self.distance_function(&x[self.objectives() - 1..]);
        match self {
            Zdt1 | Zdt4 => Score::new(&[x[0], g - (x[0] * g).sqrt()], 0.0),
            Zdt2 => Score::new(&[x[0], g - x[0] * x[0] / g], 0.0),
            Zdt3 => {
                let f2 = g - (x[0] * g).sqrt() - x[0] * (10.0 * PI * x[0]).sin();
                Score::new(&[x[0], f2], 0.0)
            }
            Zdt6 => {
                let f1 = 1.0 - (-4.0 * x[0]).exp() * (6.0 * PI * x[0]).sin().powi(6);
                Score::new(&[f1, g - f1 * f1 / g], 0.0)
            }
            Dtlz2 => {
                let (sin_elevation, cos_elevation) = (x[0] * FRAC_PI_2).sin_cos();
                let (sin_azimuth, cos_azimuth) = (x[1] * FRAC_PI_2).sin_cos();
                let f1 = g * cos_elevation * cos_azimuth;
                let f2 = g * cos_elevation * sin_azimuth;
                let f3 = g * sin_elevation;
                Score::new(&[f1, f2, f3], 0.0)
            }
            C1Dtlz1 => {
                let f1 = 0.5 * g * (x[0] * x[1]);
                let f2 = 0.5 * g * (x[0] * (1.0 - x[1]));
                let f3 = 0.5 * g * (1.0 - x[0]);
                let violation = f3 / 0.6 + (f1 + f2) / 0.5 - 1.0;
                Score::new(&[f1, f2, f3], violation)
            }
        }
    }

    /// One point is too little work to hand to another thread.
    fn evaluate_batch(&self, points: &[Vec<f64>]) -> Vec<Score> {
        points.iter().map(|x| self.evaluate(x)).collect()
    }
}

impl Known {
    /// g, of the variables that do not place a point along the front. It is 1 on the true front.
    fn distance_function(self, variables: &[f64]) -> f64 {
        let sum = |term: fn(f64) -> f64| variables.iter().map(|&x| term(x)).sum::<f64>();
        match self {
            Zdt1 | Zdt2 | Zdt3 => 1.0 + 9.0 * sum(|x| x) / 29.0,
            Zdt4 => 91.0 + sum(|x| rastrigin(10.0 * x - 5.0)),
            Zdt6 => 1.0 + 9.0 * (sum(|x| x) / 9.0).powf(0.25),
            Dtlz2 => 1.0 + sum(|x| (x - 0.5).powi(2)),
            C1Dtlz1 => 501.0 + 100.0 * sum(|x| (x - 0.5).powi(2) - (20.0 * PI * (x - 0.5)).cos()),
        }
    }

    /// Points all over the true front.
    pub fn front(self) -> Vec<Vec<f64>> {
        match self {
            Zdt1 | Zdt4 => curve(0.0, |f1| 1.0 - f1.sqrt()),
            Zdt2 => curve(0.0, |f1| 1.0 - f1 * f1),
            Zdt3 => curve(0.0, |f1| 1.0 - f1.sqrt() - f1 * (10.0 * PI * f1).sin()),
            Zdt6 => curve(ZDT6_LEAST_F1, |f1| 1.0 - f1 * f1),
            Dtlz2 => surface(|f| squared_distance(f, &[0.0; 3]).sqrt()),
            C1Dtlz1 => surface(|f| 2.0 * f.iter().sum::<f64>()),
        }
    }
}

fn rastrigin(x: f64) -> f64 {
    x.powi(2) - 10.0 * (4.0 * PI * x).cos()
}

/// The non-dominated part of the graph of `f2`, from `least_f1` to 1.
fn curve(least_f1: f64, f2: fn(f64) -> f64) -> Vec<Vec<f64>> {
    let mut points = Vec::new();
    for step in 0..=1000 {
        let f1 = least_f1 + (1.0 - least_f1) * f64::from(step) / 1000.0;
        points.push(point(&[f1, f2(f1)], 0.0));
    }
    non_dominated(&points)
        .iter()
        .map(|point| point.f.to_vec())
        .collect()
}

/// Points of three objectives whose `norm` is 1.
fn surface(norm: fn(&[f64]) -> f64) -> Vec<Vec<f64>> {
    let mut points = lattice(3, 99);
    for point in &mut points {
        let length = norm(point);
        for value in point {
            *value /= length;
        }
    }
    points
}
