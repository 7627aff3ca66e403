//! Runs and regimens as tables and sentences.

use super::figures::{Tone, brief_verdict, figures, verdict};
use crate::files::table::{Cell, Table};
use crate::model::{FigureId, Sense};
use crate::number::{change, counted, grouped, short, trimmed};
use crate::planning::decisions::Pin;
use crate::planning::{Pick, Restriction, Run};
use crate::scenario::{LimitHandling, Regimen, Scenario};
use crate::store::NOTICE;
use crate::store::json::Origin;

/// A regimen with the name of its column or curve.
pub type Labelled<'a> = (String, &'a Regimen);

/// One column of figures for each regimen.
pub fn figure_table(title: &str, columns: &[(String, &Scenario, &Regimen)]) -> Table {
    let mut table = Table::new(
        title,
        std::iter::once("").chain(columns.iter().map(|column| column.0.as_str())),
    );
    let all: Vec<_> = columns
        .iter()
        .map(|(_, _, regimen)| figures(&regimen.outcome))
        .collect();
    for (row, first) in all.first().into_iter().flatten().enumerate() {
        table.row(
            first.label.as_str(),
            all.iter()
                .map(|figures| Cell::number(figures[row].value, figures[row].shown())),
        );
    }
    table.row(
        "Limits",
        columns
            .iter()
            .map(|column| brief_verdict(column.1, column.2).1),
    );
    table
}

fn titled(title: &str, unit: &str) -> String {
    if unit.is_empty() {
        title.to_owned()
    } else {
        format!("{title}, {unit}")
    }
}

/// One column of amounts for each regimen, day by day.
pub fn dose_table(scenario: &Scenario, regimens: &[Labelled]) -> Table {
    let mut table = Table::new(
        titled("Doses", &scenario.description().dose_unit()),
        std::iter::once("").chain(regimens.iter().map(|(label, _)| label.as_str())),
    );
    let all: Vec<_> = regimens
        .iter()
        .map(|(_, regimen)| regimen.infusions(scenario))
        .collect();
    let mut slots: Vec<(u32, usize)> = all
        .iter()
        .flatten()
        .filter(|infusion| infusion.amount > 0.0)
        .map(|infusion| (infusion.day, infusion.drug))
        .collect();
    slots.sort_unstable();
    slots.dedup();
    for (day, drug) in slots {
        let amounts = all
            .iter()
            .map(|infusions| infusions.iter().find(|i| (i.day, i.drug) == (day, drug)));
        let cells = amounts.map(|found| {
            found
                .filter(|i| i.amount > 0.0)
                .map_or_else(|| Cell::from("-"), |i| i.amount.into())
        });
        table.row(
            format!("day {day:>3} {}", scenario.drugs()[drug].name),
            cells,
        );
    }
    table
}

/// The verdicts, the three main figures with their differences from the first regimen, the doses, and the other figures.
pub fn comparison_table(scenario: &Scenario, regimens: &[Labelled]) -> Table {
    let [mut figures, doses] = regimen_tables(scenario, regimens);
    let mut table = Table {
        rows: figures.rows.pop().into_iter().collect(),
        ..doses.clone()
    };
    for (index, row) in figures.rows.iter().enumerate() {
        let values: Vec<f64> = row.iter().filter_map(|cell| cell.value).collect();
        table.row(row[0].clone(), values.iter().copied());
        if index < 3 {
            let changes = values.iter().skip(1).map(|&value| change(value, values[0]));
            table.row(
                "  difference",
                std::iter::once(String::new()).chain(changes),
            );
        }
        if index == 2 {
            table.rows.extend_from_slice(&doses.rows);
        }
    }
    table
}

/// The aggressive, balanced and mild regimens of a run, or else its nearest miss; and any that were pinned.
pub fn highlights(run: &Run) -> Vec<Labelled<'_>> {
    let picks = Pick::ALL
        .iter()
        .filter_map(|&pick| Some((pick.to_string(), run.pick(pick)?)));
    let pins = run
        .decisions
        .pins
        .iter()
        .map(|pin| (pin_label(pin), &pin.regimen));
    picks
        .chain(
            run.nearest_miss
                .iter()
                .map(|miss| ("nearest miss".to_owned(), miss)),
        )
        .chain(pins)
        .collect()
}

