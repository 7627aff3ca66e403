//! The fast parts against their plain definitions, and the cost of a frame, on one thread.
//!
//! Run with `cargo bench --features internals --bench parts`.

use std::time::{Duration, Instant};

use tamossa::{Scenario, internals};

/// The median of the calls that fit into half a second.
fn median(job: &mut dyn FnMut()) -> Duration {
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < 5 || start.elapsed() < Duration::from_millis(500) {
        let call = Instant::now();
        job();
        times.push(call.elapsed());
    }
    times.sort_unstable();
    times[times.len() / 2]
}

/// Prints each job's time, and how many times faster it is than `budget` or else than the first.
fn section(title: &str, mut budget: Option<Duration>, jobs: impl FnOnce(&mut internals::Timer)) {
    println!("{title}");
    jobs(&mut |name, job| {
        let time = median(job);
        let ratio = budget.get_or_insert(time).div_duration_f64(time);
        println!(
            "  {name:<18}{:>9.3} ms {ratio:>7.1}x",
            time.as_secs_f64() * 1e3
        );
    });
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    for name in ["paper", "weekly"] {
        let scenario = Scenario::load(name)?;
        one_thread.install(|| {
            section(&format!("160 regimens of {name}"), None, |time| {
                internals::solvers(&scenario, time)
            })
        });
    }
    for capacity in [150, 1500] {
        section(
            &format!("Cutting the diversity archive to {capacity}"),
            None,
            |time| {
                internals::diversity_cut(capacity, time);
            },
        );
    }
    section(
        "A key and its frame at 200x60, against a budget of 2 ms",
        Some(Duration::from_millis(2)),
        internals::frames,
    );
    Ok(())
}
