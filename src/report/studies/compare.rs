//! The comparison of algorithms: the paper's Tables 5 to 8 and Figures 8 to 10.

use strum::{Display, VariantArray};

use super::ends::{End, end_table};
use super::paper;
use super::parts::{front_series, nth_front, rounded_cell, summary_table};
use super::study::{Group, Study};
use crate::chart::{Axis, Chart, Dash, Glyph, Ink, Mark, Series};
use crate::files::table::{Cell, Table};
use crate::model::Outcome;
use crate::number::grouped;
use crate::report::page::Block;
use crate::report::pages::overlay_figures;
use crate::report::plots::charts::{self, Plane, nth_ink};
use crate::report::sentences::figures::Tone;
use crate::report::tables::RegimenColumn;
use crate::search::Algorithm;
use crate::study::compare::{Comparison, Entrant, Measure, SIGNIFICANCE, Test};
use crate::study::replicates::Facts;

/// How a report speaks of a measure.
struct Wording {
    file_stem: &'static str,
    name: &'static str,
    heading: &'static str,
    /// "more" or "less".
    better: &'static str,
}

fn wording(measure: Measure) -> Wording {
    match measure {
        Measure::Hypervolume => Wording {
            file_stem: "hypervolume",
            name: "hypervolume",
            heading: "HV",
            better: "more",
        },
        Measure::Spacing => Wording {
            file_stem: "spacing",
            name: "spacing",
            heading: "spacing",
            better: "less",
        },
        Measure::IgdPlus => Wording {
            file_stem: "igd-plus",
            name: "IGD+",
            heading: "IGD+",
            better: "less",
        },
    }
}

/// How the first algorithm did against another.
#[derive(Clone, Copy, Display, PartialEq, Eq, VariantArray)]
enum Ruling {
    #[strum(to_string = "beats")]
    Win,
    #[strum(to_string = "cannot be told from")]
    Draw,
    #[strum(to_string = "loses to")]
    Loss,
}

impl Ruling {
    fn of(test: &Test) -> Self {
        let is_significant = test.holm_p_value < SIGNIFICANCE;
        if !is_significant {
            Self::Draw
        } else if test.win_chance > 0.5 {
            Self::Win
        } else {
            Self::Loss
        }
    }
}

impl Study for Comparison {
    const NAME: &str = "compare";

    fn facts(&self) -> &Facts {
        &self.facts
    }

    fn groups(&self) -> Vec<Group<'_>> {
        let mut groups = Vec::new();
        for entrant in &self.algorithms {
            groups.push(Group {
                name: entrant.algorithm.to_string(),
                replicates: &entrant.sample.runs,
            });
        }
        groups
    }

    fn blocks(&self, with_paper: bool) -> Vec<Block> {
        let heading = format!(
            "Algorithms at {} evaluations each",
            grouped(self.evaluations)
        );
        let mut blocks = vec![Block::Heading(heading)];
        for &measure in Measure::VARIANTS {
            if let Some(finding) = finding(self, measure) {
                blocks.push(finding);
            }
        }
        for &measure in Measure::VARIANTS {
            blocks.push(measure_table(self, measure));
        }
        if with_paper {
            blocks.push(paper::measures());
        }
        if let Some(table) = test_table(self) {
            blocks.push(Block::Table("tests".to_owned(), table));
        }

        let (rivals, ablations): (Vec<_>, Vec<_>) = self
            .algorithms
            .iter()
            .partition(|entrant| Algorithm::RIVALS.contains(&entrant.algorithm));
        if !rivals.is_empty() {
            blocks.extend(figures(self, "", &rivals));
        }
        if !ablations.is_empty() {
            // Ablations get charts of their own, beside the whole algorithm.
            let mut entrants: Vec<&Entrant> = self
                .algorithms
                .iter()
                .filter(|entrant| entrant.algorithm == Algorithm::TaMossa)
                .collect();
            entrants.extend(&ablations);
            blocks.extend(figures(self, "ablation-", &entrants));
        }
        let shown = if rivals.is_empty() { ablations } else { rivals };
        for &end in End::VARIANTS {
            blocks.extend(regimens(self, end, &shown, with_paper));
        }
        blocks
    }
}

/// What the tests of one measure come to, in a sentence.
fn finding(study: &Comparison, measure: Measure) -> Option<Block> {
    let first = study.algorithms.first()?.algorithm.title();
    let mut tone = Tone::Good;
    let mut clauses = Vec::new();
    for &ruling in Ruling::VARIANTS {
        let others: Vec<&str> = study
            .tests
            .iter()
            .filter(|test| test.measure == measure && Ruling::of(test) == ruling)
            .map(|test| test.against.title())
            .collect();
        if others.is_empty() {
            continue;
        }
        clauses.push(format!("{ruling} {}", others.join(", ")));
        if ruling != Ruling::Win {
            tone = Tone::Caution;
        }
    }
    if clauses.is_empty() {
        return None;
    }
    let name = wording(measure).name;
    let sentence = format!("By {name}, {first} {}.", clauses.join("; "));
    Some(Block::Verdict(tone, sentence))
}

fn measure_table(study: &Comparison, measure: Measure) -> Block {
    let wording = wording(measure);
    let title = format!("By {}; {} is better", wording.name, wording.better);
    let rows = study.algorithms.iter().map(|entrant| {
        let label = entrant.algorithm.title().to_owned();
        (label, measure.summary(entrant))
    });
    Block::Table(wording.file_stem.to_owned(), summary_table(&title, rows))
}

