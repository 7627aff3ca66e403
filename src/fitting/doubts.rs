//! When not to trust a fit, in sentences.

use super::assessment::{Assessment, Checked};
use super::likelihood::Likelihood;
use super::scoring::Laplace;
use crate::model::Predictor;
use crate::number::{counted, short, trimmed};

/// A measurement is far outside its band if fewer than this share would be as far out. That is 3.5
/// standard deviations.
const RARE: f64 = 2.3e-4;
/// So many are named.
const MAX_OUTLIERS: usize = 3;
/// A value is taken for one in another unit if it is this many times off what is typical.
const OFF_BY_A_UNIT: f64 = 100.0;
/// Units mostly differ by a power of this.
const UNIT_FACTOR: f64 = 1000.0;
/// In the population's standard deviations.
const MOST_USUAL_ETA: f64 = 3.0;
/// A second mode counts if its objective is within this of the first, which is a twentieth of the
/// density, and if it lies so many squared standard deviations away.
const RIVAL_OBJECTIVE: f64 = 6.0;
const RIVAL_DISTANCE: f64 = 4.0;
const LEAST_EFFECTIVE_SIZE: f64 = 100.0;

/// What a fit is judged by.
pub struct Doubts<'a> {
    pub likelihood: &'a Likelihood<'a>,
    pub modes: &'a [Laplace],
    /// The line and the endpoint of each observation that holds a dose.
    pub holding: &'a [(usize, usize)],
    pub assessment: &'a Assessment,
}

impl Doubts<'_> {
    /// The gravest first.
    pub fn warnings(&self) -> Vec<String> {
        let assessment = self.assessment;
        let mut warnings = outliers(&assessment.observations);
        warnings.extend(unforeseen_holds(self));
        warnings.extend(unusual_etas(assessment));
        warnings.extend(second_mode(self.likelihood.predictor, self.modes));
        warnings.extend(too_little_to_fit(self.likelihood));
        warnings.extend(missing_errors(self.likelihood));
        if let Some(size) = assessment
            .effective_size
            .filter(|&size| size < LEAST_EFFECTIVE_SIZE)
        {
            warnings.push(format!(
                "The sample of the posterior is worth only {size} draws, so its intervals and every \
                 probability are rough."
            ));
        }
        let backtests = assessment.backtests.iter();
        warnings.extend(backtests.filter_map(|backtest| backtest.warning("this patient's")));
        warnings
    }
}

impl Checked {
    pub fn is_far_outside(&self) -> bool {
        self.surprise < RARE || self.in_likely_unit().is_some()
    }

    /// Its value in the unit that the model expects, if it seems to be in another. A fit can bend
    /// far towards such a value, so it is held against the typical patient too.
    fn in_likely_unit(&self) -> Option<f64> {
        let ratio = self.value / self.population;
        let is_off = ratio.ln().abs() > OFF_BY_A_UNIT.ln() && ratio.is_normal();
        // A proportional error makes no low value rare, however low.
        let is_far_below = self.value < self.individual / OFF_BY_A_UNIT && self.low > 0.0;
        let is_strange = self.surprise < RARE || is_far_below;
        let powers = ratio.log(UNIT_FACTOR).round() as i32;
        (is_off && is_strange && self.censored.is_none())
            .then(|| self.value / UNIT_FACTOR.powi(powers))
    }
}

fn outliers(observations: &[Checked]) -> Vec<String> {
    let mut far: Vec<&Checked> = observations
        .iter()
        .filter(|checked| checked.is_far_outside())
        .collect();
    far.retain(|checked| checked.used);
    far.sort_by(|a, b| {
        let has_no_hint = |checked: &Checked| checked.in_likely_unit().is_none();
        let by_hint = has_no_hint(a).cmp(&has_no_hint(b));
        by_hint.then(a.surprise.total_cmp(&b.surprise))
    });
    let mut warnings: Vec<String> = far
        .iter()
        .take(MAX_OUTLIERS)
        .map(|checked| outlier(checked, observations))
        .collect();
    if far.len() > MAX_OUTLIERS {
        let others = counted(far.len() - MAX_OUTLIERS, "more measurement");
        warnings.push(format!("So are {others}."));
    }
    warnings
}

/// One count can fall a hundredfold for good reason, so a low value is put down to its unit only if
/// the output's other values seem to be in that unit too.
fn in_other_unit(checked: &Checked, all: &[Checked]) -> Option<f64> {
    let mut same_output = all.iter().filter(|other| other.output == checked.output);
    let is_high = checked.value > checked.population;
    let are_all_low = same_output.all(|other| other.value < other.population / OFF_BY_A_UNIT);
    checked.in_likely_unit().filter(|_| is_high || are_all_low)
}

