//! The model's equations, one regimen at a time: the plain definition, and the source of every reported figure.

use std::array::from_fn;

use super::Factors;
use super::parameters::{MAX_DRUGS, Parameters, Transfer};
use super::steps::{self, LOOK_AHEAD, NODES, STAGES, Segment, WEIGHTS, rise};
use crate::model::Infusion;

/// A step times the fastest rate. At this value the error is about 1e-6, and at worst half of 1e-4.
const REACH: f64 = 0.45;

/// A value for proliferating cells and one for quiescent cells.
type Pair = [f64; 2];

#[derive(Clone, Copy, Default)]
pub struct State {
    pub time: f64,
    pub concentration: [f64; MAX_DRUGS],
    /// The integral of each concentration.
    pub exposure: [f64; MAX_DRUGS],
    pub marrow: f64,
    pub damage: f64,
    /// Bit `i` of a clone's index is set if it resists drug `i`.
    pub clones: [Pair; 1 << MAX_DRUGS],
}

impl State {
    pub fn tumor_cells(&self) -> f64 {
        self.clones.as_flattened().iter().sum()
    }

    pub fn resistant_cells(&self) -> f64 {
        self.clones[1..].as_flattened().iter().sum()
    }
}

/// What the figures are made of.
pub struct Solved {
    /// At T.
    pub at_end: State,
    /// When the marrow is lowest within the watched period.
    pub at_nadir: State,
    /// The lowest marrow count after that period.
    pub later_nadir: f64,
    /// Each drug's highest concentration within it.
    pub peaks: Vec<f64>,
}

struct Body<'a> {
    parameters: &'a Parameters,
    infusions: &'a [Infusion],
    transfers: Vec<Transfer>,
    /// False once only the marrow matters.
    follows_tumor: bool,
    inflow: [f64; MAX_DRUGS],
    /// u: 1 from the start of a drug's first dose above zero.
    given: [f64; MAX_DRUGS],
    state: State,
}

impl<'a> Body<'a> {
    fn new(parameters: &'a Parameters, infusions: &'a [Infusion]) -> Self {
        let mut state = State {
            marrow: parameters.marrow.initial,
            ..State::default()
        };
        state.clones[0] = [parameters.tumor.proliferating, parameters.tumor.quiescent];
        Self {
            parameters,
            infusions,
            transfers: parameters
                .drugs
                .iter()
                .map(|drug| parameters.tumor.transfer(drug, 1.0))
                .collect(),
            follows_tumor: true,
            inflow: [0.0; MAX_DRUGS],
            given: [0.0; MAX_DRUGS],
            state,
        }
    }

