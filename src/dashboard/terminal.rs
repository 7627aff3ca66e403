//! Taking over the terminal, and giving it back however the program ends.

use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use std::thread::{self, ThreadId};
use std::{panic, process};

use crossterm::style::Print;
use crossterm::terminal::{
    self as term, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{cursor, event, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;

/// Holds a whole frame, so that the terminal gets it in one write and does not flicker.
const OUTPUT_BUFFER: usize = 64 * 1024;
/// Mouse capture also reports every movement, but only clicks and the wheel are worth waking for.
/// This turns off xterm's reports of motion (1003) and of dragging (1002), and keeps buttons.
const CLICKS_ONLY: &str = "\x1b[?1003l\x1b[?1002l\x1b[?1000h";

/// Whether the terminal is set up for the dashboard, and so has to be given back.
static TAKEN: AtomicBool = AtomicBool::new(false);
/// Held while drawing, so that a frame cannot land on top of another thread's panic message.
static DRAWING: Mutex<()> = Mutex::new(());

pub struct Terminal {
    /// Never dropped: ratatui's drop prints if the terminal is gone, and that print panics.
    inner: ManuallyDrop<ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
}

impl Terminal {
    pub fn take() -> io::Result<Self> {
        release_on_panic();
        let backend = CrosstermBackend::new(BufWriter::with_capacity(OUTPUT_BUFFER, io::stdout()));
        let mut terminal = Self {
            inner: ManuallyDrop::new(ratatui::Terminal::new(backend)?),
        };
        terminal.enter()?;
        Ok(terminal)
    }

    /// Sets the terminal up, also after something else has had it.
    pub fn enter(&mut self) -> io::Result<()> {
        TAKEN.store(true, Ordering::SeqCst);
        // Crossterm does nothing if it believes raw mode to be on, but a shell may have ended it.
        term::disable_raw_mode()?;
        term::enable_raw_mode()?;
        // Forgets the last frame, so that the next is drawn in full.
        self.inner.swap_buffers();
        // An old Windows console has no such mode, and does without.
        let _ = execute!(io::stdout(), event::EnableBracketedPaste);
        execute!(
            io::stdout(),
            EnterAlternateScreen,
            Clear(ClearType::All),
            cursor::Hide,
            event::EnableMouseCapture,
            Print(CLICKS_ONLY)
        )
    }

    /// Does nothing while the shell has the terminal.
    pub fn draw(&mut self, paint: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        if !TAKEN.load(Ordering::SeqCst) {
            return Ok(());
        }
        let _drawing = DRAWING.lock().unwrap_or_else(PoisonError::into_inner);
        panic_on_request("screen");
        self.inner.draw(|frame| paint(frame.buffer_mut()))?;
        Ok(())
    }

    /// Hands the terminal to the shell until the process is continued.
    #[cfg(unix)]
    pub fn stop(&mut self) -> io::Result<()> {
        use rustix::process::{Signal, getpgrp, getpid, getsid, kill_process};
        release();
        // The group that leads the session has no shell above it that could continue it.
        if getsid(None)? != getpgrp() {
            kill_process(getpid(), Signal::STOP)?;
        }
        self.enter()
    }
}

/// Asks the whole job to stop, as the terminal itself would: a script may be part of it. The
/// signal comes back to this process as an input.
#[cfg(unix)]
pub fn suspend_job() -> io::Result<()> {
    use rustix::process::{Signal, kill_current_process_group};
    release();
    Ok(kill_current_process_group(Signal::TSTP)?)
}

impl Drop for Terminal {
    fn drop(&mut self) {
        release();
    }
}

/// Has a panic on any thread give the terminal back, print its message and end the process.
fn release_on_panic() {
    let report = panic::take_hook();
    let screen_thread = thread::current().id();
    panic::set_hook(Box::new(move |info| {
        let _drawing = stop_drawing(screen_thread);
        release();
        report(info);
        process::exit(1);
    }));
}

/// Waits for a frame under way to end, and keeps the next from starting.
fn stop_drawing(screen_thread: ThreadId) -> Option<MutexGuard<'static, ()>> {
    // If the screen's own thread panicked within a frame, it would wait for itself.
    let may_wait = thread::current().id() != screen_thread;
    match DRAWING.try_lock() {
        Ok(guard) => Some(guard),
        Err(TryLockError::WouldBlock) if may_wait => DRAWING.lock().ok(),
        Err(_) => None,
    }
}

fn release() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        // If the terminal is gone, there is nothing to restore.
        let _ = execute!(io::stdout(), event::DisableBracketedPaste);
        let _ = execute!(
            io::stdout(),
            event::DisableMouseCapture,
            LeaveAlternateScreen,
            cursor::Show
        );
        let _ = term::disable_raw_mode();
    }
}

/// Lets the tests see what a panic does to the terminal. Release builds ignore it.
pub fn panic_on_request(thread: &str) {
    let requested = cfg!(debug_assertions)
        && std::env::var_os("TAMOSSA_PANIC").is_some_and(|name| name == thread);
    assert!(!requested, "the {thread} thread was asked to panic");
}
