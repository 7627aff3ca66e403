//! Runs and regimens in sentences, which the terminal, the dashboard and the pages share.

use super::figures::{NO_LIMITS, Tone, cohort_verdict, estimate, verdict};
use super::{patient, rules};
use crate::model::{FigureId, Sense};
use crate::number::{change, counted, grouped, percent, short, trimmed};
use crate::planning::{self, Gain, Restriction, Run, kept_in_cohort};
use crate::report::labelled::Labelled;
use crate::scenario::{LimitHandling, Regimen, Scenario};
use crate::store::json::Origin;

/// The bounds that picks are restricted to, if there are any.
pub fn restriction_line(scenario: &Scenario, restriction: &Restriction) -> Option<String> {
    if !restriction.is_set() {
        return None;
    }
    let mut bounds = Vec::new();
    for (id, worst) in restriction.entries(scenario.description()) {
        bounds.push(bound(scenario, id, worst));
    }
    Some(bounds.join(", "))
}

/// A figure's name and the worst value that it may take.
fn bound(scenario: &Scenario, id: FigureId, worst: f64) -> String {
    let figure = scenario.figure(id);
    let sign = if figure.sense == Sense::Maximize {
        '≥'
    } else {
        '≤'
    };
    let is_total = scenario.description().totals.contains(&id);
    let digits = if is_total { 4 } else { 3 };
    let value = figure.rounded(worst, digits);
    format!("{} {sign} {value}", figure.word)
}

/// Where a regimen came from, if that is known.
pub fn origin_line(scenario: &Scenario, origin: Origin) -> Option<String> {
    let (Some(algorithm), Some(seed)) = (origin.algorithm, origin.seed) else {
        return origin.edited.then(|| "Edited by hand".to_owned());
    };
    let noun = scenario.noun();
    let run = format!("{}, seed {seed}", algorithm.title());
    if origin.edited {
        return Some(format!("Edited by hand from a {noun} of {run}"));
    }
    match origin.pick {
        Some(pick) => Some(format!("The {pick} {noun} of {run}")),
        None => Some(format!("A {noun} of {run}")),
    }
}

/// What must be known before a run's regimens are read.
pub fn run_warnings(run: &Run) -> Vec<(Tone, String)> {
    let mut warnings = Vec::new();
    if run.front.is_empty() {
        warnings.push((Tone::Bad, "No feasible regimen was found.".to_owned()));
    }
    let mut cautions = run.warnings.clone();
    cautions.extend(patient::delay_line(run, |days| format!("--delay {days}")));
    if let Some(bounds) = restriction_line(&run.scenario, &run.decisions.restriction) {
        cautions.push(format!("Picks are restricted to {bounds}"));
    }
    if run.front.is_empty() && run.scenario.optimizer.limits == LimitHandling::Penalty {
        let line = "The penalty lets the search leave the limits behind; \
                    `limits = \"feasibility-first\"` does not.";
        cautions.push(line.to_owned());
    }
    cautions.extend(rules::idle_lines(run));
    warnings.extend(cautions.into_iter().map(|text| (Tone::Caution, text)));
    warnings.extend(patient::warnings(&run.scenario));
    warnings
}

/// The warnings that stand above any dose, and the others.
pub fn headlines_apart(warnings: Vec<(Tone, String)>) -> [Vec<(Tone, String)>; 2] {
    let (headlines, others) = warnings
        .into_iter()
        .partition(|(tone, _)| *tone == Tone::Bad);
    [headlines, others]
}

/// How a run was made and what it found.
pub fn run_statistics(run: &Run) -> Vec<String> {
    let noun = run.scenario.noun();
    let mut lines = vec![effort_line(run)];
    lines.extend(front_line(run));
    let infeasible = run
        .front
        .iter()
        .filter(|regimen| !regimen.can_be_picked())
        .count();
    if infeasible > 0 {
        lines.push(format!(
            "Of these, {infeasible} break the limits, and none of those is picked."
        ));
    }
    if run.proven {
        lines.push(format!("Every {noun} was tried, so this front is proven."));
    } else if run.all_tried {
        lines.push(format!(
            "Every {noun} was tried, and the best were checked on fresh patients."
        ));
    }
    lines.extend(run.harder.map(|gain| gain_line(&run.scenario, gain)));
    lines.extend(gap_line(run));
    if run.refinement_cut_short {
        let line = "The refinement reached its limit of work, so better regimens may exist.";
        lines.push(line.to_owned());
    }
    lines.extend(price_of_safety(run));
    lines.extend(rules::worth_lines(run));
    lines
}

fn effort_line(run: &Run) -> String {
    let refinement = match run.refinement_evaluations {
        0 => String::new(),
        spent => format!(" and {} more to refine", grouped(spent)),
    };
    let interrupted = if run.interrupted { ", interrupted" } else { "" };
    format!(
        "{}, seed {}, {} evaluations{refinement}{interrupted}",
        run.algorithm.title(),
        run.seed,
        grouped(run.evaluations)
    )
}