    fn plan(&self, stops: &[f64]) -> impl Iterator<Item = Segment> + use<'a> {
        steps::plan(
            self.parameters,
            self.infusions,
            &[Factors::TYPICAL],
            stops,
            REACH,
        )
    }

    fn enter(&mut self, segment: &Segment) {
        self.state.time = segment.start;
        self.inflow = [0.0; MAX_DRUGS];
        for infusion in segment
            .running
            .iter()
            .map(|&index| &self.infusions[index])
            .filter(|i| i.amount > 0.0)
        {
            self.inflow[infusion.drug] +=
                infusion.amount / self.parameters.drugs[infusion.drug].infusion_days;
            self.given[infusion.drug] = 1.0;
        }
    }

    /// Equations 10 and 11, solved.
    fn concentration_after(&self, time: f64) -> [f64; MAX_DRUGS] {
        from_fn(|i| {
            let now = self.state.concentration[i];
            let after = |decay: f64| now + (self.inflow[i] - decay * now) * rise(decay, time);
            self.parameters
                .drugs
                .get(i)
                .map_or(0.0, |drug| after(drug.decay_rate).max(0.0))
        })
    }

    /// Equation 9, divided by M.
    fn marrow_growth(&self, count: f64, concentration: &[f64; MAX_DRUGS]) -> f64 {
        let marrow = &self.parameters.marrow;
        let kill: f64 = self
            .parameters
            .drugs
            .iter()
            .zip(concentration)
            .map(|(drug, d)| drug.kill_rate * d)
            .sum();
        marrow.growth_rate * (1.0 - count / marrow.capacity) - kill
    }

    /// Equations 1 to 8, for any number of drugs.
    fn tumor_slope<const CLONES: usize>(
        &self,
        y: &[Pair; CLONES],
        concentration: &[f64; MAX_DRUGS],
    ) -> [Pair; CLONES] {
        let tumor = &self.parameters.tumor;
        let (r, c, d) = (
            tumor.net_rate(),
            tumor.quiescence_rate,
            tumor.reactivation_rate,
        );
        let mut slope = y.map(|[p, q]| [r * p + d * q, c * p - d * q]);
        for i in 0..CLONES.ilog2() as usize {
            let (drug, transfer, given) =
                (&self.parameters.drugs[i], &self.transfers[i], self.given[i]);
            let (kill, reached) = (drug.kill_rate * concentration[i], drug.acts_on());
            let lost: Pair =
                from_fn(|kind| reached[kind] * (kill + transfer.leaving[kind] * given));
            let gained: Pair = from_fn(|kind| {
                reached[kind] * (transfer.per_kill * kill + transfer.arriving[kind] * given)
            });
            for from in 0..CLONES {
                let to = from | (1 << i);
                if to != from {
                    slope[from] = from_fn(|kind| slope[from][kind] - lost[kind] * y[from][kind]);
                    slope[to] = from_fn(|kind| slope[to][kind] + gained[kind] * y[from][kind]);
                }
            }
        }
        slope
    }

    fn tumor_after<const CLONES: usize>(
        &self,
        h: f64,
        levels: &[[f64; MAX_DRUGS]; STAGES],
        clones: &mut [Pair],
    ) {
        let slope = |stage: usize, y: &[Pair; CLONES]| self.tumor_slope(y, &levels[stage]);
        clones[..CLONES].copy_from_slice(&runge_kutta(
            from_fn(|clone| self.state.clones[clone]),
            h,
            slope,
        ));
    }

    /// The state one step of length `h` from now. The marrow does not depend on the tumor, so each takes its own step.
    fn after(&self, h: f64) -> State {
        let mut levels = [self.state.concentration; STAGES];
        for stage in 1..STAGES {
            levels[stage] = self.concentration_after(NODES[stage] * h);
        }
        let mut next = State {
            time: self.state.time + h,
            concentration: levels[STAGES - 1],
            ..self.state
        };
        let slope = |stage: usize, &[[count, _]]: &[Pair; 1]| {
            [[
                self.marrow_growth(count, &levels[stage]) * count,
                self.parameters.marrow.capacity - count,
            ]]
        };
        [[next.marrow, next.damage]] = runge_kutta([[next.marrow, next.damage]], h, slope);
        // A marrow of exactly zero could never recover.
        next.marrow = next.marrow.max(1e-250);
        for (weight, level) in WEIGHTS[STAGES - 1].iter().zip(&levels) {
            next.exposure = from_fn(|i| next.exposure[i] + h * weight * level[i]);
        }
        match self.parameters.drugs.len() {
            _ if !self.follows_tumor => {}
            1 => self.tumor_after::<2>(h, &levels, &mut next.clones),
            2 => self.tumor_after::<4>(h, &levels, &mut next.clones),
            _ => self.tumor_after::<8>(h, &levels, &mut next.clones),
        }
        next
    }

    fn trend(&self, state: &State) -> f64 {
        self.marrow_growth(state.marrow, &state.concentration)
    }

    /// Takes one step, and returns the state within it at which the marrow is lowest.
    fn step(&mut self, h: f64) -> State {
        let next = self.after(h);
        let (mut falling, mut rising, mut lowest) = (self.state, next, next);
        if self.trend(&falling) < 0.0 && self.trend(&rising) > 0.0 {
            // False position on the trend. Near a trough the count is flat, so three tries are plenty.
            for _ in 0..3 {
                let share = self.trend(&falling) / (self.trend(&falling) - self.trend(&rising));
                let tried = self
                    .after(falling.time + share * (rising.time - falling.time) - self.state.time);
                *(if self.trend(&tried) < 0.0 {
                    &mut falling
                } else {
                    &mut rising
                }) = tried;
                keep_lower(&mut lowest, &tried);
            }
        }
        self.state = next;
        lowest
    }
}