fn outlier(checked: &Checked, all: &[Checked]) -> String {
    let advice = match in_other_unit(checked, all) {
        Some(value) => format!("Is it {} in another unit?", trimmed(value, 4)),
        None => "If it is right, the model describes this patient badly, and no probability is to \
                 be trusted."
            .to_owned(),
    };
    format!(
        "{} of {} {} (line {}) is far outside its band, {} to {}. {advice}",
        checked.output,
        trimmed(checked.value, 6),
        checked.when(),
        checked.line,
        short(checked.low),
        short(checked.high)
    )
}

/// A model that did not expect the very measurement which holds a dose is too sure of what follows.
fn unforeseen_holds(doubts: &Doubts) -> Vec<String> {
    let observations = doubts.likelihood.observations;
    let mut warnings = Vec::new();
    for (observation, checked) in observations.iter().zip(&doubts.assessment.observations) {
        let antilog = doubts.likelihood.predictor.endpoints()[observation.endpoint].antilog;
        let holds = [Some(observation.endpoint), antilog]
            .into_iter()
            .flatten()
            .any(|endpoint| doubts.holding.contains(&(observation.line, endpoint)));
        let is_in_band = (checked.low..=checked.high).contains(&checked.value);
        if holds && !is_in_band && !checked.is_far_outside() {
            warnings.push(format!(
                "The model expected {} of {} to {} on day {}, so its chances are likely too high.",
                checked.output,
                short(checked.low),
                short(checked.high),
                checked.moment().floor()
            ));
        }
    }
    warnings
}

fn unusual_etas(assessment: &Assessment) -> Vec<String> {
    let mut warnings = Vec::new();
    for (name, eta) in &assessment.eta {
        let distance = (eta - assessment.prior.mean[name]).abs() / assessment.prior.sd[name];
        if distance > MOST_USUAL_ETA {
            warnings.push(format!(
                "{name} is {distance:.1} standard deviations from typical: the model hardly knows \
                 such patients, or the data have a mistake."
            ));
        }
    }
    warnings
}

fn second_mode(predictor: &dyn Predictor, modes: &[Laplace]) -> Option<String> {
    let (best, others) = modes.split_first()?;
    let rival = others.iter().find(|other| {
        other.objective <= best.objective + RIVAL_OBJECTIVE
            && best.distance_to(other) >= RIVAL_DISTANCE
    })?;
    let etas = predictor.etas();
    let [ours, theirs] = [best, rival].map(|mode| predictor.unwhitened(mode.whitened.as_slice()));
    let gap = |eta: usize| (ours[eta] - theirs[eta]).abs() / etas[eta].standard_deviation;
    let varying = (0..ours.len()).filter(|&eta| gap(eta).is_finite());
    let eta = varying.max_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
    Some(format!(
        "A second mode fits nearly as well, with {} at {:.2} for {:.2} and an objective {:.1} \
         higher. The posterior holds both.",
        etas[eta].name,
        theirs[eta],
        ours[eta],
        rival.objective - best.objective
    ))
}

fn too_little_to_fit(likelihood: &Likelihood) -> Option<String> {
    let reason = if likelihood.directions() == 0 {
        "The model has no etas"
    } else if !likelihood
        .observations
        .iter()
        .any(|observation| observation.is_used)
    {
        "No measurement is used"
    } else {
        return None;
    };
    Some(format!(
        "{reason}, so nothing is learnt about this patient."
    ))
}

fn missing_errors(likelihood: &Likelihood) -> Vec<String> {
    let endpoints = likelihood.predictor.endpoints();
    let mut warnings = Vec::new();
    for (place, endpoint) in endpoints.iter().enumerate() {
        let mut measured = likelihood
            .observations
            .iter()
            .filter(|observation| observation.endpoint == place)
            .peekable();
        if measured.peek().is_none() || endpoint.is_likelihood {
            continue;
        }
        let lacks_additive = !endpoint.has_additive_error;
        if lacks_additive && measured.all(|observation| observation.value == 0.0) {
            warnings.push(format!(
                "Every {} is 0, which the model's error cannot weigh, so the fit is not to be \
                 trusted. Write the least that is reported, as in `<0.1`.",
                endpoint.name
            ));
        } else if lacks_additive && !endpoint.has_proportional_error {
            warnings.push(format!(
                "The residual error of {} is 0, so 1% of each measurement stands in for it. Give \
                 the model the real one.",
                endpoint.name
            ));
        }
    }
    warnings
}
