//! The dashboard without a terminal: keys go in, and state and screens come out.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};
use serde_json::Value;

use super::commands::{BINDINGS, Command};
use super::state::{Dialog, Request, Tab};
use super::worker::{self, Update};
use super::{Look, State, panels};
use crate::files::Notes;
use crate::planning::{Options, Pick};
use crate::scenario::{Regimen, Scenario};
use crate::store::{json, read};

const COLOUR: Look = Look {
    ascii: false,
    colour: true,
};

/// Stands in for the event loop, and hands on updates only when told to.
struct Rig {
    state: State,
    waiting: std::vec::IntoIter<Update>,
}

impl Rig {
    fn of(state: State) -> Self {
        let mut rig = Self {
            state,
            waiting: Vec::new().into_iter(),
        };
        rig.serve();
        rig
    }

    fn started(scenario: &str) -> Self {
        let scenario = Scenario::load(scenario)
            .or_else(|_| Scenario::from_toml(scenario))
            .unwrap();
        Self::of(State::new(scenario, Options::default()))
    }

    fn finished(scenario: &str) -> Self {
        let mut rig = Self::started(scenario);
        rig.advance(usize::MAX);
        rig
    }

    fn serve(&mut self) {
        for request in self.state.take_requests() {
            let mut updates = Vec::new();
            let keep = |update| {
                updates.push(update);
                true
            };
            match request {
                Request::Start => worker::work(&self.state.scenario, &self.state.options, keep),
                Request::Race => {
                    worker::race(&self.state.scenario, &self.state.race_entries(), keep);
                }
                Request::Stop | Request::Hurry | Request::Quit => {}
            }
            match request {
                Request::Start | Request::Stop => self.waiting = updates.into_iter(),
                _ => updates
                    .into_iter()
                    .for_each(|update| _ = self.state.receive(update)),
            }
        }
    }

    fn advance(&mut self, updates: usize) -> &mut Self {
        for _ in 0..updates {
            let Some(update) = self
                .state
                .wants_update()
                .then(|| self.waiting.next())
                .flatten()
            else {
                break;
            };
            self.state.receive(update);
            self.serve();
        }
        self
    }

    fn press(&mut self, code: KeyCode) {
        self.state.press(KeyEvent::from(code));
        self.serve();
    }

    /// Arrows, `⏎` and `⎋` stand for their keys.
    fn keys(&mut self, keys: &str) -> &mut Self {
        let named = [
            ('←', KeyCode::Left),
            ('→', KeyCode::Right),
            ('↑', KeyCode::Up),
            ('↓', KeyCode::Down),
            ('⏎', KeyCode::Enter),
            ('⎋', KeyCode::Esc),
        ];
        keys.chars().for_each(|key| {
            self.press(
                named
                    .iter()
                    .find(|name| name.0 == key)
                    .map_or(KeyCode::Char(key), |name| name.1),
            );
        });
        self
    }

    fn buffer(&self, width: u16, height: u16, look: Look) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
        panels::draw(&mut buffer, &self.state, look);
        buffer
    }

    fn screen(&self, width: u16, height: u16) -> String {
        let rows = self.buffer(width, height, COLOUR).content;
        let row = |cells: &[ratatui::buffer::Cell]| {
            cells
                .iter()
                .map(ratatui::buffer::Cell::symbol)
                .collect::<String>()
                .trim_end()
                .to_owned()
        };
        rows.chunks(usize::from(width))
            .map(row)
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn shows(&self, text: &str) {
        assert!(
            self.screen(120, 36).contains(text),
            "no `{text}` in\n{}",
            self.screen(120, 36)
        );
    }

    fn regimen(&self) -> Regimen {
        Regimen::clone(&self.state.subject.as_ref().unwrap().regimen)
    }
}

#[test]
fn screens() {
    let mut rig = Rig::started("default");
    insta::assert_snapshot!("searching", rig.advance(6).screen(80, 24));
    insta::assert_snapshot!("large", rig.keys("x").screen(200, 60));
    rig.keys("mpa4k");
    for tab in Tab::ALL {
        insta::assert_snapshot!(
            tab.title().to_lowercase(),
            rig.keys(&tab.digit().to_string()).screen(80, 24)
        );
    }
    insta::assert_snapshot!("help", rig.keys("1?").screen(80, 24));
}