fn front_line(run: &Run) -> Option<String> {
    if run.front.is_empty() {
        return None;
    }
    let regimens = counted(run.front.len(), run.scenario.noun());
    let hypervolume = run.hypervolume;
    let spacing = match run.spacing {
        Some(spacing) => format!(", spacing {}", trimmed(spacing, 3)),
        None => String::new(),
    };
    Some(format!(
        "{regimens} on the front, hypervolume {hypervolume:.4}{spacing}"
    ))
}

pub fn gain_line(scenario: &Scenario, gain: Gain) -> String {
    const NEGLIGIBLE: f64 = 1e-4;
    let label = &scenario.figure(scenario.objectives()[0]).label;
    if gain.largest < NEGLIGIBLE {
        return "Searching harder found nothing better.".to_owned();
    }
    format!(
        "Searching harder gained up to {} in {label}, and {:.4} in hypervolume.",
        percent(gain.largest),
        gain.hypervolume
    )
}

/// The widest gap in a refined front of two objectives, if it is wide, and what is known of it.
fn gap_line(run: &Run) -> Option<String> {
    const WIDE: f64 = 0.15;
    /// A front that is thinned to fewer regimens has wide gaps for that reason alone.
    const LEAST_POPULATION: usize = 20;
    let is_refined = run.refinement_evaluations > 0 && !run.interrupted;
    if run.scenario.objectives().len() != 2 || !is_refined {
        return None;
    }
    let id = run.scenario.description().harm;
    let harms: Vec<f64> = run
        .front
        .iter()
        .map(|regimen| regimen.outcome[id])
        .collect();
    let can_tell = run.scenario.optimizer.population >= LEAST_POPULATION;
    let of_front = || planning::widest_gap(&harms).filter(|_| can_tell);
    let widest = run.widest_gap.or_else(of_front)?;
    if (widest[1] - widest[0]).abs() <= WIDE * (harms.last()? - harms.first()?).abs() {
        return None;
    }
    let known = if run.proven {
        "and it is real"
    } else {
        "where nothing that was tried is any better"
    };
    Some(format!(
        "The front has a gap from {} {} to {}, {known}.",
        run.scenario.figure(id).label,
        short(widest[0]),
        short(widest[1])
    ))
}

/// The benefit that is given up to keep a cohort safe, if the run was asked to.
fn price_of_safety(run: &Run) -> Option<String> {
    let id = run.scenario.description().benefit;
    let benefit = run.scenario.figure(id);
    let by_badness = |a: &f64, b: &f64| benefit.badness(*a).total_cmp(&benefit.badness(*b));
    let nominal = run
        .nominal_front
        .iter()
        .filter_map(|point| point.get(&benefit.key).copied())
        .min_by(by_badness)?;
    let safe = run
        .front
        .iter()
        .map(|regimen| regimen.outcome[id])
        .min_by(by_badness)?;
    Some(format!(
        "The best that was found has {} {} with safety, and {} without ({}){}",
        benefit.label,
        short(safe),
        short(nominal),
        change(safe, nominal),
        if run.harder.is_none() && run.options().refine {
            "; --harder tests that"
        } else {
            ""
        }
    ))
}

/// Each regimen's verdict and cautions, under its label if there are several.
pub fn verdicts(scenario: &Scenario, regimens: &[Labelled]) -> Vec<(Tone, String)> {
    let mut lines = Vec::new();
    for (label, regimen) in regimens {
        let mut of_regimen = verdict(scenario, regimen);
        if let Some(kept) = kept_in_cohort(scenario, regimen) {
            let (tone, text) = cohort_verdict(kept);
            of_regimen.push((tone, format!("{text} of {}", grouped(kept.patients as u64))));
        }
        of_regimen.extend(
            regimen
                .cautions()
                .into_iter()
                .map(|text| (Tone::Caution, text)),
        );
        for (tone, text) in of_regimen {
            // What holds for any regimen is said once for all.
            let is_of_all = text == NO_LIMITS || scenario.description().warnings.contains(&text);
            if regimens.len() > 1 && !is_of_all {
                lines.push((tone, format!("{label}: {text}")));
            } else if !lines.iter().any(|(_, said)| is_of_all && *said == text) {
                lines.push((tone, text));
            }
        }
    }
    lines
}

/// Each sentence after the sign of its tone.
pub fn signed(sentences: &[(Tone, String)]) -> Vec<String> {
    let line = |(tone, text): &(Tone, String)| format!("{} {text}", tone.sign());
    sentences.iter().map(line).collect()
}

/// One regimen's verdict, and any warnings about its patient, each after the sign of its tone.
pub fn verdict_lines(scenario: &Scenario, regimen: &Regimen) -> Vec<String> {
    let mut sentences = verdicts(scenario, &[(String::new(), regimen)]);
    sentences.extend(patient::warnings(scenario));
    signed(&sentences)
}

/// The objectives of one regimen, in a line.
pub fn objectives_line(scenario: &Scenario, regimen: &Regimen) -> String {
    let mut parts = Vec::new();
    for &id in scenario.objectives() {
        let figure = scenario.figure(id);
        parts.push(format!("{} {}", figure.label, estimate(regimen, id)));
    }
    parts.join(", ")
}
