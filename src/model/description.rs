//! What a model says of itself. Planning, cohorts, charts, tables and exports are driven by this.

use super::{Drug, Figure, FigureId, History, Limit, LimitGroup};
use super::{Output, Parameter, Plot, Role, Treatment};

#[derive(Debug)]
#[expect(clippy::struct_excessive_bools, reason = "each is a fact of its own")]
pub struct Description {
    pub treatment: Treatment,
    /// The model's unit of time, in which event tables count: 24 for hours.
    pub units_per_day: f64,
    pub history: History,
    /// The inputs.
    pub drugs: Vec<Drug>,
    /// What can differ from one patient to the next.
    pub parameters: Vec<Parameter>,
    /// How drawn patients vary, in words. None if they do not.
    pub variation: Option<String>,
    /// The columns of a trajectory.
    pub outputs: Vec<Output>,
    pub plots: Vec<Plot>,
    /// The numbers of an outcome, in the order in which they are saved.
    pub figures: Vec<Figure>,
    /// What the search trades off.
    pub objectives: Vec<FigureId>,
    /// What the aggressive regimen is best in.
    pub benefit: FigureId,
    /// What the mild regimen is best in, and a front is sorted by.
    pub harm: FigureId,
    /// Each drug's total dose.
    pub totals: Vec<FigureId>,
    /// The figures that are the worst of one value for each period, as a lowest count is. Such a
    /// figure has corners, but its pieces are smooth, so the refinement works with those.
    pub piecewise: Vec<FigureId>,
    pub limits: Vec<Limit>,
    pub limit_groups: Vec<LimitGroup>,
    /// Whether a smaller dose never comes nearer to a limit. A limit that demands an effect, such
    /// as a tumor that must have shrunk by some day, makes this false.
    pub less_is_safer: bool,
    /// Whether a drug's first dose, however small, changes the course: resistance may set in with
    /// it, or a clock start.
    pub first_dose_matters: bool,
    /// Whether an objective is a time beyond a level. That is flat until a trough touches the level,
    /// and then infinitely steep, so gradients do not lead to the best doses.
    pub has_cusps: bool,
    /// Whether it takes a virtual trial to judge a regimen: doses follow a protocol, or a figure is a
    /// statistic.
    pub has_trials: bool,
    pub listings: Listings,
    /// What is doubtful about the model itself. It stands beside every regimen.
    pub warnings: Vec<String>,
    /// The tables that a saved outcome has even when they are empty.
    pub saved_tables: &'static [&'static str],
}

/// Which figures are shown where, and in what order.
#[derive(Debug)]
pub struct Listings {
    /// For one regimen, the more telling first.
    pub regimen: Vec<FigureId>,
    /// The units of those, for a table's title.
    pub units: String,
    /// What a front can be sorted and restricted by.
    pub front: Vec<FigureId>,
    /// What is kept of a regimen whose doses are not, and what the front's CSV holds.
    pub saved: Vec<FigureId>,
    /// What is summed up over a cohort.
    pub cohort: Vec<FigureId>,
}

impl Description {
    pub fn figure(&self, id: FigureId) -> &Figure {
        &self.figures[id.0]
    }

    /// The figure of this key. Keys lose their letter case in some files, so that only breaks ties.
    pub fn figure_id(&self, key: &str) -> Option<FigureId> {
        let exact = self.figures.iter().position(|figure| figure.key == key);
        let lower = key.to_lowercase();
        let loose = || {
            self.figures
                .iter()
                .position(|figure| figure.key.to_lowercase() == lower)
        };
        exact.or_else(loose).map(FigureId)
    }

    /// The place of a figure among the piecewise ones.
    pub fn piecewise_place(&self, id: FigureId) -> Option<usize> {
        self.piecewise.iter().position(|&piecewise| piecewise == id)
    }

    /// The limits that one patient may keep and another break.
    pub fn patient_limits(&self) -> impl Iterator<Item = &Limit> {
        self.limits.iter().filter(|limit| limit.group.is_some())
    }

    /// The limits on the doses alone, or on a statistic.
    pub fn dose_limits(&self) -> impl Iterator<Item = &Limit> {
        self.limits.iter().filter(|limit| limit.group.is_none())
    }

    pub fn plots_in(&self, role: Role) -> impl Iterator<Item = &Plot> {
        self.plots.iter().filter(move |plot| plot.role == role)
    }

    /// The outputs that are followed in a cohort: the leading curve of each main plot.
    pub fn main_outputs(&self) -> Vec<usize> {
        self.plots_in(Role::Main)
            .map(Plot::leading_output)
            .collect()
    }
}
