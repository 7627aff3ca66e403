//! Trying prescriptions on a cohort and on the typical patient, and the figures that come of it.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::cohort::VirtualCohort;
use super::course::{Administration, Course, Ending};
use super::engine::Engine;
use super::findings::{Counts, Findings};
use super::forest::Participant;
use super::prescription::Prescription;
use super::statistics::{Sampled, intervals};
use crate::model::Turn;
use crate::model::equations::definition::{Measure, Statistic};
use crate::model::equations::exact::Exact;
use crate::model::equations::graph::{Formulas, Node, Symbol};
use crate::model::equations::patients::individual;
use crate::model::equations::solver::Accuracy;
use crate::model::equations::specification::{Individual, Specification};
use crate::model::{Description, FigureId, GivenDose, Inflow, Outcome, Patient, Trajectory};
use crate::number::{converted, grouped};

/// So many courses are gathered at a time, which bounds the memory for their figures.
const MAX_COURSES: usize = 1_000_000;
/// With more than this share of the patients unsolved, the statistics of the others mean little.
const MAX_FAILED: f64 = 0.05;

/// What the model wants to know of a trial.
#[derive(Clone, Copy)]
pub struct Asked<'a> {
    /// One for each figure.
    pub formulas: &'a [Node],
    /// The same in one patient.
    pub of_one_patient: &'a [Node],
    /// The main outputs, and then the endpoints.
    pub charted: &'a [Node],
    /// The figures that a real patient's measurements settle, if they bar a dose.
    pub measured: &'a [(FigureId, f64)],
    pub exact: &'a Arc<Exact>,
}

/// How the patients of a cohort came to be.
#[derive(Clone, Copy)]
pub struct Recruitment {
    /// Of the errors of their tests. None for tests that are free of error.
    pub seed: Option<u64>,
    /// What one of them counts for, against an independent patient.
    pub efficiency: f64,
    /// Whether each is solved exactly, rather than as well as a statistic needs.
    pub is_exact: bool,
}

pub struct TrialSimulator {
    specification: Arc<Specification>,
    description: Arc<Description>,
    exact: Arc<Exact>,
    /// It gives what each statistic is of, and then the figure of each limit on a single patient.
    of_cohort: Engine,
    /// It gives each figure that has no statistic, and then the measures beside those that have.
    of_typical: Engine,
    /// It gives every figure in one patient, and what is charted. Few runs need it.
    of_courses: OnceLock<Engine>,
    asked_of_courses: [Vec<Node>; 2],
    typical: VirtualCohort,
    cohort_accuracy: Accuracy,
    /// Each with its place among the definition's measures.
    statistics: Vec<(usize, Statistic)>,
    typical_measures: Vec<usize>,
    formulas: Formulas,
    measured: Vec<(FigureId, f64)>,
}

impl TrialSimulator {
    pub fn new(
        specification: &Arc<Specification>,
        description: &Arc<Description>,
        asked: Asked,
        cohort_accuracy: Accuracy,
    ) -> Self {
        let mut extended = Specification::clone(specification);
        let definition = &mut extended.definition;
        let statistics = definition.statistics_in(asked.formulas);
        let mut of_cohort: Vec<Node> = statistics.iter().map(|&(.., of)| of).collect();
        of_cohort.extend(
            description
                .patient_limits()
                .map(|limit| asked.formulas[limit.figure.0]),
        );

        let mut of_typical = asked.formulas.to_vec();
        let mut with_statistics = Vec::new();
        for (formula, figure) in of_typical.iter_mut().zip(&description.figures) {
            if figure.is_statistic {
                with_statistics.push(std::mem::replace(formula, definition.graph.constant(0.0)));
            }
        }
        let mut beside = definition.measures_in(&with_statistics);
        beside.retain(|(_, measure)| !matches!(measure, Measure::Statistic { .. }));
        of_typical.extend(beside.iter().map(|&(_, measure)| definition.take(measure)));

        let specification = Arc::new(extended);
        let typical = Participant {
            individual: specification.typical.clone(),
            seed: None,
        };
        Self {
            description: Arc::clone(description),
            exact: Arc::clone(asked.exact),
            of_cohort: Engine::new(&specification, of_cohort, &[]),
            of_courses: OnceLock::new(),
            asked_of_courses: [asked.of_one_patient.to_vec(), asked.charted.to_vec()],
            of_typical: Engine::new(&specification, of_typical, &[]),
            typical: VirtualCohort::new(vec![typical], 1.0, Accuracy::Exact).remembering(),
            cohort_accuracy,
            statistics: statistics
                .iter()
                .map(|&(place, statistic, _)| (place, statistic))
                .collect(),
            typical_measures: beside.iter().map(|&(place, _)| place).collect(),
            formulas: Formulas::new(&specification.definition.graph, asked.formulas),
            measured: asked.measured.to_vec(),
            specification,
        }
    }

