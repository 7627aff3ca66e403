//! A heat map of every dose along the whole front: a column for each regimen, a row for each dose
//! or, under a protocol, for each choice.
//!
//! In colour, a cell's upper and lower half can show different doses.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};

use crate::dashboard::commands::Command;
use crate::dashboard::panels::layout::row_of;
use crate::dashboard::panels::{text, verdict};
use crate::dashboard::state::State;
use crate::dashboard::theme::{self, Look};
use crate::dashboard::widgets::{Screen, Target, ellipsis};
use crate::report::plots::course::drug_ink;
use crate::report::sentences::summary::objectives_line;
use crate::report::trial_tables::choice_label;
use crate::scenario::{Regimen, Scenario};

/// A drug's name, its day, and a space.
const LABEL_WIDTH: u16 = 19;
const DRUG_WIDTH: usize = 10;
/// The row for the cursor above the grid, and the axis, its ends and the summary below it.
const ROWS_AROUND_GRID: u16 = 4;
/// Dark to light, so that it does not rest on hue.
const RAMP: [u8; 11] = [17, 18, 24, 25, 31, 37, 73, 115, 151, 187, 229];
const SHADES: [char; 5] = ['·', '░', '▒', '▓', '█'];
/// Stands in for a largest dose of zero, which cannot be divided by.
const TINY_DOSE: f64 = 1e-300;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let Some(subject) = &state.subject else {
        return;
    };
    if state.playback.front().is_empty() {
        return;
    }
    let (title, ends) = match (state.scenario.protocol(), state.scenario.choices()) {
        (None, _) => ("Doses along the front", [" none ", " largest dose"]),
        (Some(_), []) => return screen.placeholder(area, "This protocol has no choices."),
        (Some(_), _) => ("Choices along the front", [" least ", " most"]),
    };
    let body = screen.heading(area, title, "");
    render_legend(screen, ends, area);
    let grid = Grid::new(state, body);
    render_averaging_note(screen, &grid, body);
    render_columns(screen, state, &grid);
    render_labels(screen, &state.scenario, &grid, body.x);
    render_ends(screen, state, &grid);
    render_cursor(screen, state, &grid);
    let last_row = grid.area.height + ROWS_AROUND_GRID - 1;
    screen.line(
        body,
        usize::from(last_row),
        summary(state, &subject.regimen),
    );
    screen.targets.push(grid.target());
}

#[derive(Clone, Copy)]
enum Slot {
    /// A day on which a drug may be given.
    Dose {
        drug: usize,
        day: u32,
    },
    Choice(usize),
}

impl Slot {
    fn all(scenario: &Scenario) -> Vec<Self> {
        if scenario.protocol().is_some() {
            return (0..scenario.choices().len()).map(Self::Choice).collect();
        }
        let mut slots = Vec::new();
        for (drug, rules) in scenario.drugs().iter().enumerate() {
            slots.extend(rules.days.iter().map(|&day| Self::Dose { drug, day }));
        }
        slots
    }
}

/// Which regimen each column shows, and which doses each half row.
struct Grid {
    area: Rect,
    /// The front's indices, from left to right.
    order: Vec<usize>,
    /// One for each of a regimen's doses.
    slots: Vec<Slot>,
    half_rows: usize,
}

impl Grid {
    fn new(state: &State, body: Rect) -> Self {
        let slots = Slot::all(&state.scenario);
        let rows = usize::from(body.height - ROWS_AROUND_GRID);
        let count = slots.len();
        // Whole rows for each dose if they fit, then half rows, and then the mean of several.
        let half_rows = if count <= rows {
            2 * count * (rows / count)
        } else {
            count.min(2 * rows)
        };
        let area = Rect {
            x: body.x + LABEL_WIDTH,
            y: body.y + 1,
            width: body.width - LABEL_WIDTH,
            height: half_rows.div_ceil(2) as u16,
        };
        Self {
            area,
            order: state.order(),
            slots,
            half_rows,
        }
    }

