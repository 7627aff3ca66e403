//! Doses as users name them, and a regimen: doses with what they do in one scenario.

use serde::{Deserialize, Serialize};

use super::Scenario;
use super::keys::{self, MAX_AMOUNT, MAX_DOSES};
use crate::files::{InputError, suggestion};
use crate::model::{Infusion, Outcome, Trajectory};
use crate::number::written;

/// An amount of one drug, given from the start of one day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dose {
    /// The name of one of the scenario's drugs.
    pub drug: String,
    /// Counted from 0.
    pub day: u32,
    /// In that drug's unit.
    pub amount: f64,
}

impl Dose {
    /// A dose of `amount` of `drug` on `day`.
    pub fn new(drug: impl Into<String>, day: u32, amount: f64) -> Self {
        Self {
            drug: drug.into(),
            day,
            amount,
        }
    }
}

/// The result of trying a regimen on patients that the optimizer was not fitted to.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Safety {
    /// The share in whom every limit holds.
    pub safe_share: f64,
    /// How many were tried.
    pub patients: usize,
    /// Whether that meets the scenario's `safety`.
    pub enough: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Regimen {
    /// In order of drug, then day.
    pub doses: Vec<Dose>,
    pub outcome: Outcome,
    /// How it fared in the cohort, if its scenario asks for safety and it has been tried.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub safety: Option<Safety>,
    /// Whether it was saved as sound, and today's solver finds that it is not.
    #[serde(skip)]
    pub lapsed: bool,
}

impl Regimen {
    /// Simulates doses that have been checked, in the typical patient.
    pub fn simulate(scenario: &Scenario, infusions: &[Infusion]) -> Self {
        Self {
            doses: scenario.named(infusions),
            outcome: scenario.model.outcome(infusions),
            safety: None,
            lapsed: false,
        }
    }

    /// The same for many, on the current pool of threads.
    pub fn simulate_all(scenario: &Scenario, regimens: &[Vec<Infusion>]) -> Vec<Self> {
        let outcomes = scenario.model.outcomes(regimens);
        let regimen = |(infusions, outcome): (&Vec<Infusion>, Outcome)| Self {
            doses: scenario.named(infusions),
            outcome,
            safety: None,
            lapsed: false,
        };
        regimens.iter().zip(outcomes).map(regimen).collect()
    }

    /// Checks any doses, and simulates them in the typical patient.
    pub fn of_doses(scenario: &Scenario, doses: &[Dose]) -> Result<Self, InputError> {
        Ok(Self::simulate(scenario, &scenario.checked_doses(doses)?))
    }

    /// Whether it keeps the limits in the typical patient, and has not been found unsafe in the
    /// cohort.
    pub fn is_sound(&self) -> bool {
        self.outcome.feasible && self.safety.is_none_or(|safety| safety.enough)
    }

    /// The picks of a saved run stay the same regimens, whatever has become of their verdicts.
    pub fn can_be_picked(&self) -> bool {
        self.is_sound() || self.lapsed
    }

    /// The doses as a model takes them. `scenario` is the one that the regimen was simulated in.
    pub fn infusions(&self, scenario: &Scenario) -> Vec<Infusion> {
        let infusion = |dose: &Dose| {
            Some(Infusion {
                drug: scenario.drug_index(&dose.drug)?,
                day: dose.day,
                amount: dose.amount,
            })
        };
        self.doses.iter().filter_map(infusion).collect()
    }

    pub fn by_day(&self, scenario: &Scenario) -> Vec<Infusion> {
        let mut infusions = self.infusions(scenario);
        infusions.sort_by_key(|infusion| (infusion.day, infusion.drug));
        infusions
    }

    /// The course through the watched period.
    pub fn trajectory(&self, scenario: &Scenario) -> Trajectory {
        self.trajectory_until(scenario, scenario.treatment().watched())
    }

    pub fn trajectory_until(&self, scenario: &Scenario, day: f64) -> Trajectory {
        scenario.model.trajectory(&self.infusions(scenario), day)
    }
}

impl Scenario {
    pub(crate) fn named(&self, infusions: &[Infusion]) -> Vec<Dose> {
        let named = |infusion: &Infusion| {
            let name = self.drugs()[infusion.drug].name.raw();
            Dose::new(name, infusion.day, infusion.amount)
        };
        infusions.iter().map(named).collect()
    }

    /// Checks a regimen, and puts it in order of drug and day.
    pub(crate) fn checked_doses(&self, doses: &[Dose]) -> Result<Vec<Infusion>, InputError> {
        let mut checked = Vec::new();
        for (index, dose) in doses.iter().enumerate() {
            let infusion = self.checked_dose(dose, &checked);
            checked.push(infusion.map_err(|error| error.under(&format!("doses[{index}]")))?);
        }
        if let Err(error) = self.model.check_doses(&checked) {
            return Err(InputError::at("doses", error.problem()));
        }
        checked.sort_by_key(|infusion| (infusion.drug, infusion.day));
        Ok(checked)
    }

    /// Checks `dose` against the scenario and the doses listed before it.
    pub(crate) fn checked_dose(
        &self,
        dose: &Dose,
        earlier: &[Infusion],
    ) -> Result<Infusion, InputError> {
        let Dose { day, amount, .. } = *dose;
        if earlier.len() >= MAX_DOSES {
            return Err(InputError::new(format!(
                "is past the limit of {MAX_DOSES} doses"
            )));
        }
        let Some(drug) = self.drug_index(&dose.drug) else {
            let names: Vec<&str> = self.drugs().iter().map(|drug| drug.name.raw()).collect();
            let fix = suggestion(&dose.drug, &names);
            let problem = format!("`{}` is not in the scenario; {fix}", dose.drug);
            return Err(InputError::at("drug", problem));
        };
        let last_day = self.treatment().last_day;
        if day > last_day {
            let problem = format!("is {day}, after the last day; it must be from 0 to {last_day}");
            return Err(InputError::at("day", problem));
        }
        if earlier
            .iter()
            .any(|other| other.drug == drug && other.day == day)
        {
            let problem = format!(
                "{} on day {day} is repeated; give it once, summed",
                dose.drug
            );
            return Err(InputError::at("day", problem));
        }
        if !(0.0..=MAX_AMOUNT).contains(&amount) {
            let problem = format!(
                "is {}; it must be {}",
                written(amount),
                keys::AMOUNT.allowed()
            );
            return Err(InputError::at("amount", problem));
        }
        Ok(Infusion { drug, day, amount })
    }
}
