//! Doses as users name them, and a regimen: doses with what they do in one scenario.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize, Serializer};

use super::Scenario;
use super::keys::{self, MAX_AMOUNT, MAX_DOSES};
use crate::files::{InputError, suggestion};
use crate::model::{Infusion, LaterHarm, Outcome, Trajectory};
use crate::number::{without_noise, written};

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

/// For each group of limits, by its key, the share of a cohort in whom it holds.
pub type LimitShares = IndexMap<String, f64>;

#[derive(Clone, Debug, PartialEq)]
pub struct Regimen {
    /// In order of drug, then day. A real patient's past ones are in the model's history.
    pub doses: Vec<Dose>,
    pub outcome: Outcome,
    pub later_harm: Option<LaterHarm>,
    /// How it fared in the cohort, if its scenario asks for safety and it has been tried.
    pub safety: Option<Safety>,
    /// The same limit by limit. Format 1 has no such thing.
    pub limit_shares: LimitShares,
    /// Whether it was saved as sound, and today's solver finds that it is not.
    pub lapsed: bool,
}

/// A dose as it is saved.
#[derive(Serialize)]
#[serde(untagged)]
enum SavedDose<'a> {
    Chosen(&'a Dose),
    Given {
        drug: &'a str,
        day: serde_json::Value,
        amount: f64,
        given: bool,
    },
}

impl Serialize for Regimen {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Saved<'a> {
            doses: Vec<SavedDose<'a>>,
            outcome: &'a Outcome,
            #[serde(skip_serializing_if = "Option::is_none")]
            safety: Option<SavedSafety<'a>>,
            cautions: Vec<String>,
        }
        #[derive(Serialize)]
        struct SavedSafety<'a> {
            #[serde(flatten)]
            safety: Safety,
            #[serde(skip_serializing_if = "IndexMap::is_empty")]
            limits: &'a LimitShares,
        }
        let limits = &self.limit_shares;
        let saved = Saved {
            doses: self.saved_doses(),
            outcome: &self.outcome,
            safety: self.safety.map(|safety| SavedSafety { safety, limits }),
            cautions: self.cautions(),
        };
        saved.serialize(serializer)
    }
}

impl Regimen {
    /// Simulates doses that have been checked, in the typical patient.
    pub fn simulate(scenario: &Scenario, infusions: &[Infusion]) -> Self {
        Self::simulate_all(scenario, &[infusions.to_vec()]).remove(0)
    }

    /// The same for many, on the current pool of threads.
    pub fn simulate_all(scenario: &Scenario, regimens: &[Vec<Infusion>]) -> Vec<Self> {
        let outcomes = scenario.model.outcomes(regimens);
        let later_harms = scenario.model.later_harms(regimens, &outcomes);
        let regimen = |((infusions, outcome), later_harm): ((&Vec<Infusion>, Outcome), _)| Self {
            later_harm,
            doses: scenario.named(infusions),
            outcome,
            safety: None,
            limit_shares: LimitShares::new(),
            lapsed: false,
        };
        regimens
            .iter()
            .zip(outcomes)
            .zip(later_harms)
            .map(regimen)
            .collect()
    }

    /// Checks any doses, and simulates them in the typical patient.
    pub fn of_doses(scenario: &Scenario, doses: &[Dose]) -> Result<Self, InputError> {
        Ok(Self::simulate(scenario, &scenario.checked_doses(doses)?))
    }

    /// Drug by drug, those that were given and then those that are chosen.
    fn saved_doses(&self) -> Vec<SavedDose<'_>> {
        let description = self.outcome.description();
        if description.history.doses.is_empty() {
            return self.doses.iter().map(SavedDose::Chosen).collect();
        }
        let mut saved = Vec::new();
        for (place, drug) in description.drugs.iter().enumerate() {
            let given = description.history.doses.iter();
            for dose in given.filter(|dose| dose.drug == place) {
                let day = without_noise(dose.day);
                saved.push(SavedDose::Given {
                    drug: drug.name.raw(),
                    day: if day.fract() == 0.0 {
                        (day as i64).into()
                    } else {
                        day.into()
                    },
                    amount: dose.amount,
                    given: true,
                });
            }
            let chosen = self.doses.iter().filter(|dose| drug.name.is(&dose.drug));
            saved.extend(chosen.map(SavedDose::Chosen));
        }
        saved
    }

    /// The first day with a dose above zero, and all such doses of that day.
    pub fn next_doses(&self) -> Vec<&Dose> {
        let positive = || self.doses.iter().filter(|dose| dose.amount > 0.0);
        let first_day = positive().map(|dose| dose.day).min();
        positive()
            .filter(|dose| Some(dose.day) == first_day)
            .collect()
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
        let today = self.description().history.today();
        if day < today {
            let problem = format!("is {day}, which is past; the data hold all up to day {today}");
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
