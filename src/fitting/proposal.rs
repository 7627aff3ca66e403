//! What the posterior is sampled from: a mixture of Student's distributions, which is like it but
//! has heavier tails.

use nalgebra::{DMatrix, DVector};
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::StandardNormal;

use super::scoring::Laplace;
use crate::numerics::weighted::effective_size;

const DEGREES_OF_FREEDOM: usize = 8;
/// The share of draws that come from the population itself. They bound the weight of any draw,
/// however wrong the rest of the mixture is.
const POPULATION_SHARE: f64 = 0.04;
/// The share of a proposal that is kept when it is adapted.
const KEPT_SHARE: f64 = 0.2;
/// A mode's own curvature tends to make it look narrower than it is.
const WIDENING: f64 = 1.3;

#[derive(Clone)]
struct Component {
    share: f64,
    centre: DVector<f64>,
    /// The Cholesky factor of its scale matrix.
    factor: DMatrix<f64>,
}

impl Component {
    fn new(centre: DVector<f64>, scale: DMatrix<f64>) -> Option<Self> {
        Some(Self {
            share: 1.0,
            centre,
            factor: scale.cholesky()?.unpack(),
        })
    }

    fn log_volume(&self) -> f64 {
        let diagonal = self.factor.diagonal();
        diagonal.iter().map(|&side| libm::log(side)).sum()
    }

    /// But for a constant that all components have.
    fn log_density(&self, place: &DVector<f64>) -> f64 {
        let apart = place - &self.centre;
        let standard = self.factor.solve_lower_triangular_unchecked(&apart);
        let freedom = DEGREES_OF_FREEDOM as f64;
        let power = f64::midpoint(freedom, place.len() as f64);
        -self.log_volume() - power * libm::log1p(standard.norm_squared() / freedom)
    }
}

#[derive(Clone)]
pub struct Proposal {
    /// Their shares add up to 1.
    components: Vec<Component>,
}

impl Proposal {
    /// Around each mode, by its weight under Laplace's approximation.
    pub fn around(modes: &[Laplace], directions: usize) -> Self {
        let mut components = Vec::new();
        for mode in modes {
            let covariance = mode.information.clone().try_inverse();
            let component = covariance.and_then(|covariance| {
                Component::new(mode.whitened.clone(), covariance * WIDENING)
            });
            if let Some(mut component) = component {
                let height = -0.5 * (mode.objective - modes[0].objective);
                component.share = libm::exp(height + component.log_volume());
                components.push(component);
            }
        }
        let population = Self {
            components: vec![Component {
                share: 1.0,
                centre: DVector::zeros(directions),
                factor: DMatrix::identity(directions, directions),
            }],
        };
        population.mixed_with(components, POPULATION_SHARE)
    }

    /// Mostly one component with the mean and the covariance of a weighted sample. A small sample
    /// knows the covariance poorly, so that is drawn towards the one that was proposed.
    pub fn adapted(&self, places: &[Vec<f64>], weights: &[f64]) -> Self {
        let leading = self
            .components
            .iter()
            .max_by(|a, b| a.share.total_cmp(&b.share));
        let Some(Component { factor, .. }) = leading else {
            return self.clone();
        };
        let n = factor.nrows();
        let total: f64 = weights.iter().sum();
        let places: Vec<_> = places
            .iter()
            .map(|point| DVector::from_column_slice(point))
            .collect();
        let mut mean = DVector::zeros(n);
        for (place, weight) in places.iter().zip(weights) {
            mean += place * (weight / total);
        }
        let mut covariance = DMatrix::zeros(n, n);
        for (place, weight) in places.iter().zip(weights) {
            let apart = place - &mean;
            covariance.ger(weight / total, &apart, &apart, 1.0);
        }
        let size = effective_size(weights);
        let trust = size / (size + 2.0 * n as f64);
        let scale = covariance * trust + outer_product(factor) * (1.0 - trust);
        self.mixed_with(
            Component::new(mean, scale).into_iter().collect(),
            KEPT_SHARE,
        )
    }

    /// `others` in their proportions, with this proposal as the share `kept` of the whole.
    fn mixed_with(&self, mut others: Vec<Component>, kept: f64) -> Self {
        let total: f64 = others.iter().map(|other| other.share).sum();
        if !total.is_normal() {
            return self.clone();
        }
        for other in &mut others {
            other.share *= (1.0 - kept) / total;
        }
        let mut components = self.components.clone();
        for component in &mut components {
            component.share *= kept;
        }
        components.extend(others);
        Self { components }
    }

    /// Two draws that mirror each other, which makes means more precise.
    pub fn draw_pair(&self, rng: &mut Xoshiro256PlusPlus) -> [Vec<f64>; 2] {
        let mut luck: f64 = rng.random();
        let mut component = &self.components[0];
        for next in &self.components {
            component = next;
            luck -= next.share;
            if luck < 0.0 {
                break;
            }
        }
        let mut normal = || rng.sample::<f64, _>(StandardNormal);
        let direction = DVector::from_fn(component.centre.len(), |_, _| normal());
        let chi_squared: f64 = (0..DEGREES_OF_FREEDOM).map(|_| normal().powi(2)).sum();
        let stretch = (DEGREES_OF_FREEDOM as f64 / chi_squared).sqrt();
        let offset = &component.factor * direction * stretch;
        [&component.centre + &offset, &component.centre - &offset]
            .map(|point| point.as_slice().to_vec())
    }

    /// But for a constant.
    pub fn log_density(&self, place: &[f64]) -> f64 {
        let place = DVector::from_column_slice(place);
        let term =
            |component: &Component| libm::log(component.share) + component.log_density(&place);
        let terms: Vec<f64> = self.components.iter().map(term).collect();
        let largest = terms.iter().copied().fold(f64::MIN, f64::max);
        let sum: f64 = terms.iter().map(|term| libm::exp(term - largest)).sum();
        largest + libm::log(sum)
    }
}

/// A matrix times its transpose, column by column. A product of whole matrices would be rounded as
/// the processor likes.
fn outer_product(factor: &DMatrix<f64>) -> DMatrix<f64> {
    let mut product = DMatrix::zeros(factor.nrows(), factor.nrows());
    for column in factor.column_iter() {
        product.ger(1.0, &column, &column, 1.0);
    }
    product
}
