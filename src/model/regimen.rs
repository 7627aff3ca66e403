//! Doses, as users name them and as the solvers take them.

use serde::{Deserialize, Serialize};

use super::scenario::{MAX_DOSES, schema};
use super::{Outcome, Patient, Scenario, Trajectory, plain, steps};
use crate::files::{Error, InputError, suggestion};

/// An amount of one drug, infused from the start of one day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dose {
    /// The name of one of the scenario's drugs.
    pub drug: String,
    /// Counted from 0.
    pub day: u32,
    /// In the scenario's units of concentration.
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

/// Doses, and what they do in one scenario.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Regimen {
    /// In order of drug, then day.
    pub doses: Vec<Dose>,
    /// Its figures, and whether the limits hold.
    pub outcome: Outcome,
    /// How it fared in the cohort, if its scenario asks for safety in one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub safety: Option<Safety>,
    /// Whether it was saved as sound, and today's solver finds that it is not.
    #[serde(skip)]
    pub(crate) lapsed: bool,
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

impl Regimen {
    pub(crate) fn simulate(scenario: &Scenario, infusions: &[Infusion]) -> Self {
        let doses = infusions
            .iter()
            .map(|infusion| infusion.named(scenario))
            .collect();
        Self {
            doses,
            outcome: plain::outcome(scenario, infusions),
            safety: None,
            lapsed: false,
        }
    }

    /// Whether it keeps the limits in the typical patient, and has not been found unsafe in the cohort.
    pub(crate) fn is_sound(&self) -> bool {
        self.outcome.feasible && self.safety.is_none_or(|safety| safety.enough)
    }

    /// The picks of a saved run stay the same regimens, whatever has become of their verdicts.
    pub(crate) fn can_be_picked(&self) -> bool {
        self.is_sound() || self.lapsed
    }

    /// The doses as the solvers take them. `scenario` is the one that the regimen was simulated in.
    pub(crate) fn infusions(&self, scenario: &Scenario) -> Vec<Infusion> {
        let infusion = |dose: &Dose| {
            Some(Infusion {
                drug: scenario.drug_index(&dose.drug)?,
                day: dose.day,
                amount: dose.amount,
            })
        };
        self.doses.iter().filter_map(infusion).collect()
    }

    pub(crate) fn by_day(&self, scenario: &Scenario) -> Vec<Infusion> {
        let mut infusions = self.infusions(scenario);
        infusions.sort_by_key(|infusion| (infusion.day, infusion.drug));
        infusions
    }

    /// The course through the watched period.
    pub(crate) fn trajectory(&self, scenario: &Scenario) -> Trajectory {
        plain::trajectory(
            scenario,
            &self.infusions(scenario),
            scenario.treatment.watched(),
        )
    }
}

/// A checked dose, with its drug as an index into the scenario's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Infusion {
    pub drug: usize,
    pub day: u32,
    pub amount: f64,
}

impl Infusion {
    /// The largest dose of each drug on every day on which the scenario allows one.
    pub fn largest(scenario: &Scenario) -> Vec<Self> {
        let mut all = Vec::new();
        for (index, drug) in scenario.drugs.iter().enumerate() {
            let window = |&day: &u32| {
                day.saturating_sub(drug.window)
                    ..=(day + drug.window).min(scenario.treatment.last_day)
            };
            let days: std::collections::BTreeSet<u32> = drug.days.iter().flat_map(window).collect();
            all.extend(days.into_iter().map(|day| Self {
                drug: index,
                day,
                amount: drug.dose.max,
            }));
        }
        all
    }

    pub fn start(&self) -> f64 {
        f64::from(self.day)
    }

    pub fn end(&self, scenario: &Scenario) -> f64 {
        self.start() + scenario.drugs[self.drug].infusion_days()
    }

    pub fn named(&self, scenario: &Scenario) -> Dose {
        Dose::new(scenario.drugs[self.drug].name.raw(), self.day, self.amount)
    }

    /// Checks `dose` against the scenario and the doses listed before it.
    pub fn checked(dose: &Dose, scenario: &Scenario, earlier: &[Self]) -> Result<Self, InputError> {
        if earlier.len() >= MAX_DOSES {
            return Err(InputError::new(format!(
                "is past the limit of {MAX_DOSES} doses"
            )));
        }
        let Some(drug) = scenario.drug_index(&dose.drug) else {
            let names: Vec<&str> = scenario.drugs.iter().map(|drug| drug.name.raw()).collect();
            let problem = format!(
                "`{}` is not in the scenario; {}",
                dose.drug,
                suggestion(&dose.drug, &names)
            );
            return Err(InputError::at("drug", problem));
        };
        let (day, last_day) = (dose.day, scenario.treatment.last_day);
        if day > last_day {
            return Err(InputError::at(
                "day",
                format!("is {day}, after the last day; it must be from 0 to {last_day}"),
            ));
        }
        if earlier
            .iter()
            .any(|other| other.drug == drug && other.day == day)
        {
            return Err(InputError::at(
                "day",
                format!(
                    "{} on day {day} is repeated; give it once, summed",
                    dose.drug
                ),
            ));
        }
        if !(0.0..=schema::MAX_AMOUNT).contains(&dose.amount) {
            let problem = format!(
                "is {}; it must be {}",
                crate::number::written(dose.amount),
                schema::AMOUNT.allowed()
            );
            return Err(InputError::at("amount", problem));
        }
        Ok(Self {
            drug,
            day,
            amount: dose.amount,
        })
    }
}

/// Checks a regimen, and puts it in order of drug and day.
pub fn infusions(scenario: &Scenario, doses: &[Dose]) -> Result<Vec<Infusion>, InputError> {
    let mut checked = Vec::new();
    for (index, dose) in doses.iter().enumerate() {
        let infusion = Infusion::checked(dose, scenario, &checked);
        checked.push(infusion.map_err(|error| error.under(&format!("doses[{index}]")))?);
    }
    steps::check_effort(scenario, &checked, &[Patient::TYPICAL])
        .map_err(|error| InputError::at("doses", error.problem()))?;
    checked.sort_by_key(|infusion| (infusion.drug, infusion.day));
    Ok(checked)
}

/// Checks doses, and simulates them in the typical patient.
pub fn simulate(scenario: &Scenario, doses: &[Dose]) -> Result<Regimen, Error> {
    Ok(Regimen::simulate(scenario, &infusions(scenario, doses)?))
}

/// The cost of some doses, and the days from the first of them above zero to the last, both counted.
pub fn cost_and_duration(
    scenario: &Scenario,
    infusions: impl Iterator<Item = Infusion>,
) -> [f64; 2] {
    let (mut cost, mut first, mut end) = (0.0, u32::MAX, 0);
    for infusion in infusions.filter(|infusion| infusion.amount > 0.0) {
        cost += infusion.amount * scenario.drugs[infusion.drug].price.unwrap_or(0.0);
        (first, end) = (first.min(infusion.day), end.max(infusion.day + 1));
    }
    [cost, f64::from(end.saturating_sub(first))]
}
