//! The model, one regimen at a time: its plain definition, and the source of every reported figure.

mod equations;
mod simulation;
mod state;

use super::Factors;
use super::parameters::Parameters;
use super::steps::{LOOK_AHEAD, Segments};
use crate::model::Infusion;
use simulation::Simulation;
pub use state::State;

/// A step times the fastest rate. At this value the error is about 1e-6, and at worst 5e-5.
const SCALED_STEP: f64 = 0.45;

/// Most late troughs come within this many days. A segment ends there, so that the steps of the
/// rest of the look-ahead seldom have to be worked out.
const FIRST_LOOK_AHEAD: f64 = LOOK_AHEAD / 16.0;

/// A trajectory of up to this many days has several rows a day, and a longer one has one.
const MAX_DETAILED_DAYS: f64 = 400.0;
const DETAILED_ROWS_PER_DAY: u32 = 4;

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
    /// Through the watched period.
    pub damage_with_recovery: f64,
    /// From day 1 to T. It is NaN unless the tumor's growth is limited.
    pub largest_tumor: f64,
}

/// Follows doses that have passed [`super::effort::check`].
pub fn solve(parameters: &Parameters, infusions: &[Infusion]) -> Solved {
    let end = parameters.treatment.end();
    let watched = parameters.treatment.watched();
    let mut stops = vec![
        end,
        watched,
        watched + FIRST_LOOK_AHEAD,
        watched + LOOK_AHEAD,
    ];
    let limits_growth = parameters.tumor.max_growth.is_some();
    if limits_growth {
        stops.extend((1..=parameters.treatment.last_day).map(f64::from));
    }
    let infusion_ends = infusions.iter().map(|infusion| parameters.end_of(infusion));
    let earliest_finish = infusion_ends.fold(watched, f64::max);

    let mut simulation = Simulation::new(parameters, infusions);
    let mut at_end = simulation.state;
    let mut at_nadir = simulation.state;
    let mut at_later_nadir = simulation.state;
    let mut peaks = vec![0.0_f64; parameters.drugs.len()];
    let mut damage_with_recovery = 0.0;
    let mut largest_tumor = f64::NAN;
    'segments: for segment in segments(parameters, infusions, &stops) {
        let is_watched = segment.end <= watched;
        simulation.enter(&segment);
        for &h in &segment.steps {
            // With no more drug to come, a marrow that has begun to recover never falls again.
            if segment.start >= earliest_finish && simulation.marrow_has_stopped_falling() {
                break 'segments;
            }
            let lowest = simulation.step_and_find_lowest(h);
            if is_watched {
                at_nadir.keep_lower_marrow(&lowest);
            } else {
                at_later_nadir.keep_lower_marrow(&lowest);
            }
        }
        if is_watched {
            // Within a segment a concentration only rises or only falls.
            for (peak, now) in peaks.iter_mut().zip(simulation.state.concentration) {
                *peak = peak.max(now);
            }
            at_later_nadir = simulation.state;
            damage_with_recovery = simulation.state.damage;
        }
        if limits_growth && segment.end <= end && segment.end.fract() == 0.0 {
            largest_tumor = largest_tumor.max(simulation.state.tumor_cells());
        }
        if segment.end == end {
            at_end = simulation.state;
            simulation.follows_tumor = false;
        }
    }
    Solved {
        at_end,
        at_nadir,
        later_nadir: at_later_nadir.marrow,
        peaks,
        damage_with_recovery,
        largest_tumor,
    }
}

/// The states up to day `until`: at least one a day, and one wherever an infusion starts or stops.
pub fn states(parameters: &Parameters, infusions: &[Infusion], until: f64) -> Vec<State> {
    let rows_per_day = if until <= MAX_DETAILED_DAYS {
        DETAILED_ROWS_PER_DAY
    } else {
        1
    };
    let stops: Vec<f64> = (1..=until as u32 * rows_per_day)
        .map(|row| f64::from(row) / f64::from(rows_per_day))
        .collect();
    let mut simulation = Simulation::new(parameters, infusions);
    let mut states = vec![simulation.state];
    for segment in segments(parameters, infusions, &stops) {
        simulation.enter(&segment);
        for &h in &segment.steps {
            simulation.step(h);
        }
        states.push(State {
            time: segment.end,
            ..simulation.state
        });
    }
    states
}

fn segments<'a>(
    parameters: &'a Parameters,
    infusions: &'a [Infusion],
    stops: &[f64],
) -> Segments<'a> {
    Segments::new(
        parameters,
        infusions,
        &[Factors::TYPICAL],
        stops,
        SCALED_STEP,
    )
}
