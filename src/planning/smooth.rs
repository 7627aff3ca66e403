//! A scenario as the refinement sees it: every limit held, with one constraint for each trough and each peak.

use std::ops::Range;

use super::check::{DOUBT, PATIENTS};
use super::encoding::Amounts;
use super::problem::{Batch, Dosing};
use super::ward::Ward;
use crate::model::batch::{LANES, Lanes, Panel, Period, Solver};
use crate::model::scenario::cohort::Use;
use crate::model::{MAX_DRUGS, Objective, Parameter, Patient};
use crate::search::refine::{self, Smooth};
use crate::search::{Problem, Score};

/// How often the stand-in for a cohort is fitted to the strongest regimen, and that regimen found again.
const CALIBRATIONS: usize = 3;

pub struct SmoothDosing<'a> {
    dosing: &'a Dosing<'a>,
    /// The periods and drugs in which the largest doses would pass the concentration limit. No other can bind.
    peaks: Vec<(usize, usize)>,
    marginal: Option<Marginal>,
    /// Where the nadir is among the objectives, if it is one.
    nadir: Option<usize>,
}

/// A share of patients is not smooth. It is stood in for by one patient, the mean of those who only just keep the
/// limits or only just miss them, shifted so that it agrees with the whole sample on one regimen.
struct Marginal {
    solver: Solver,
    panel: Panel,
    /// For the troughs and for the peaks. Only the kind that binds is shifted.
    shift: [f64; 2],
}

impl Marginal {
    fn periods(&self, amounts: &[Lanes]) -> Vec<Period> {
        let mut periods = self.solver.periods();
        self.solver
            .marrow::<false>(&self.panel, amounts, &mut periods);
        periods
    }
}

impl<'a> SmoothDosing<'a> {
    pub fn new(dosing: &'a Dosing<'a>) -> Self {
        let (scenario, safety) = (dosing.scenario, dosing.scenario.cohort().safety);
        let largest: Vec<Lanes> = dosing
            .encoding
            .slots
            .iter()
            .map(|slot| [slot.amount; LANES])
            .collect();
        let periods = dosing.limits_under(&largest);
        let all = (0..periods.len())
            .flat_map(|period| (0..scenario.drugs.len()).map(move |drug| (period, drug)));
        let binds = |&(period, drug): &(usize, usize)| {
            safety.is_some()
                || dosing.concentration_excess(drug, periods[period].peak[drug][0]) > 0.0
        };
        let nadir = scenario
            .objectives
            .iter()
            .position(|&objective| objective == Objective::MarrowNadir);
        Self {
            dosing,
            peaks: all.filter(binds).collect(),
            marginal: None,
            nadir,
        }
    }

    /// Makes the share `safety` of a cohort a constraint, which is exact at the strongest regimen that meets it.
    /// `start` is the search's strongest. Returns the evaluations spent.
    pub fn require_safety(&mut self, safety: f64, start: &[f64]) -> u64 {
        let ward = Ward::new(
            self.dosing.scenario,
            (Use::Refinement, PATIENTS),
            safety,
            DOUBT,
        );
        let (mut strongest, mut evaluations) = (start.to_vec(), 0);
        for _ in 0..CALIBRATIONS {
            self.calibrate(&ward, &strongest);
            let (found, spent) = refine::first_end(self, &strongest);
            (strongest, evaluations) = (found.unwrap_or(strongest), evaluations + spent);
        }
        self.calibrate(&ward, &strongest);
        evaluations
    }

    fn calibrate(&mut self, ward: &Ward, x: &[f64]) {
        let amounts = self.dosing.encoding.slotted(x);
        let mut ranked: Vec<(f64, &Patient)> = ward
            .loads(&self.dosing.solver, std::slice::from_ref(&amounts))
            .concat()
            .into_iter()
            .zip(&ward.patients)
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let band = (ranked.len() / 60)
            .min(ranked.len() - ward.needed)
            .min(ward.needed - 1);
        let around = &ranked[ward.needed - 1 - band..ward.needed + band];
        let mean = |parameter| {
            (around
                .iter()
                .map(|(_, patient)| patient.factor(parameter).ln())
                .sum::<f64>()
                / around.len() as f64)
                .exp()
        };
        let patient = Patient::from_factors(Parameter::all(MAX_DRUGS).map(mean));
        let solver = self.dosing.solver.for_patients(&[patient]);
        let mut marginal = Marginal {
            panel: solver.panel(&[patient]),
            solver,
            shift: [0.0; 2],
        };
        let periods = marginal.periods(
            &amounts
                .iter()
                .map(|&amount| [amount; LANES])
                .collect::<Vec<_>>(),
        );
        let limits = self.limits(&periods, 0).enumerate();
        if let Some((binding, seen)) = limits.max_by(|a, b| a.1.total_cmp(&b.1)) {
            marginal.shift[usize::from(binding >= self.dosing.period_count())] =
                ranked[ward.needed - 1].0.ln() - seen;
        }
        self.marginal = Some(marginal);
    }