    pub fn cohort(&self, patients: &[Patient], recruitment: Recruitment) -> VirtualCohort {
        // Odd, and with bits all over, so that the seeds of two patients have nothing in common.
        const STRIDE: u64 = 0x9e37_79b9_7f4a_7c15;
        let participant = |(place, patient): (u64, &Patient)| Participant {
            individual: individual(&self.specification.typical, patient),
            seed: recruitment.seed.map(|seed| {
                seed.wrapping_mul(STRIDE)
                    .wrapping_add(place)
                    .wrapping_mul(STRIDE)
            }),
        };
        let accuracy = if recruitment.is_exact {
            Accuracy::Exact
        } else {
            self.cohort_accuracy
        };
        VirtualCohort::new(
            (1..).zip(patients).map(participant).collect(),
            recruitment.efficiency,
            accuracy,
        )
    }

    /// Of one course, if it had nothing in common with any other.
    pub fn cost(&self) -> u64 {
        self.of_cohort.solver.cost().max(1.0) as u64
    }

    /// Each prescription's figures and findings. Intervals are worked out only if they are wanted.
    pub fn run(
        &self,
        prescriptions: &[&Prescription],
        cohort: &VirtualCohort,
        wants_intervals: bool,
    ) -> Vec<(Outcome, Findings)> {
        let mut results = Vec::new();
        for chunk in prescriptions.chunks((MAX_COURSES / cohort.size()).max(1)) {
            let alone = |_, endings: &[(Ending, &[f64])]| (endings[0].0, endings[0].1.to_vec());
            let typical = self
                .typical
                .endings(&self.of_typical, chunk, alone)
                .concat();
            let count = |place: usize, endings: &[(Ending, &[f64])]| {
                let mut counts = self.no_counts();
                for ending in endings {
                    counts.add(ending, self.statistics.len(), &self.description);
                    counts.same_first_dose +=
                        usize::from(ending.0.first_dose == typical[place].0.first_dose);
                }
                counts
            };
            let blocks = cohort.endings(&self.of_cohort, chunk, count);
            results.par_extend(typical.par_iter().enumerate().map(|(place, typical)| {
                let mut counts = self.no_counts();
                for block in &blocks {
                    counts.join(&block[place]);
                }
                self.result(typical, &counts, cohort, wants_intervals)
            }));
        }
        for ((outcome, _), prescription) in results.iter_mut().zip(prescriptions) {
            if let Prescription::Fixed { doses, .. } = prescription
                && self.description.history.bars(doses)
            {
                outcome.overrule(&self.measured);
            }
        }
        results
    }

    fn no_counts(&self) -> Counts {
        let protocol = self.specification.protocol.as_ref();
        Counts::new(
            protocol.map_or(0, |protocol| protocol.rules.len()),
            &self.description,
        )
    }

    fn result(
        &self,
        (ending, typical): &(Ending, Vec<f64>),
        counts: &Counts,
        cohort: &VirtualCohort,
        wants_intervals: bool,
    ) -> (Outcome, Findings) {
        let sampled = |(place, &(_, statistic)): (usize, &(usize, Statistic))| {
            let values = counts
                .values
                .iter()
                .skip(place)
                .step_by(self.statistics.len());
            Sampled::new(statistic, values.copied().collect())
        };
        let statistics: Vec<Sampled> = self.statistics.iter().enumerate().map(sampled).collect();
        let estimates: Vec<f64> = statistics.iter().map(|sampled| sampled.estimate).collect();
        let values = self.figures(typical, &estimates);

        let patients = cohort.size();
        let share = |&count: &usize| count as f64 / patients as f64;
        let drugs = &self.description.drugs;
        let of_patient = |_| "a formula within a statistic or a limit".to_owned();
        let mut findings = Findings {
            patients,
            has_errors: cohort.has_errors(),
            effective_size: cohort.efficiency * patients as f64,
            failed: counts.failed,
            failure: counts
                .failure
                .map(|failure| failure.explained(drugs, of_patient)),
            intervals: Vec::new(),
            rule_shares: counts.by_rule.iter().map(share).collect(),
            same_first_dose: share(&counts.same_first_dose),
            safe_share: share(&counts.safe),
            group_shares: counts.safe_by_group.iter().map(share).collect(),
        };
        if wants_intervals && patients > 1 {
            findings.intervals = intervals(&statistics, cohort.efficiency, |moved| {
                self.figures(typical, moved)
            });
        } else if wants_intervals {
            findings.intervals = values.iter().map(|&value| [value; 2]).collect();
        }
        let outcome = match self.failure(ending, &findings, &values) {
            Some(failure) => Outcome::failed(&self.description, values, failure),
            None => Outcome::new(&self.description, values),
        };
        (outcome, findings)
    }

