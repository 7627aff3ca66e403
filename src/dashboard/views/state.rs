//! What the views need beyond the selected regimen. It is computed when that changes, and never
//! while drawing.

use crate::dashboard::run::in_cohort::{InCohort, Question};
use crate::dashboard::run::subject::Subject;
use crate::model::Trajectory;
use crate::model::equations::trial::Course;
use crate::planning::Standing;

#[derive(Default)]
pub struct Views {
    /// The latest that is known of a regimen in the cohort, and what is being simulated.
    pub in_cohort: Option<InCohort>,
    pub asked: Option<Question>,
    /// What any regimen is held against.
    pub untreated: Option<Subject>,
    /// Front: whether all figures are unfolded.
    pub shows_figures: bool,
    /// Course: whether it goes on past the watched period, its cursor's day, and the course itself.
    pub follows_up: bool,
    pub day: Option<u32>,
    pub course: Trajectory,
    /// Course, under a protocol: the patient who is followed, from 1, or 0 for the typical one. Their
    /// visits and doses are None until the cohort has been simulated.
    pub patient: usize,
    pub followed: Option<Course>,
    /// Compare: the labelled regimens, and the first row of the table.
    pub compared: Vec<(String, Subject)>,
    pub scroll: usize,
    /// Edit: the course before the edits, and the place against the front.
    pub original: Option<Subject>,
    pub standing: Option<Standing>,
    /// Patient: the row under the cursor, once that has been moved.
    pub entry: Option<usize>,
    /// Table: the column that it is sorted by, and whether downwards.
    pub sort: (usize, bool),
}

impl Views {
    /// With the cursor and the order as they are, and nothing that was simulated.
    pub fn emptied(&self) -> Self {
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
