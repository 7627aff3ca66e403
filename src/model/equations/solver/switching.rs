//! Finding, after a step, where in it a condition has switched.

use super::bernstein;
use super::program::Program;
use crate::model::equations::tape::Row;

/// A condition chatters if it switches so often within this share of the time simulated.
const MOST_SWITCHES: f64 = 200.0;
const SHORT_WHILE: f64 = 1e-5;

/// The share of the step that a lane has just made at which the first of its guards turned negative.
pub fn first_switch(program: &Program, memory: &[Row], lane: usize) -> Option<f64> {
    let mut first: Option<f64> = None;
    for guard in &program.step_results.guards {
        let rounding = memory[guard.rounding][lane];
        let quartic = guard.quartic.map(|row| memory[row][lane] + rounding);
        if !quartic.iter().any(|&point| point < 0.0) {
            continue;
        }
        let share = if quartic[0] < 0.0 {
            Some(0.0)
        } else {
            bernstein::crossings(quartic).first().copied()
        };
        first = first.into_iter().chain(share).reduce(f64::min);
    }
    first
}

/// Counts a switch that a lane has stopped at, and says whether there have been too many of late.
pub fn chatters(program: &Program, memory: &mut [Row], lane: usize, duration: f64) -> bool {
    let rows = &program.rows;
    let time = memory[rows.time][lane];
    if (time - memory[rows.switching_since][lane]).abs() > SHORT_WHILE * duration {
        memory[rows.switching_since][lane] = time;
        memory[rows.switches][lane] = 0.0;
    }
    memory[rows.switches][lane] += 1.0;
    memory[rows.switches][lane] > MOST_SWITCHES
}
