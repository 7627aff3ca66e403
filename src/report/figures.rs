//! The figures of a regimen and the verdict on its limits, worded once for every screen and page.

use crate::model::{Breach, Limit, Objective, Outcome, Regimen, Scenario};
use crate::number::{change, counted, grouped, percent, short, significant, trimmed};
use crate::planning::decisions::Standing;

pub struct Figure {
    pub label: String,
    pub value: f64,
    /// The value as a share of what it is measured against.
    pub share: Option<f64>,
}

impl Figure {
    pub fn shown(&self) -> String {
        match self.share {
            Some(share) => format!("{} ({})", short(self.value), percent(share)),
            None => short(self.value),
        }
    }
}

/// The rows of the paper's Tables 6 and 7, and then the others, the more telling first.
pub fn figures(scenario: &Scenario, outcome: &Outcome) -> Vec<Figure> {
    let figure = |label: &str, value: f64, whole: Option<f64>| Figure {
        label: label.to_owned(),
        value,
        share: whole
            .filter(|&whole| whole > 0.0)
            .map(|whole| value / whole),
    };
    let by_drug = |what: &str, values: &[f64]| {
        let named = scenario.drugs.iter().zip(values);
        named
            .map(|(drug, &value)| figure(&format!("{what} {}", drug.name), value, None))
            .collect::<Vec<_>>()
    };
    let capacity = Some(scenario.marrow.capacity);
    let mut figures = vec![
        figure(
            "Tumor left",
            outcome.tumor_cells,
            Some(scenario.tumor.initial()),
        ),
        figure("Marrow damage", outcome.marrow_damage, None),
        figure("Marrow nadir", outcome.marrow_nadir, capacity),
        figure("Marrow mean", outcome.marrow_mean, capacity),
    ];
    let extras = [
        (Objective::DrugCost, "Drug cost"),
        (Objective::TreatmentDuration, "Duration, days"),
    ];
    let extras = extras
        .into_iter()
        .filter(|(objective, _)| scenario.objectives.contains(objective));
    figures.splice(
        3..3,
        extras.map(|(objective, label)| figure(label, objective.of(outcome), None)),
    );
    figures.extend(by_drug("Mean", &outcome.mean_concentration));
    figures.push(figure(
        "Resistant cells",
        outcome.resistant_cells,
        Some(outcome.tumor_cells),
    ));
    figures.extend(by_drug("Peak", &outcome.peak_concentration));
    figures.extend(by_drug("Total", &outcome.total_dose));
    figures
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Caution,
    Bad,
}

impl Tone {
    pub fn sign(self) -> char {
        match self {
            Self::Good => '✓',
            Self::Caution => '!',
            Self::Bad => '✗',
        }
    }
}

/// Whether the limits hold, in one word or two.
pub fn brief_verdict(scenario: &Scenario, regimen: &Regimen) -> (Tone, &'static str) {
    match (regimen.is_sound(), regimen.outcome.crosses_floor_later) {
        (false, _) => (Tone::Bad, "broken"),
        (true, true) => (Tone::Caution, "break later"),
        _ if scenario.cohort().safety.is_some() && regimen.safety.is_none() => {
            (Tone::Caution, "unchecked")
        }
        (true, false) => (Tone::Good, "hold"),
    }
}

/// Whether the limits hold, in sentences.
pub fn verdict(scenario: &Scenario, regimen: &Regimen) -> Vec<(Tone, String)> {
    let (watched, outcome) = (scenario.treatment.watched(), &regimen.outcome);
    let breaches = outcome.breaches(scenario);
    let broken = breaches.iter().filter(|_| !outcome.feasible);
    let mut lines: Vec<_> = broken
        .map(|breach| (Tone::Bad, describe(scenario, outcome, breach)))
        .collect();
    if outcome.feasible && outcome.crosses_floor_later {
        let [nadir, floor] = apart(outcome.later_marrow_nadir, scenario.marrow.floor);
        let text = format!(
            "Limits hold only to day {watched}: marrow then falls to {nadir}, below the floor of {floor}"
        );
        lines.push((Tone::Caution, text));
    } else if outcome.feasible && !breaches.is_empty() {
        lines.push((
            Tone::Good,
            format!("Limits hold to day {watched}, within the solver's accuracy"),
        ));
    } else if outcome.feasible {
        lines.push((Tone::Good, format!("Limits hold to day {watched}")));
    }
    match (scenario.cohort().safety, regimen.safety) {
        (Some(wanted), Some(safety)) => {
            let text = format!(
                "Safe in {} of {} patients",
                percent(safety.safe_share),
                grouped(safety.patients as u64)
            );
            lines.push(if safety.enough {
                (Tone::Good, text)
            } else {
                (
                    Tone::Bad,
                    format!(
                        "{text}, short of the cohort's safety of {}",
                        percent(wanted)
                    ),
                )
            });
        }
        (Some(_), None) if outcome.feasible => {
            lines.push((Tone::Caution, "Not checked on fresh patients".to_owned()))
        }
        _ => {}
    }
    lines
}

/// A regimen's place against the front.
pub fn standing_line(scenario: &Scenario, standing: &Standing, feasible: bool) -> String {
    let first = scenario.objectives[0];
    let gap = |own: f64, front: f64| {
        format!(
            "{} {} at the same {}",
            first.word(),
            change(own, front),
            scenario.objectives[1].word()
        )
    };
    let differs = |own: f64, front: f64| (own - front).abs() > 0.002 * front.abs();
    match (standing.against_curve, standing.beaten_by) {
        (Some([own, front]), _)
            if differs(own, front) && first.badness(own) > first.badness(front) =>
        {
            format!("Behind the front: {}.", gap(own, front))
        }
        (Some([own, front]), _) if differs(own, front) => {
            let how = if feasible {
                ""
            } else {
                ", by breaking a limit"
            };
            format!("Beyond the front{how}: {}.", gap(own, front))
        }
        (None, 0) => "No regimen on the front beats it.".to_owned(),
        (None, count) => format!("Behind the front: beaten by {}.", counted(count, "regimen")),
        _ if feasible => "On the front.".to_owned(),
        _ => "Level with the front, but past a limit.".to_owned(),
    }
}

fn describe(scenario: &Scenario, outcome: &Outcome, breach: &Breach) -> String {
    let [value, bound] = apart(breach.value, breach.bound);
    let day = outcome.marrow_nadir_day.floor();
    match breach.limit {
        Limit::MarrowFloor => {
            format!("Infeasible: marrow falls to {value} on day {day}, below the floor of {bound}")
        }
        Limit::TotalDose(drug) => {
            format!(
                "Infeasible: {} totals {value}, above its max_total of {bound}",
                scenario.drugs[drug].name
            )
        }
        Limit::Concentration(drug) => {
            format!(
                "Infeasible: {} peaks at {value}, above its max_concentration of {bound}",
                scenario.drugs[drug].name
            )
        }
    }
}

/// A value and its bound, with as many digits as it takes to tell them apart.
fn apart(value: f64, bound: f64) -> [String; 2] {
    let digits = (3..12)
        .find(|&digits| significant(value, digits) != significant(bound, digits))
        .unwrap_or(12);
    [trimmed(value, digits), trimmed(bound, digits)]
}
