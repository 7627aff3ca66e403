//! Bringing the view on screen up to date, and moving its cursor.

use std::sync::Arc;

use crate::dashboard::run::subject::Subject;
use crate::dashboard::state::{State, stepped};
use crate::dashboard::tab::Tab;
use crate::report::plots::charts::Plane;
use crate::report::plots::course;
use crate::scenario::Regimen;

impl State {
    pub fn refresh_view(&mut self) {
        self.refresh_cohort();
        let Some(subject) = &self.subject else { return };
        let regimen = Arc::clone(&subject.regimen);
        match self.tab {
            Tab::Front => self.refresh_answer(&regimen),
            Tab::Course => self.refresh_course(),
            Tab::Compare => {
                self.refresh_untreated();
                self.views.compared = self.comparison();
            }
            Tab::Edit => self.refresh_edit(&regimen),
            _ => {}
        }
    }

    pub fn refresh_untreated(&mut self) {
        let untreated = || Regimen::simulate(&self.scenario, &[]);
        let with_course = || Subject::new(&self.scenario, Arc::new(untreated()));
        self.views.untreated.get_or_insert_with(with_course);
    }

    /// Puts the next objective that is not shown on `axis`. With two objectives, the axes change
    /// places.
    pub fn turn_axis(&mut self, axis: usize) {
        let mut shown = self.plane.axes();
        let objectives = self.scenario.objectives();
        let place = self.plane.columns(&self.scenario)[axis];
        let mut following = objectives[place..].iter().chain(objectives);
        match following.find(|objective| !shown.contains(objective)) {
            Some(&objective) => shown[axis] = objective,
            None => shown.reverse(),
        }
        let [x, y] = shown;
        self.plane = Plane { x, y };
    }

    /// The day under the cursor of the course. It starts on the day after the treatment.
    pub fn cursor_day(&self) -> u32 {
        let treatment = self.scenario.treatment();
        let last = if self.views.follows_up && self.tab == Tab::Course {
            course::follow_up_day(&self.scenario)
        } else {
            treatment.watched()
        };
        let day = self.views.day.unwrap_or(treatment.last_day + 1);
        day.min(last as u32)
    }

    pub fn move_cursor(&mut self, days: i32) {
        self.views.day = Some(self.cursor_day().saturating_add_signed(days));
    }

    /// What the mouse wheel moves in the view on screen, as do the up and down keys of a list.
    pub fn move_row(&mut self, steps: isize) {
        match self.tab {
            Tab::Course => self.move_cursor(steps as i32),
            Tab::Compare => {
                let rows = self.comparison_table().rows.len();
                self.views.scroll = stepped(self.views.scroll, steps, rows);
            }
            Tab::Edit => self.move_in_edit(steps),
            Tab::Patient => {
                let count = self.entries().len();
                self.views.entry = Some(stepped(self.entry_row(count), steps, count));
            }
            Tab::Table => self.walk_in(&self.table_order(), steps),
            Tab::Race => self.race.row = stepped(self.race.row, steps, self.race.lanes.len()),
            Tab::Setup => self.setup_row = stepped(self.setup_row, steps, self.settings().len()),
            _ => self.walk(steps),
        }
    }
}
