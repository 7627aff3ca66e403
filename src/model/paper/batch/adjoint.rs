//! Going back through the kernels' steps, for the gradients of their results by every amount.
//!
//! It is the discrete adjoint of Dormand and Prince's method, so the gradients are those of the very
//! numbers that the kernels give. The *adjoint* of a quantity is the gradient of the weighted sum of
//! results by it.

use fearless_simd::{Simd, dispatch, prelude::*};

use super::drugs::Drugs;
use super::lanes::{LANES, Lanes, Pass};
use super::marrow::ROWS_PER_STEP;
use super::marrow_adjoint::MarrowAdjoint;
use super::patients::LanePatients;
use super::plan::StepPlan;
use super::tumor_adjoint::TumorAdjoint;
use crate::numerics::dormand_prince::STAGES;

/// What the kernels kept of one simulation.
#[derive(Default)]
pub struct Stages {
    pub marrow: Vec<Lanes>,
    /// Empty if the tumor was not followed.
    pub tumor: Vec<Lanes>,
}

impl Stages {
    pub fn for_plan(plan: &StepPlan, follows_tumor: bool) -> Self {
        let compartments = 2 << plan.parameters.drugs.len();
        let tumor_steps = if follows_tumor {
            plan.steps_until(plan.parameters.treatment.end())
        } else {
            0
        };
        Self {
            marrow: vec![Lanes::default(); plan.steps_until(f64::INFINITY) * ROWS_PER_STEP],
            tumor: vec![Lanes::default(); tumor_steps * STAGES * compartments],
        }
    }
}

/// The adjoint of each result.
pub struct Seeds<'a> {
    pub tumor: Lanes,
    pub resistant: Lanes,
    pub damage: Lanes,
    pub damage_with_recovery: Lanes,
    /// For each period, that of the nadir and of each drug's peak; and the values of these.
    pub of_extremes: &'a [Lanes],
    pub extremes: &'a [Lanes],
    /// That of the tumor's size at the end of each of the first periods.
    pub of_sizes: &'a [Lanes],
}

pub struct Adjoint<'a> {
    pub plan: &'a StepPlan,
    pub patients: &'a LanePatients,
    pub amounts: &'a [Lanes],
    pub stages: &'a Stages,
    pub seeds: Seeds<'a>,
}

/// The drugs' course, which costs less to follow again than to keep.
struct Kinetics<S: Simd, const DRUGS: usize> {
    /// For each step.
    kills: Vec<[[S::f64s; DRUGS]; STAGES]>,
    /// For each segment: the concentrations at its end, and 1 where a drug begins with it.
    concentrations: Vec<[S::f64s; DRUGS]>,
    beginnings: Vec<[S::f64s; DRUGS]>,
}

