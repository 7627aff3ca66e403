//! Standard output for results; standard error for messages and progress.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use color_eyre::Result;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::failure::unfinished;

/// Work that ends sooner than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// Prints a result. A reader that has gone away, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(unfinished(format!(
            "cannot write to standard output: {cause}"
        ))),
        _ => Ok(()),
    }
}

pub fn say(message: &str) {
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn wants_colour() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn is_colourful() -> bool {
    wants_colour() && io::stderr().is_terminal()
}

/// A flag that the first Ctrl-C or SIGTERM raises. The second ends the process.
pub fn interruption() -> Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, Arc::clone(&flag))?;
        signal_hook::flag::register(signal, Arc::clone(&flag))?;
    }
    Ok(flag)
}

/// A progress bar that appears once the work has proved long, and leaves no trace.
pub struct Bar {
    bar: ProgressBar,
    started: Instant,
}

impl Bar {
    /// The steps of a full bar, since indicatif counts in whole numbers.
    const LENGTH: f64 = 1000.0;

    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{msg} {bar:32} {percent:>3}%  {elapsed}")
            .expect("the template is valid");
        let target = ProgressDrawTarget::stderr();
        let bar =
            ProgressBar::with_draw_target(Some(Self::LENGTH as u64), target).with_style(style);
        Self {
            bar,
            started: Instant::now(),
        }
    }

    pub fn show(&self, what: &'static str, done: f64) {
        if self.started.elapsed() <= PATIENCE {
            return;
        }
        if self.bar.message() != what {
            self.bar.set_message(what);
        }
        self.bar.set_position((done * Self::LENGTH) as u64);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
