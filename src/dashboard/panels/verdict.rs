//! Whether a regimen keeps the limits, in full or in a word.

use ratatui::text::{Line, Span};

use super::text;
use crate::dashboard::widgets::ellipsis;
use crate::dashboard::{State, theme};
use crate::report::figures::{Tone, brief_verdict, cohort_verdict, verdict};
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
    if let Some(kept) = state.views.kept {
        let (tone, mut sentence) = cohort_verdict(kept);
        if tone != Tone::Good {
            sentence.push_str(" (S: 95%)");
        }
        lines.extend(text::signed(tone, &sentence, width));
    }
    lines
}

/// Its cautions, wrapped if that takes no more than `rows`, and otherwise cut to a line each.
pub fn cautions(state: &State, width: u16, rows: usize) -> Vec<Line<'static>> {
    let cautions = state.subject.iter().flat_map(|own| own.regimen.cautions());
    let cautions: Vec<String> = cautions.collect();
    let wrapped = |caution: &String| text::signed(Tone::Caution, caution, width);
    let lines: Vec<Line> = cautions.iter().flat_map(wrapped).collect();
    if lines.len() <= rows {
        return lines;
    }
    let room = usize::from(width).saturating_sub(2);
    let cut = |caution: &String| wrapped(&ellipsis(caution, room));
    cautions.iter().flat_map(cut).collect()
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
