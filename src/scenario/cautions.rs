//! The ways in which a regimen may owe its place to the model's blind spots, each in a line.

use super::{Dose, Regimen};
use crate::files::printable;
use crate::model::{Drug, Limit};
use crate::number::{chance, counted, grouped, trimmed};

/// A figure within this share of its bound is on the limit.
const NEAR: f64 = 0.01;
/// Harm is worth a word if at least this share of it comes too late to be scored.
const UNSCORED: f64 = 0.2;
/// A start is late if it is put off by this share of the treatment, and by so many days.
const LATE_SHARE: f64 = 0.25;
const LATE_DAYS: f64 = 14.0;

impl Regimen {
    /// A regimen that breaks a limit has none: that says more.
    pub fn cautions(&self) -> Vec<String> {
        if !self.outcome.feasible {
            return Vec::new();
        }
        let cautions = [
            self.unrecorded_skip(),
            self.departure(),
            self.lost_cycles(),
            self.provisional(),
            self.first_dose_in_doubt(),
            self.unsolved_patients(),
            self.interval_past_a_limit(),
            self.on_a_limit(),
            self.skip_within_a_dose(),
            self.unscored_harm(),
            self.late_start().filter(|_| self.choices().is_none()),
        ];
        let of_model = self.outcome.description().warnings.iter().cloned();
        of_model.chain(cautions.into_iter().flatten()).collect()
    }

    fn provisional(&self) -> Option<String> {
        let patients = self.trial.as_ref()?.findings.patients;
        self.is_provisional().then(|| {
            format!(
                "Not checked yet: these figures are of the search's {}",
                counted(patients, "patient")
            )
        })
    }

    fn unrecorded_skip(&self) -> Option<String> {
        let day = self.resumption()?.unrecorded_skip?;
        Some(format!(
            "The rules leave a drug out on day {day}, and the data have no dose then, so this plan \
             takes that cycle as put off. If it was skipped, write 0 as the dose"
        ))
    }

    fn departure(&self) -> Option<String> {
        let departure = self.resumption()?.departure?;
        Some(format!(
            "Rule {} held on day {} and was not followed; this plan goes on regardless",
            departure.rule + 1,
            departure.day
        ))
    }

    /// For a real patient who is so late that the last day cuts off cycles which would have fitted.
    fn lost_cycles(&self) -> Option<String> {
        let (_, timetable) = self.protocol()?;
        let resumption = self.resumption()?;
        let last_day = self.outcome.description().treatment.last_day;
        let every = timetable.every;
        let fitting_from = |day: u32| last_day.checked_sub(day).map_or(0, |left| left / every + 1);
        let planned = timetable.cycles?.min(fitting_from(0));
        let possible = resumption.cycles + fitting_from(resumption.visit);
        (resumption.goes_on && possible < planned).then(|| {
            let needed = resumption.visit + (planned - resumption.cycles - 1) * every;
            format!(
                "The cycles have run late, so at most {possible} of {planned} begin by day \
                 {last_day}. For all of them, raise treatment.last_day to {needed} or more"
            )
        })
    }

    /// For a real patient.
    fn first_dose_in_doubt(&self) -> Option<String> {
        const AS_GOOD_AS_SURE: f64 = 0.99;
        let share = self.trial.as_ref()?.findings.same_first_dose;
        let history = &self.outcome.description().history;
        let expected = match self.next_doses().first() {
            Some(dose) => format!(
                "{} {} on day {}",
                printable(&dose.drug),
                trimmed(dose.amount, 4),
                dose.day
            ),
            None => "that none follows".to_owned(),
        };
        (history.is_of_real_patient && share < AS_GOOD_AS_SURE).then(|| {
            format!(
                "The next dose depends on tests still to be taken: {expected} is {} likely",
                chance(share)
            )
        })
    }