impl Adjoint<'_> {
    /// `gradient` has the lanes of each slot.
    pub fn add_gradient(&self, gradient: &mut [Lanes]) {
        let level = self.plan.instruction_set;
        match self.plan.parameters.drugs.len() {
            1 => dispatch!(level, simd => self.kernel::<_, 1, 2>(simd, gradient)),
            2 => dispatch!(level, simd => self.kernel::<_, 2, 4>(simd, gradient)),
            _ => dispatch!(level, simd => self.kernel::<_, 3, 8>(simd, gradient)),
        }
    }

    #[inline(always)]
    fn kernel<S: Simd, const DRUGS: usize, const CLONES: usize>(
        &self,
        simd: S,
        gradient: &mut [Lanes],
    ) {
        for first_lane in (0..LANES).step_by(S::f64s::LEN) {
            self.one_pass::<S, DRUGS, CLONES>(Pass { simd, first_lane }, gradient);
        }
    }

    #[inline(always)]
    fn kinetics<S: Simd, const DRUGS: usize>(&self, pass: Pass<S>) -> Kinetics<S, DRUGS> {
        let zero: S::f64s = pass.splat(0.0);
        let one: S::f64s = pass.splat(1.0);
        let mut drugs = Drugs::<S, S::f64s, DRUGS>::new(pass, self.plan, self.patients);
        let mut kinetics = Kinetics {
            kills: Vec::with_capacity(self.stages.marrow.len() / ROWS_PER_STEP),
            concentrations: Vec::with_capacity(self.plan.segments.len()),
            beginnings: Vec::with_capacity(self.plan.segments.len()),
        };
        let mut given = [zero; DRUGS];
        for segment in &self.plan.segments {
            drugs.enter(segment, self.amounts);
            let mut begins = [zero; DRUGS];
            for i in 0..DRUGS {
                begins[i] = drugs.inflow[i].simd_gt(0.0).select(one - given[i], zero);
                given[i] += begins[i];
            }
            for &step in &segment.steps {
                kinetics
                    .kills
                    .push(drugs.step(&self.patients.responses[step]));
            }
            kinetics.concentrations.push(drugs.concentration);
            kinetics.beginnings.push(begins);
        }
        kinetics
    }

    #[inline(always)]
    fn one_pass<S: Simd, const DRUGS: usize, const CLONES: usize>(
        &self,
        pass: Pass<S>,
        gradient: &mut [Lanes],
    ) {
        let Self {
            plan,
            patients,
            seeds,
            ..
        } = self;
        let zero: S::f64s = pass.splat(0.0);
        let treatment_end = plan.parameters.treatment.end();
        let rows_per_period = seeds.extremes.len() / plan.period_count();
        let kinetics = self.kinetics::<S, DRUGS>(pass);
        let drugs = Drugs::<S, S::f64s, DRUGS>::new(pass, plan, patients);
        let mut marrow = MarrowAdjoint::new(pass, plan, patients);
        marrow.count_damage(&seeds.damage_with_recovery);
        let mut tumor = TumorAdjoint::<S, DRUGS, CLONES>::new(pass, plan, patients);
        for begins in &kinetics.beginnings {
            tumor.shift_resistance(begins, 1.0);
        }
        let mut of_concentration = [zero; DRUGS];
        // The period's peaks, and their adjoint until it is found where they are.
        let mut peaks = [zero; DRUGS];
        let mut of_peaks = [zero; DRUGS];
        let mut period = plan.period_count();
        let mut place = kinetics.kills.len();

        for (index, segment) in plan.segments.iter().enumerate().rev() {
            if segment.ends_period {
                period -= 1;
                let row = period * rows_per_period;
                marrow.end_period(&seeds.extremes[row], &seeds.of_extremes[row]);
                for i in 0..DRUGS {
                    of_concentration[i] += of_peaks[i];
                    peaks[i] = pass.load(&seeds.extremes[row + 1 + i]);
                    of_peaks[i] = pass.load(&seeds.of_extremes[row + 1 + i]);
                }
                if let Some(of_size) = seeds.of_sizes.get(period) {
                    tumor.count(of_size, &Lanes::default());
                }
            }
            if segment.end == treatment_end {
                marrow.count_damage(&seeds.damage);
                tumor.count(&seeds.tumor, &seeds.resistant);
            }
            for i in 0..DRUGS {
                let is_peak = kinetics.concentrations[index][i].simd_ge(peaks[i]);
                of_concentration[i] += is_peak.select(of_peaks[i], zero);
                of_peaks[i] = is_peak.select(zero, of_peaks[i]);
            }

            let follows_tumor = segment.end <= treatment_end && !self.stages.tumor.is_empty();
            let mut of_inflow = [zero; DRUGS];
            for &step in segment.steps.iter().rev() {
                place -= 1;
                let kill = &kinetics.kills[place];
                let planned = &plan.distinct_steps[step];
                let rows = &self.stages.marrow[place * ROWS_PER_STEP..];
                let mut of_kill = marrow.step_back(planned, kill, rows);
                if follows_tumor {
                    let rows = &self.stages.tumor[place * STAGES * 2 * CLONES..];
                    tumor.step_back(planned, kill, rows, &mut of_kill);
                }
                let responses = &patients.responses[step];
                drugs.step_back(responses, &of_kill, &mut of_concentration, &mut of_inflow);
            }
            for i in 0..DRUGS {
                for dose in &segment.running[i] {
                    let so_far: S::f64s = pass.load(&gradient[dose.slot]);
                    let derivative = of_inflow[i].mul_add(dose.share_per_day, so_far);
                    pass.store(derivative, &mut gradient[dose.slot]);
                }
            }
            tumor.shift_resistance(&kinetics.beginnings[index], -1.0);
        }
    }
}