/// One step from `y`. `slope` is given the stage and the values at it.
fn runge_kutta<const N: usize>(
    y: [Pair; N],
    h: f64,
    slope: impl Fn(usize, &[Pair; N]) -> [Pair; N],
) -> [Pair; N] {
    // Row `i` gathers the values at stage `i + 1`.
    let mut ahead = [y; STAGES];
    for stage in 0..STAGES {
        let slope = slope(stage, if stage == 0 { &y } else { &ahead[stage - 1] });
        for later in stage..STAGES {
            let weight = h * WEIGHTS[later][stage];
            ahead[later]
                .as_flattened_mut()
                .iter_mut()
                .zip(slope.as_flattened())
                .for_each(|(y, slope)| *y += weight * slope);
        }
    }
    ahead[STAGES - 1]
}

fn keep_lower(lowest: &mut State, other: &State) {
    if other.marrow < lowest.marrow {
        *lowest = *other;
    }
}

/// Follows doses that have passed [`steps::check_effort`].
pub fn solve(parameters: &Parameters, infusions: &[Infusion]) -> Solved {
    let (end, watched, drugs) = (
        parameters.treatment.end(),
        parameters.treatment.watched(),
        parameters.drugs.len(),
    );
    let last_infusion = infusions
        .iter()
        .map(|infusion| parameters.end_of(infusion))
        .fold(watched, f64::max);
    let mut body = Body::new(parameters, infusions);
    let (mut at_end, mut nadir, mut later) = (body.state, body.state, body.state);
    let mut peak = vec![0.0_f64; drugs];
    'time: for segment in body.plan(&[
        end,
        watched,
        watched + LOOK_AHEAD / 16.0,
        watched + LOOK_AHEAD,
    ]) {
        body.enter(&segment);
        for &h in &segment.steps {
            // With no more drug to come, a marrow that has begun to recover never falls again.
            if segment.start >= last_infusion && body.trend(&body.state) >= 0.0 {
                break 'time;
            }
            keep_lower(
                if segment.end <= watched {
                    &mut nadir
                } else {
                    &mut later
                },
                &body.step(h),
            );
        }
        if segment.end <= watched {
            // Within a segment a concentration only rises or only falls.
            peak.iter_mut()
                .zip(body.state.concentration)
                .for_each(|(peak, now)| *peak = peak.max(now));
            later = body.state;
        }
        if segment.end == end {
            at_end = body.state;
            body.follows_tumor = false;
        }
    }
    Solved {
        at_end,
        at_nadir: nadir,
        later_nadir: later.marrow,
        peaks: peak,
    }
}

/// The course up to day `until`, with a row at least every day and wherever an infusion starts or stops.
pub fn states(parameters: &Parameters, infusions: &[Infusion], until: f64) -> Vec<State> {
    let per_day = if until <= 400.0 { 4 } else { 1 };
    let stops: Vec<f64> = (1..=until as u32 * per_day)
        .map(|n| f64::from(n) / f64::from(per_day))
        .collect();
    let mut body = Body::new(parameters, infusions);
    let mut rows = vec![body.state];
    for segment in body.plan(&stops) {
        body.enter(&segment);
        for &h in &segment.steps {
            body.state = body.after(h);
        }
        rows.push(State {
            time: segment.end,
            ..body.state
        });
    }
    rows
}