    /// At least one. A last half row that is left over repeats the one above it.
    fn doses_in(&self, half_row: usize) -> Range<usize> {
        let count = self.slots.len();
        let first = half_row.min(self.half_rows - 1) * count / self.half_rows;
        let end = (half_row + 1) * count / self.half_rows;
        first..end.clamp(first + 1, count)
    }

    /// The front's index of the regimen at the middle of `column`.
    fn regimen_in(&self, column: u16) -> usize {
        let half_columns = 2 * usize::from(self.area.width);
        let middle = 2 * usize::from(column) + 1;
        self.order[middle * self.order.len() / half_columns]
    }

    /// The middle one of the columns of the regimen with this index on the front.
    fn column_of(&self, regimen: usize) -> Option<u16> {
        let place = self.order.iter().position(|&index| index == regimen)?;
        let half_places = 2 * self.order.len();
        let middle = 2 * place + 1;
        Some((middle * usize::from(self.area.width) / half_places) as u16)
    }

    /// The mean of a half row's doses, each as a share of the largest that its drug allows. A
    /// choice counts by its place in its range.
    fn share(&self, scenario: &Scenario, regimen: &Regimen, half_row: usize) -> f64 {
        let doses = self.doses_in(half_row);
        let count = doses.len();
        let mut sum = 0.0;
        for index in doses {
            sum += match (self.slots[index], regimen.protocol()) {
                (Slot::Choice(place), Some((values, _))) => {
                    scenario.choices()[place].values.variable_of(values[place])
                }
                (Slot::Dose { drug, .. }, _) => {
                    let amount = regimen.doses.get(index).map_or(0.0, |dose| dose.amount);
                    amount / scenario.drugs()[drug].dose.max.max(TINY_DOSE)
                }
                (Slot::Choice(_), None) => 0.0,
            };
        }
        sum / count as f64
    }

    /// A click selects the regimen of its column.
    fn target(&self) -> Target {
        let area = self.area;
        let mut spots = Vec::new();
        for column in 0..area.width {
            let position = [f64::from(area.x + column), f64::from(area.y)];
            spots.push((position, Command::Select(self.regimen_in(column))));
        }
        Target { area, spots }
    }
}

fn render_legend(screen: &mut Screen, [low, high]: [&str; 2], area: Rect) {
    let mut spans = vec![Span::styled(low, theme::FAINT)];
    for step in 0..RAMP.len() {
        let share = step as f64 / (RAMP.len() - 1) as f64;
        let (symbol, style) = cell(share, share, screen.look);
        spans.push(Span::styled(symbol.to_string(), style));
    }
    spans.push(Span::styled(high, theme::FAINT));
    text::write_right(screen, area, 0, spans);
}

fn render_averaging_note(screen: &mut Screen, grid: &Grid, body: Rect) {
    let bands = if shows_halves(screen.look) {
        grid.half_rows
    } else {
        usize::from(grid.area.height)
    };
    let averaged = grid.slots.len().div_ceil(bands);
    if averaged > 1 {
        let note = format!("means of up to {averaged}");
        screen.text(body.x, body.y, &note, theme::FAINT);
    }
}

/// Each regimen's doses, and under them the axis, crossed out where the restriction excludes it.
fn render_columns(screen: &mut Screen, state: &State, grid: &Grid) {
    let front = state.playback.front();
    let edit = state.editing.edit.as_ref().zip(column_of_edit(state, grid));
    for column in 0..grid.area.width {
        let regimen = match edit {
            Some((edit, edited)) if edited == column => &edit.regimen,
            _ => &front[grid.regimen_in(column)],
        };
        let x = grid.area.x + column;
        for row in 0..grid.area.height {
            let half_row = 2 * usize::from(row);
            let upper = grid.share(&state.scenario, regimen, half_row);
            let lower = grid.share(&state.scenario, regimen, half_row + 1);
            let (symbol, style) = cell(upper, lower, screen.look);
            screen.put(x, grid.area.y + row, symbol, style);
        }
        let is_allowed = state.restriction.allows(&regimen.outcome);
        let axis = if is_allowed { '─' } else { '×' };
        screen.put(x, grid.area.bottom(), axis, theme::FAINT);
    }
}