#[test]
fn the_selection_stays_on_its_trade_off_as_the_front_changes() {
    let mut rig = Rig::started("default");
    let before = rig.advance(8).keys("b→→→").regimen().outcome;
    let after = rig.advance(usize::MAX).regimen().outcome;
    assert!(
        after.get("tumor_cells").unwrap() < before.get("tumor_cells").unwrap()
            && (after.get("marrow_damage").unwrap() / before.get("marrow_damage").unwrap() - 1.0)
                .abs()
                < 0.03
    );
    assert!(
        rig.keys("→")
            .regimen()
            .outcome
            .get("marrow_damage")
            .unwrap()
            > after.get("marrow_damage").unwrap()
    );
    assert_eq!(rig.keys("←").regimen().outcome, after);
}

#[test]
fn pausing_stepping_scrubbing_and_stopping() {
    let mut rig = Rig::started("default");
    let iteration = |rig: &mut Rig| rig.state.playback.frame().unwrap().record.iteration;
    assert_eq!(iteration(rig.advance(5).keys(" ").advance(9)), 4);
    assert_eq!(iteration(rig.keys(".").advance(9)), 5);
    assert_eq!(iteration(rig.keys("[[")), 3);
    assert_eq!(rig.state.playback.history().len(), 4);
    assert_eq!(iteration(rig.keys("R")), 0);
    while rig.state.is_replaying() {
        rig.state.replay_next();
    }
    assert_eq!(iteration(rig.advance(48)), 53);
    rig.shows("refining");
    rig.keys("x").advance(9).shows("stopped");
    assert!(rig.state.run().unwrap().interrupted);
}

#[test]
fn a_restriction_sifts_the_picks_and_can_be_optimized_for() {
    let mut rig = Rig::finished("default");
    let sifted = rig.keys("r30%⏎a").regimen().outcome;
    rig.shows("excluded");
    let optimized = rig.keys("G").advance(usize::MAX).regimen().outcome;
    assert!(
        sifted.get("marrow_nadir").unwrap() >= 3e8
            && optimized.get("marrow_nadir").unwrap() >= 3e8
            && optimized.get("tumor_cells").unwrap() < sifted.get("tumor_cells").unwrap() / 2.0
    );
    rig.shows("last run");
    assert!(
        rig.keys("r↓↓↓100⏎")
            .regimen()
            .outcome
            .get("total_dose_cisplatin")
            .unwrap()
            <= 100.0
    );
    assert_eq!(
        rig.keys("r1⏎G").advance(usize::MAX).state.scenario.tree()["marrow"]["floor"],
        1e8
    );
    rig.keys("r99⏎").shows("None remains");
    rig.keys("rabc⏎").shows("give a number");
}

#[test]
fn an_edit_is_judged_at_once_and_can_be_undone() {
    let mut rig = Rig::finished("default");
    let original = rig.keys("a4").regimen();
    rig.keys("↓⏎55⏎").shows("Infeasible");
    assert_eq!(
        (
            rig.keys("k>>").regimen().doses[6].amount,
            rig.regimen().doses[6].day
        ),
        (0.0, 3)
    );
    rig.shows("Behind the front");
    let edited = rig.regimen();
    assert_eq!(rig.keys("←u").regimen(), edited);
    assert_eq!(rig.keys("uuuua").regimen(), original);
}

#[test]
fn exporting_asks_before_it_overwrites_and_a_failure_loses_nothing() {
    let (folder, mut rig) = (tempfile::tempdir().unwrap(), Rig::finished("default"));
    let path = folder.path().join("new/regimen.json");
    rig.keys(&format!("4ke{}⏎", path.display()))
        .shows("cannot write");
    std::fs::create_dir(folder.path().join("new")).unwrap();
    std::fs::write(&path, "precious").unwrap();
    rig.keys("⏎").shows("Overwrite it?");
    rig.keys("⏎");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "precious");
    rig.keys("⏎y").shows("Wrote");
    let file = read::regimen(&path, None, None, &mut Notes::new()).unwrap();
    assert!(file.origin.edited && file.regimen == rig.regimen());
}

