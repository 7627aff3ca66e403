//! The time steps of both solvers, chosen from the rates, and the Runge-Kutta method that takes them.

use std::array::from_fn;

use super::Factors;
use super::parameters::{MAX_DRUGS, Parameters, Pharmacology};
use crate::files::InputError;
use crate::model::Infusion;

/// Dormand and Prince's fifth-order method: when in a step each stage is taken.
pub const NODES: [f64; STAGES] = [0.0, 0.2, 0.3, 0.8, 8.0 / 9.0, 1.0];
/// Row `i` weighs the slopes so far to reach stage `i + 1`; the last row ends the step.
pub const WEIGHTS: [[f64; STAGES]; STAGES] = [
    [0.2, 0.0, 0.0, 0.0, 0.0, 0.0],
    [3.0 / 40.0, 9.0 / 40.0, 0.0, 0.0, 0.0, 0.0],
    [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0, 0.0, 0.0, 0.0],
    [
        19372.0 / 6561.0,
        -25360.0 / 2187.0,
        64448.0 / 6561.0,
        -212.0 / 729.0,
        0.0,
        0.0,
    ],
    [
        9017.0 / 3168.0,
        -355.0 / 33.0,
        46732.0 / 5247.0,
        49.0 / 176.0,
        -5103.0 / 18656.0,
        0.0,
    ],
    [
        35.0 / 384.0,
        0.0,
        500.0 / 1113.0,
        125.0 / 192.0,
        -2187.0 / 6784.0,
        11.0 / 84.0,
    ],
];
pub const STAGES: usize = 6;

/// How long after the watched period the marrow is followed for a late trough, in days.
pub const LOOK_AHEAD: f64 = 365.0;

/// The most that all rates may add up to over time. The number of steps follows from it.
const MAX_EFFORT: f64 = 50_000.0;
/// The effort up to which a step's full reach is accurate enough. Errors add up, so longer jobs take shorter steps.
const USUAL_EFFORT: f64 = 50.0;
/// Likewise for the drugs' part of it, whose errors all have one sign.
const USUAL_KILL: f64 = 15.0;

/// (1 - e^(-γt)) / γ. Under a constant infusion u, the concentration moves from D to D + (u - γD) times this.
pub fn rise(decay: f64, time: f64) -> f64 {
    if decay * time < 1e-12 {
        time
    } else {
        -(-decay * time).exp_m1() / decay
    }
}

/// A span of time in which no infusion starts or stops.
#[derive(Clone, Debug)]
pub struct Segment {
    pub start: f64,
    pub end: f64,
    /// The indices of the infusions that are running.
    pub running: Vec<usize>,
    pub steps: Vec<f64>,
}

/// The fastest that anything can change, among some patients.
struct Rates {
    /// Without any drug.
    resting: f64,
    kill: [f64; MAX_DRUGS],
    slowest_decay: [f64; MAX_DRUGS],
    fastest_decay: [f64; MAX_DRUGS],
}

impl Rates {
    fn new(parameters: &Parameters, patients: &[Factors]) -> Self {
        let most =
            |factor: &dyn Fn(&Factors) -> f64| patients.iter().map(factor).fold(f64::MIN, f64::max);
        let pace = most(&|patient| patient.tumor_rates);
        let transfers = parameters
            .drugs
            .iter()
            .map(|drug| parameters.tumor.transfer(drug, pace));
        let resistance: f64 = transfers
            .flat_map(|t| [t.leaving, t.arriving])
            .map(|[p, q]| p.abs().max(q.abs()))
            .sum();
        let [low, high] = parameters.tumor.modes();
        let marrow = &parameters.marrow;
        let crowding = (2.0 * marrow.initial / marrow.capacity - 1.0).max(1.0);
        let regrowth = marrow.growth_rate * most(&|patient| patient.marrow_growth) * crowding;
        let of =
            |i: usize, value: fn(&Pharmacology) -> f64| parameters.drugs.get(i).map_or(0.0, value);
        Self {
            resting: (low.abs().max(2.0 * high) * pace + resistance).max(2.0 * regrowth),
            kill: from_fn(|i| of(i, |drug| drug.kill_rate) * most(&|patient| patient.kill[i])),
            slowest_decay: from_fn(|i| {
                of(i, |drug| drug.decay_rate) * -most(&|patient| -patient.decay[i])
            }),
            fastest_decay: from_fn(|i| {
                of(i, |drug| drug.decay_rate) * most(&|patient| patient.decay[i])
            }),
        }
    }

    /// The integrals up to `until` of the resting rate and of the drugs' kill.
    fn effort(&self, infusions: &[Infusion], until: f64) -> [f64; 2] {
        let kill =
            |i: &Infusion| i.amount * self.kill[i.drug] * rise(self.slowest_decay[i.drug], until);
        [self.resting * until, infusions.iter().map(kill).sum()]
    }
}

