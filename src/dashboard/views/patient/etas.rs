//! Each eta's posterior on its prior, in the population's standard deviations.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::chart::Ink;
use crate::dashboard::theme;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::files::printable;
use crate::fitting::Assessment;

const MAX_NAME_WIDTH: usize = 12;
/// A strip reaches so many standard deviations to each side.
const REACH: f64 = 3.5;

pub fn height(assessment: &Assessment) -> u16 {
    varying(assessment).len() as u16 + 1
}

fn varying(assessment: &Assessment) -> Vec<&String> {
    let deviations = assessment.prior.sd.iter();
    deviations
        .filter(|&(_, &sd)| sd > 0.0)
        .map(|(name, _)| name)
        .collect()
}

pub fn render(screen: &mut Screen, assessment: &Assessment, area: Rect) {
    let body = screen.heading(area, "Etas", "· prior  ━ posterior");
    let names = varying(assessment);
    let longest = names
        .iter()
        .map(|name| short_name(name).width())
        .max()
        .unwrap_or(0);
    let name_width = longest.min(MAX_NAME_WIDTH) as u16 + 1;
    for (name, row) in names.into_iter().zip(body.rows()) {
        screen.line(row, 0, ellipsis(&short_name(name), MAX_NAME_WIDTH));
        let strip = Rect {
            x: row.x + name_width,
            width: row.width - name_width,
            ..row
        };
        render_strip(screen, assessment, name, strip);
    }
}

/// The heading has said that it is an eta.
fn short_name(name: &str) -> String {
    let rest = name
        .strip_prefix("eta")
        .map(|rest| rest.trim_start_matches(['_', '.']));
    printable(
        rest.filter(|rest| rest.starts_with(char::is_alphabetic))
            .unwrap_or(name),
    )
}

/// The intervals are of 90%, and the diamond is the mode.
fn render_strip(screen: &mut Screen, assessment: &Assessment, name: &str, area: Rect) {
    let Assessment {
        prior,
        posterior,
        eta,
        ..
    } = assessment;
    let column = |value: f64| {
        let deviations = ((value - prior.mean[name]) / prior.sd[name]).clamp(-REACH, REACH);
        let share = f64::midpoint(deviations / REACH, 1.0);
        area.x + (share * f64::from(area.width - 1)).round() as u16
    };
    for x in column(prior.low[name])..=column(prior.high[name]) {
        screen.put(x, area.y, '·', theme::FAINT);
    }
    screen.put(column(prior.mean[name]), area.y, '┊', theme::FAINT);
    for x in column(posterior.low[name])..=column(posterior.high[name]) {
        screen.put(x, area.y, '━', theme::ink(Ink::Hue(0)));
    }
    screen.put(column(eta[name]), area.y, '◆', theme::STRONG);
}
