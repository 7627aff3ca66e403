//! The doses as bars over time. Each drug has a lane of its own, so that none hides another.

use std::collections::BTreeMap;

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::dashboard::theme;
use crate::dashboard::widgets::{Columns, Screen, draw_cursor, ellipsis};

use crate::model::equations::trial::Administration;
use crate::number::trimmed;
use crate::report::plots::course;
use crate::report::sentences::dosing;
use crate::scenario::Scenario;

/// A cell that is filled by so many eighths, from one up.
const BLOCKS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
/// Follows the bar of a dose that sets a covariate, for as long as it does.
const LASTING: char = '░';
const MAX_LANE_HEIGHT: u16 = 3;
/// Lanes grow to about one in so many of the rows that they share with the charts.
const SHARE_OF_ROWS: u16 = 6;

/// The rows that they take of `available`, with their heading.
pub fn height(scenario: &Scenario, available: u16) -> u16 {
    let drugs = scenario.drugs().len() as u16;
    let lane_height = (available / (SHARE_OF_ROWS * drugs)).clamp(1, MAX_LANE_HEIGHT);
    (1 + drugs * lane_height).min(available)
}

pub fn render(
    screen: &mut Screen,
    scenario: &Scenario,
    doses: &[Administration],
    (columns, cursor): (&Columns, Option<f64>),
    area: Rect,
) {
    let caption = dosing::caption(scenario);
    let body = screen.heading(area, "Doses", &caption);
    let count = scenario.drugs().len();
    let lane_height = (body.height / count as u16).max(1);
    let mut legend = Line::default();
    for drug in 0..count.min(usize::from(body.height)) {
        let lane = Lane::new(scenario, doses, drug, columns);
        let rows = Rect {
            y: body.y + drug as u16 * lane_height,
            height: lane_height,
            ..columns.area
        };
        let mut name = dosing::label(scenario, &scenario.drugs()[drug]);
        // The heading names a single drug well enough.
        lane.draw_name(screen, if count > 1 { &name } else { "" }, body.x, rows);
        lane.draw_bars(screen, rows);
        let has_amounts = lane.draw_amounts(screen, rows);
        lane.draw_lasting(screen, rows);
        if let Some(column) = cursor.map(|day| columns.column(day)) {
            draw_cursor(screen, column, rows);
            // Where an amount covers the cursor, the digit there stands for it.
            let bottom = rows.bottom() - 1;
            if let Some(digit) = screen.symbol(column, bottom).filter(char::is_ascii_graphic) {
                screen.put(column, bottom, digit, theme::PLAIN.underlined());
            }
            if let Some(amount) = lane.latest_amount(column).filter(|_| !has_amounts) {
                name = format!("{name} {}", trimmed(amount, 3));
            }
        }
        legend.push_span(Span::styled(format!(" {name}"), lane.style));
    }
    let free_width = usize::from(area.width).saturating_sub("Doses ".len() + caption.width());
    if legend.width() <= free_width {
        screen.line(area, 0, legend.right_aligned());
    }
}

#[derive(Clone, Copy)]
struct Bar {
    amount: f64,
    style: Style,
}

struct Lane {
    /// By column. Of the doses that share one, the largest.
    bars: BTreeMap<u16, Bar>,
    /// The columns over which a dose lasts.
    lasting: BTreeMap<u16, Style>,
    /// The amount that fills the lane.
    full: f64,
    style: Style,
}

impl Lane {
    /// What a real patient has had already is faint.
    fn new(scenario: &Scenario, doses: &[Administration], drug: usize, columns: &Columns) -> Self {
        let mut lane = Self {
            bars: BTreeMap::new(),
            lasting: BTreeMap::new(),
            full: scenario.drugs()[drug].dose.max,
            style: theme::ink(course::drug_ink(drug)),
        };
        let given = scenario.description().history.doses.iter();
        for dose in given.filter(|dose| dose.drug == drug) {
            lane.add(columns, [dose.day, dose.amount], theme::FAINT);
        }
        for dose in course::bars(doses, drug) {
            lane.add(columns, dose, lane.style);
        }
        if scenario.drugs()[drug].sets.is_some() {
            lane.add_lasting(scenario, doses, drug, columns);
        }
        lane
    }

