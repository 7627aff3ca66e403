//! How fast a run is shown. The optimizer never learns of it.

use std::time::Duration;

use crate::planning::{Frame, Phase};

/// How long each phase takes on screen at the usual pace, in seconds.
const SEARCH_TIME: f64 = 4.0;
const REFINEMENT_TIME: f64 = 1.2;
/// The pace goes from a sixteenth of the usual to sixteen times it.
const MAX_DOUBLINGS: i32 = 4;

#[derive(Clone, Copy, Debug, Default)]
pub struct Pace {
    pub paused: bool,
    /// Iterations asked for one by one while paused.
    steps: u32,
    /// Of the usual pace. Halvings are negative.
    doublings: i32,
    full_speed: bool,
}

impl Pace {
    pub fn toggle_pause(&mut self) {
        if self.paused {
            self.resume();
        } else {
            self.pause();
        }
    }

    pub fn pause(&mut self) {
        self.paused = true;
        self.steps = 0;
    }

    pub fn resume(&mut self) {
        self.paused = false;
        self.steps = 0;
    }

    /// A replay at full speed would be over before it was seen.
    pub fn replay(&mut self) {
        self.full_speed = false;
        self.resume();
    }

    pub fn step(&mut self) {
        self.paused = true;
        self.steps += 1;
    }

    pub fn change(&mut self, doublings: i32) {
        self.doublings = (self.doublings + doublings).clamp(-MAX_DOUBLINGS, MAX_DOUBLINGS);
        self.full_speed = false;
    }

    pub fn toggle_full_speed(&mut self) {
        self.full_speed = !self.full_speed;
        self.resume();
    }

    pub fn hurry(&mut self) {
        self.full_speed = true;
    }

    pub fn is_running(self) -> bool {
        !self.paused || self.steps > 0
    }

    /// Notes that `frame` is now shown, and returns how long it stays.
    ///
    /// `last` is the phase of the frame before, and the share of that phase that was done.
    pub fn show(&mut self, last: Option<(Phase, f64)>, frame: &Frame) -> Duration {
        self.steps = self.steps.saturating_sub(1);
        if self.full_speed || self.paused {
            return Duration::ZERO;
        }
        let phase = frame.record.phase;
        let done_before = match last {
            Some((last_phase, done)) if last_phase == phase => done,
            _ => 0.0,
        };
        let share = (frame.done - done_before).max(0.0);
        let phase_time = if phase == Phase::Search {
            SEARCH_TIME
        } else {
            REFINEMENT_TIME
        };
        let speed = 2_f64.powi(self.doublings);
        Duration::from_secs_f64(share * phase_time / speed)
    }

    /// Empty at the usual pace.
    pub fn label(self) -> String {
        if self.full_speed {
            return "full speed".to_owned();
        }
        let factor = 2_u32.pow(self.doublings.unsigned_abs());
        match self.doublings {
            ..0 => format!("speed 1/{factor}"),
            0 => String::new(),
            1.. => format!("speed ×{factor}"),
        }
    }
}
