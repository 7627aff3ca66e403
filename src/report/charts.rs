//! The charts of a run and of a regimen.

use crate::chart::{Axis, Chart, Dash, Glyph, Ink, Mark, Series};
use crate::model::{Objective, Outcome, Regimen, Scenario, Trajectory};
use crate::planning::{Phase, Record, SeasonName, decisions};

pub const TUMOR: Ink = Ink::Hue(0);
pub const MARROW: Ink = Ink::Hue(2);

pub fn drug_ink(drug: usize) -> Ink {
    Ink::Hue([0, 1, 3][drug])
}

/// The two objectives along a front chart's x and y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plane(pub [Objective; 2]);

impl Plane {
    /// The first objective against each of the others.
    pub fn all(scenario: &Scenario) -> Vec<Self> {
        scenario.objectives[1..]
            .iter()
            .map(|&x| Self([x, scenario.objectives[0]]))
            .collect()
    }

    pub fn of(scenario: &Scenario) -> Self {
        Self::all(scenario)[0]
    }

    /// Where its two objectives are in the scenario's list.
    pub fn columns(self, scenario: &Scenario) -> [usize; 2] {
        self.0.map(|axis| {
            scenario
                .objectives
                .iter()
                .position(|&objective| objective == axis)
                .unwrap_or(0)
        })
    }

    pub fn point(self, outcome: &Outcome) -> [f64; 2] {
        self.0.map(|objective| objective.of(outcome))
    }

    pub fn chart(self, title: &str) -> Chart {
        let [x, y] = self.0.map(|objective| Axis {
            logarithmic: objective.is_logarithmic(),
            ..Axis::linear(format!("{}, {}", objective.label(), objective.unit()))
        });
        Chart::new(title, x, y)
    }

    /// An earlier or another front, as a dotted curve if it is one.
    pub fn backdrop(
        self,
        name: &str,
        ink: Ink,
        scenario: &Scenario,
        marks: &[decisions::Mark],
    ) -> Series {
        let mark = if scenario.objectives.len() == 2 {
            Mark::Line(Dash::Dotted)
        } else {
            Mark::Points(Glyph::Dot)
        };
        Series::new(
            name,
            mark,
            ink,
            marks
                .iter()
                .filter_map(|mark| Some([*mark.get(&self.0[0])?, *mark.get(&self.0[1])?])),
        )
    }

    pub fn series<'a>(
        self,
        name: &str,
        glyph: Glyph,
        ink: Ink,
        regimens: impl IntoIterator<Item = &'a Regimen>,
    ) -> Series {
        Series::new(
            name,
            Mark::Points(glyph),
            ink,
            regimens
                .into_iter()
                .map(|regimen| self.point(&regimen.outcome)),
        )
    }
}

/// An empty chart over the days up to `until`.
pub fn over_days(title: &str, y: Axis, until: f64) -> Chart {
    Chart::new(title, Axis::linear("day").including(&[0.0, until]), y)
}

pub fn last_day(course: &Trajectory) -> f64 {
    course.day.last().copied().unwrap_or(0.0)
}

/// Marks the day on which outcomes are read, if the chart goes past it.
fn end_of_treatment(scenario: &Scenario, until: f64) -> Option<Series> {
    (until > scenario.treatment.end())
        .then(|| Series::upright("treatment ends", Ink::Faint, scenario.treatment.end()))
}

fn level(name: &str, value: f64, until: f64) -> Series {
    Series::line(
        name,
        Dash::Dashed,
        Ink::Alarm,
        &[0.0, until],
        &[value, value],
    )
}

