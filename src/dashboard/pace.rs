//! How fast a run is shown. The optimizer never learns of it.

use std::time::Duration;

use crate::planning::{Frame, Phase};

/// How long each phase takes on screen at the usual pace, in seconds.
const SEARCH_TIME: f64 = 4.0;
const REFINEMENT_TIME: f64 = 1.2;

#[derive(Clone, Copy, Debug, Default)]
pub struct Pace {
    pub paused: bool,
    /// Iterations asked for one by one while paused.
    steps: u32,
    doublings: i32,
    full_speed: bool,
}

impl Pace {
    pub fn toggle_pause(&mut self) {
        (self.paused, self.steps) = (!self.paused, 0);
    }

    pub fn pause(&mut self) {
        (self.paused, self.steps) = (true, 0);
    }

    pub fn resume(&mut self) {
        (self.paused, self.steps) = (false, 0);
    }

    /// A replay at full speed would be over before it was seen.
    pub fn replay(&mut self) {
        self.full_speed = false;
        self.resume();
    }

    pub fn step(&mut self) {
        (self.paused, self.steps) = (true, self.steps + 1);
    }

    pub fn change(&mut self, doublings: i32) {
        (self.doublings, self.full_speed) = ((self.doublings + doublings).clamp(-4, 4), false);
    }

    pub fn toggle_full_speed(&mut self) {
        self.full_speed = !self.full_speed;
        self.resume();
    }

    pub fn is_running(self) -> bool {
        !self.paused || self.steps > 0
    }

    /// Notes that `frame` is now shown in place of one with the phase and progress `last`, and returns how long it stays.
    pub fn show(&mut self, last: Option<(Phase, f64)>, frame: &Frame) -> Duration {
        self.steps = self.steps.saturating_sub(1);
        if self.full_speed || self.paused {
            return Duration::ZERO;
        }
        let before = last
            .filter(|last| last.0 == frame.record.phase)
            .map_or(0.0, |last| last.1);
        let whole = if frame.record.phase == Phase::Search {
            SEARCH_TIME
        } else {
            REFINEMENT_TIME
        };
        Duration::from_secs_f64((frame.done - before).max(0.0) * whole / 2_f64.powi(self.doublings))
    }

    pub fn label(self) -> String {
        match self.doublings {
            _ if self.full_speed => "full speed".to_owned(),
            0 => String::new(),
            1.. => format!("speed ×{}", 1 << self.doublings),
            _ => format!("speed 1/{}", 1 << -self.doublings),
        }
    }
}