pub fn pin_label(pin: &Pin) -> String {
    format!(
        "pin {}{}",
        pin.letter,
        if pin.edited { " edited" } else { "" }
    )
}

pub fn restriction_line(scenario: &Scenario, restriction: &Restriction) -> Option<String> {
    let mut parts = Vec::new();
    for (id, worst) in restriction.entries(scenario.description()) {
        let figure = scenario.figure(id);
        let sign = if figure.sense == Sense::Maximize {
            '≥'
        } else {
            '≤'
        };
        let digits = if scenario.description().totals.contains(&id) {
            4
        } else {
            3
        };
        let value = match figure.full_reserve() {
            Some(whole) => format!("{}%", trimmed(100.0 * worst / whole, digits)),
            None => trimmed(worst, digits),
        };
        parts.push(format!("{} {sign} {value}", figure.word));
    }
    restriction.is_set().then(|| parts.join(", "))
}

/// Where a regimen came from, if that is known.
pub fn origin_line(origin: Origin) -> Option<String> {
    let source = origin
        .algorithm
        .zip(origin.seed)
        .map(|(algorithm, seed)| format!("{}, seed {seed}", algorithm.title()));
    match (source, origin.pick) {
        (Some(source), _) if origin.edited => {
            Some(format!("Edited by hand from a regimen of {source}"))
        }
        (None, _) => origin.edited.then(|| "Edited by hand".to_owned()),
        (Some(source), Some(pick)) => Some(format!("The {pick} regimen of {source}")),
        (Some(source), None) => Some(format!("A regimen of {source}")),
    }
}

/// How a run was made and what it found.
pub fn run_lines(run: &Run) -> Vec<String> {
    let refinement = match run.refinement_evaluations {
        0 => String::new(),
        spent => format!(" and {} more to refine", grouped(spent)),
    };
    let interrupted = if run.interrupted { ", interrupted" } else { "" };
    let mut lines = vec![format!(
        "{}, seed {}, {} evaluations{refinement}{interrupted}",
        run.algorithm.title(),
        run.seed,
        grouped(run.evaluations)
    )];
    lines.push(match run.front.len() {
        0 => "No feasible regimen was found.".to_owned(),
        size => {
            let spacing = run
                .spacing
                .map(|spacing| format!(", spacing {}", trimmed(spacing, 3)));
            let regimens = counted(size, "regimen");
            format!(
                "{regimens} on the front, hypervolume {:.4}{}",
                run.hypervolume,
                spacing.unwrap_or_default()
            )
        }
    });
    lines.extend(run.refinement_cut_short.then(|| {
        "The refinement reached its limit of work, so better regimens may exist.".to_owned()
    }));
    lines.extend(
        run.warnings
            .iter()
            .map(|warning| format!("{} {warning}", Tone::Caution.sign())),
    );
    lines.extend(price_of_safety(run));
    lines.extend(
        restriction_line(&run.scenario, &run.decisions.restriction)
            .map(|line| format!("Picks are restricted to {line}")),
    );
    if run.front.is_empty() && run.scenario.optimizer.limits == LimitHandling::Penalty {
        lines.push(
            "The penalty lets the search leave the limits behind; `limits = \"feasibility-first\"` does not."
                .to_owned(),
        );
    }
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
    lines
}

/// Each regimen's verdict, under its label if it has company.
pub fn verdicts(scenario: &Scenario, regimens: &[Labelled]) -> Vec<(Tone, String)> {
    let lines = regimens.iter().flat_map(|(label, regimen)| {
        let label = if regimens.len() > 1 {
            format!("{label}: ")
        } else {
            String::new()
        };
        verdict(scenario, regimen)
            .into_iter()
            .map(move |(tone, text)| (tone, format!("{label}{text}")))
    });
    lines.collect()
}

pub fn verdict_lines(scenario: &Scenario, regimens: &[Labelled]) -> Vec<String> {
    verdicts(scenario, regimens)
        .into_iter()
        .map(|(tone, text)| format!("{} {text}", tone.sign()))
        .collect()
}

