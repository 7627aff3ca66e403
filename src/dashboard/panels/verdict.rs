//! Whether a regimen keeps the limits, in full or in a word.

use ratatui::text::{Line, Span};

use super::text;
use crate::dashboard::{State, theme};
use crate::report::figures::{brief_verdict, verdict};
use crate::scenario::Regimen;

/// The verdict on the regimen on screen, wrapped to `width`.
pub fn lines(state: &State, width: u16) -> Vec<Line<'static>> {
    let Some(subject) = &state.subject else {
        return Vec::new();
    };
    let mut lines = Vec::new();
    for (tone, sentence) in verdict(&state.scenario, &subject.regimen) {
        lines.extend(text::signed(tone, &sentence, width));
    }
    lines
}

pub fn brief(state: &State, regimen: &Regimen) -> Span<'static> {
    let (tone, words) = brief_verdict(&state.scenario, regimen);
    Span::styled(
        format!("{} {words}", tone.sign()),
        theme::tone(tone).not_bold(),
    )
}

/// Whether `regimen` keeps the scenario's limits but not the user's restriction.
pub fn is_excluded(state: &State, regimen: &Regimen) -> bool {
    regimen.outcome.feasible && !state.restriction.allows(&regimen.outcome)
}
