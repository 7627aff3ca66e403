//! One patient's fit. The mode is found at once, and the rest when it is first wanted.

use std::cmp::Ordering;
use std::sync::OnceLock;

use super::assessment::Assessment;
use super::bands::{self, Band};
use super::doubts::Doubts;
use super::likelihood::Likelihood;
use super::modes::{MapEstimate, modes};
use super::posterior::{Draws, Posterior};
use super::scoring::Laplace;
use crate::files::{InputError, Name, printable};
use crate::model::{Censoring, Drug, Infusion, Observation, Patient};
use crate::model::{Precision, Predictor};
use crate::numerics::weighted::resampled;

/// The posterior has as many draws as have this cost in all, within these bounds.
const SAMPLING_COST: f64 = 5e6;
const MIN_DRAWS: usize = 512;
const MAX_DRAWS: usize = 4096;
/// A mode that was saved stands if its objective is still the same within this.
const SAME_OBJECTIVE: f64 = 1e-3;
/// Where a patient is costly, a cheaper way of solving is tried on so many.
const PROBES: usize = 16;
/// So many patients make a band.
const BAND_PATIENTS: usize = 192;

#[derive(Debug)]
pub struct Fit {
    pub id: Option<Name>,
    pub predictor: Box<dyn Predictor>,
    /// In order of day.
    pub observations: Vec<Observation>,
    pub mode: MapEstimate,
    /// What its maker knows against the data or the plan. The assessment lists these first.
    pub warnings: Vec<String>,
    /// What was taken for granted about the patient. The assessment lists these last.
    pub assumptions: Vec<String>,
    /// The line and the endpoint of each observation that holds a dose.
    pub holding: Vec<(usize, usize)>,
    seed: u64,
    draws: usize,
    modes: OnceLock<Vec<Laplace>>,
    posterior: OnceLock<Posterior>,
    assessment: OnceLock<Assessment>,
    population_bands: OnceLock<Vec<Band>>,
}

/// Unlike `get_or_init`, this keeps no thread waiting. One of the pool that did could be the very
/// thread that the work is waiting for.
fn lazily<T>(known: &OnceLock<T>, compute: impl FnOnce() -> T) -> &T {
    if let Some(value) = known.get() {
        return value;
    }
    let value = compute();
    known.get_or_init(|| value)
}

impl Fit {
    /// `saved` is kept as the mode, unless the model or the data have changed since.
    pub fn new(
        id: Option<Name>,
        mut predictor: Box<dyn Predictor>,
        observations: Vec<Observation>,
        saved: Option<MapEstimate>,
        seed: u64,
    ) -> Result<Self, InputError> {
        let draws = affordable_draws(&*predictor, &observations);
        if draws == MIN_DRAWS {
            let patients = bands::population(predictor.population().directions(), PROBES, 0);
            predictor.take_shortcut(&observations, &patients);
        }
        let mut fit = Self {
            id,
            draws,
            mode: MapEstimate {
                etas: Vec::new(),
                objective: f64::INFINITY,
            },
            predictor,
            observations,
            warnings: Vec::new(),
            assumptions: Vec::new(),
            holding: Vec::new(),
            seed,
            modes: OnceLock::new(),
            posterior: OnceLock::new(),
            assessment: OnceLock::new(),
            population_bands: OnceLock::new(),
        };
        fit.mode = match saved.filter(|saved| fit.still_holds(saved)) {
            Some(saved) => saved,
            None => fit.best_mode()?,
        };
        Ok(fit)
    }

    /// With as many draws as the probability of a plan needs, whatever they cost.
    pub fn for_planning(self) -> Self {
        Self {
            draws: MAX_DRAWS,
            ..self
        }
    }

    fn still_holds(&self, saved: &MapEstimate) -> bool {
        let whitened = self.predictor.whitened(&saved.etas);
        let etas = self.predictor.unwhitened(&whitened);
        let can_be = |(eta, saved): (&f64, &f64)| (eta - saved).abs() < 1e-9;
        let used = self.used();
        let trial = Likelihood::new(&*self.predictor, &used).try_precisely(&whitened);
        (trial.objective - saved.objective).abs() <= SAME_OBJECTIVE
            && etas.iter().zip(&saved.etas).all(can_be)
    }

    fn best_mode(&self) -> Result<MapEstimate, InputError> {
        let Some(best) = self.modes().first() else {
            let cause = self.predictor.failure(&self.used());
            let cause = cause.map(|cause| format!(". In the typical one, {cause}"));
            return Err(InputError::new(format!(
                "the model cannot be solved with these doses and covariates, in any patient that \
                 was tried; check their units, and that of time{}",
                cause.unwrap_or_default()
            )));
        };
        Ok(MapEstimate {
            etas: self.predictor.unwhitened(best.whitened.as_slice()),
            objective: best.objective,
        })
    }

    fn used(&self) -> Vec<Observation> {
        let observations = self.observations.iter().copied();
        observations
            .filter(|observation| observation.is_used)
            .collect()
    }

    fn modes(&self) -> &[Laplace] {
        lazily(&self.modes, || {
            modes(&Likelihood::new(&*self.predictor, &self.used()))
        })
        .as_slice()
    }

    fn posterior(&self) -> &Posterior {
        lazily(&self.posterior, || {
            let likelihood = Likelihood::new(&*self.predictor, &self.observations);
            Posterior::sample(&likelihood, self.modes(), self.draws, self.seed)
        })
    }

