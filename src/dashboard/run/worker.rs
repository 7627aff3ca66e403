//! The optimizer on a thread of its own. It waits when the channel is full, and stops when the
//! channel is dropped.

use std::iter::Peekable;
use std::ops::ControlFlow;
use std::sync::mpsc::{IntoIter, sync_channel};
use std::thread::{self, Scope};

use tokio::sync::mpsc;

use super::in_cohort::InCohort;
use crate::planning::{
    FixedRegimen, Frame, Framer, Options, Progress, Run, fixed_front, optimize_watched,
};
use crate::report::references::{self, Reference};
use crate::scenario::Scenario;
use crate::search::Algorithm;

/// How many iterations the worker may be ahead of the screen.
const LEAD: usize = 8;

pub enum Update {
    Frame(Frame),
    Done(Box<Run>),
    /// An iteration of one algorithm in a race.
    Lap(Algorithm, Frame),
    Cohort(Box<InCohort>),
    /// Those that take a trial.
    References(Vec<Reference>),
    /// The share that is done of the search for the best fixed regimens, and then those.
    TryingFixed(f64),
    Fixed(Vec<FixedRegimen>),
}

/// Runs a search, handing each update to `send` until that returns false.
pub fn work(scenario: &Scenario, options: &Options, mut send: impl FnMut(Update) -> bool) {
    // References that take a trial follow the first frame, so that it need not wait for them.
    let mut lacks_references = scenario.has_trials() && !scenario.references.is_empty();
    search(scenario, options, |update| {
        let goes_on = send(update);
        if goes_on && std::mem::take(&mut lacks_references) {
            return send(Update::References(references::simulated(scenario)));
        }
        goes_on
    });
}

fn search(scenario: &Scenario, options: &Options, mut send: impl FnMut(Update) -> bool) {
    // The screen shows the fit once it is there, and never waits for it.
    if let Some(data) = &scenario.data {
        data.fit.population_bands();
        data.fit.assessment();
    }
    let mut framer = Framer::default();
    let mut observer = |progress: &Progress| {
        if send(Update::Frame(framer.frame(progress))) {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let run = optimize_watched(scenario, options, &mut observer);
    send(Update::Done(Box::new(run)));
}

/// Sets a finished run of protocols against the best fixed regimens.
pub fn against_fixed(run: &Run, mut send: impl FnMut(Update) -> bool) {
    let fixed = fixed_front(run, &mut |done| {
        if send(Update::TryingFixed(done)) {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    if let Some(fixed) = fixed {
        send(Update::Fixed(fixed));
    }
}

/// One algorithm of a race, at work on its own thread. It stops when this is dropped.
struct Runner {
    algorithm: Algorithm,
    frames: Peekable<IntoIter<Frame>>,
}

impl Runner {
    fn start<'scope>(
        scope: &'scope Scope<'scope, '_>,
        scenario: &'scope Scenario,
        options: &'scope Options,
    ) -> Self {
        // With room for one frame, no algorithm gets far ahead of the others.
        let (sender, receiver) = sync_channel(1);
        scope.spawn(move || {
            search(scenario, options, |update| match update {
                Update::Frame(frame) => sender.send(frame).is_ok(),
                _ => false,
            });
        });
        Self {
            algorithm: options.algorithm,
            frames: receiver.into_iter().peekable(),
        }
    }
}

/// Runs each entry on a thread of its own, and hands on their iterations in order of evaluations.
pub fn race(scenario: &Scenario, entries: &[Options], mut send: impl FnMut(Update) -> bool) {
    thread::scope(|scope| {
        let mut runners = Vec::new();
        for options in entries {
            runners.push(Runner::start(scope, scenario, options));
        }
        while let Some(lap) = next_lap(&mut runners) {
            if !send(lap) {
                return;
            }
        }
    });
}

/// Waits for a frame from each runner that has not ended, and takes the one with the fewest
/// evaluations. On a tie, the earlier runner goes first.
fn next_lap(runners: &mut [Runner]) -> Option<Update> {
    let mut waiting = Vec::new();
    for runner in runners {
        if let Some(frame) = runner.frames.peek() {
            waiting.push((frame.record.evaluations, runner));
        }
    }
    let (_, runner) = waiting
        .into_iter()
        .min_by_key(|&(evaluations, _)| evaluations)?;
    let frame = runner.frames.next()?;
    Some(Update::Lap(runner.algorithm, frame))
}

/// Starts `job` with the sending end of a new channel.
pub fn spawn(job: impl FnOnce(&dyn Fn(Update) -> bool) + Send + 'static) -> mpsc::Receiver<Update> {
    let (sender, receiver) = mpsc::channel(LEAD);
    thread::spawn(move || {
        crate::dashboard::terminal::panic_on_request("worker");
        job(&|update| sender.blocking_send(update).is_ok());
    });
    receiver
}