/// A dose that takes several rows is named on the first.
fn render_labels(screen: &mut Screen, scenario: &Scenario, grid: &Grid, x: u16) {
    for row in 0..grid.area.height {
        let half_row = 2 * usize::from(row);
        let doses = grid.doses_in(half_row);
        if row > 0 && doses == grid.doses_in(half_row - 2) {
            continue;
        }
        let (label, style) = match grid.slots[doses.start] {
            Slot::Dose { drug, day } => {
                let name = ellipsis(&scenario.drugs()[drug].name.to_string(), DRUG_WIDTH);
                (
                    format!("{name:<DRUG_WIDTH$} day {day:>3}"),
                    theme::ink(drug_ink(drug)),
                )
            }
            Slot::Choice(place) => {
                let label = choice_label(&scenario.choices()[place]);
                (ellipsis(&label, usize::from(LABEL_WIDTH) - 1), theme::PLAIN)
            }
        };
        screen.text(x, grid.area.y + row, &label, style);
    }
}

fn render_ends(screen: &mut Screen, state: &State, grid: &Grid) {
    let under_axis = row_of(grid.area, usize::from(grid.area.height) + 1);
    let label = &state.scenario.figure(state.plane.x).label;
    let lower = Span::styled(format!("← lower {label}"), theme::FAINT);
    let higher = Span::styled("higher →", theme::FAINT);
    screen.line(under_axis, 0, lower);
    text::write_right(screen, under_axis, 0, vec![higher]);
}

/// An edit takes the column of the regimen that is nearest to it along the axis.
fn column_of_edit(state: &State, grid: &Grid) -> Option<u16> {
    let edited = state.editing.edit.as_ref()?.regimen.outcome[state.plane.x];
    let front = state.playback.front();
    let distance = |index: usize| (front[index].outcome[state.plane.x] - edited).abs();
    let nearest = (0..front.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
    grid.column_of(nearest)
}

/// During an edit, the regimen that it began as keeps a faint mark.
fn render_cursor(screen: &mut Screen, state: &State, grid: &Grid) {
    let selected = state.selected.and_then(|index| grid.column_of(index));
    let shown = column_of_edit(state, grid).or(selected);
    for (column, style) in [(selected, theme::FAINT), (shown, theme::STRONG)] {
        if let Some(column) = column {
            let x = grid.area.x + column;
            screen.put(x, grid.area.y - 1, '▼', style);
            screen.put(x, grid.area.bottom(), '▲', style);
        }
    }
}

fn summary(state: &State, regimen: &Regimen) -> Line<'static> {
    let title = state.subject_title();
    let name = title.trim_end_matches(state.scenario.noun()).trim_end();
    let objectives = objectives_line(&state.scenario, regimen);
    Line::from(vec![
        Span::raw(format!("{name}: limits ")),
        verdict::brief(state, regimen),
        Span::styled(format!("  {objectives}"), theme::FAINT),
    ])
}

fn shows_halves(look: Look) -> bool {
    look.colour && !look.ascii
}

/// A cell for the shares of the largest dose in its upper and lower half.
fn cell(upper: f64, lower: f64, look: Look) -> (char, Style) {
    if shows_halves(look) {
        let foreground = Color::Indexed(nearest(&RAMP, upper));
        let background = Color::Indexed(nearest(&RAMP, lower));
        ('▀', Style::new().fg(foreground).bg(background))
    } else {
        (nearest(&SHADES, f64::midpoint(upper, lower)), theme::PLAIN)
    }
}

/// The level for `share`, of levels that run evenly from none to all.
fn nearest<T: Copy>(levels: &[T], share: f64) -> T {
    let last = (levels.len() - 1) as f64;
    levels[(share.clamp(0.0, 1.0) * last).round() as usize]
}