/// Refuses rates and doses that would take too many steps.
pub fn check_effort(
    parameters: &Parameters,
    infusions: &[Infusion],
    patients: &[Factors],
) -> Result<(), InputError> {
    let [resting, kill] = Rates::new(parameters, patients)
        .effort(infusions, parameters.treatment.watched() + LOOK_AHEAD);
    if resting + kill <= MAX_EFFORT {
        return Ok(());
    }
    let (field, fix) = if kill > resting {
        ("drugs", "lower kill_rate or the doses, or raise decay_rate")
    } else if parameters.marrow.growth_rate > -parameters.tumor.modes()[0] {
        ("marrow.growth_rate", "lower it, or shorten the treatment")
    } else {
        ("tumor", "lower its rates, or shorten the treatment")
    };
    let sum = resting + kill;
    let problem = format!(
        "rates too fast to integrate: over time they add up to {sum:.3e}, past the limit of {MAX_EFFORT}; {fix}"
    );
    Err(InputError::at(field, problem))
}

/// Cuts the time up to the last of `stops` into segments and steps. Each of `stops` ends a segment.
///
/// A step times the fastest rate within it is about `reach`, for any of `patients` and any doses up to `infusions`.
pub fn plan<'a>(
    parameters: &'a Parameters,
    infusions: &'a [Infusion],
    patients: &[Factors],
    stops: &[f64],
    reach: f64,
) -> impl Iterator<Item = Segment> + use<'a> {
    let until = stops.iter().copied().fold(0.0, f64::max);
    let edges = infusions
        .iter()
        .flat_map(|infusion| [infusion.start(), parameters.end_of(infusion)]);
    let mut times: Vec<f64> = edges
        .filter(|&time| time < until)
        .chain(stops.iter().copied())
        .chain([0.0])
        .collect();
    times.sort_by(f64::total_cmp);
    times.dedup();

    let rates = Rates::new(parameters, patients);
    let [resting, kill] = rates.effort(infusions, until.min(parameters.treatment.watched()));
    let reach = reach
        / ((resting + kill) / USUAL_EFFORT)
            .max(kill / USUAL_KILL)
            .max(1.0)
            .powf(0.2);
    let mut waiting: Vec<usize> = (0..infusions.len()).collect();
    waiting.sort_by_key(|&index| std::cmp::Reverse((infusions[index].day, index)));
    let mut running: Vec<usize> = Vec::new();
    let mut course = Course {
        rates,
        reach,
        level: [0.0; MAX_DRUGS],
        inflow: [0.0; MAX_DRUGS],
        swing: [0.0; MAX_DRUGS],
    };

    (1..times.len()).map(move |index| {
        let (start, end) = (times[index - 1], times[index]);
        while let Some(index) = waiting.pop_if(|index| infusions[*index].start() <= start) {
            running.push(index);
        }
        course.inflow = [0.0; MAX_DRUGS];
        running.retain(|&index| {
            let infusion = &infusions[index];
            let (drug, runs) = (infusion.drug, parameters.end_of(infusion) > start);
            if !runs || infusion.start() == start {
                course.swing[drug] = course.rates.fastest_decay[drug];
            }
            if runs {
                course.inflow[drug] += infusion.amount / parameters.drugs[drug].infusion_days;
            }
            runs
        });
        Segment {
            start,
            end,
            running: running.clone(),
            steps: course.cross(end - start),
        }
    })
}

/// An upper bound on the drugs in the body, carried through time.
struct Course {
    rates: Rates,
    reach: f64,
    level: [f64; MAX_DRUGS],
    inflow: [f64; MAX_DRUGS],
    /// The rate at which each concentration still bends: its decay rate when an infusion starts or stops, then fading.
    swing: [f64; MAX_DRUGS],
}

impl Course {
    fn level_after(&self, drug: usize, time: f64) -> f64 {
        let (level, decay) = (self.level[drug], self.rates.slowest_decay[drug]);
        level + (self.inflow[drug] - decay * level) * rise(decay, time)
    }

    /// The fastest rate within the next `time`.
    fn rate(&self, time: f64) -> f64 {
        let mut kill = 0.0;
        for drug in 0..MAX_DRUGS {
            let rising = self.inflow[drug] > 0.0;
            let level = if rising {
                self.level[drug].max(self.level_after(drug, time))
            } else {
                self.level[drug]
            };
            kill += self.rates.kill[drug] * level;
        }
        ((self.rates.resting + kill).powi(2)
            + self.swing.iter().copied().fold(0.0, f64::max).powi(2))
        .sqrt()
    }

    fn cross(&mut self, mut left: f64) -> Vec<f64> {
        let mut steps = Vec::new();
        while left > 0.0 {
            let mut step = (self.reach / self.rate(0.0)).min(left);
            while self.rate(step) * step > 1.1 * self.reach {
                step *= 0.85;
            }
            let count = (left / step - 0.1).ceil();
            step = if count > 1.0 {
                coarse(left / count)
            } else {
                left
            };
            for drug in 0..MAX_DRUGS {
                self.level[drug] = self.level_after(drug, step);
                // A fifth-order step's error goes with the sixth power of its length.
                self.swing[drug] *= (-self.rates.slowest_decay[drug] * step / 6.0).exp();
            }
            steps.push(step);
            left -= step;
        }
        steps
    }
}

/// Rounds to four binary digits, so that few lengths occur and their exponentials can be tabulated.
fn coarse(step: f64) -> f64 {
    f64::from_bits((step.to_bits() + (1 << 48)) & !((1 << 49) - 1))
}