    fn unsolved_patients(&self) -> Option<String> {
        let findings = &self.trial.as_ref()?.findings;
        let failure = findings.failure.as_ref()?;
        Some(format!(
            "Not solved, and so in no statistic: {} of {}; {failure}",
            grouped(findings.failed as u64),
            counted(findings.patients, "patient")
        ))
    }

    fn interval_past_a_limit(&self) -> Option<String> {
        let description = self.outcome.description();
        let in_doubt = |limit: &Limit| {
            let may_break = self
                .interval(limit.figure)?
                .iter()
                .any(|&end| !limit.holds(end));
            may_break.then(|| description.figure(limit.figure).label.as_str())
        };
        let labels: Vec<&str> = description.limits.iter().filter_map(in_doubt).collect();
        (!labels.is_empty()).then(|| {
            format!(
                "On a limit: the 95% interval of {} reaches past it",
                labels.join(", ")
            )
        })
    }

    /// Where it has been tried in a cohort, the share who are safe is known, and says more.
    fn on_a_limit(&self) -> Option<String> {
        let description = self.outcome.description();
        let near = |limit: &Limit| {
            let [figure, bound] = match limit.sides {
                Some([left, right]) => [(left, self.outcome[left]), (right, self.outcome[right])],
                None => [
                    (limit.figure, self.outcome[limit.figure]),
                    (limit.figure, limit.bound),
                ],
            };
            let is_near = (figure.1 - bound.1).abs() < NEAR * bound.1.abs();
            is_near.then(|| description.figure(figure.0).label.as_str())
        };
        let labels: Vec<&str> = description.patient_limits().filter_map(near).collect();
        if labels.is_empty() || self.safety.is_some() {
            return None;
        }
        Some(format!(
            "On a limit: no room for error in {}",
            labels.join(", ")
        ))
    }

    /// A dose of 0 is no dose, and so does not end one that has set a covariate.
    fn skip_within_a_dose(&self) -> Option<String> {
        let drugs = &self.outcome.description().drugs;
        let is_within = |skipped: &&Dose| {
            let Some(drug) = Drug::place_of(drugs, &skipped.drug)
                .map(|place| &drugs[place])
                .filter(|drug| drug.sets.is_some())
            else {
                return false;
            };
            let lasts = |dose: &Dose| {
                dose.day < skipped.day
                    && f64::from(skipped.day - dose.day) < drug.repeat.span() + drug.infusion_days()
            };
            self.doses
                .iter()
                .any(|dose| dose.drug == skipped.drug && dose.amount > 0.0 && lasts(dose))
        };
        let skipped = self
            .doses
            .iter()
            .filter(|dose| dose.amount == 0.0)
            .find(is_within)?;
        Some(format!(
            "The 0 of {} on day {} does not end the dose before it, which lasts its `for_days`",
            printable(&skipped.drug),
            skipped.day
        ))
    }

    fn unscored_harm(&self) -> Option<String> {
        let later = self
            .later_harm
            .filter(|later| later.unscored_share >= UNSCORED)?;
        let harm = self.outcome.description().harm;
        let figure = self.outcome.description().figure(harm);
        if figure.shown(later.value) == figure.shown(self.outcome[harm]) {
            return None;
        }
        Some(format!(
            "Harm after the scored period: to day {}, {} is {}, not {}",
            trimmed(later.day, 6),
            figure.label,
            figure.shown(later.value),
            figure.shown(self.outcome[harm]),
        ))
    }

    /// Only where the scenario would allow an earlier one.
    fn late_start(&self) -> Option<String> {
        let description = self.outcome.description();
        let first_dose = self.next_doses().first()?.day;
        let first_days = description
            .drugs
            .iter()
            .filter_map(|drug| drug.days.first());
        let wait = f64::from(first_dose.saturating_sub(*first_days.min()?));
        let is_long = wait >= LATE_DAYS.max(LATE_SHARE * description.treatment.end());
        (is_long && description.history.doses.is_empty())
            .then(|| format!("A long untreated start: nothing is given before day {first_dose}"))
    }
}
