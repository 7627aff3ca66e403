//! Keys, clicks, signals and the closing of the terminal, as one stream.

use std::{io, thread};

use crossterm::event::{self, Event};
use tokio::sync::mpsc::{self, Receiver, Sender};

/// So many inputs may wait, as in a paste. Further ones stay with the terminal meanwhile.
const QUEUE_LENGTH: usize = 256;

pub enum Input {
    Terminal(Event),
    /// The process was stopped and has been continued.
    Continued,
    /// A signal asks the process to end.
    Terminated,
    /// The terminal is gone.
    Closed,
}

/// Must be called within the runtime.
pub fn listen() -> io::Result<Receiver<Input>> {
    let (sender, receiver) = mpsc::channel(QUEUE_LENGTH);
    #[cfg(unix)]
    unix::watch(&sender)?;
    thread::spawn(move || forward_events(&sender));
    Ok(receiver)
}

/// Blocks for as long as anyone listens.
fn forward_events(sender: &Sender<Input>) {
    loop {
        let input = match event::read() {
            Ok(event) => Input::Terminal(event),
            Err(_) => Input::Closed,
        };
        if sender.blocking_send(input).is_err() {
            return;
        }
    }
}

#[cfg(unix)]
mod unix {
    use std::{io, thread};

    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::io::Errno;
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use tokio::signal::unix::{Signal, SignalKind, signal};
    use tokio::sync::mpsc::Sender;

    use super::Input;

    /// Starts to pass on signals and the hang-up.
    pub fn watch(sender: &Sender<Input>) -> io::Result<()> {
        for number in [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGCONT] {
            let signals = signal(SignalKind::from_raw(number))?;
            tokio::spawn(forward_signals(number, signals, sender.clone()));
        }
        let sender = sender.clone();
        thread::spawn(move || forward_hang_up(&sender));
        Ok(())
    }

    async fn forward_signals(number: i32, mut signals: Signal, sender: Sender<Input>) {
        while signals.recv().await.is_some() {
            let input = if number == SIGCONT {
                Input::Continued
            } else {
                Input::Terminated
            };
            if sender.send(input).await.is_err() {
                return;
            }
        }
    }

    /// On a closed terminal crossterm spins within `read` and never returns, and SIGHUP does not
    /// always come. Polling for no event sleeps until the hang-up.
    fn forward_hang_up(sender: &Sender<Input>) {
        let stdin = io::stdin();
        let mut watched = [PollFd::new(&stdin, PollFlags::empty())];
        while poll(&mut watched, None) == Err(Errno::INTR) {
            // A signal came between. Sleep on.
        }
        let [terminal] = watched;
        if terminal
            .revents()
            .intersects(PollFlags::HUP | PollFlags::ERR)
        {
            // If nobody listens, the dashboard has ended already.
            let _ = sender.blocking_send(Input::Closed);
        }
    }
}