fn test_table(study: &Comparison) -> Option<Table> {
    if study.tests.is_empty() {
        return None;
    }
    let first = study.algorithms.first()?.algorithm.title();
    let title = format!(
        "Rank-sum tests of {first}: its chance to win a run, and p after Holm's correction"
    );
    let mut header = vec!["against".to_owned()];
    for &measure in Measure::VARIANTS {
        header.push(format!("{} wins", wording(measure).heading));
        header.push("p".to_owned());
    }
    let mut table = Table::new(title, header);
    // Every measure is tested against the same algorithms, so any one of them lists the rows.
    for test in &study.tests {
        if test.measure == Measure::Hypervolume {
            table.row(test.against.title(), test_cells(study, test.against));
        }
    }
    Some(table)
}

fn test_cells(study: &Comparison, against: Algorithm) -> Vec<Cell> {
    let mut cells = Vec::new();
    for test in study.tests.iter().filter(|test| test.against == against) {
        let percent = format!("{:.0}%", 100.0 * test.win_chance);
        cells.push(Cell::number(test.win_chance, percent));
        cells.push(rounded_cell(test.holm_p_value, 2));
    }
    cells
}

fn figures(study: &Comparison, prefix: &str, entrants: &[&Entrant]) -> [Block; 2] {
    let fronts = front_chart(study, entrants);
    let convergence = convergence_chart(study, entrants);
    [
        Block::Figure(format!("{prefix}fronts"), fronts),
        Block::Figure(format!("{prefix}convergence"), convergence),
    ]
}

fn front_chart(study: &Comparison, entrants: &[&Entrant]) -> Chart {
    let scenario = &study.facts.scenario;
    let mut series = Vec::new();
    // Backwards, so that the first is drawn on top.
    for (index, entrant) in entrants.iter().enumerate().rev() {
        let name = entrant.algorithm.title();
        series.push(nth_front(scenario, index, name, &entrant.sample.front));
    }
    // A front is a curve only if it has two objectives.
    let mark = if scenario.objectives().len() == 2 {
        Mark::Line(Dash::Solid)
    } else {
        Mark::Points(Glyph::Dot)
    };
    let best = &study.reference_front;
    series.push(front_series(scenario, "best known", mark, Ink::Plain, best));
    Plane::of(scenario)
        .chart(scenario, "Fronts of the median runs")
        .with(series)
}

fn convergence_chart(study: &Comparison, entrants: &[&Entrant]) -> Chart {
    let mut curves = Vec::new();
    for (index, entrant) in entrants.iter().enumerate().rev() {
        let name = entrant.algorithm.title();
        let mark = Mark::Line(Dash::nth(index));
        let points = entrant.convergence.iter().copied();
        let points = points.filter(|&[_, hypervolume]| hypervolume > 0.0);
        curves.push(Series::new(name, mark, nth_ink(index), points));
    }
    let x = charts::evaluations(study.evaluations);
    let y = Axis::linear("median hypervolume");
    Chart::new("Convergence", x, y).with(curves)
}

/// The tables and courses of one end of each entrant's front.
fn regimens(study: &Comparison, end: End, entrants: &[&Entrant], with_paper: bool) -> Vec<Block> {
    let scenario = &study.facts.scenario;
    let mut columns = Vec::new();
    let mut courses = Vec::new();
    for entrant in entrants {
        if let Some(regimen) = end.of(&entrant.sample) {
            let label = entrant.algorithm.title().to_owned();
            courses.push((label.clone(), regimen.trajectory(scenario)));
            columns.push(RegimenColumn {
                label,
                scenario,
                regimen,
            });
        }
    }
    let Some(first) = columns.first() else {
        return Vec::new();
    };
    let mut blocks = vec![
        Block::Heading(format!("The {end} regimens")),
        Block::Table(end.to_string(), end_table(end, &columns)),
    ];
    if with_paper {
        blocks.push(paper::ends(end));
    }
    blocks.extend(overlay_figures(&format!("{end}-"), scenario, &courses));
    if end == End::Aggressive {
        if let Some(table) = reductions(&first.label, &first.regimen.outcome) {
            blocks.push(Block::Table("reductions".to_owned(), table));
        }
        if with_paper {
            blocks.push(paper::reductions());
        }
    }
    blocks
}

/// The paper's Table 8, for a model that has its figures.
fn reductions(label: &str, outcome: &Outcome) -> Option<Table> {
    let proliferating = percent_removed(outcome, "proliferating_cells")?;
    let quiescent = percent_removed(outcome, "quiescent_cells")?;
    let marrow = outcome.get("marrow_final")?;
    let mut table = Table::new("What the aggressive regimen removes", ["", label]);
    table.row(paper::PROLIFERATING_REMOVED, [proliferating]);
    table.row(paper::QUIESCENT_REMOVED, [quiescent]);
    table.row(paper::FINAL_MARROW, [marrow]);
    Some(table)
}

/// None if the model has no figure `key`.
fn percent_removed(outcome: &Outcome, key: &str) -> Option<Cell> {
    let id = outcome.description().figure_id(key)?;
    match outcome.share(id) {
        Some(left) => Some(Cell::from(100.0 * (1.0 - left))),
        None => Some(Cell::from("-")),
    }
}
