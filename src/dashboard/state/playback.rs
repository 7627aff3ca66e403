//! The iterations of one run, as far as they have been shown.

use std::sync::Arc;

use rayon::prelude::*;

use crate::planning::replay::{self, Snapshot};
use crate::planning::{Frame, Options, Record, Run, Thinned};
use crate::scenario::{Regimen, Scenario};

/// The frames kept hold at most about this many doses, which bounds their memory.
const MAX_DOSES_KEPT: usize = 1_000_000;
const MAX_FRAMES: usize = 256;

pub struct Playback {
    frames: Thinned<Frame>,
    records: Thinned<Record>,
    /// The earlier frame on screen, while scrubbing or replaying.
    cursor: Option<usize>,
    /// Whether the frames are all that a file gives.
    restored: bool,
    /// The run, once it has ended, and its front as a last frame.
    pub result: Option<(Run, Frame)>,
}

impl Playback {
    pub fn new(scenario: &Scenario) -> Self {
        let frames =
            MAX_DOSES_KEPT / (scenario.optimizer.population * scenario.dose_count().max(10));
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
        let front = run
            .front
            .iter()
            .chain(&run.nearest_miss)
            .cloned()
            .map(Arc::new)
            .collect();
        let record = Record {
            hypervolume: run.hypervolume,
            ..run.history.last().copied().unwrap_or_default()
        };
        let nominal_front = run.nominal_front.as_slice().into();
        let frame = Frame {
            record,
            front,
            nominal_front,
            ..self.frames.last().cloned().unwrap_or_default()
        };
        (self.result, self.cursor) = (Some((run, frame)), None);
    }

    /// Takes the frames of a run from the snapshots that its file holds, and returns whether there are any.
    pub fn restore_saved(&mut self) -> bool {
        let Some((run, _)) = self
            .result
            .as_ref()
            .filter(|(run, _)| !run.replay.is_empty())
        else {
            return false;
        };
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
        let Some((run, _)) = &self.result else { return };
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

    /// A run of the first release has no snapshots. Its frames come back by running it again, through here.
    /// Returns false if `frame` is not what the file's history records.
    pub fn restore(&mut self, frame: Frame) -> bool {
        let (record, history) = (
            frame.record,
            self.result
                .as_ref()
                .map_or(&[][..], |(run, _)| &run.history),
        );
        let recorded = history
            .iter()
            .find(|saved| saved.iteration == record.iteration);
        let agrees =
            recorded.is_none_or(|saved| (saved.hypervolume - record.hypervolume).abs() < 1e-9);
        if agrees {
            self.frames.push(frame);
        }
        agrees
    }

    pub fn forget_frames(&mut self) {
        self.frames.clear();
    }

    /// Whether the frames reach the last iteration that there is.
    pub fn has_frames(&self) -> bool {
        let last = self
            .result
            .as_ref()
            .and_then(|(run, _)| run.history.last())
            .map_or(0, |record| record.iteration);
        self.result.is_none()
            || self.restored
            || self
                .frames
                .last()
                .is_some_and(|frame| frame.record.iteration >= last)
    }

    /// Moves so many frames. The last is the run as it stands.
    pub fn scrub(&mut self, steps: isize) {
        let last = self.frames.len().saturating_sub(1);
        self.cursor = Some(self.cursor.unwrap_or(last).saturating_add_signed(steps))
            .filter(|&cursor| cursor < last);
    }

    pub fn is_behind(&self) -> bool {
        self.cursor.is_some()
    }

    /// The frame on screen.
    pub fn frame(&self) -> Option<&Frame> {
        self.cursor
            .map(|cursor| &self.frames[cursor])
            .or_else(|| self.latest())
    }

    pub fn latest(&self) -> Option<&Frame> {
        self.result
            .as_ref()
            .map(|(_, frame)| frame)
            .or(self.frames.last())
    }

    /// Whether the frame on screen is the result, rather than a step on the way.
    pub fn shows_result(&self) -> bool {
        self.result.is_some() && self.cursor.is_none()
    }

    pub fn front(&self) -> &[Arc<Regimen>] {
        self.frame().map_or(&[], |frame| &frame.front)
    }

    /// Up to the frame on screen.
    pub fn history(&self) -> &[Record] {
        let all: &[Record] = self
            .result
            .as_ref()
            .map_or(&self.records, |(run, _)| &run.history);
        let shown = self
            .cursor
            .map_or(u64::MAX, |cursor| self.frames[cursor].record.iteration);
        &all[..all.partition_point(|record| record.iteration <= shown)]
    }

    /// The result, or else the run so far, marked as interrupted.
    pub fn run(&self, scenario: &Scenario, options: &Options) -> Option<Run> {
        if let Some((run, _)) = &self.result {
            return Some(run.clone());
        }
        let found = self
            .frames
            .last()?
            .front
            .iter()
            .map(|regimen| Regimen::clone(regimen))
            .collect();
        let mut snapshots = replay::snapshots();
        for frame in self.frames.iter() {
            snapshots.push(Snapshot::of_frame(scenario, frame));
        }
        Some(Run {
            replay: snapshots.to_vec(),
            ..Run::new(scenario, options, found, &self.records, true)
        })
    }
}
