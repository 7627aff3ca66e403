//! The comparison of algorithms: the paper's Tables 5 to 8 and Figures 8 to 10.

use super::{ENDS, Study, end_table, front_series, nth_points, paper, summary_table};
use crate::chart::{Axis, Chart, Dash, Ink, Mark, Series};
use crate::files::table::{Cell, Table};
use crate::number::{grouped, significant};
use crate::report::charts::{self, Plane, nth_ink};
use crate::report::figures::Tone;
use crate::report::page::Block;
use crate::report::pages::overlay_figures;
use crate::scenario::Regimen;
use crate::search::Algorithm;
use crate::study::compare::{Comparison, Entrant, Measure, SIGNIFICANCE, Test};
use crate::study::trials::{Facts, Trial};

/// Each measure's name in a file, its name in a sentence, and which way is better.
const MEASURES: [[&str; 3]; 3] = [
    ["hypervolume", "hypervolume", "more"],
    ["spacing", "spacing", "less"],
    ["igd-plus", "IGD+", "less"],
];

impl Study for Comparison {
    const NAME: &str = "compare";

    fn facts(&self) -> &Facts {
        &self.facts
    }

    fn runs(&self) -> Vec<(String, &Trial)> {
        self.algorithms
            .iter()
            .flat_map(|entrant| {
                entrant
                    .sample
                    .runs
                    .iter()
                    .map(|trial| (entrant.algorithm.to_string(), trial))
            })
            .collect()
    }

    fn blocks(&self, with_paper: bool) -> Vec<Block> {
        let mut blocks = vec![Block::Heading(format!(
            "Algorithms at {} evaluations each",
            grouped(self.evaluations)
        ))];
        blocks.extend(
            Measure::ALL
                .into_iter()
                .filter_map(|measure| finding(self, measure)),
        );
        for measure in Measure::ALL {
            let [file, name, better] = MEASURES[measure as usize];
            let rows = self.algorithms.iter().map(|entrant| {
                (
                    entrant.algorithm.title().to_owned(),
                    measure.summary(entrant),
                )
            });
            blocks.push(Block::Table(
                file.to_owned(),
                summary_table(&format!("By {name}; {better} is better"), rows),
            ));
        }
        blocks.extend(with_paper.then(paper::measures));
        blocks.extend(test_table(self).map(|table| Block::Table("tests".to_owned(), table)));

        // Ablations get charts of their own, beside the whole algorithm.
        let (rivals, ablations): (Vec<_>, Vec<_>) = self
            .algorithms
            .iter()
            .partition(|entrant| Algorithm::RIVALS.contains(&entrant.algorithm));
        let whole = self
            .algorithms
            .iter()
            .filter(|entrant| entrant.algorithm == Algorithm::TaMossa);
        if !rivals.is_empty() {
            blocks.extend(figures(self, "", &rivals));
        }
        if !ablations.is_empty() {
            blocks.extend(figures(
                self,
                "ablation-",
                &whole.chain(ablations.iter().copied()).collect::<Vec<_>>(),
            ));
        }
        blocks.extend(regimens(
            self,
            if rivals.is_empty() {
                &ablations
            } else {
                &rivals
            },
            with_paper,
        ));
        blocks
    }
}

fn result(test: &Test) -> &'static str {
    match (test.holm_p_value < SIGNIFICANCE, test.win_chance > 0.5) {
        (false, _) => "cannot be told from",
        (true, true) => "beats",
        (true, false) => "loses to",
    }
}

fn finding(study: &Comparison, measure: Measure) -> Option<Block> {
    let group = |said: &str| {
        let tests = study
            .tests
            .iter()
            .filter(|test| test.measure == measure && result(test) == said);
        let names: Vec<&str> = tests.map(|test| test.against.title()).collect();
        (!names.is_empty()).then(|| format!("{said} {}", names.join(", ")))
    };
    let groups = ["beats", "cannot be told from", "loses to"].map(group);
    let tone = if groups[1..].iter().all(Option::is_none) {
        Tone::Good
    } else {
        Tone::Caution
    };
    let said: Vec<String> = groups.into_iter().flatten().collect();
    let (name, first) = (
        MEASURES[measure as usize][1],
        study.algorithms.first()?.algorithm.title(),
    );
    (!said.is_empty())
        .then(|| Block::Verdict(tone, format!("By {name}, {first} {}.", said.join("; "))))
}

