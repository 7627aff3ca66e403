//! What the views need beyond the selected regimen. It is computed when that changes, and never
//! while drawing.

use std::sync::Arc;

use crate::dashboard::run::subject::Subject;
use crate::fitting::Band;
use crate::model::{Outcome, Trajectory};
use crate::planning::{Kept, Standing};
use crate::scenario::Regimen;
use crate::study::stress::Stress;

#[derive(Default)]
pub struct Views {
    /// Beside any verdict: who keeps the limits in the cohort, and the regimen that this is of.
    pub kept: Option<Kept>,
    pub tried: Option<Arc<Regimen>>,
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
    pub stressed: Option<Arc<Regimen>>,
    /// Patient: the row under the cursor, once that has been moved, and the selected plan's bands.
    pub entry: Option<usize>,
    pub forecast: Option<Forecast>,
    /// Table: the column that it is sorted by, and whether downwards.
    pub sort: (usize, bool),
}

pub struct Forecast {
    pub regimen: Arc<Regimen>,
    /// One for each of the model's endpoints.
    pub bands: Vec<Band>,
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
