//! Every key is in the manual, and no sequence of them breaks the dashboard.

use crossterm::event::KeyCode;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::rig::Rig;
use crate::dashboard::commands::{Binding, Command};
use crate::dashboard::state::{Dialog, State};
use crate::dashboard::tab::Tab;
use crate::dashboard::views::keys::bindings;
use crate::planning::Options;
use crate::scenario::Scenario;

/// Few enough to keep the tests quick. `PROPTEST_CASES` asks for more.
const CASES: u32 = 40;
/// The size of the runs that the random keys act on.
const POPULATION: usize = 8;

const SCENARIOS: [&str; 4] = [
    "",
    "marrow.floor = 9e8",
    "objectives = ['marrow_nadir', 'resistant_cells', 'treatment_duration']",
    "drugs = [{ name = 'cisplatin', window = 3, skippable = true, dose.step = 5 }]",
];

fn all_bindings() -> impl Iterator<Item = &'static Binding> {
    let of_scenario = |name: &str| {
        let scenario = Scenario::load(name).unwrap();
        let tabs = Tab::NUMBERED.into_iter().chain([Tab::Patient]);
        tabs.flat_map(move |tab| bindings(tab, &scenario))
    };
    ["default", "prostate"].into_iter().flat_map(of_scenario)
}

#[test]
fn the_manual_has_every_key() {
    let manual = include_str!("../../../docs/dashboard.md");
    for (code, _) in all_bindings().flat_map(|binding| binding.keys) {
        if let KeyCode::Char(key @ '!'..='~') = code {
            assert!(manual.contains(&format!("`{key}`")), "{key}");
        }
    }
}

/// A key, the updates that arrive after it, and the size at which the screen is then drawn.
#[derive(Debug)]
struct Step {
    key: KeyCode,
    updates: usize,
    width: u16,
    height: u16,
}

/// Digits and Esc stand twice, so that numbers get typed and dialogs get closed.
fn any_key() -> impl Strategy<Value = KeyCode> {
    let mut keys = Vec::new();
    for &(code, command) in all_bindings().flat_map(|binding| binding.keys) {
        if command != Command::Quit {
            keys.push(code);
        }
    }
    keys.extend("01234567890123456789.%é語".chars().map(KeyCode::Char));
    keys.extend([
        KeyCode::Esc,
        KeyCode::Esc,
        KeyCode::Backspace,
        KeyCode::Delete,
    ]);
    prop::sample::select(keys)
}

prop_compose! {
    fn any_step()(
        key in any_key(),
        updates in 0..3_usize,
        width in 55..170_u16,
        height in 18..55_u16,
    ) -> Step {
        Step { key, updates, width, height }
    }
}

fn config() -> Config {
    let asked = std::env::var("PROPTEST_CASES").unwrap_or_default();
    Config {
        cases: asked.parse().unwrap_or(CASES),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn short_run(scenario: &str) -> Rig {
    let toml = format!("optimizer.population = {POPULATION}\n{scenario}");
    let options = Options {
        evaluations: Some(64),
        refine: false,
        ..Options::default()
    };
    Rig::of(State::new(Scenario::from_toml(&toml).unwrap(), options))
}

fn writes_a_file(state: &State, key: KeyCode) -> bool {
    key == KeyCode::Enter && matches!(state.dialog, Some(Dialog::Save(_)))
}

/// A number typed in Setup can make the next run long.
fn starts_a_long_run(state: &State, key: KeyCode) -> bool {
    let optimizer = &state.draft.optimizer;
    let is_long = optimizer.population > POPULATION || optimizer.budget() > 800;
    let opens_another = key == KeyCode::Enter && matches!(state.dialog, Some(Dialog::Choose(_)));
    opens_another || (is_long && matches!(key, KeyCode::Char('g' | 'G' | 'n')))
}

/// Judged here from the figures, lest a wrong flag agree with a wrong screen.
fn crosses_the_floor(rig: &Rig) -> bool {
    rig.state.subject.is_some() && rig.figure("marrow_nadir") < rig.floor()
}

fn shows_a_verdict(state: &State) -> bool {
    state.dialog.is_none() && matches!(state.tab, Tab::Front | Tab::Course | Tab::Edit)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn no_sequence_of_keys_breaks_the_dashboard(
        scenario in prop::sample::select(SCENARIOS.to_vec()),
        steps in prop::collection::vec(any_step(), 1..150),
    ) {
        let mut rig = short_run(scenario);
        for step in steps {
            if !writes_a_file(&rig.state, step.key) && !starts_a_long_run(&rig.state, step.key) {
                rig.press(step.key);
            }
            let screen = rig.advance(step.updates).screen(step.width, step.height);
            prop_assert!(!screen.contains("NaN"), "{screen}");

            if crosses_the_floor(&rig) && shows_a_verdict(&rig.state) {
                let screen = rig.roomy_screen();
                prop_assert!(screen.contains("✗ Infeasible"), "{screen}");
                prop_assert!(!screen.contains("Limits hold"), "{screen}");
            }
        }
    }
}
