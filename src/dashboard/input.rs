//! Keys, clicks, signals and the closing of the terminal, as one stream.

use std::{io, thread};

use crossterm::event::{self, Event};
use tokio::sync::mpsc::{self, Receiver, Sender};

/// So many inputs may wait. Further ones stay with the terminal meanwhile.
const QUEUE_LENGTH: usize = 256;

pub enum Input {
    Terminal(Event),
    #[cfg(unix)]
    Signal(Signal),
    /// The terminal is gone.
    Closed,
}

/// What a signal asks of the process.
#[cfg(unix)]
#[derive(Clone, Copy)]
pub enum Signal {
    Stop,
    Continue,
    End,
}

/// Must be called within the runtime.
#[cfg_attr(
    not(unix),
    expect(clippy::unnecessary_wraps, reason = "only signals can fail")
)]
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
    use std::io::{self, IsTerminal};
    use std::time::Duration;

    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
    use tokio::signal::unix::{self, SignalKind};
    use tokio::sync::mpsc::Sender;

    use super::{Input, Signal};

    const SIGNALS: [(i32, Signal); 6] = [
        (SIGTSTP, Signal::Stop),
        (SIGCONT, Signal::Continue),
        (SIGINT, Signal::End),
        (SIGTERM, Signal::End),
        (SIGHUP, Signal::End),
        (SIGQUIT, Signal::End),
    ];
    const HANG_UP_POLL: Duration = Duration::from_millis(500);

    /// Starts to pass on signals and the hang-up.
    pub fn watch(sender: &Sender<Input>) -> io::Result<()> {
        for (number, meaning) in SIGNALS {
            let signals = unix::signal(SignalKind::from_raw(number))?;
            tokio::spawn(forward_signals(meaning, signals, sender.clone()));
        }
        tokio::spawn(forward_hang_up(sender.clone()));
        Ok(())
    }

    async fn forward_signals(meaning: Signal, mut signals: unix::Signal, sender: Sender<Input>) {
        while signals.recv().await.is_some() {
            if sender.send(Input::Signal(meaning)).await.is_err() {
                return;
            }
        }
    }

    /// On a closed terminal crossterm spins within `read` and never returns, and SIGHUP does not
    /// always come. `poll` is no help on macOS: it reports a hang-up only to those who also ask for
    /// input, and refuses `/dev/tty`. But a terminal that has hung up no longer answers as one.
    async fn forward_hang_up(sender: Sender<Input>) {
        while io::stdin().is_terminal() {
            tokio::time::sleep(HANG_UP_POLL).await;
        }
        // If nobody listens, the dashboard has ended already.
        let _ = sender.send(Input::Closed).await;
    }
}
