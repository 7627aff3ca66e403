//! The pool of threads that the work is spread over.

use std::thread;

use color_eyre::Result;

use super::{Unfinished, console};

/// Past this many threads to a core, they only stand in each other's way.
const MAX_PER_CORE: usize = 8;

/// Starts so many threads, or else one for each core.
pub fn start(wanted: Option<u16>, on_screen: bool) -> Result<()> {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut count = wanted.map_or(0, usize::from);
    if count > MAX_PER_CORE * cores {
        console::say(&format!(
            "note: --threads {count} is far more than the {cores} that this machine can run at once, and would \
             only be slow; {cores} are used, with the same result"
        ));
        count = cores;
    }
    let mut pool = rayon::ThreadPoolBuilder::new().num_threads(count);
    // A batch is brief, so the thread that waits for it should work on it. The screen's thread must stay free.
    if !on_screen {
        pool = pool.use_current_thread();
    }
    pool.build_global().map_err(|cause| {
        Unfinished(format!(
            "the system would not start the threads: {cause}; ask for fewer with --threads"
        ))
        .into()
    })
}