#[test]
fn a_changed_setting_is_checked_and_runs_again() {
    let mut rig = Rig::finished("default");
    let before = rig.keys("p").regimen().outcome.get("tumor_cells").unwrap();
    rig.keys("0↓↓↓↓⏎-1⏎").shows("from 0 to 100");
    rig.keys("⎋⏎.55⏎").shows("0.55  (was 0.5)");
    rig.keys("g").advance(usize::MAX).shows("last run");
    assert!(
        rig.state.scenario.tree()["tumor"]["growth_rate"] == 0.55
            && rig.state.pins[0]
                .regimen
                .outcome
                .get("tumor_cells")
                .unwrap()
                > 2.0 * before
    );
}

#[test]
fn a_saved_run_opens_whole() {
    let (file, mut rig) = (
        tempfile::NamedTempFile::new().unwrap(),
        Rig::finished("cost"),
    );
    rig.keys("n").advance(usize::MAX).keys("mpr20⏎b→4k1");
    let saved = json::document(&rig.state.run().unwrap());
    std::fs::write(&file, &saved).unwrap();
    let opened = Rig::of(State::opened(
        read::run(file.path(), &mut Notes::new()).unwrap(),
    ));
    assert_eq!(json::document(&opened.state.run().unwrap()), saved);
    assert_eq!(opened.screen(160, 48), rig.screen(160, 48));
}

/// Opens a saved run after `change` has had its way with the file.
fn reopened(saved: &str, change: impl FnOnce(&mut Value)) -> Rig {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut tree = serde_json::from_str(saved).unwrap();
    change(&mut tree);
    std::fs::write(&file, tree.to_string()).unwrap();
    Rig::of(State::opened(
        read::run(file.path(), &mut Notes::new()).unwrap(),
    ))
}

/// The iteration and the size of the front in each frame of a replay.
fn replayed(rig: &mut Rig) -> Vec<(u64, usize)> {
    rig.keys("8R").advance(usize::MAX);
    let mut frames = Vec::new();
    while rig.state.is_replaying() {
        let frame = rig.state.playback.frame().unwrap();
        frames.push((frame.record.iteration, frame.front.len()));
        rig.shows("Hypervolume");
        rig.state.replay_next();
    }
    frames
}

#[test]
fn a_saved_run_replays_from_its_file_whatever_the_search_would_do_now() {
    let mut live = Rig::finished("default");
    let saved = json::document(&live.state.run().unwrap());
    let mut opened = reopened(&saved, |run| run["seed"] = 99.into());
    let frames = replayed(&mut opened);
    assert!(
        frames.len() >= 20 && frames[1..].iter().all(|frame| frame.1 == 20),
        "{frames:?}"
    );

    let tumor = |rig: &mut Rig| rig.keys("Ra").regimen().outcome.get("tumor_cells").unwrap();
    assert!((tumor(&mut opened) / tumor(&mut live) - 1.0).abs() < 1e-4);
    opened.shows("population");
}

#[test]
fn a_run_of_the_first_release_replays_from_its_history_if_it_does_not_repeat() {
    let saved = include_str!("../../tests/data/format-1/run.json");
    let iterations =
        |frames: &[(u64, usize)]| frames.iter().map(|frame| frame.0).collect::<Vec<_>>();
    let recorded: Vec<u64> = (0..15).collect();
    assert_eq!(
        iterations(&replayed(&mut reopened(saved, |_| {}))),
        recorded
    );

    let mut changed = reopened(saved, |run| run["seed"] = 99.into());
    changed
        .keys("[")
        .advance(usize::MAX)
        .shows("only its history");
    changed.shows("final front");
    let frames = replayed(&mut changed);
    assert_eq!(iterations(&frames), recorded);
    assert!(frames.iter().all(|frame| frame.1 == 0));
}

