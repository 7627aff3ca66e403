//! Keys, clicks, signals and the closing of the terminal, as one stream.

use std::{io, thread};

use crossterm::event::{self, Event};
use tokio::sync::mpsc;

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
pub fn listen() -> io::Result<mpsc::Receiver<Input>> {
    let (sender, receiver) = mpsc::channel(256);
    #[cfg(unix)]
    unix::watch(&sender)?;
    thread::spawn(move || {
        while sender
            .blocking_send(event::read().map_or(Input::Closed, Input::Terminal))
            .is_ok()
        {}
    });
    Ok(receiver)
}

#[cfg(unix)]
mod unix {
    use rustix::event::{PollFd, PollFlags, poll};
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use tokio::signal::unix::{SignalKind, signal};

    use super::{Input, io, mpsc, thread};

    pub fn watch(sender: &mpsc::Sender<Input>) -> io::Result<()> {
        for number in [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGCONT] {
            let (mut signals, sender) = (signal(SignalKind::from_raw(number))?, sender.clone());
            let input = move || {
                if number == SIGCONT {
                    Input::Continued
                } else {
                    Input::Terminated
                }
            };
            tokio::spawn(async move {
                while signals.recv().await.is_some() && sender.send(input()).await.is_ok() {}
            });
        }
        // On a closed terminal crossterm spins within `read` and never returns, and SIGHUP does not always come.
        // Polling for no event sleeps until the hang-up.
        let sender = sender.clone();
        thread::spawn(move || {
            let stdin = io::stdin();
            let mut watched = [PollFd::new(&stdin, PollFlags::empty())];
            while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
            if watched[0]
                .revents()
                .intersects(PollFlags::HUP | PollFlags::ERR)
            {
                let _ = sender.blocking_send(Input::Closed);
            }
        });
        Ok(())
    }
}
