//! The fast parts against their plain definitions, and the cost of a frame, on one thread.
//!
//! Run with `cargo bench --features internals --bench parts`.

use std::error::Error;
use std::time::{Duration, Instant};

use tamossa::{Scenario, internals};

/// A job is called for this long, and at least this often, so that its median is steady.
const MEASURING_TIME: Duration = Duration::from_millis(500);
const MIN_CALLS: usize = 5;

/// What a key and its frame may take.
const FRAME_BUDGET: Duration = Duration::from_millis(2);

fn median_time(job: &mut dyn FnMut()) -> Duration {
    let start = Instant::now();
    let mut times = Vec::new();
    while times.len() < MIN_CALLS || start.elapsed() < MEASURING_TIME {
        let call = Instant::now();
        job();
        times.push(call.elapsed());
    }
    times.sort_unstable();
    times[times.len() / 2]
}

/// Prints each job's time, and how many times faster it is than `budget` or else than the first.
fn section(title: &str, budget: Option<Duration>, jobs: impl FnOnce(&mut internals::Timer)) {
    println!("{title}");
    let mut baseline = budget;
    jobs(&mut |name, job| {
        let time = median_time(job);
        let baseline = baseline.get_or_insert(time);
        let speedup = baseline.div_duration_f64(time);
        let milliseconds = time.as_secs_f64() * 1e3;
        println!("  {name:<18}{milliseconds:>9.3} ms {speedup:>7.1}x");
    });
}

fn time_solvers(name: &str, scenario: &Scenario) {
    let title = format!("160 regimens of {name}");
    section(&title, None, |timer| internals::solvers(scenario, timer));
}

fn time_diversity_cut(capacity: usize) {
    let title = format!("Cutting the diversity archive to {capacity}");
    section(&title, None, |timer| {
        internals::diversity_cut(capacity, timer);
    });
}

fn time_frames() {
    let budget = FRAME_BUDGET.as_millis();
    let title = format!("A key and its frame at 200x60, against a budget of {budget} ms");
    section(&title, Some(FRAME_BUDGET), internals::frames);
}

fn main() -> Result<(), Box<dyn Error>> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    for name in ["paper", "weekly"] {
        let scenario = Scenario::load(name)?;
        one_thread.install(|| time_solvers(name, &scenario));
    }
    for capacity in [150, 1500] {
        time_diversity_cut(capacity);
    }
    time_frames();
    Ok(())
}
