//! What a regimen does to a patient. Knows no file and no search.
//!
//! [`Model`] is the one seam between biology and everything else. A model describes itself,
//! simulates one regimen exactly, and evaluates regimens in batches. Each model has a folder of
//! its own, and nothing above this module names what is in one.

mod description;
mod dosing;
pub mod equations;
mod evaluator;
mod figure;
mod history;
mod limit;
mod observation;
mod outcome;
mod output;
pub mod paper;
mod patient;
mod population;
mod predictor;

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use rayon::prelude::*;

use crate::files::InputError;
pub use description::{Description, Listings};
pub use dosing::{DoseRange, Drug, Infusion, Repeat, Rounding, Treatment};
pub use evaluator::{Batch, Evaluator, GROUP, Rows, Task, Trace, Weights};
pub use figure::{Figure, FigureId, Place, Sense, Whole};
pub use history::{Epoch, GivenDose, History, Inflow, Reset, SteadyState, Trend, Turn};
pub use limit::{AGREEMENT, LateBreach, Limit, LimitGroup, Margin, Side};
pub use observation::{Censoring, Observation, Prediction};
pub use outcome::{LaterHarm, Outcome};
pub use output::{Curve, Level, Output, Plot, Role, Trajectory};
pub use patient::{Parameter, ParameterKind, Patient};
pub use population::Population;
pub use predictor::{Endpoint, Eta, Precision, Predictor, Sampling};

/// A model with all of its values set: the typical patient, the drugs and the limits.
pub trait Model: Debug + Send + Sync + RefUnwindSafe {
    fn description(&self) -> &Arc<Description>;

    /// If it is from a file: its equations, with the patient that it is for.
    fn specification(&self) -> Option<&equations::specification::Specification> {
        None
    }

    /// What judges its regimens, if its description says that that takes trials. Its own outcomes
    /// then have no value for a statistic.
    fn trials(&self) -> Option<&equations::trial::TrialSimulator> {
        None
    }

    /// Refuses doses that cannot be simulated in the typical patient.
    fn check_doses(&self, doses: &[Infusion]) -> Result<(), InputError>;

    /// Refuses doses that cannot be simulated in each of the `listed` patients or, if there are
    /// none, in every patient that can be drawn.
    fn check_cohort(&self, doses: &[Infusion], listed: &[Patient]) -> Result<(), InputError>;

    /// The figures of the typical patient. Every figure that is shown or saved comes from here.
    fn outcome(&self, doses: &[Infusion]) -> Outcome;

    /// The same for many regimens, to the bit, on the current pool of threads.
    fn outcomes(&self, regimens: &[Vec<Infusion>]) -> Vec<Outcome> {
        regimens
            .par_iter()
            .map(|doses| self.outcome(doses))
            .collect()
    }

    /// For each regimen with its outcome: its harm if that is counted for longer, and is then worse.
    fn later_harms(
        &self,
        regimens: &[Vec<Infusion>],
        outcomes: &[Outcome],
    ) -> Vec<Option<LaterHarm>>;

    /// The typical patient's outputs up to day `until`, with a row at least every day.
    fn trajectory(&self, doses: &[Infusion], until: f64) -> Trajectory;

    /// A fast evaluator for the typical patient, good for any amounts up to those of `slots`.
    ///
    /// `period_ends` rise, and the last is the end of the watched period.
    fn evaluator(&self, slots: &[Infusion], period_ends: &[f64]) -> Box<dyn Evaluator>;

    /// The same for [`Task::Course`], which a model may serve in another way.
    fn evaluator_of_courses(&self, slots: &[Infusion], period_ends: &[f64]) -> Box<dyn Evaluator> {
        self.evaluator(slots, period_ends)
    }

    /// Whether tens of thousands of patients would be slow to simulate. They are unless the model
    /// has kernels that are tuned by hand.
    fn is_costly(&self) -> bool {
        true
    }

    /// A virtual patient, from a source of standard normal numbers.
    fn draw_patient(&self, normal: &mut dyn FnMut() -> f64) -> Patient;

    /// The name and the value of what is worth reading off one row of a trajectory.
    fn readings(&self, trajectory: &Trajectory, row: usize) -> Vec<(String, String)>;

    /// What becomes of the patient after the treatment, in a sentence.
    fn outlook(&self, trajectory: &Trajectory) -> String;
}