pub fn regimen_tables(scenario: &Scenario, regimens: &[Labelled]) -> [Table; 2] {
    let columns: Vec<_> = regimens
        .iter()
        .map(|(label, regimen)| (label.clone(), scenario, *regimen))
        .collect();
    let title = format!(
        "Figures on day {} ({})",
        scenario.treatment().end(),
        scenario.description().listings.units
    );
    [
        figure_table(&title, &columns),
        dose_table(scenario, regimens),
    ]
}

/// The terminal's account of some regimens, under a heading of `lines`.
pub fn text(scenario: &Scenario, lines: &[String], regimens: &[Labelled]) -> String {
    let heading: Vec<String> = std::iter::once(scenario.name.to_string())
        .chain(lines.iter().cloned())
        .collect();
    let [figures, doses] = regimen_tables(scenario, regimens);
    format!(
        "{}\n\n{figures}\n{doses}\n{}\n\n{NOTICE}\n",
        heading.join("\n"),
        verdict_lines(scenario, regimens).join("\n")
    )
}

/// The objectives of one regimen, in a line.
pub fn objectives_line(scenario: &Scenario, regimen: &Regimen) -> String {
    let parts = scenario.objectives().iter().map(|&id: &FigureId| {
        format!(
            "{} {}",
            scenario.figure(id).label,
            short(regimen.outcome[id])
        )
    });
    parts.collect::<Vec<_>>().join(", ")
}

/// The terminal's account of a run.
pub fn run_text(run: &Run) -> String {
    text(&run.scenario, &run_lines(run), &highlights(run))
}

fn price_of_safety(run: &Run) -> Option<String> {
    let id = run.scenario.description().benefit;
    let benefit = run.scenario.figure(id);
    let better = |a: &f64, b: &f64| benefit.badness(*a).total_cmp(&benefit.badness(*b));
    let careless = run
        .nominal_front
        .iter()
        .filter_map(|point| point.get(&benefit.key));
    let careless = careless.copied().min_by(better)?;
    let safe = run
        .front
        .iter()
        .map(|regimen| regimen.outcome[id])
        .min_by(better)?;
    Some(format!(
        "The price of safety: {} is at best {}, against {} without it ({})",
        benefit.label,
        short(safe),
        short(careless),
        change(safe, careless)
    ))
}

/// What a scenario asks for, and whether even its `mildest` regimen keeps the limits.
pub fn scenario_text(scenario: &Scenario, mildest: &Regimen) -> String {
    let mut lines = vec![
        scenario.name.to_string(),
        "The scenario is valid.".to_owned(),
        String::new(),
    ];
    for drug in scenario.drugs() {
        let ([least, most], days) = (
            drug.dose.reachable().map(|amount| trimmed(amount, 6)),
            &drug.days,
        );
        lines.push(format!(
            "{}: {} of {least} to {most}, from day {} to {}",
            drug.name,
            counted(days.len(), "dose"),
            days[0],
            days[days.len() - 1]
        ));
    }
    lines.push(format!(
        "Objectives: {}",
        scenario
            .objectives()
            .iter()
            .map(|&id| scenario.figure(id).label.as_str())
            .collect::<Vec<_>>()
            .join(", ")
    ));
    lines.push(format!(
        "Search: {} evaluations, seed {}",
        grouped(scenario.optimizer.budget()),
        scenario.optimizer.seed
    ));
    lines.extend(
        Some(&scenario.cohort)
            .filter(|cohort| cohort.is_stated)
            .map(|cohort| {
                let safety = cohort
                    .safety
                    .map(|safety| format!(", safety {}", trimmed(safety, 4)))
                    .unwrap_or_default();
                format!(
                    "Cohort: {}{safety}",
                    counted(
                        cohort.size,
                        if cohort.listed.is_empty() {
                            "drawn patient"
                        } else {
                            "listed patient"
                        }
                    )
                )
            }),
    );
    lines.extend(
        verdict(scenario, mildest)
            .first()
            .map(|(tone, text)| format!("\n{} With the smallest doses: {text}", tone.sign())),
    );
    lines.join("\n") + "\n"
}
