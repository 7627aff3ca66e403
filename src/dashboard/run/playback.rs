//! The iterations of one run, as far as they have been shown.

use std::sync::Arc;

use rayon::prelude::*;

use crate::planning::watching::replay::{self, Snapshot};
use crate::planning::{FixedRegimen, Frame, Iteration, Options, Run, Scale, Thinned};
use crate::scenario::{Regimen, Scenario};

/// The frames kept hold at most about this many doses, which bounds their memory.
const MAX_DOSES_KEPT: usize = 1_000_000;
/// However small the frames are, no more are kept.
const MAX_FRAMES: usize = 256;
/// A regimen with fewer doses counts as so many, since its outcome takes memory too.
const MIN_DOSES_COUNTED: usize = 10;
/// A repeated iteration is the recorded one if their hypervolumes differ by less than this.
const HYPERVOLUME_TOLERANCE: f64 = 1e-9;

pub struct Playback {
    frames: Thinned<Frame>,
    records: Thinned<Iteration>,
    /// The earlier frame on screen, while scrubbing or replaying.
    cursor: Option<usize>,
    /// Whether the frames are all that a file gives.
    restored: bool,
    /// The run, once it has ended, and its front as a last frame.
    pub result: Option<(Run, Frame)>,
}

impl Playback {
    pub fn new(scenario: &Scenario) -> Self {
        let doses_per_regimen = scenario.dose_count().max(MIN_DOSES_COUNTED);
        let doses_per_frame = scenario.optimizer.population * doses_per_regimen;
        let frames = MAX_DOSES_KEPT / doses_per_frame;
        Self {
            frames: Thinned::new(frames.min(MAX_FRAMES)),
            records: Thinned::default(),
            cursor: None,
            restored: false,
            result: None,
        }
    }

    pub fn push(&mut self, frame: Frame) {
        self.records.push(frame.record);
        self.frames.push(frame);
    }

    pub fn finish(&mut self, run: Run) {
        let regimens = run.front.iter().chain(&run.nearest_miss);
        let record = Iteration {
            hypervolume: run.hypervolume,
            ..run.history.last().copied().unwrap_or_default()
        };
        let frame = Frame {
            record,
            front: regimens.cloned().map(Arc::new).collect(),
            nominal_front: run.nominal_front.as_slice().into(),
            ..self.frames.last().cloned().unwrap_or_default()
        };
        self.result = Some((run, frame));
        self.cursor = None;
    }

    pub fn fixed_front(&self) -> Option<&[FixedRegimen]> {
        self.finished_run()?.fixed_front.as_deref()
    }

    pub fn finished_run(&self) -> Option<&Run> {
        let (run, _) = self.result.as_ref()?;
        Some(run)
    }

    /// Empty while the run goes on.
    fn finished_history(&self) -> &[Iteration] {
        match self.finished_run() {
            Some(run) => &run.history,
            None => &[],
        }
    }

    /// Takes the frames of a run from the snapshots that its file holds, and returns whether there
    /// are any.
    pub fn restore_saved(&mut self) -> bool {
        let Some(run) = self.finished_run() else {
            return false;
        };
        if run.replay.is_empty() {
            return false;
        }
        let frames: Vec<Frame> = run
            .replay
            .par_iter()
            .map(|snapshot| snapshot.frame(&run.scenario))
            .collect();
        self.replace_frames(frames);
        true
    }

    /// Makes a frame without points for each iteration in the run's history.
    pub fn restore_history(&mut self) {
        let Some(run) = self.finished_run() else {
            return;
        };
        let mut frames = Vec::new();
        for phase in run.history.chunk_by(|a, b| a.phase == b.phase) {
            for (index, &record) in phase.iter().enumerate() {
                let done = (index + 1) as f64 / phase.len() as f64;
                frames.push(Frame {
                    record,
                    done,
                    ..Frame::default()
                });
            }
        }
        self.replace_frames(frames);
    }

    fn replace_frames(&mut self, frames: Vec<Frame>) {
        self.frames = Thinned::new(MAX_FRAMES);
        for frame in frames {
            self.frames.push(frame);
        }
        self.restored = true;
    }

    /// A run of the first release has no snapshots. Its frames come back by running it again,
    /// through here. Returns false if `frame` is not what the file's history records.
    pub fn restore(&mut self, frame: Frame) -> bool {
        let agrees = self.agrees_with_history(&frame.record);
        if agrees {
            self.frames.push(frame);
        }
        agrees
    }

    fn agrees_with_history(&self, record: &Iteration) -> bool {
        let history = self.finished_history();
        match history.iter().find(|saved| saved.number == record.number) {
            Some(saved) => (saved.hypervolume - record.hypervolume).abs() < HYPERVOLUME_TOLERANCE,
            // A long history is thinned, so it lacks some iterations.
            None => true,
        }
    }

    pub fn forget_frames(&mut self) {
        self.frames.clear();
    }

    /// Whether the frames reach the last iteration that there is.
    pub fn has_frames(&self) -> bool {
        if self.result.is_none() || self.restored {
            return true;
        }
        let Some(frame) = self.frames.last() else {
            return false;
        };
        match self.finished_history().last() {
            Some(last) => frame.record.number >= last.number,
            None => true,
        }
    }

    /// Moves so many frames. The last is the run as it stands.
    pub fn scrub(&mut self, steps: isize) {
        let last = self.frames.len().saturating_sub(1);
        let target = self.cursor.unwrap_or(last).saturating_add_signed(steps);
        self.cursor = if target < last { Some(target) } else { None };
    }

    /// Whether an earlier frame than the latest is on screen.
    pub fn is_behind(&self) -> bool {
        self.cursor.is_some()
    }

    /// The frame on screen.
    pub fn frame(&self) -> Option<&Frame> {
        match self.cursor {
            Some(cursor) => Some(&self.frames[cursor]),
            None => self.latest(),
        }
    }

    pub fn latest(&self) -> Option<&Frame> {
        match &self.result {
            Some((_, frame)) => Some(frame),
            None => self.frames.last(),
        }
    }

    /// Whether the frame on screen is the result, rather than a step on the way.
    pub fn shows_result(&self) -> bool {
        self.result.is_some() && self.cursor.is_none()
    }

    pub fn front(&self) -> &[Arc<Regimen>] {
        self.frame().map_or(&[], |frame| &frame.front)
    }

    /// Up to the frame on screen.
    pub fn history(&self) -> &[Iteration] {
        let all: &[Iteration] = match self.finished_run() {
            Some(run) => &run.history,
            None => &self.records,
        };
        let Some(cursor) = self.cursor else {
            return all;
        };
        let shown = self.frames[cursor].record.number;
        let count = all.partition_point(|record| record.number <= shown);
        &all[..count]
    }

    /// The result, or else the run so far, marked as interrupted.
    pub fn run(&self, scenario: &Scenario, options: &Options) -> Option<Run> {
        if let Some(run) = self.finished_run() {
            return Some(run.clone());
        }
        let front = &self.frames.last()?.front;
        let found = front
            .iter()
            .map(|regimen| Regimen::clone(regimen))
            .collect();
        let mut snapshots = replay::snapshots();
        for frame in self.frames.iter() {
            snapshots.push(Snapshot::of_frame(scenario, frame));
        }
        let interrupted = true;
        Some(Run {
            replay: snapshots.to_vec(),
            ..Run::new(
                scenario,
                &Scale::new(scenario),
                options,
                found,
                &self.records,
                interrupted,
            )
        })
    }
}
