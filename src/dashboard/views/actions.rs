//! Bringing the view on screen up to date, and moving its cursor.

use std::sync::Arc;

use crate::dashboard::run::subject::Subject;
use crate::dashboard::state::{State, stepped};
use crate::dashboard::tab::Tab;
use crate::planning::kept_in_cohort;
use crate::report::plots::charts::Plane;
use crate::report::plots::course;

impl State {
    pub fn refresh_view(&mut self) {
        self.refresh_kept();
        let Some(subject) = &self.subject else { return };
        let regimen = Arc::clone(&subject.regimen);
        match self.tab {
            Tab::Front => self.refresh_answer(&regimen),
            Tab::Course if self.views.follows_up => {
                let until = course::follow_up_day(&self.scenario);
                self.views.course = regimen.trajectory_until(&self.scenario, until);
            }
            Tab::Course => self.views.course = subject.course.clone(),
            Tab::Compare => self.views.compared = self.comparison(),
            Tab::Cohort => self.refresh_cohort(regimen),
            Tab::Edit => self.refresh_edit(&regimen),
            Tab::Patient => self.refresh_forecast(regimen),
            _ => {}
        }
    }

    /// Not while the front changes with every frame.
    fn refresh_kept(&mut self) {
        let Some(Subject { regimen, .. }) = &self.subject else {
            return;
        };
        if self.views.tried.as_ref() == Some(regimen) {
            return;
        }
        self.views.tried = self.playback.shows_result().then(|| Arc::clone(regimen));
        let tried = self.views.tried.as_ref();
        self.views.kept = tried.and_then(|regimen| kept_in_cohort(&self.scenario, regimen));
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
            Tab::Edit => self.move_to_dose(steps),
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
