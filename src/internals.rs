//! Private parts as jobs for the benchmarks to time. Not part of the library's interface.

use std::hint::black_box;
use std::io::{self, Sink};
use std::iter::once;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Terminal, TerminalOptions, Viewport};

use crate::dashboard::commands::Command;
use crate::dashboard::run::worker;
use crate::dashboard::tab::Tab;
use crate::dashboard::{self, Look, State};
pub use crate::planning::ablation::{Variant, variants};
use crate::planning::problem::DosingProblem;
use crate::search::Problem;
use crate::search::archives::diversity;
use crate::{Options, Scenario};

/// So many regimens are timed in each solver.
const REGIMENS: usize = 160;
/// A large terminal, since the cost of a frame grows with its cells.
const SCREEN: Rect = Rect::new(0, 0, 200, 60);
const LOOK: Look = Look {
    ascii: false,
    colour: true,
};

/// Times a job: given a name, it calls the job as often as it likes.
pub type Timer<'a> = dyn FnMut(&str, &mut dyn FnMut()) + 'a;

/// The same random regimens through the plain solver, then through the batched one.
pub fn solvers(scenario: &Scenario, time: &mut Timer) {
    let dosing = DosingProblem::new(scenario);
    let points = random_points(dosing.variables());
    time("plain solver", &mut || {
        for point in &points {
            drop(black_box(dosing.regimens(once(&point[..]))));
        }
    });
    time("batched solver", &mut || {
        drop(black_box(dosing.evaluate_batch(&points)));
    });
}

fn random_points(variables: usize) -> Vec<Vec<f64>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut points = vec![vec![0.0; variables]; REGIMENS];
    for coordinate in points.iter_mut().flatten() {
        *coordinate = rng.random();
    }
    points
}

/// Cutting a front of twice `capacity` as the paper writes it, then as the archive does.
pub fn diversity_cut(capacity: usize, time: &mut Timer) {
    let columns = convex_front(2 * capacity);
    time("all pairs", &mut || {
        drop(black_box(diversity::choose(&columns, capacity)));
    });
    time("along the front", &mut || {
        drop(black_box(diversity::choose_along(&columns, capacity)));
    });
}

/// So many points of the front `y = 1 - sqrt(x)`, as a column for each objective.
fn convex_front(points: usize) -> [Vec<f64>; 2] {
    let last = (points - 1) as f64;
    let rising: Vec<f64> = (0..points).map(|i| (i as f64 / last).powi(2)).collect();
    let falling = rising.iter().map(|x| 1.0 - x.sqrt()).collect();
    [rising, falling]
}

/// For each view at 200x60: an arrow key, the drawing that follows, and its escape codes. In the
/// Cohort view the key also simulates 1,000 patients, so its drawing is timed alone as well.
pub fn frames(time: &mut Timer) {
    let mut state = state_after_run_and_race();
    let backend = CrosstermBackend::new(io::sink());
    let options = TerminalOptions {
        viewport: Viewport::Fixed(SCREEN),
    };
    let Ok(mut terminal) = Terminal::with_options(backend, options) else {
        return;
    };
    for tab in Tab::NUMBERED {
        state.apply(Command::Show(tab));
        // Back and forth, so that every key selects another regimen.
        let mut steps = 1;
        time(&tab.title(), &mut || {
            steps = -steps;
            state.apply(Command::Walk(steps));
            draw(&mut terminal, &state);
        });
        if tab == Tab::Cohort {
            time("Cohort, no key", &mut || draw(&mut terminal, &state));
        }
    }
}

/// A dashboard on the default scenario, with something to show in every view.
fn state_after_run_and_race() -> State {
    let scenario = Scenario::default();
    let options = Options::default();
    let mut state = State::new(scenario.clone(), options.clone());
    let entries = state.race_entries();
    let mut receive = |update| {
        state.receive(update);
        true
    };
    worker::work(&scenario, &options, &mut receive);
    worker::race(&scenario, &entries, &mut receive);
    state
}

fn draw(terminal: &mut Terminal<CrosstermBackend<Sink>>, state: &State) {
    // Writing to a sink cannot fail.
    let _ = terminal.draw(|frame| {
        dashboard::draw::draw(frame.buffer_mut(), state, LOOK);
    });
}