#[test]
fn a_run_without_snapshots_is_repeated_for_its_frames() {
    let mut live = Rig::finished("optimizer.iterations = 10");
    let saved = json::document(&live.state.run().unwrap());
    let mut opened = reopened(&saved, |run| run["replay"] = Value::Array(Vec::new()));
    assert_eq!(
        opened.keys("{").advance(usize::MAX).screen(160, 48),
        live.keys("{").screen(160, 48)
    );
}

#[test]
fn the_scenarios_own_floor_comes_back_after_saving_a_run_with_another() {
    let mut rig = Rig::finished("optimizer.iterations = 10");
    rig.keys("r30%⏎G").advance(usize::MAX);
    let mut opened = reopened(&json::document(&rig.state.run().unwrap()), |_| {});
    assert_eq!(opened.state.scenario.tree()["marrow"]["floor"], 3e8);
    opened.keys("r");
    opened
        .state
        .press(KeyEvent::new(KeyCode::Char('u'), KeyModifiers::CONTROL));
    assert_eq!(
        opened.keys("⏎G").state.scenario.tree()["marrow"]["floor"],
        1e8
    );
}

#[test]
fn a_saved_scenario_repeats_the_run_on_screen_and_no_input_is_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["input.toml", "output.toml"].map(|name| folder.path().join(name));
    std::fs::write(&input, "precious").unwrap();
    let options = Options {
        seed: Some(7),
        evaluations: Some(500),
        ..Options::default()
    };
    let mut rig = Rig::of(State::new(Scenario::default(), options));
    rig.state.inputs.add(&input);
    rig.keys("n").advance(usize::MAX);

    rig.keys(&format!("0w{}⏎", input.display()))
        .shows("an input file");
    rig.keys(&format!("⎋w{}⏎", output.display()));
    let again =
        crate::planning::optimize(&Scenario::load(output).unwrap(), &Options::default()).unwrap();
    assert_eq!((again.seed, again.evaluations), (8, 500));
    assert_eq!(again.front, rig.state.run().unwrap().front);
}

#[test]
fn an_edit_is_placed_by_the_scenarios_own_objectives() {
    let mut rig =
        Rig::finished("objectives = ['tumor_cells', 'marrow_nadir']\noptimizer.iterations = 10");
    rig.keys("b4").shows("On the front");
    rig.keys("k").shows("at the same");
    assert!(!rig.screen(120, 36).contains("damage."));
    rig.shows("nadir.");
}

#[test]
fn the_axes_and_the_table_can_be_turned() {
    let mut rig = Rig::finished("cost");
    rig.keys("X").shows("drug cost, price units");
    rig.keys("Y").shows("Front marrow damage");
    rig.keys("6oO");
    let (order, front) = (rig.state.table_order(), rig.state.playback.front());
    assert!(
        order.is_sorted_by(|&a, &b| front[a].outcome.get("tumor_cells").unwrap()
            >= front[b].outcome.get("tumor_cells").unwrap())
    );
    assert_eq!(order.last().copied(), rig.state.picked(Pick::Aggressive));
}

#[test]
fn with_nothing_feasible_the_nearest_miss_is_shown_as_such() {
    let rig = Rig::finished("marrow.floor = 9e8");
    rig.shows("Nearest miss");
    rig.shows("✗ Infeasible: marrow falls to 6.09e8");
    assert!(!rig.screen(120, 36).contains('✓'));
}

#[test]
fn every_view_draws_at_every_size_in_ascii_and_without_colour() {
    for scenario in ["three-drugs", "cost", "optimizer.population = 2"] {
        let mut rig = Rig::started(scenario);
        rig.advance(3).keys("x→p→p→p→p→");
        for view in "1 2 d 3 4 5 6 7 8 0 1? ⎋e ⎋r".split(' ') {
            rig.keys(view);
            for (width, height) in [
                (0, 0),
                (1, 1),
                (5, 90),
                (59, 19),
                (60, 20),
                (61, 39),
                (80, 24),
                (100, 20),
                (131, 41),
                (400, 120),
            ] {
                let plain = rig
                    .buffer(
                        width,
                        height,
                        Look {
                            ascii: true,
                            colour: false,
                        },
                    )
                    .content;
                assert!(
                    plain.iter().all(|cell| cell.symbol().is_ascii()
                        && cell.fg == Color::Reset
                        && cell.bg == Color::Reset),
                    "{view}"
                );
            }
        }
        let cells = rig
            .keys("⎋1")
            .buffer(
                80,
                24,
                Look {
                    ascii: false,
                    colour: false,
                },
            )
            .content;
        assert!(
            cells
                .iter()
                .any(|cell| cell.symbol() == "◆" && cell.modifier.contains(Modifier::REVERSED))
        );
    }
}

