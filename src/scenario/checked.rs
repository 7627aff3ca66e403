//! A scenario that has passed every check.

use std::fmt;
use std::sync::{Arc, OnceLock};

use serde::{Serialize, Serializer};
use serde_json::Value;

use super::{Cohort, Optimizer, PatientData};
use crate::files::Name;
use crate::files::schema::Key;
use crate::model::equations::specification::Specification;
use crate::model::equations::trial::{Prescription, VirtualCohort};
use crate::model::{Description, Drug, Figure, FigureId, Infusion, Model, Treatment};

/// A patient, the drugs, the days on which they may be given, and the settings of the search.
///
/// A value of this type has passed every check. The default is the built-in `default` scenario.
#[derive(Clone)]
pub struct Scenario {
    pub(crate) name: Name,
    pub(crate) model: Arc<dyn Model>,
    pub(crate) optimizer: Optimizer,
    pub(crate) cohort: Arc<Cohort>,
    /// Of a model from a file, before any data.
    pub(super) specification: Option<Arc<Specification>>,
    /// The patients of a search by trials, with the courses that have been solved in them.
    pub(super) search_cohort: Arc<OnceLock<VirtualCohort>>,
    /// If it is for one real patient. The model's typical patient is then the fitted one.
    pub(crate) data: Option<Arc<PatientData>>,
    /// What a patient's data may hold.
    pub(crate) columns: Arc<[DataColumn]>,
    /// Regimens to compare a front with.
    pub(crate) references: Vec<Reference>,
    /// All that its `patient` table can set.
    pub(crate) patient: Arc<[PatientValue]>,
    /// The keys of its format.
    pub(crate) keys: &'static [Key],
    /// The keys that bound a figure, through which a restriction becomes a limit.
    pub(crate) bounds: Vec<Bound>,
    /// Every value, as it is saved.
    pub(super) tree: Arc<Value>,
}

/// A regimen to compare a front with. It need not keep the scenario's rules for doses and days, nor
/// its limits.
#[derive(Clone, Debug, PartialEq)]
pub struct Reference {
    pub name: Name,
    /// In order of drug, then day. There are none if it is the scenario's protocol.
    pub doses: Vec<Infusion>,
    pub protocol: Option<Prescription>,
}

/// A key of the scenario that holds the worst value that a figure may take.
#[derive(Clone, Debug)]
pub struct Bound {
    pub figure: FigureId,
    /// Where it is in the scenario's tree, whether it is set or not.
    pub pointer: String,
}

impl Bound {
    /// Each drug's cap on its total.
    pub(super) fn on_totals(description: &Description) -> Vec<Self> {
        let bound = |(index, &figure): (usize, &FigureId)| Self {
            figure,
            pointer: format!("/drugs/{index}/max_total"),
        };
        description.totals.iter().enumerate().map(bound).collect()
    }
}

/// An output, a covariate or a drug, as a patient's data have it.
#[derive(Clone, Debug)]
pub struct DataColumn {
    pub name: String,
    /// The one that the model expects, if the scenario says.
    pub unit: Option<String>,
    pub other_names: Vec<String>,
}

/// A covariate, a parameter or an eta of a model from a file, in the typical patient.
#[derive(Clone, Debug)]
pub struct PatientValue {
    pub name: String,
    pub meaning: String,
    pub value: f64,
    /// As it is typed, which may be as text.
    pub typed: String,
}

impl Scenario {
    /// The version of its format, which is also that of every file that holds it.
    pub(crate) fn format(&self) -> u64 {
        crate::format::of_scenario(&self.tree)
    }

    pub(crate) fn description(&self) -> &Description {
        self.model.description()
    }

    pub(crate) fn drugs(&self) -> &[Drug] {
        &self.description().drugs
    }

    pub(crate) fn treatment(&self) -> Treatment {
        self.description().treatment
    }

    pub(crate) fn objectives(&self) -> &[FigureId] {
        &self.description().objectives
    }

    pub(crate) fn figure(&self, id: FigureId) -> &Figure {
        self.description().figure(id)
    }

    pub(crate) fn tree(&self) -> &Value {
        &self.tree
    }

    /// Whether an `f()` slows the infusions of the drug at this place, where it would shorten one that
    /// is given by its rate.
    pub(crate) fn slows_infusion(&self, drug: usize) -> bool {
        let specification = self.model.specification();
        specification
            .filter(|stated| !stated.definition.keeps_infusion_rate)
            .and_then(|stated| stated.dosed_state(drug)?.bioavailability)
            .is_some()
    }

    pub(crate) fn drug_index(&self, name: &str) -> Option<usize> {
        Drug::place_of(self.drugs(), name)
    }

    pub(crate) fn dose_count(&self) -> usize {
        self.drugs().iter().map(|drug| drug.days.len()).sum()
    }

    /// The largest dose of each drug on every day on which one is allowed.
    pub(crate) fn slots(&self) -> Vec<Infusion> {
        Infusion::slots(self.drugs(), self.treatment())
    }
}

impl PartialEq for Scenario {
    fn eq(&self, other: &Self) -> bool {
        self.tree == other.tree
    }
}

impl fmt::Debug for Scenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Scenario({})", self.tree)
    }
}

impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.tree.serialize(serializer)
    }
}
