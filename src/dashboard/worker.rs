//! The optimizer on a thread of its own. It waits when the channel is full, and stops when the channel is dropped.

use std::ops::ControlFlow;
use std::sync::mpsc::sync_channel;
use std::thread;

use tokio::sync::mpsc;

use crate::planning::{Frame, Framer, Options, Progress, Run, optimize_watched};
use crate::scenario::Scenario;
use crate::search::Algorithm;

/// How many iterations the worker may be ahead of the screen.
const LEAD: usize = 8;

pub enum Update {
    Frame(Frame),
    Done(Box<Run>),
    /// An iteration of one algorithm in a race.
    Lap(Algorithm, Frame),
}

/// Runs a search, handing each update to `send` until that returns false.
pub fn work(scenario: &Scenario, options: &Options, mut send: impl FnMut(Update) -> bool) {
    let mut framer = Framer::default();
    let mut observer = |progress: &Progress| {
        if send(Update::Frame(framer.frame(progress))) {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let run = optimize_watched(scenario, options, &mut observer, &|_| {
        ControlFlow::Continue(())
    });
    send(Update::Done(Box::new(run)));
}

/// Runs each entry on a thread of its own, and hands on their iterations in order of evaluations.
pub fn race(scenario: &Scenario, entries: &[Options], mut send: impl FnMut(Update) -> bool) {
    thread::scope(|scope| {
        let lanes = entries.iter().map(|options| {
            let (sender, receiver) = sync_channel(1);
            scope.spawn(move || {
                work(scenario, options, |update| {
                    if let Update::Frame(frame) = update {
                        sender.send(frame).is_ok()
                    } else {
                        false
                    }
                });
            });
            (options.algorithm, receiver.into_iter().peekable())
        });
        let mut lanes: Vec<_> = lanes.collect();
        loop {
            let waiting = lanes.iter_mut().filter_map(|(algorithm, frames)| {
                Some((frames.peek()?.record.evaluations, *algorithm, frames))
            });
            let next = waiting
                .min_by_key(|lane| lane.0)
                .and_then(|(_, algorithm, frames)| Some(Update::Lap(algorithm, frames.next()?)));
            if !next.is_some_and(&mut send) {
                return;
            }
        }
    });
}

/// Starts `job` with the sending end of a new channel.
pub fn spawn(job: impl FnOnce(&dyn Fn(Update) -> bool) + Send + 'static) -> mpsc::Receiver<Update> {
    let (sender, receiver) = mpsc::channel(LEAD);
    thread::spawn(move || {
        super::terminal::panic_on_request("worker");
        job(&|update| sender.blocking_send(update).is_ok());
    });
    receiver
}
