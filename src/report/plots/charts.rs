//! The charts of a search: its front, and how it got there.

use crate::chart::{Axis, Chart, Dash, Glyph, Ink, Mark, Series};
use crate::model::{FigureId, Outcome};
use crate::planning::decisions::SavedPoint;
use crate::planning::{FixedRegimen, Iteration, Phase, SeasonName};
use crate::scenario::{Regimen, Scenario};

/// The hues, and then the text's own colour and grey.
pub fn nth_ink(index: usize) -> Ink {
    match index % 8 {
        6 => Ink::Plain,
        7 => Ink::Faint,
        hue => Ink::Hue(hue),
    }
}

/// The two objectives along a front chart's axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plane {
    pub x: FigureId,
    pub y: FigureId,
}

impl Plane {
    /// The first objective against each of the others.
    pub fn all(scenario: &Scenario) -> Vec<Self> {
        let y = scenario.objectives()[0];
        let others = scenario.objectives()[1..].iter();
        others.map(|&x| Self { x, y }).collect()
    }

    pub fn of(scenario: &Scenario) -> Self {
        Self::all(scenario)[0]
    }

    pub fn axes(self) -> [FigureId; 2] {
        [self.x, self.y]
    }

    /// The same, with the benefit second if it is one of them.
    pub fn benefit_last(self, scenario: &Scenario) -> [FigureId; 2] {
        if self.x == scenario.description().benefit {
            [self.y, self.x]
        } else {
            self.axes()
        }
    }

    /// Where its two objectives are in the scenario's list.
    pub fn columns(self, scenario: &Scenario) -> [usize; 2] {
        let place = |axis| scenario.objectives().iter().position(|&id| id == axis);
        self.axes().map(|axis| place(axis).unwrap_or(0))
    }

    pub fn point(self, outcome: &Outcome) -> [f64; 2] {
        [outcome[self.x], outcome[self.y]]
    }

    pub fn chart(self, scenario: &Scenario, title: &str) -> Chart {
        let axis = |id: FigureId| {
            let figure = scenario.figure(id);
            Axis {
                logarithmic: figure.logarithmic,
                whole: figure.constant_whole(),
                ..Axis::linear(figure.caption())
            }
        };
        Chart::new(title, axis(self.x), axis(self.y))
    }

    /// An earlier or another front, as a dotted curve if it is one.
    pub fn backdrop(
        self,
        name: &str,
        ink: Ink,
        scenario: &Scenario,
        front: &[SavedPoint],
    ) -> Series {
        let mark = match scenario.objectives().len() {
            2 => Mark::Line(Dash::Dotted),
            _ => Mark::Points(Glyph::Dot),
        };
        let value = |point: &SavedPoint, id| point.get(&scenario.figure(id).key).copied();
        let position = |point: &SavedPoint| Some([value(point, self.x)?, value(point, self.y)?]);
        Series::new(name, mark, ink, front.iter().filter_map(position))
    }

    /// The best fixed regimens, if a front of protocols was set against them.
    pub fn fixed_front(self, scenario: &Scenario, fixed: Option<&[FixedRegimen]>) -> Series {
        let figures = fixed
            .into_iter()
            .flatten()
            .map(|regimen| regimen.figures.clone());
        let points: Vec<SavedPoint> = figures.collect();
        self.backdrop("fixed doses", Ink::Hue(1), scenario, &points)
            .clipped()
    }

    pub fn series<'a>(
        self,
        name: &str,
        glyph: Glyph,
        ink: Ink,
        regimens: impl IntoIterator<Item = &'a Regimen>,
    ) -> Series {
        let points = regimens
            .into_iter()
            .map(|regimen| self.point(&regimen.outcome));
        Series::new(name, Mark::Points(glyph), ink, points)
    }
}

pub fn evaluations(budget: u64) -> Axis {
    Axis::linear("evaluations").including(&[0.0, budget as f64])
}

/// Over the search's evaluations. What refinement adds stands at the right edge.
pub fn hypervolume(history: &[Iteration], budget: u64) -> Chart {
    let points = |phase: Phase| {
        let records = history.iter().filter(move |record| record.phase == phase);
        let with_front = records.filter(|record| record.front_size > 0);
        with_front.map(|record| [record.evaluations as f64, record.hypervolume])
    };
    let refined = points(Phase::Refinement).next_back();
    Chart::new("Hypervolume", evaluations(budget), Axis::linear("")).with([
        Series::new(
            "refined",
            Mark::Points(Glyph::Diamond),
            Ink::Hue(1),
            refined,
        ),
        Series::new(
            "",
            Mark::Line(Dash::Solid),
            Ink::Hue(0),
            points(Phase::Search),
        ),
    ])
}

pub fn generation_gap(history: &[Iteration], budget: u64) -> Chart {
    // A gap of zero has no place on a log axis, so it is drawn at the bottom.
    let bottom = history
        .iter()
        .filter_map(|record| record.generation_gap)
        .filter(|&value| value > 0.0)
        .fold(1.0, f64::min);
    let gap = |record: &Iteration| {
        Some([
            record.evaluations as f64,
            record.generation_gap?.max(bottom),
        ])
    };
    let gaps = |season: SeasonName| {
        let records = history
            .iter()
            .filter(move |record| record.season == Some(season));
        records.filter_map(gap)
    };
    let threshold = |record: &Iteration| Some([record.evaluations as f64, record.threshold?]);
    let thresholds = history.iter().filter_map(threshold);
    Chart::new("Generation gap", evaluations(budget), Axis::log("")).with([
        Series::new(
            "threshold",
            Mark::Line(Dash::Dashed),
            Ink::Faint,
            thresholds,
        )
        .clipped(),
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
