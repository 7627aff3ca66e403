//! Whether a regimen keeps the limits, in full or in a word.

use ratatui::text::{Line, Span};

use super::text;
use crate::dashboard::state::State;
use crate::dashboard::theme;
use crate::dashboard::widgets::ellipsis;
use crate::report::sentences::figures::{
    Tone, USUAL_SAFETY, brief_verdict, cohort_verdict, verdict,
};
use crate::scenario::Regimen;

/// The verdict on the regimen on screen, wrapped to `width`.
pub fn lines(state: &State, width: u16) -> Vec<Line<'static>> {
    let Some(subject) = &state.subject else {
        return Vec::new();
    };
    let mut sentences = verdict(&state.scenario, &subject.regimen);
    sentences.extend(state.kept().map(cohort_verdict));
    let plain = text::packed(&sentences, width);
    let Some((_, last)) = sentences.last_mut().filter(|_| fails_the_cohort(state)) else {
        return plain;
    };
    last.push_str(" (S: 95%)");
    let with_key = text::packed(&sentences, width);
    if with_key.len() == plain.len() {
        with_key
    } else {
        plain
    }
}

/// Whether optimizing for the cohort is worth offering.
pub fn fails_the_cohort(state: &State) -> bool {
    state.kept().is_some_and(|kept| kept.share < USUAL_SAFETY)
}

/// Its cautions, wrapped if that takes no more than `rows`, and otherwise cut to a line each.
pub fn cautions(state: &State, width: u16, rows: usize) -> Vec<Line<'static>> {
    let cautions = state
        .subject
        .iter()
        .flat_map(|subject| subject.regimen.cautions());
    let mut cautions: Vec<_> = cautions.map(|text| (Tone::Caution, text)).collect();
    if text::packed(&cautions, width).len() > rows {
        for (_, text) in &mut cautions {
            *text = ellipsis(text, usize::from(width).saturating_sub(2));
        }
    }
    let mut lines = text::packed(&cautions, width);
    // They count for less than the verdict.
    for span in lines.iter_mut().flat_map(|line| &mut line.spans) {
        span.style = span.style.not_bold();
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