pub fn schedule(scenario: &Scenario, regimen: &Regimen) -> Chart {
    let infusions = regimen.infusions(scenario);
    let most = scenario
        .drugs
        .iter()
        .map(|drug| drug.dose.max)
        .fold(0.0, f64::max);
    let bars = scenario
        .drugs
        .iter()
        .enumerate()
        .rev()
        .map(|(index, drug)| {
            let doses = infusions.iter().filter(|infusion| infusion.drug == index);
            Series::new(
                drug.name.to_string(),
                Mark::Bars(index),
                drug_ink(index),
                doses.map(|i| [i.start(), i.amount]),
            )
        });
    over_days(
        "Doses",
        Axis::linear("mg/mL").including(&[0.0, most]),
        scenario.treatment.watched(),
    )
    .with(bars)
}

pub fn empty_tumor(scenario: &Scenario, until: f64) -> Chart {
    over_days("Tumor", Axis::log("cells"), until).with(end_of_treatment(scenario, until))
}

pub fn tumor(scenario: &Scenario, course: &Trajectory) -> Chart {
    let mut chart = empty_tumor(scenario, last_day(course)).with([
        Series::line(
            "resistant",
            Dash::Dashed,
            Ink::Hue(1),
            &course.day,
            &course.resistant_cells,
        )
        .clipped(),
        Series::line(
            "sensitive",
            Dash::Dotted,
            Ink::Hue(3),
            &course.day,
            &course.clone_cells[0],
        )
        .clipped(),
        Series::line(
            "total",
            Dash::Solid,
            TUMOR,
            &course.day,
            &course.tumor_cells,
        ),
    ]);
    // Room below the total for its parts, without following one that dies out.
    chart
        .y
        .include
        .push(course.tumor_cells.iter().copied().fold(f64::MAX, f64::min) / 5.0);
    chart
}

/// With the floor drawn in.
pub fn empty_marrow(scenario: &Scenario, until: f64) -> Chart {
    over_days(
        "Marrow",
        Axis::linear("cells").including(&[0.0, scenario.marrow.capacity]),
        until,
    )
    .with(end_of_treatment(scenario, until).map(|series| Series {
        name: String::new(),
        ..series
    }))
    .with([level("floor", scenario.marrow.floor, until)])
}

pub fn marrow(scenario: &Scenario, course: &Trajectory) -> Chart {
    empty_marrow(scenario, last_day(course)).with([Series::line(
        "",
        Dash::Solid,
        MARROW,
        &course.day,
        &course.marrow,
    )])
}

/// The tumor and the marrow under several regimens, told apart by dash as well as colour.
pub fn overlay<'a>(
    scenario: &Scenario,
    courses: impl Iterator<Item = (&'a str, &'a Trajectory)>,
) -> [Chart; 2] {
    let courses: Vec<_> = courses.collect();
    let until = courses
        .iter()
        .map(|(_, course)| last_day(course))
        .fold(0.0, f64::max);
    let lines = |column: fn(&Trajectory) -> &[f64]| {
        let line = move |(index, &(name, course)): (usize, &(&str, &Trajectory))| {
            Series::line(
                name,
                Dash::nth(index),
                nth_ink(index),
                &course.day,
                column(course),
            )
        };
        courses.iter().enumerate().rev().map(line)
    };
    [
        empty_tumor(scenario, until).with(lines(|course| &course.tumor_cells)),
        empty_marrow(scenario, until).with(lines(|course| &course.marrow)),
    ]
}

/// The hues, and then the text's own colour and grey.
pub fn nth_ink(index: usize) -> Ink {
    match index % 8 {
        6 => Ink::Plain,
        7 => Ink::Faint,
        hue => Ink::Hue(hue),
    }
}

/// The share of the tumor that each resistant clone makes up.
pub fn clones(scenario: &Scenario, course: &Trajectory) -> Chart {
    let last = course.clone_cells.len() - 1;
    let shares = (1..=last).rev().map(|clone| {
        let share = |(cells, total): (&f64, &f64)| {
            if *total > 0.0 {
                100.0 * cells / total
            } else {
                0.0
            }
        };
        let shares: Vec<f64> = course.clone_cells[clone]
            .iter()
            .zip(&course.tumor_cells)
            .map(share)
            .collect();
        Series::line(
            clone_label(scenario, clone),
            Dash::nth(clone - 1),
            nth_ink(clone - 1),
            &course.day,
            &shares,
        )
    });
    over_days(
        "Resistant clones",
        Axis::linear("% of tumor").including(&[0.0, 100.0]),
        last_day(course),
    )
    .with(shares)
}

