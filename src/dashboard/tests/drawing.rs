//! What may reach the terminal, whatever its size and its abilities.

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier};

use super::rig::Rig;
use crate::dashboard::theme::Look;

/// The keys that lead from each view or dialog to the next.
const VIEWS: [&str; 17] = [
    "1", "2", "d", "3", "4", "5", "6", "7", "8", "0", "1?", "⎋e", "⎋r", "⎋l", "⎋q", "⎋v", "v",
];

/// Widths and heights, from none at all to a very large terminal.
const SIZES: [(u16, u16); 10] = [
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
];

const ASCII: Look = Look {
    ascii: true,
    colour: false,
};

const NO_COLOUR: Look = Look {
    ascii: false,
    colour: false,
};

fn is_plain(cell: &Cell) -> bool {
    cell.symbol().is_ascii() && cell.fg == Color::Reset && cell.bg == Color::Reset
}

fn is_reversed_selection(cell: &Cell) -> bool {
    cell.symbol() == "◆" && cell.modifier.contains(Modifier::REVERSED)
}

#[test]
fn every_view_draws_at_every_size_in_ascii_and_without_colour() {
    for scenario in ["three-drugs", "cost", "optimizer.population = 2"] {
        let mut rig = Rig::started(scenario);
        rig.advance(3);
        for (width, height) in SIZES {
            assert!(
                rig.buffer(width, height, ASCII)
                    .content
                    .iter()
                    .all(is_plain)
            );
        }
        rig.keys("x→p→p→p→p→");
        for view in VIEWS {
            rig.keys(view);
            for (width, height) in SIZES {
                let buffer = rig.buffer(width, height, ASCII);
                assert!(buffer.content.iter().all(is_plain), "{view}");
            }
        }
        let buffer = rig.keys("⎋1").buffer(80, 24, NO_COLOUR);
        assert!(buffer.content.iter().any(is_reversed_selection));
    }
}

#[test]
fn names_cannot_command_the_terminal() {
    let mut rig = Rig::started(r#"name = "\u001b[2J\u009b日本語""#);
    for view in ["1", "0", "⏎"] {
        let screen = rig.advance(1).keys(view).roomy_screen();
        assert!(!screen.replace('\n', "").contains(char::is_control));
    }
    rig.shows(r"\u{1b}[2J");
    assert!(!rig.state.summary().contains('\u{1b}'));
}

#[test]
fn a_dose_that_sets_a_covariate_is_shaded_for_as_long_as_it_lasts() {
    let shaded_columns = |days: u32| {
        let mut rig = Rig::finished(&format!(
            r#"model_text = "model({{ d/dt(effect) <- DOSE }})"
            time_unit = "day"
            treatment.last_day = 39
            optimizer = {{ population = 4, iterations = 2 }}
            drugs = [{{ name = "tablet", sets = "DOSE", for_days = {days}, dose.values = [1, 2], days = [0] }}]
            objectives.effect = {{ maximize = "final(effect)" }}"#
        ));
        rig.keys("2").screen(90, 30).matches('░').count()
    };
    assert!((17..23).contains(&shaded_columns(10)));
    assert!((38..44).contains(&shaded_columns(20)));
}
