//! Taking over the terminal, and giving it back however the program ends.

use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, TryLockError};
use std::{panic, process, thread};

use crossterm::style::Print;
use crossterm::terminal::{
    self as term, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{cursor, event, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;

static TAKEN: AtomicBool = AtomicBool::new(false);
/// Held while drawing, so that a frame cannot land on top of another thread's panic message.
static DRAWING: Mutex<()> = Mutex::new(());

pub struct Terminal {
    /// Never dropped: ratatui's drop prints if the terminal is gone, and that print panics.
    inner: ManuallyDrop<ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
}

impl Terminal {
    pub fn take() -> io::Result<Self> {
        let (report, screen_thread) = (panic::take_hook(), thread::current().id());
        panic::set_hook(Box::new(move |info| {
            let _drawing = match DRAWING.try_lock() {
                Err(TryLockError::WouldBlock) if thread::current().id() != screen_thread => {
                    DRAWING.lock().ok()
                }
                lock => lock.ok(),
            };
            release();
            report(info);
            process::exit(1);
        }));
        let backend = CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout()));
        let mut terminal = Self {
            inner: ManuallyDrop::new(ratatui::Terminal::new(backend)?),
        };
        terminal.enter()?;
        Ok(terminal)
    }

    /// Sets the terminal up, also after something else has had it, and has the next frame drawn in full.
    pub fn enter(&mut self) -> io::Result<()> {
        TAKEN.store(true, Ordering::SeqCst);
        term::disable_raw_mode()?;
        term::enable_raw_mode()?;
        self.inner.swap_buffers();
        // Capture also reports every movement of the mouse, which only clicks and the wheel are worth waking for.
        let clicks_only = Print("\x1b[?1003l\x1b[?1002l\x1b[?1000h");
        execute!(
            io::stdout(),
            EnterAlternateScreen,
            Clear(ClearType::All),
            cursor::Hide,
            event::EnableMouseCapture,
            clicks_only
        )
    }

    pub fn draw(&mut self, paint: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        let _drawing = DRAWING.lock().unwrap_or_else(PoisonError::into_inner);
        panic_on_request("screen");
        self.inner.draw(|frame| paint(frame.buffer_mut())).map(drop)
    }

    /// Hands the terminal to the shell until the job is continued.
    pub fn suspend(&mut self) -> io::Result<()> {
        release();
        // The whole job stops, as the terminal itself would have it: `cargo run` or a script may be part of it.
        #[cfg(unix)]
        rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?;
        self.enter()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        release();
    }
}

fn release() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        // If the terminal is gone, there is nothing to restore.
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