pub fn clone_label(scenario: &Scenario, clone: usize) -> String {
    match (clone, scenario.drugs.len()) {
        (3, 2) => "both".to_owned(),
        (7, _) => "all three".to_owned(),
        _ => crate::store::csv::clone_name(scenario, clone, "+"),
    }
}

pub fn concentration(scenario: &Scenario, course: &Trajectory) -> Chart {
    let until = last_day(course);
    let highest = course
        .concentration
        .iter()
        .flatten()
        .copied()
        .fold(0.0, f64::max);
    let shared = scenario
        .drugs
        .iter()
        .all(|drug| drug.max_concentration == scenario.drugs[0].max_concentration);
    let limits = scenario
        .drugs
        .iter()
        .take(if shared { 1 } else { usize::MAX })
        .filter_map(|drug| {
            let name = if shared {
                "limit".to_owned()
            } else {
                format!("{} limit", drug.name)
            };
            // A limit far above the curves would only flatten them.
            (drug.max_concentration <= 6.0 * highest)
                .then(|| level(&name, drug.max_concentration, until))
        });
    let curves = scenario
        .drugs
        .iter()
        .enumerate()
        .rev()
        .map(|(index, drug)| {
            Series::line(
                drug.name.to_string(),
                Dash::nth(index),
                drug_ink(index),
                &course.day,
                &course.concentration[index],
            )
        });
    over_days(
        "Concentration",
        Axis::linear("mg/mL").including(&[0.0]),
        until,
    )
    .with(limits)
    .with(curves)
}

/// Over the search's evaluations. What refinement adds stands at the right edge.
pub fn hypervolume(history: &[Record], budget: u64) -> Chart {
    let points = |phase: Phase| {
        let records = history
            .iter()
            .filter(move |record| record.phase == phase && record.front_size > 0);
        records.map(|record| [record.evaluations as f64, record.hypervolume])
    };
    Chart::new("Hypervolume", evaluations(budget), Axis::linear("")).with([
        Series::new(
            "refined",
            Mark::Points(Glyph::Diamond),
            Ink::Hue(1),
            points(Phase::Refinement).next_back(),
        ),
        Series::new(
            "",
            Mark::Line(Dash::Solid),
            Ink::Hue(0),
            points(Phase::Search),
        ),
    ])
}

pub fn evaluations(budget: u64) -> Axis {
    Axis::linear("evaluations").including(&[0.0, budget as f64])
}

pub fn generation_gap(history: &[Record], budget: u64) -> Chart {
    let values = history
        .iter()
        .flat_map(|record| [record.generation_gap, record.threshold])
        .flatten();
    // A gap of zero has no place on a log axis, so it is drawn at the bottom.
    let bottom = values.filter(|&value| value > 0.0).fold(1.0, f64::min);
    let gaps = |season: SeasonName| {
        let records = history
            .iter()
            .filter(move |record| record.season == Some(season));
        records.filter_map(move |record| {
            Some([
                record.evaluations as f64,
                record.generation_gap?.max(bottom),
            ])
        })
    };
    let threshold = history
        .iter()
        .filter_map(|record| Some([record.evaluations as f64, record.threshold?]));
    Chart::new("Generation gap", evaluations(budget), Axis::log("")).with([
        Series::new("threshold", Mark::Line(Dash::Dashed), Ink::Faint, threshold),
        Series::new(
            "winter",
            Mark::Points(Glyph::Disc),
            Ink::Hue(0),
            gaps(SeasonName::Winter),
        ),
        Series::new(
            "summer",
            Mark::Points(Glyph::Triangle),
            Ink::Hue(1),
            gaps(SeasonName::Summer),
        ),
    ])
}