#[test]
fn names_cannot_command_the_terminal() {
    let mut rig = Rig::started(r#"name = "\u001b[2J\u009b日本語""#);
    for view in ["1", "0", "⏎"] {
        assert!(
            !rig.advance(1)
                .keys(view)
                .screen(120, 36)
                .replace('\n', "")
                .contains(char::is_control)
        );
    }
    rig.shows(r"\u{1b}[2J");
    assert!(!rig.state.summary().contains('\u{1b}'));
}

#[test]
fn the_manual_has_every_key() {
    let manual = include_str!("../../docs/dashboard.md");
    for (code, _) in BINDINGS.iter().flat_map(|binding| binding.keys) {
        if let KeyCode::Char(key @ '!'..='~') = code {
            assert!(manual.contains(&format!("`{key}`")), "{key}");
        }
    }
}

fn any_key() -> impl Strategy<Value = KeyCode> {
    let bound = BINDINGS
        .iter()
        .flat_map(|binding| binding.keys)
        .filter(|key| key.1 != Command::Quit)
        .map(|key| key.0);
    let others = "01234567890123456789.%é語"
        .chars()
        .map(KeyCode::Char)
        .chain([
            KeyCode::Esc,
            KeyCode::Esc,
            KeyCode::Backspace,
            KeyCode::Delete,
        ]);
    prop::sample::select(bound.chain(others).collect::<Vec<_>>())
}

/// `PROPTEST_CASES` asks for more than the few that keep the tests quick.
fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES")
        .ok()
        .and_then(|cases| cases.parse().ok())
        .unwrap_or(40);
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn no_sequence_of_keys_breaks_the_dashboard(
        scenario in prop::sample::select(vec!["", "marrow.floor = 9e8", "objectives = ['marrow_nadir', 'resistant_cells', 'treatment_duration']", "drugs = [{ name = 'cisplatin', window = 3, skippable = true, dose.step = 5 }]"]),
        steps in prop::collection::vec((any_key(), 0..3_usize, 55..170_u16, 18..55_u16), 1..150),
    ) {
        let scenario = Scenario::from_toml(&format!("optimizer.population = 8\n{scenario}")).unwrap();
        let mut rig = Rig::of(State::new(scenario, Options { evaluations: Some(64), refine: false, ..Options::default() }));
        for (key, updates, width, height) in steps {
            // No file is written, and no run that a typed number has made long is started.
            let writes = key == KeyCode::Enter && matches!(rig.state.dialog, Some(Dialog::Save(_)));
            let optimizer = &rig.state.draft.optimizer;
            let is_long = optimizer.population > 8 || optimizer.budget() > 800;
            let starts = matches!(key, KeyCode::Char('g' | 'G' | 'n'));
            if !(writes || starts && is_long) {
                rig.press(key);
            }
            let screen = rig.advance(updates).screen(width, height);
            prop_assert!(!screen.contains("NaN"), "{screen}");

            // Judged here from the figures, lest a wrong flag agree with a wrong screen.
            let floor = rig.state.scenario.tree()["marrow"]["floor"].as_f64().unwrap();
            let crosses = rig.state.subject.iter().any(|subject| subject.regimen.outcome.get("marrow_nadir").unwrap() < floor);
            let has_verdict = matches!(rig.state.tab, Tab::Front | Tab::Course | Tab::Edit);
            if crosses && has_verdict && rig.state.dialog.is_none() {
                let screen = rig.screen(120, 36);
                prop_assert!(screen.contains("✗ Infeasible") && !screen.contains("Limits hold"), "{screen}");
            }
        }
    }
}
