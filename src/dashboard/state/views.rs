//! What the view on screen needs beyond the selected regimen, computed when that changes and never while drawing.

use std::sync::Arc;

use super::{State, Subject, Tab, stepped};
use crate::model::{FigureId, Trajectory};
use crate::planning::{Standing, Threads, standing};
use crate::report::charts::Plane;
use crate::report::course;
use crate::report::figures::Tone;
use crate::scenario::{Purpose, Regimen};
use crate::study::stress::{Stress, stress};

/// Few enough for the bands to follow the arrow keys. Of listed patients, twice as many are taken.
const PATIENTS: usize = 1000;

#[derive(Default)]
pub struct Views {
    /// Course: whether it goes on past the watched period, its cursor's day, and the course itself.
    pub follows_up: bool,
    pub day: Option<u32>,
    pub course: Trajectory,
    /// Compare: the labelled regimens, and the first row of the table.
    pub compared: Vec<(String, Subject)>,
    pub scroll: usize,
    /// Edit: the course before the edits, and the place against the front.
    pub original: Option<Subject>,
    pub standing: Option<Standing>,
    /// Cohort: the trial, and the regimen that it is of.
    pub stress: Option<Stress>,
    stressed: Option<Arc<Regimen>>,
    /// Table: the column that it is sorted by, and whether downwards.
    pub sort: (usize, bool),
}

impl State {
    /// The figures by which the front can be sorted or restricted.
    pub fn columns(&self) -> &[FigureId] {
        &self.scenario.description().listings.front
    }

    pub(super) fn refresh_view(&mut self) {
        let Some(subject) = &self.subject else { return };
        match self.tab {
            Tab::Course if self.views.follows_up => {
                let until = course::follow_up_day(&self.scenario);
                self.views.course = subject.regimen.trajectory_until(&self.scenario, until);
            }
            Tab::Course => self.views.course = subject.course.clone(),
            Tab::Compare => self.views.compared = self.comparison(&self.views.compared),
            Tab::Cohort if self.views.stressed.as_ref() != Some(&subject.regimen) => {
                let (regimen, mut patients) = (
                    Arc::clone(&subject.regimen),
                    self.scenario.patients(Purpose::Stress, PATIENTS),
                );
                patients.truncate(2 * PATIENTS);
                let possible = self
                    .scenario
                    .check_for_cohort(&regimen.infusions(&self.scenario));
                self.views.stress = possible.is_ok().then(|| {
                    stress(
                        &self.scenario,
                        &regimen,
                        &patients,
                        Threads::Calling,
                        &|_| {},
                    )
                });
                self.views.stressed = Some(regimen);
                possible.unwrap_or_else(|error| self.tell(Tone::Bad, error.to_string()));
            }
            Tab::Edit => {
                let front = self.playback.front().iter().map(|regimen| &regimen.outcome);
                self.views.standing = Some(standing(&self.scale, front, &subject.regimen.outcome));
                self.views.original = self
                    .editing
                    .edit
                    .as_ref()
                    .map(|edit| Subject::new(&self.scenario, edit.original.clone()));
            }
            _ => {}
        }
    }

    /// With two objectives, the axes change places.
    pub(super) fn turn_axis(&mut self, axis: usize) {
        let mut shown = self.plane.axes();
        let objectives = self.scenario.objectives();
        let place = self.plane.columns(&self.scenario)[axis];
        let mut next = objectives[place..].iter().chain(objectives);
        match next.find(|objective| !shown.contains(objective)) {
            Some(&objective) => shown[axis] = objective,
            None => shown.reverse(),
        }
        self.plane = Plane {
            x: shown[0],
            y: shown[1],
        };
    }

    /// The day under the cursor of the course.
    pub fn cursor_day(&self) -> u32 {
        let last = if self.views.follows_up {
            course::follow_up_day(&self.scenario)
        } else {
            self.scenario.treatment().watched()
        };
        self.views
            .day
            .unwrap_or(self.scenario.treatment().last_day + 1)
            .min(last as u32)
    }

    /// The front's indices in the table's order.
    pub fn table_order(&self) -> Vec<usize> {
        let (front, columns, (sort, down)) =
            (self.playback.front(), self.columns(), self.views.sort);
        let value = |index: &usize| {
            front[*index].outcome[columns[sort % columns.len()]] * if down { -1.0 } else { 1.0 }
        };
        let mut order: Vec<usize> = (0..front.len()).collect();
        order.sort_by(|a, b| value(a).total_cmp(&value(b)));
        order
    }

    /// What the up and down keys move in the view on screen.
    pub(super) fn move_row(&mut self, steps: isize) {
        match self.tab {
            Tab::Course => {
                self.views.day = Some(self.cursor_day().saturating_add_signed(steps as i32));
            }
            Tab::Compare => {
                self.views.scroll =
                    stepped(self.views.scroll, steps, self.comparison_table().rows.len());
            }
            Tab::Edit => self.move_to_dose(steps),
            Tab::Table => self.walk_in(&self.table_order(), steps),
            Tab::Race => self.race.row = stepped(self.race.row, steps, self.race.lanes.len()),
            Tab::Setup => self.setup_row = stepped(self.setup_row, steps, self.settings().len()),
            _ => self.walk(steps),
        }
    }

    pub fn comparison_table(&self) -> crate::files::table::Table {
        let regimens: Vec<_> = self
            .views
            .compared
            .iter()
            .map(|(label, subject)| (label.clone(), subject.regimen.as_ref()))
            .collect();
        crate::report::summary::comparison_table(&self.scenario, &regimens)
    }
}
