//! The columns of the front's table, and the order of its rows.

use crate::dashboard::state::State;
use crate::files::in_words;
use crate::model::FigureId;
use crate::report::trial_tables::choice_value;
use crate::scenario::{Regimen, Scenario};

#[derive(Clone, Copy)]
pub enum Column {
    Figure(FigureId),
    /// A protocol's, by its place.
    Choice(usize),
}

impl Column {
    pub fn name(self, scenario: &Scenario) -> String {
        match self {
            Self::Figure(id) => scenario.figure(id).word.clone(),
            Self::Choice(place) => in_words(&scenario.choices()[place].name),
        }
    }

    fn value(self, regimen: &Regimen) -> f64 {
        match self {
            Self::Figure(id) => regimen.outcome[id],
            Self::Choice(place) => regimen
                .protocol()
                .map_or(f64::NAN, |(choices, _)| choices[place]),
        }
    }

    pub fn shown(self, scenario: &Scenario, regimen: &Regimen) -> String {
        match self {
            Self::Figure(id) => scenario.figure(id).brief(self.value(regimen)),
            Self::Choice(_) => choice_value(self.value(regimen)),
        }
    }
}

impl State {
    /// A protocol's choices follow the objectives. Its totals are only the typical patient's, and are
    /// left out.
    pub fn table_columns(&self) -> Vec<Column> {
        let description = self.scenario.description();
        let mut figures = self.columns().to_vec();
        if self.scenario.protocol().is_some() {
            figures.retain(|id| !description.totals.contains(id));
        }
        let mut columns: Vec<Column> = figures.into_iter().map(Column::Figure).collect();
        let after_objectives = description.objectives.len().min(columns.len());
        let choices = (0..self.scenario.choices().len()).map(Column::Choice);
        columns.splice(after_objectives..after_objectives, choices);
        columns
    }

    /// The figures by which the front can be restricted.
    pub fn columns(&self) -> &[FigureId] {
        &self.scenario.description().listings.front
    }

    /// Sorts upwards by `column`, or downwards if that is how it is sorted already.
    pub fn sort_by(&mut self, column: usize) {
        let (current, is_downwards) = self.views.sort;
        let downwards = column == current && !is_downwards;
        self.views.sort = (column, downwards);
    }

    pub fn sort_by_next(&mut self) {
        let (column, _) = self.views.sort;
        let next = (column + 1) % self.table_columns().len();
        self.views.sort = (next, false);
    }

    pub fn reverse_sort(&mut self) {
        let (column, downwards) = self.views.sort;
        self.views.sort = (column, !downwards);
    }

    /// The front's indices in the table's order. Ties keep the front's order either way.
    pub fn table_order(&self) -> Vec<usize> {
        let front = self.playback.front();
        let columns = self.table_columns();
        let (column, downwards) = self.views.sort;
        let column = columns[column % columns.len()];
        let sign = if downwards { -1.0 } else { 1.0 };
        let value = |index: &usize| column.value(&front[*index]) * sign;
        let mut order: Vec<usize> = (0..front.len()).collect();
        order.sort_by(|a, b| value(a).total_cmp(&value(b)));
        order
    }
}
