//! The columns of the front's table, and the order of its rows.

use crate::dashboard::state::State;
use crate::model::FigureId;

impl State {
    /// The figures by which the front can be sorted or restricted.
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
        let next = (column + 1) % self.columns().len();
        self.views.sort = (next, false);
    }

    pub fn reverse_sort(&mut self) {
        let (column, downwards) = self.views.sort;
        self.views.sort = (column, !downwards);
    }

    /// The front's indices in the table's order. Ties keep the front's order either way.
    pub fn table_order(&self) -> Vec<usize> {
        let front = self.playback.front();
        let columns = self.columns();
        let (column, downwards) = self.views.sort;
        let figure = columns[column % columns.len()];
        let sign = if downwards { -1.0 } else { 1.0 };
        let value = |index: &usize| front[*index].outcome[figure] * sign;
        let mut order: Vec<usize> = (0..front.len()).collect();
        order.sort_by(|a, b| value(a).total_cmp(&value(b)));
        order
    }
}