    /// Why a trial has no figures to go by, if so.
    fn failure(&self, typical: &Ending, findings: &Findings, values: &[f64]) -> Option<String> {
        let figures = &self.description.figures;
        let label = |place: usize| {
            figures
                .get(place)
                .map_or("a measure".to_owned(), |figure| figure.label.clone())
        };
        if let Some(failure) = typical.failure {
            return Some(failure.explained(&self.description.drugs, label));
        }
        if findings.failed as f64 > MAX_FAILED * findings.patients as f64 {
            let [failed, patients] =
                [findings.failed, findings.patients].map(|count| grouped(count as u64));
            return Some(format!(
                "in {failed} of {patients} patients, {}",
                findings.failure.as_ref()?
            ));
        }
        let limited = self.description.limits.iter().map(|limit| &limit.figure);
        let mut deciding = self.description.objectives.iter().chain(limited);
        let undefined =
            deciding.find(|id| figures[id.0].is_statistic && !values[id.0].is_finite())?;
        Some(format!(
            "{} comes out as no finite number",
            label(undefined.0)
        ))
    }

    /// From what the typical patient's engine gave, and the value of each statistic.
    fn figures(&self, typical: &[f64], statistics: &[f64]) -> Vec<f64> {
        let figures = &self.description.figures;
        let of_typical = |place: usize| typical.get(place).copied().unwrap_or(f64::NAN);
        let mut values = self.formulas.evaluate(|symbol| {
            let Symbol::Measure(measure) = symbol else {
                return self.specification.typical.value_of(symbol);
            };
            if let Some(place) = self
                .statistics
                .iter()
                .position(|&(known, _)| known == measure)
            {
                return statistics[place];
            }
            let place = self
                .typical_measures
                .iter()
                .position(|&known| known == measure);
            place.map_or(f64::NAN, |place| of_typical(figures.len() + place))
        });
        for (place, _) in figures
            .iter()
            .enumerate()
            .filter(|(_, figure)| !figure.is_statistic)
        {
            values[place] = of_typical(place);
        }
        values
    }

    /// With tests that are free of error.
    pub fn typical_course(&self, prescription: &Prescription) -> Course {
        self.typical
            .courses(&self.of_typical, prescription, 1, &[])
            .remove(0)
    }

    /// Those of the first `count` patients, which are the very ones behind the statistics.
    pub fn courses(
        &self,
        prescription: &Prescription,
        cohort: &VirtualCohort,
        count: usize,
    ) -> Vec<Course> {
        cohort.courses(&self.of_cohort, prescription, count, &[])
    }

    /// Those of all patients, with every figure, and with the main outputs and the endpoints on each
    /// of `chart_days`. None of those days is before now.
    pub fn charted_courses(
        &self,
        prescription: &Prescription,
        cohort: &VirtualCohort,
        chart_days: &[f64],
    ) -> Vec<Course> {
        let [figures, charted] = &self.asked_of_courses;
        let engine = || Engine::new(&self.specification, figures.clone(), charted);
        cohort.courses(
            self.of_courses.get_or_init(engine),
            prescription,
            cohort.size(),
            chart_days,
        )
    }

    /// A dose as the protocol would round it.
    pub fn allowed_dose(&self, drug: usize, dose: f64) -> Option<f64> {
        self.of_typical.prescriber.allowed(drug, dose)
    }

    /// The outputs of a patient, or else of the typical one, up to the day `until`.
    pub fn trajectory(
        &self,
        patient: Option<&Patient>,
        given: &[Administration],
        until: f64,
    ) -> Trajectory {
        let individual = self.individual(patient);
        self.exact
            .trajectory_of(&individual, &self.given_doses(patient, given), until)
    }

    /// With their amounts in the model's unit, for a patient or else for the typical one.
    pub fn given_doses(
        &self,
        patient: Option<&Patient>,
        given: &[Administration],
    ) -> Vec<GivenDose> {
        let individual = self.individual(patient);
        let graph = &self.specification.definition.graph;
        let routes = self.specification.routes.iter();
        let per: Vec<f64> = routes
            .map(|route| route.per.map_or(1.0, |per| individual.evaluate(graph, per)))
            .collect();
        let dose = |given: &Administration| GivenDose {
            drug: given.drug,
            day: given.day,
            amount: given.amount,
            model_amount: converted(given.amount, per[given.drug]),
            inflow: Inflow::Usual,
            turn: Turn::MAX,
            steady_state: None,
            continues: false,
        };
        given.iter().map(dose).collect()
    }

    fn individual(&self, patient: Option<&Patient>) -> Individual {
        let typical = &self.specification.typical;
        patient.map_or_else(|| typical.clone(), |patient| individual(typical, patient))
    }
}