    fn add_lasting(
        &mut self,
        scenario: &Scenario,
        doses: &[Administration],
        drug: usize,
        columns: &Columns,
    ) {
        let description = scenario.description();
        let usual = scenario.drugs()[drug].infusion_days();
        let mut add = |day: f64, days: f64, style: Style| {
            let end = columns.column(day + days).min(columns.area.right());
            self.lasting
                .extend((columns.column(day)..end).map(|column| (column, style)));
        };
        for dose in description
            .history
            .doses
            .iter()
            .filter(|dose| dose.drug == drug)
        {
            let days = dose.days_set(&scenario.drugs()[drug], description.units_per_day);
            add(dose.day, days, theme::FAINT);
        }
        for dose in doses
            .iter()
            .filter(|dose| dose.drug == drug && dose.amount > 0.0)
        {
            add(dose.day, usual, theme::ink(course::drug_ink(drug)));
        }
    }

    fn add(&mut self, columns: &Columns, [day, amount]: [f64; 2], style: Style) {
        let column = columns.column(day);
        let is_largest = self
            .bars
            .get(&column)
            .is_none_or(|bar| amount >= bar.amount);
        if amount > 0.0 && is_largest && column < columns.area.right() {
            self.bars.insert(column, Bar { amount, style });
            self.full = self.full.max(amount);
        }
    }

    fn latest_amount(&self, column: u16) -> Option<f64> {
        let (_, bar) = self.bars.range(..=column).next_back()?;
        Some(bar.amount)
    }

    /// As much of it as fits where a chart has its labels.
    fn draw_name(&self, screen: &mut Screen, name: &str, left: u16, rows: Rect) {
        let axis = rows.x - 1;
        let name = ellipsis(name, usize::from(axis - left));
        screen.text(left, rows.bottom() - 1, &name, self.style);
        for row in rows.rows() {
            screen.put(axis, row.y, '│', theme::FAINT);
        }
    }

    fn draw_bars(&self, screen: &mut Screen, rows: Rect) {
        // The tallest leaves a gap under the lane above.
        let tallest = usize::from(rows.height) * BLOCKS.len() - 1;
        for (&column, bar) in &self.bars {
            let mut eighths = ((bar.amount / self.full * tallest as f64).round() as usize).max(1);
            for y in (rows.top()..rows.bottom()).rev() {
                let in_cell = eighths.min(BLOCKS.len());
                if in_cell > 0 {
                    screen.put(column, y, BLOCKS[in_cell - 1], bar.style);
                }
                eighths -= in_cell;
            }
        }
    }

    /// Where no bar and no amount stands.
    fn draw_lasting(&self, screen: &mut Screen, rows: Rect) {
        let bottom = rows.bottom() - 1;
        for (&column, &style) in &self.lasting {
            if screen.symbol(column, bottom) == Some(' ') {
                screen.put(column, bottom, LASTING, style);
            }
        }
    }

    /// Beside each bar, to three digits or else to two. Returns false if not all would fit.
    fn draw_amounts(&self, screen: &mut Screen, rows: Rect) -> bool {
        let Some(labels) = [3, 2]
            .into_iter()
            .find_map(|digits| self.labels(digits, rows))
        else {
            return false;
        };
        for (x, label) in labels {
            screen.text(x, rows.bottom() - 1, &label, theme::PLAIN);
        }
        true
    }

    /// Where each starts: right of its bar, or left of one that stands at the edge.
    fn labels(&self, digits: usize, rows: Rect) -> Option<Vec<(u16, String)>> {
        let mut labels = Vec::new();
        let mut first_free = rows.x;
        for (&column, bar) in &self.bars {
            let label = trimmed(bar.amount, digits);
            let width = label.len() as u16;
            let start = if column + width < rows.right() {
                column + 1
            } else {
                column.checked_sub(width)?
            };
            if start.min(column) < first_free {
                return None;
            }
            first_free = (start + width).max(column + 1);
            labels.push((start, label));
        }
        Some(labels)
    }
}