    /// Draws that a search may learn from.
    pub fn draws_for_search(&self) -> &Draws {
        &self.posterior().early
    }

    /// Other draws, for all that is reported.
    pub fn draws(&self) -> &Draws {
        &self.posterior().main
    }

    /// `count` patients of equal weight.
    pub fn patients(&self, count: usize) -> Vec<Patient> {
        let draws = self.draws();
        let patient = |index: usize| self.predictor.patient(&draws.whitened[index]);
        resampled(&draws.weights, count)
            .into_iter()
            .map(patient)
            .collect()
    }

    pub fn assessment(&self) -> &Assessment {
        lazily(&self.assessment, || self.assess(Some(self.draws())))
    }

    /// The same without the posterior and the forecasts, which take most of the time.
    pub fn assessment_of_mode(&self) -> Assessment {
        self.assess(None)
    }

    fn assess(&self, draws: Option<&Draws>) -> Assessment {
        let likelihood = Likelihood::new(&*self.predictor, &self.observations);
        let mut assessment = Assessment::new(self.id.clone(), &likelihood, &self.mode, draws);
        let doubts = Doubts {
            likelihood: &likelihood,
            modes: self.modes(),
            holding: &self.holding,
            assessment: &assessment,
        };
        let warnings = [&self.warnings[..], &doubts.warnings(), &self.assumptions].concat();
        assessment.warnings = warnings.iter().map(|warning| printable(warning)).collect();
        assessment
    }

    /// The assessment, if it is there without any work.
    pub fn assessment_so_far(&self) -> Option<&Assessment> {
        self.assessment.get()
    }

    /// For each endpoint, the population's course under the doses that were given.
    pub fn population_bands(&self) -> &[Band] {
        lazily(&self.population_bands, || {
            let directions = self.predictor.population().directions();
            let patients = bands::population(directions, BAND_PATIENTS, self.seed);
            bands::of(&*self.predictor, &patients, &[], self.last_day())
        })
        .as_slice()
    }

    /// For each endpoint, this patient's course under those doses and then `plan`.
    pub fn bands(&self, plan: &[Infusion], until: f64) -> Vec<Band> {
        let draws = self.draws();
        let indices = resampled(&draws.weights, BAND_PATIENTS).into_iter();
        let patients: Vec<_> = indices.map(|index| draws.whitened[index].clone()).collect();
        bands::of(&*self.predictor, &patients, plan, until)
    }

    /// Whether, in the fitted patient, the largest doses today would move an endpoint in
    /// `direction` over the weeks that follow.
    pub fn moves_with_doses(&self, endpoint: usize, direction: Ordering) -> bool {
        const DAYS_FOLLOWED: u32 = 14;
        let today = self.predictor.history().today();
        let largest = |(drug, given): (usize, &Drug)| Infusion {
            drug,
            day: today,
            amount: given.dose.max,
        };
        let doses: Vec<Infusion> = self
            .predictor
            .drugs()
            .iter()
            .enumerate()
            .map(largest)
            .collect();
        let patient = [self.predictor.whitened(&self.mode.etas)];
        let sum_under = |plan: &[Infusion]| {
            let days = (1..=DAYS_FOLLOWED).map(|after| (f64::from(today + after), endpoint));
            let sampling = self.predictor.sampling(days.collect(), plan);
            let course = sampling.predict(&patient, Precision::Usual).remove(0)?;
            Some(
                course
                    .iter()
                    .map(|prediction| prediction.value)
                    .sum::<f64>(),
            )
            .filter(|sum| sum.is_finite())
        };
        // Where the model cannot say, the dose waits.
        sum_under(&doses)
            .zip(sum_under(&[]))
            .is_none_or(|(dosed, undosed)| dosed.total_cmp(&undosed) == direction)
    }

    /// Each used observation, as a multiple of the most that the typical patient has of its output
    /// at any of its times.
    pub fn against_population(&self) -> Vec<(Observation, f64)> {
        let used = self.used();
        let typical = vec![0.0; self.predictor.population().directions()];
        let expected = Likelihood::new(&*self.predictor, &used)
            .try_precisely(&typical)
            .predictions;
        let mut most = vec![0.0_f64; self.predictor.endpoints().len()];
        for (observation, prediction) in used.iter().zip(expected) {
            let high = prediction.unscaled(prediction.mean() + prediction.variance.sqrt());
            most[observation.endpoint] = most[observation.endpoint].max(high);
        }
        let multiple = |observation: Observation| {
            let most = most[observation.endpoint];
            let is_of_size = {
                let endpoint = &self.predictor.endpoints()[observation.endpoint];
                !endpoint.is_likelihood && endpoint.antilog.is_none()
            };
            let is_known =
                is_of_size && most > 0.0 && observation.censoring != Some(Censoring::Below);
            let multiple = observation.value / most;
            is_known.then_some((observation, multiple))
        };
        used.into_iter().filter_map(multiple).collect()
    }

    /// Now, or the day of a later observation.
    pub fn last_day(&self) -> f64 {
        let now = self.predictor.history().now;
        self.observations
            .last()
            .map_or(now, |last| last.day.max(now))
    }
}

fn affordable_draws(predictor: &dyn Predictor, observations: &[Observation]) -> usize {
    let cost = observations
        .last()
        .map_or(0.0, |last| predictor.cost_until(last.day));
    let draws = (SAMPLING_COST / cost) as usize;
    draws
        .clamp(MIN_DRAWS, MAX_DRAWS)
        .next_multiple_of(MIN_DRAWS / 4)
}