fn test_table(study: &Comparison) -> Option<Table> {
    let first = study
        .algorithms
        .first()
        .filter(|_| !study.tests.is_empty())?
        .algorithm
        .title();
    let title = format!(
        "Rank-sum tests of {first}: its chance to win a run, and p after Holm's correction"
    );
    let header = ["HV", "spacing", "IGD+"]
        .into_iter()
        .flat_map(|name| [format!("{name} wins"), "p".to_owned()]);
    let mut table = Table::new(title, std::iter::once("against".to_owned()).chain(header));
    for other in study
        .tests
        .iter()
        .filter(|test| test.measure == Measure::Hypervolume)
        .map(|test| test.against)
    {
        let cells = study
            .tests
            .iter()
            .filter(|test| test.against == other)
            .flat_map(|test| {
                [
                    Cell::number(test.win_chance, format!("{:.0}%", 100.0 * test.win_chance)),
                    Cell::number(test.holm_p_value, significant(test.holm_p_value, 2)),
                ]
            });
        table.row(other.title(), cells);
    }
    Some(table)
}

fn figures(study: &Comparison, prefix: &str, entrants: &[&Entrant]) -> [Block; 2] {
    let scenario = &study.facts.scenario;
    let each = || {
        entrants
            .iter()
            .enumerate()
            .rev()
            .map(|(index, entrant)| (index, entrant.algorithm.title(), entrant))
    };
    let mark = if scenario.objectives().len() == 2 {
        Mark::Line(Dash::Solid)
    } else {
        Mark::Points(crate::chart::Glyph::Dot)
    };
    let fronts = Plane::of(scenario)
        .chart(scenario, "Fronts of the median runs")
        .with(each().map(|(index, name, entrant)| {
            front_series(
                scenario,
                name,
                nth_points(index),
                nth_ink(index),
                &entrant.sample.front,
            )
        }))
        .with([front_series(
            scenario,
            "best known",
            mark,
            Ink::Plain,
            &study.reference_front,
        )]);
    let curves = each().map(|(index, name, entrant)| {
        Series::new(
            name,
            Mark::Line(Dash::nth(index)),
            nth_ink(index),
            entrant
                .convergence
                .iter()
                .copied()
                .filter(|point| point[1] > 0.0),
        )
    });
    let convergence = Chart::new(
        "Convergence",
        charts::evaluations(study.evaluations),
        Axis::linear("median hypervolume"),
    )
    .with(curves);
    [
        Block::Figure(format!("{prefix}fronts"), fronts),
        Block::Figure(format!("{prefix}convergence"), convergence),
    ]
}

fn regimens(study: &Comparison, entrants: &[&Entrant], with_paper: bool) -> Vec<Block> {
    let (scenario, mut blocks) = (&study.facts.scenario, Vec::new());
    for (index, (name, end)) in ENDS.into_iter().enumerate() {
        let found = entrants.iter().filter_map(|entrant| {
            Some((
                entrant.algorithm.title().to_owned(),
                scenario,
                end(entrant.sample.ends.as_ref()?),
            ))
        });
        let columns: Vec<_> = found.collect();
        let Some(first) = columns.first() else {
            continue;
        };
        blocks.extend([
            Block::Heading(format!("The {name} regimens")),
            Block::Table(name.to_owned(), end_table(name, &columns)),
        ]);
        blocks.extend(with_paper.then(|| paper::ends(index)));
        let courses: Vec<_> = columns
            .iter()
            .map(|(label, _, regimen)| (label.clone(), regimen.trajectory(scenario)))
            .collect();
        blocks.extend(overlay_figures(&format!("{name}-"), scenario, &courses));
        if index == 0 {
            blocks.extend(reductions(&first.0, first.2));
            blocks.extend(with_paper.then(paper::reductions));
        }
    }
    blocks
}

/// The paper's Table 8, for a model that has its figures.
fn reductions(label: &str, regimen: &Regimen) -> Option<Block> {
    let outcome = &regimen.outcome;
    let removed = |key: &str| {
        let left = outcome.share(outcome.description().figure_id(key)?);
        Some(left.map_or(Cell::from("-"), |left| Cell::from(100.0 * (1.0 - left))))
    };
    let cells = [
        removed("proliferating_cells")?,
        removed("quiescent_cells")?,
        outcome.get("marrow_final")?.into(),
    ];
    let mut table = Table::new("What the aggressive regimen removes", ["", label]);
    paper::REDUCTIONS
        .into_iter()
        .zip(cells)
        .for_each(|(label, cell)| table.row(label, [cell]));
    Some(Block::Table("reductions".to_owned(), table))
}
