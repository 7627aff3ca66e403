//! The pool of threads that the work is spread over.

use std::thread;

use color_eyre::Result;

use super::console;
use super::failure::unfinished;

/// Past this many threads to a core, they only stand in each other's way.
const MAX_PER_CORE: usize = 8;

/// Whether a command shows the dashboard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Screen {
    On,
    Off,
}

/// Starts so many threads, or else one for each core.
pub fn start(wanted: Option<u16>, screen: Screen) -> Result<()> {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    // Zero leaves the number to rayon.
    let mut count = wanted.map_or(0, usize::from);
    if count > MAX_PER_CORE * cores {
        console::say(&format!(
            "note: --threads {count} is far more than the {cores} that this machine can run at \
             once, and would only be slow; {cores} are used, with the same result"
        ));
        count = cores;
    }
    let mut pool = rayon::ThreadPoolBuilder::new().num_threads(count);
    // A batch is brief, so the thread that waits for it should work on it. The screen's thread
    // must stay free.
    if screen == Screen::Off {
        pool = pool.use_current_thread();
    }
    pool.build_global().map_err(|cause| {
        unfinished(format!(
            "the system would not start the threads: {cause}; ask for fewer with --threads"
        ))
    })
}
