//! Doses as users name them, and a regimen: doses with what they do in one scenario.

use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Map, Value};

use super::keys::{self, MAX_AMOUNT, MAX_DOSES};
use super::{Purpose, Scenario};
use crate::files::{InputError, suggestion};
use crate::model::equations::protocol::Timetable;
use crate::model::equations::trial::{
    Administration, Course, Findings, Prescription, Resumption, VirtualCohort,
};
use crate::model::{FigureId, Infusion, LaterHarm, Outcome, Patient, Trajectory};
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
    /// If it takes a trial to judge it. Under a protocol, `doses` are the typical patient's.
    pub trial: Option<Arc<TrialResult>>,
}

/// What was given in a virtual trial, and what that found besides the figures.
#[derive(Clone, Debug)]
pub struct TrialResult {
    pub prescription: Prescription,
    /// A protocol's choices, as they are saved.
    pub choices: Option<Map<String, Value>>,
    /// The typical patient's, with tests that are free of error.
    pub course: Course,
    pub findings: Findings,
    /// Whether its patients are others than a search has met.
    pub is_fresh: bool,
}

impl PartialEq for TrialResult {
    fn eq(&self, other: &Self) -> bool {
        self.choices == other.choices && self.is_fresh == other.is_fresh
    }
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
            #[serde(skip_serializing_if = "Option::is_none")]
            choices: Option<&'a Map<String, Value>>,
            doses: Vec<SavedDose<'a>>,
            outcome: &'a Outcome,
            #[serde(flatten)]
            trial: Option<SavedTrial<'a>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            safety: Option<SavedSafety<'a>>,
            cautions: Vec<String>,
        }
        #[derive(Serialize)]
        struct SavedTrial<'a> {
            intervals: IndexMap<&'a str, [f64; 2]>,
            size: usize,
            failed: usize,
            fresh: bool,
            test_errors: bool,
            rules: &'a [f64],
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
            choices: self.choices(),
            trial: self.trial.as_ref().map(|trial| SavedTrial {
                intervals: self.named_intervals(),
                size: trial.findings.patients,
                failed: trial.findings.failed,
                fresh: trial.is_fresh,
                test_errors: trial.findings.has_errors,
                rules: &trial.findings.rule_shares,
            }),
            doses: self.saved_doses(),
            outcome: &self.outcome,
            safety: self.safety.map(|safety| SavedSafety { safety, limits }),
            cautions: self.cautions(),
        };
        saved.serialize(serializer)
    }
}

impl Regimen {
    /// Simulates doses that have been checked: in the typical patient, and in a trial if it takes one.
    pub fn simulate(scenario: &Scenario, infusions: &[Infusion]) -> Self {
        Self::simulate_all(scenario, &[infusions.to_vec()]).remove(0)
    }

    /// The same for many, on the current pool of threads.
    pub fn simulate_all(scenario: &Scenario, regimens: &[Vec<Infusion>]) -> Vec<Self> {
        if scenario.has_trials() {
            let fixed: Vec<_> = regimens.iter().map(|doses| scenario.fixed(doses)).collect();
            return Self::try_fresh(scenario, &fixed);
        }
        let outcomes = scenario.model.outcomes(regimens);
        let later_harms = scenario.model.later_harms(regimens, &outcomes);
        let regimen = |((infusions, outcome), later_harm): ((&Vec<Infusion>, Outcome), _)| Self {
            later_harm,
            doses: scenario.named(infusions),
            outcome,
            safety: None,
            limit_shares: LimitShares::new(),
            lapsed: false,
            trial: None,
        };
        regimens
            .iter()
            .zip(outcomes)
            .zip(later_harms)
            .map(regimen)
            .collect()
    }

    /// Tries prescriptions on the patients whose figures are reported.
    pub fn try_fresh(scenario: &Scenario, prescriptions: &[Prescription]) -> Vec<Self> {
        match prescriptions {
            [] => Vec::new(),
            _ => Self::try_on(scenario, prescriptions, &scenario.fresh_cohort(), true),
        }
    }

    pub fn try_on(
        scenario: &Scenario,
        prescriptions: &[Prescription],
        cohort: &VirtualCohort,
        is_fresh: bool,
    ) -> Vec<Self> {
        let results = scenario
            .trials()
            .run(&Vec::from_iter(prescriptions), cohort, is_fresh);
        let regimen = |(prescription, (outcome, findings))| {
            Self::of_trial(scenario, prescription, outcome, findings)
        };
        prescriptions.iter().zip(results).map(regimen).collect()
    }

