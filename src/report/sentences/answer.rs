//! A regimen in a sentence: what it buys and what it costs. And what another would add.

use super::dosing::with_and;
use super::figures::estimate;
use crate::model::{FigureId, Outcome};
use crate::number::{short, trimmed};
use crate::scenario::{Regimen, Scenario};

/// From this ratio up, a factor reads better than a percentage.
const LARGE_RATIO: f64 = 2.0;

/// `tumor left is 3.39% (164% untreated), at the price of a marrow damage of 49.2%.`
pub fn trade_off(scenario: &Scenario, regimen: &Regimen, untreated: &Outcome) -> String {
    let outcome = &regimen.outcome;
    let benefit = scenario.description().benefit;
    if outcome[benefit].is_nan() {
        return "the model gives it no figures.".to_owned();
    }
    let figure = scenario.figure(benefit);
    let otherwise = match scenario.data {
        Some(_) => "with no more doses",
        None => "untreated",
    };
    let mut prices = Vec::new();
    for &id in scenario.objectives().iter().filter(|&&id| id != benefit) {
        let price = scenario.figure(id);
        let is_vowel = price.label.starts_with(['a', 'e', 'i', 'o', 'u']);
        let article = if is_vowel { "an" } else { "a" };
        let value = estimate(regimen, id);
        // `25 courses treated`, `9 days of grade 4`, `a marrow damage of 49%`.
        prices.push(if price.label.ends_with("ed") {
            format!("{value} {}", price.label)
        } else if price.is_statistic && price.unit == "days" {
            format!("{value} of {}", price.label)
        } else {
            format!("{article} {} of {value}", price.label)
        });
    }
    format!(
        "{} is {} ({} {otherwise}), at the price of {}.",
        figure.label,
        estimate(regimen, benefit),
        figure.shown(untreated[benefit]),
        with_and(&prices)
    )
}

/// `2.6% less tumor for 0.9% more damage`, in going `from` one regimen `to` another.
pub fn step(from: &Outcome, to: &Outcome, [gained, paid]: [FigureId; 2]) -> String {
    let is_trade =
        to.badness(gained) < from.badness(gained) && to.badness(paid) > from.badness(paid);
    let link = if is_trade { "for" } else { "and" };
    format!(
        "{} {link} {}",
        difference(from, to, gained),
        difference(from, to, paid)
    )
}

fn difference(from: &Outcome, to: &Outcome, id: FigureId) -> String {
    let figure = from.description().figure(id);
    let word = &figure.word;
    let [from, to] = [from[id], to[id]];
    if from == to {
        return format!("the same {word}");
    }
    let direction = if to > from { "more" } else { "less" };
    if figure.is_share() {
        return format!(
            "{} points {direction} {word}",
            trimmed(100.0 * (to - from).abs(), 2)
        );
    }
    if from <= 0.0 {
        return format!("{} {direction} {word}", short((to - from).abs()));
    }
    if to / from >= LARGE_RATIO {
        return format!("{} times the {word}", trimmed(to / from, 2));
    }
    let percentage = trimmed(100.0 * (to / from - 1.0).abs(), 2);
    format!("{percentage}% {direction} {word}")
}
