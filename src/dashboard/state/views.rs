//! What the view on screen needs beyond the selected regimen, computed when that changes and never
//! while drawing.

use std::sync::Arc;

use super::{State, Subject, Tab, stepped};
use crate::fitting::Band;
use crate::model::{Outcome, Trajectory};
use crate::planning::{Kept, Standing, Threads, kept_in_cohort, standing};
use crate::report::plots::charts::Plane;
use crate::report::plots::course;
use crate::report::sentences::figures::Tone;
use crate::scenario::{Purpose, Regimen};
use crate::study::stress::{Stress, stress};

/// So many patients are drawn: few enough for the bands to follow the arrow keys.
const PATIENTS: usize = 1000;
/// Of listed patients, no more than these are taken.
const MAX_LISTED_PATIENTS: usize = 2 * PATIENTS;

#[derive(Default)]
pub struct Views {
    /// Beside any verdict: who keeps the limits in the cohort, and the regimen that this is of.
    pub kept: Option<Kept>,
    tried: Option<Arc<Regimen>>,
    /// Front: what any regimen is held against, and whether all figures are unfolded.
    pub untreated: Option<Outcome>,
    pub shows_figures: bool,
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
    /// Patient: the row under the cursor, once that has been moved, and the selected plan's bands.
    pub entry: Option<usize>,
    pub forecast: Option<Forecast>,
    /// Table: the column that it is sorted by, and whether downwards.
    pub sort: (usize, bool),
}

pub struct Forecast {
    regimen: Arc<Regimen>,
    /// One for each of the model's endpoints.
    pub bands: Vec<Band>,
}

impl Views {
    /// With the cursor and the order as they are, and nothing that was simulated.
    pub(super) fn emptied(&self) -> Self {
        Self {
            follows_up: self.follows_up,
            day: self.day,
            shows_figures: self.shows_figures,
            sort: self.sort,
            entry: self.entry,
            ..Self::default()
        }
    }
}

impl State {
    pub(super) fn refresh_view(&mut self) {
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

    fn refresh_answer(&mut self, regimen: &Regimen) {
        let untreated = || self.scenario.model.outcome(&[]);
        self.views.untreated.get_or_insert_with(untreated);
        if self.editing.edit.is_some() {
            self.refresh_edit(regimen);
        }
    }

    /// From another view, it shows them whether they were folded or not.
    pub(super) fn toggle_figures(&mut self) {
        self.views.shows_figures = self.tab != Tab::Front || !self.views.shows_figures;
        self.tab = Tab::Front;
    }

    fn refresh_forecast(&mut self, regimen: Arc<Regimen>) {
        let known = self.views.forecast.as_ref();
        let is_new = known.is_none_or(|known| known.regimen.doses != regimen.doses);
        if let Some(data) = self.scenario.data.as_ref().filter(|_| is_new) {
            let plan = regimen.infusions(&self.scenario);
            let bands = data.fit.bands(&plan, self.scenario.treatment().watched());
            self.views.forecast = Some(Forecast { regimen, bands });
        }
    }

    /// Tries `regimen` on the cohort, unless that is the last one tried.
    fn refresh_cohort(&mut self, regimen: Arc<Regimen>) {
        if self.views.stressed.as_ref() == Some(&regimen) {
            return;
        }
        let infusions = regimen.infusions(&self.scenario);
        match self.scenario.check_for_cohort(&infusions) {
            Ok(()) => self.views.stress = Some(self.try_on_cohort(&regimen)),
            Err(error) => {
                self.views.stress = None;
                self.tell(Tone::Bad, error.to_string());
            }
        }
        self.views.stressed = Some(regimen);
    }

    fn try_on_cohort(&self, regimen: &Regimen) -> Stress {
        let mut patients = self.scenario.patients(Purpose::Stress, PATIENTS);
        patients.truncate(MAX_LISTED_PATIENTS);
        stress(
            &self.scenario,
            regimen,
            &patients,
            Threads::Calling,
            &|_| {},
        )
    }

    fn refresh_edit(&mut self, regimen: &Regimen) {
        let front = self.playback.front().iter().map(|point| &point.outcome);
        self.views.standing = Some(standing(&self.scale, front, &regimen.outcome));
        let edit = self.editing.edit.as_ref();
        self.views.original =
            edit.map(|edit| Subject::new(&self.scenario, Arc::clone(&edit.original)));
    }

    /// Puts the next objective that is not shown on `axis`. With two objectives, the axes change
    /// places.
    pub(super) fn turn_axis(&mut self, axis: usize) {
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

    pub(super) fn move_cursor(&mut self, days: i32) {
        self.views.day = Some(self.cursor_day().saturating_add_signed(days));
    }

    /// What the up and down keys move in the view on screen.
    pub(super) fn move_row(&mut self, steps: isize) {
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