    /// The findings have intervals if their patients were fresh.
    pub fn of_trial(
        scenario: &Scenario,
        prescription: &Prescription,
        outcome: Outcome,
        findings: Findings,
    ) -> Self {
        let course = scenario.trials().typical_course(prescription);
        let (choices, mut doses) = match prescription {
            Prescription::Protocol { choices, .. } => {
                (Some(scenario.named_choices(choices)), course.doses())
            }
            Prescription::Fixed { doses, .. } => (None, doses.clone()),
        };
        doses.sort_by_key(|dose| (dose.drug, dose.day));
        let is_fresh = !findings.intervals.is_empty();
        let wanted = scenario.cohort.safety.filter(|_| is_fresh);
        let groups = scenario
            .description()
            .limit_groups
            .iter()
            .map(|group| group.key.clone());
        Self {
            doses: scenario.named(&doses),
            outcome,
            later_harm: None,
            safety: wanted.map(|wanted| Safety {
                safe_share: findings.safe_share,
                patients: findings.patients,
                enough: findings.safe_share
                    >= scenario.share_needed(wanted, findings.effective_size),
            }),
            limit_shares: groups
                .zip(findings.group_shares.clone())
                .filter(|_| wanted.is_some())
                .collect(),
            lapsed: false,
            trial: Some(Arc::new(TrialResult {
                prescription: prescription.clone(),
                choices,
                course,
                findings,
                is_fresh,
            })),
        }
    }

    /// The same choices or doses in another scenario, if that allows them.
    pub fn in_scenario(&self, scenario: &Scenario) -> Option<Self> {
        let Some(choices) = self.choices() else {
            let is_still_fixed = scenario.protocol().is_none();
            return Self::of_doses(scenario, &self.doses)
                .ok()
                .filter(|_| is_still_fixed);
        };
        let prescription = scenario.prescribe_named(choices).ok()?;
        Self::try_fresh(scenario, &[prescription]).pop()
    }

    /// Their values by name, if it is a protocol.
    pub fn choices(&self) -> Option<&Map<String, Value>> {
        self.trial.as_ref()?.choices.as_ref()
    }

    /// The same in the order of the protocol's choices, with the timetable that they give.
    pub fn protocol(&self) -> Option<(&[f64], &Timetable)> {
        match &self.trial.as_ref()?.prescription {
            Prescription::Protocol { choices, timetable } => Some((choices, timetable)),
            Prescription::Fixed { .. } => None,
        }
    }

    /// Where its protocol takes the patient up. None for fixed doses.
    pub(crate) fn resumption(&self) -> Option<&Resumption> {
        self.trial.as_ref()?.course.resumption.as_ref()
    }

    /// Whether two give the same: they are one protocol, or one list of doses.
    pub fn gives_the_same(&self, other: &Self) -> bool {
        self.choices() == other.choices() && self.doses == other.doses
    }

    /// Whether its statistics are of the patients whom a search has met, and so may flatter it.
    pub fn is_provisional(&self) -> bool {
        let trial = self.trial.as_ref();
        trial.is_some_and(|trial| !trial.is_fresh && trial.findings.patients > 1)
    }

    /// The 95% interval of a figure that is a statistic of fresh patients.
    pub fn interval(&self, id: FigureId) -> Option<[f64; 2]> {
        let findings = &self.trial.as_ref()?.findings;
        let is_estimate =
            self.outcome.description().figure(id).is_statistic && findings.patients > 1;
        findings
            .intervals
            .get(id.0)
            .copied()
            .filter(|_| is_estimate)
    }

    /// Of each objective, figure and limit. Those of the typical patient's figures have no width.
    pub fn named_intervals(&self) -> IndexMap<&str, [f64; 2]> {
        let description = self.outcome.description();
        let intervals = self
            .trial
            .as_ref()
            .map_or(&[][..], |trial| &trial.findings.intervals);
        let named =
            |id: &FigureId| Some((description.figure(*id).key.as_str(), *intervals.get(id.0)?));
        let listed = description.listings.regimen.iter();
        listed
            .filter(|id| !description.totals.contains(id))
            .filter_map(named)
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
        match &self.trial {
            Some(trial) => scenario
                .trials()
                .trajectory(None, &trial.course.administrations, day),
            None => scenario.model.trajectory(&self.infusions(scenario), day),
        }
    }

    /// The first `count` patients of the trial that it was judged in, each with their course.
    pub fn patients_in_trial(&self, scenario: &Scenario, count: usize) -> Vec<(Patient, Course)> {
        let Some(trial) = &self.trial else {
            return Vec::new();
        };
        let findings = &trial.findings;
        let size = if trial.is_fresh {
            findings.patients
        } else {
            scenario.fresh_size()
        };
        let cohort = scenario.trial_cohort(Purpose::Check, size, findings.has_errors);
        let courses = scenario
            .trials()
            .courses(&trial.prescription, &cohort, count);
        let (patients, _) = scenario.trial_patients(Purpose::Check, cohort.size());
        patients.into_iter().zip(courses).collect()
    }

    /// Each time that a drug is given.
    pub fn administrations(&self, scenario: &Scenario) -> Vec<Administration> {
        if let Some(trial) = &self.trial {
            return trial.course.administrations.clone();
        }
        let mut all = Vec::new();
        for dose in self.infusions(scenario) {
            let offsets = scenario.drugs()[dose.drug].repeat.offsets();
            all.extend(offsets.map(|offset| Administration {
                drug: dose.drug,
                day: dose.start() + offset,
                amount: dose.amount,
                is_repeat: offset > 0.0,
            }));
        }
        all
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