    /// The excess of each trough and each peak, in one lane.
    fn limits<'p>(&'p self, periods: &'p [Period], lane: usize) -> impl Iterator<Item = f64> + 'p {
        let troughs = periods
            .iter()
            .map(move |period| self.dosing.marrow_excess(period.nadir[lane]));
        troughs.chain(self.peaks.iter().map(move |&(period, drug)| {
            self.dosing
                .concentration_excess(drug, periods[period].peak[drug][lane])
        }))
    }

    fn rows(
        &self,
        points: &[Vec<f64>],
        amounts: Amounts,
        mut row: impl FnMut(&[f64], &[f64], &Batch, usize),
    ) {
        let (dosing, mut batch, mut limits) = (self.dosing, self.dosing.batch(), Vec::new());
        for points in points.chunks(LANES) {
            dosing.simulate(points, amounts, &mut batch);
            let frail = self
                .marginal
                .as_ref()
                .map(|marginal| (marginal.periods(&batch.amounts), marginal.shift));
            for lane in 0..points.len() {
                limits.clear();
                limits.extend(
                    self.limits(&batch.periods, lane)
                        .chain(dosing.total_excesses(&batch, lane)),
                );
                if let Some((periods, shift)) = &frail {
                    for (index, (typical, frail)) in limits
                        .iter_mut()
                        .zip(self.limits(periods, lane))
                        .enumerate()
                    {
                        *typical = typical.max(frail + shift[usize::from(index >= periods.len())]);
                    }
                }
                row(
                    &dosing.objectives_in(&batch, lane, 0.0),
                    &limits,
                    &batch,
                    lane,
                );
            }
        }
    }
}

impl Problem for SmoothDosing<'_> {
    fn variables(&self) -> usize {
        self.dosing.variables()
    }

    fn objectives(&self) -> usize {
        self.dosing.objectives()
    }

    fn groups(&self) -> Vec<Range<usize>> {
        self.dosing.groups()
    }

    fn evaluate(&self, x: &[f64]) -> Score {
        self.evaluate_batch(&[x.to_vec()]).remove(0)
    }

    fn evaluate_batch(&self, points: &[Vec<f64>]) -> Vec<Score> {
        let mut scores = Vec::new();
        self.rows(points, Amounts::Real, |objectives, limits, _, _| {
            scores.push(Score::new(
                objectives,
                limits.iter().copied().fold(0.0, f64::max),
            ));
        });
        scores
    }
}

impl Smooth for SmoothDosing<'_> {
    fn measure(&self, points: &[Vec<f64>]) -> Vec<f64> {
        let mut rows = Vec::new();
        self.rows(
            points,
            Amounts::Smooth,
            |objectives, limits, batch, lane| {
                rows.extend_from_slice(objectives);
                if let Some(nadir) = self.nadir {
                    rows.extend(
                        batch
                            .periods
                            .iter()
                            .map(|period| self.dosing.scale.apply(|_| period.nadir[lane])[nadir]),
                    );
                }
                rows.extend_from_slice(limits);
            },
        );
        rows
    }

    fn effort(&self) -> u64 {
        self.dosing.solver.effort()
    }

    fn facets(&self) -> Option<(usize, usize)> {
        self.nadir.map(|nadir| (nadir, self.dosing.period_count()))
    }

    fn bounds(&self, x: &[f64]) -> Vec<[f64; 2]> {
        self.dosing.encoding.bounds(x)
    }

    fn leaps(&self, x: &[f64]) -> Vec<Vec<f64>> {
        self.dosing.encoding.leaps(x)
    }

    fn realize(&self, x: Vec<f64>) -> Vec<Vec<f64>> {
        self.dosing.encoding.roundings(x)
    }
}
