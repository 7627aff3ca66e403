//! The bottom two rows: the run's progress or the latest message, then the keys.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{progress, verdict};
use crate::dashboard::commands::{Binding, Command};
use crate::dashboard::state::State;
use crate::dashboard::tab::Tab;
use crate::dashboard::theme;
use crate::dashboard::views::keys;
use crate::dashboard::views::patient::state::Patients;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::report::export::Form;

/// Follows every hint.
const GAP: &str = "  ";
/// The last hints, for help and quit, show however narrow the screen.
const ALWAYS_SHOWN: usize = 2;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let width = usize::from(area.width);
    match &state.message {
        Some((tone, text)) => {
            let text = ellipsis(&format!("{} {text}", tone.sign()), width);
            screen.line(area, 0, Span::styled(text, theme::tone(*tone)));
        }
        None => progress::render(screen, state, area),
    }
    screen.line(area, 1, fitted(hints(state), width));
}

fn hints(state: &State) -> Vec<Line<'static>> {
    let mut hints = Vec::new();
    for binding in keys::bindings(state.tab, &state.scenario) {
        if let Some(hint) = binding.hint
            && is_worth_a_hint(binding, state)
        {
            hints.push(Line::from(vec![
                Span::styled(binding.label, theme::STRONG),
                Span::styled(format!(" {hint}{GAP}"), theme::FAINT),
            ]));
        }
    }
    hints
}

/// Keys that would do nothing now are not worth their room.
fn is_worth_a_hint(binding: &Binding, state: &State) -> bool {
    let (_, main_command) = binding.keys[0];
    match main_command {
        Command::Pause | Command::Speed(_) => !state.is_settled(),
        Command::OptimizeForCohort => verdict::fails_the_cohort(state),
        Command::AgainstFixed => state.is_settled() && state.playback.fixed_front().is_none(),
        Command::Follow(_) => state.has_varied_courses(),
        Command::Figures => state.tab == Tab::Front,
        Command::Axis(_) => state.scenario.objectives().len() > 2,
        Command::Patient(_) => state
            .patients
            .as_ref()
            .is_some_and(|patients| patients.ids.len() > 1),
        Command::AddVisit | Command::LeaveOut => state.patients.is_some(),
        Command::Write([Form::Data]) => state.patients.as_ref().is_some_and(Patients::has_changes),
        _ => true,
    }
}

/// As many of the first hints as fit in `width`, and then those that always show.
fn fitted(mut hints: Vec<Line<'static>>, width: usize) -> Line<'static> {
    let always = hints.split_off(hints.len() - ALWAYS_SHOWN);
    let reserved: usize = always.iter().map(Line::width).sum();
    let mut line = Line::default();
    for hint in hints {
        // The gap after the last hint may be cut off.
        if line.width() + hint.width() + reserved > width + GAP.len() {
            break;
        }
        line.extend(hint.spans);
    }
    for hint in always {
        line.extend(hint.spans);
    }
    line
}
