//! Private parts as jobs for the benchmarks to time. Not part of the library's interface.

use std::hint::black_box;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Terminal, TerminalOptions, Viewport};

use crate::dashboard::commands::Command;
use crate::dashboard::state::Tab;
use crate::dashboard::{Look, State, panels, worker};
use crate::planning::problem::DosingProblem;
use crate::search::Problem;
use crate::search::archives::diversity;
use crate::{Options, Scenario};

/// Times a job: given a name, it calls the job as often as it likes.
pub type Timer<'a> = dyn FnMut(&str, &mut dyn FnMut()) + 'a;

/// 160 regimens through the plain solver, then through the batched one.
pub fn solvers(scenario: &Scenario, time: &mut Timer) {
    let (dosing, mut rng) = (
        DosingProblem::new(scenario),
        Xoshiro256PlusPlus::seed_from_u64(1),
    );
    let points: Vec<Vec<f64>> = (0..160)
        .map(|_| (0..dosing.variables()).map(|_| rng.random()).collect())
        .collect();
    time("plain solver", &mut || {
        points
            .iter()
            .for_each(|x| drop(black_box(dosing.regimen(x))));
    });
    time("batched solver", &mut || {
        drop(black_box(dosing.evaluate_batch(&points)));
    });
}

/// Cutting a front of twice `capacity` as the paper writes it, then as the archive does.
pub fn diversity_cut(capacity: usize, time: &mut Timer) {
    let rising: Vec<f64> = (0..2 * capacity)
        .map(|i| (i as f64 / (2 * capacity - 1) as f64).powi(2))
        .collect();
    let columns = [
        rising.clone(),
        rising.iter().map(|f| 1.0 - f.sqrt()).collect(),
    ];
    time("all pairs", &mut || {
        drop(black_box(diversity::choose(&columns, capacity)));
    });
    time("along the front", &mut || {
        drop(black_box(diversity::choose_along(&columns, capacity)));
    });
}

/// For each view at 200x60: an arrow key, the drawing that follows, and its escape codes. In the Cohort view
/// the key also simulates 1,000 patients, so its drawing is timed alone as well.
pub fn frames(time: &mut Timer) {
    let mut state = State::new(Scenario::default(), Options::default());
    worker::work(&Scenario::default(), &Options::default(), |update| {
        state.receive(update);
        true
    });
    worker::race(&Scenario::default(), &state.race_entries(), |update| {
        state.receive(update);
        true
    });
    let options = TerminalOptions {
        viewport: Viewport::Fixed(Rect::new(0, 0, 200, 60)),
    };
    let Ok(mut terminal) = Terminal::with_options(CrosstermBackend::new(std::io::sink()), options)
    else {
        return;
    };
    for tab in Tab::ALL {
        state.apply(Command::Show(tab));
        let mut steps = 1;
        let mut draw = |state: &State| {
            drop(terminal.draw(|frame| {
                drop(panels::draw(
                    frame.buffer_mut(),
                    state,
                    Look {
                        ascii: false,
                        colour: true,
                    },
                ));
            }));
        };
        time(&tab.title(), &mut || {
            steps = -steps;
            state.apply(Command::Walk(steps));
            draw(&state);
        });
        if tab == Tab::Cohort {
            time("Cohort, no key", &mut || draw(&state));
        }
    }
}
