//! Other tumors: the paper's Tables 9 to 11 and Figures 11 to 15.

use super::{ENDS, Study, end_table, front_series, nth_points, paper, summary_table};
use crate::number::{change, grouped};
use crate::report::charts::{Plane, nth_ink};
use crate::report::course;
use crate::report::page::Block;
use crate::report::pages::overlay_figures;
use crate::study::robustness::{Condition, Robustness};
use crate::study::trials::{Facts, Trial};

fn label(condition: &Condition) -> String {
    if condition.change == 0.0 {
        "original".to_owned()
    } else {
        format!("tumor {:+}%", condition.change)
    }
}

impl Study for Robustness {
    const NAME: &str = "robustness";

    fn facts(&self) -> &Facts {
        &self.facts
    }

    fn runs(&self) -> Vec<(String, &Trial)> {
        self.conditions
            .iter()
            .flat_map(|condition| {
                condition
                    .sample
                    .runs
                    .iter()
                    .map(|trial| (label(condition), trial))
            })
            .collect()
    }

    fn blocks(&self, with_paper: bool) -> Vec<Block> {
        let (scenario, conditions) = (&self.facts.scenario, &self.conditions);
        let heading = format!(
            "Other tumors: {} at {} evaluations",
            self.algorithm.title(),
            grouped(self.evaluations)
        );
        let mut blocks = vec![Block::Heading(heading), Block::Text(finding(conditions))];
        let hypervolume = summary_table(
            "Hypervolume, each in its own box",
            conditions.iter().map(|c| (label(c), c.sample.hypervolume)),
        );
        let spacing = summary_table(
            "Spacing",
            conditions.iter().map(|c| (label(c), c.sample.spacing)),
        );
        blocks.extend([
            Block::Table("changed-hypervolume".to_owned(), hypervolume),
            Block::Table("changed-spacing".to_owned(), spacing),
        ]);
        let fronts = conditions.iter().enumerate().rev().map(|(i, c)| {
            front_series(
                scenario,
                &label(c),
                nth_points(i),
                nth_ink(i),
                &c.sample.front,
            )
        });
        blocks.push(Block::Figure(
            "changed-fronts".to_owned(),
            Plane::of(scenario)
                .chart(scenario, "Fronts of the median runs")
                .with(fronts),
        ));
        blocks.extend(with_paper.then(paper::changed_measures));

        for (index, (name, end)) in ENDS.into_iter().enumerate() {
            let columns: Vec<_> = conditions
                .iter()
                .filter_map(|c| Some((label(c), &c.scenario, end(c.sample.ends.as_ref()?))))
                .collect();
            if columns.is_empty() {
                continue;
            }
            blocks.extend([
                Block::Heading(format!("Other tumors: the {name} regimens")),
                Block::Table(format!("changed-{name}"), end_table(name, &columns)),
            ]);
            blocks.extend(with_paper.then(|| paper::changed_ends(index)));
            for (suffix, until) in [
                ("", scenario.treatment().watched()),
                ("follow-up-", course::follow_up_day(scenario)),
            ] {
                let courses: Vec<_> = columns
                    .iter()
                    .map(|(label, own, regimen)| {
                        (label.clone(), regimen.trajectory_until(own, until))
                    })
                    .collect();
                let outlooks = courses.iter().filter(|_| !suffix.is_empty());
                blocks.extend(outlooks.map(|(label, course)| {
                    Block::Text(format!("{label}: {}", scenario.model.outlook(course)))
                }));
                blocks.extend(overlay_figures(
                    &format!("changed-{name}-{suffix}"),
                    scenario,
                    &courses,
                ));
            }
        }
        blocks
    }
}

fn finding(conditions: &[Condition]) -> String {
    let means = |condition: &Condition| {
        Some([
            condition.sample.hypervolume?.mean,
            condition.sample.spacing?.mean,
        ])
    };
    let changes = conditions.iter().skip(1).filter_map(|condition| {
        let (now, before) = (means(condition)?, means(conditions.first()?)?);
        Some(format!(
            " With the {}: hypervolume {}, spacing {}.",
            label(condition),
            change(now[0], before[0]),
            change(now[1], before[1])
        ))
    });
    format!(
        "The tumor's size and its four rates change together.{}",
        changes.collect::<String>()
    )
}
