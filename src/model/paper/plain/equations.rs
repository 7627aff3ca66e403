//! The paper's equations, under the infusions that are running.

use super::state::{ByDrug, ByKind};
use crate::model::Infusion;
use crate::model::paper::concentration;
use crate::model::paper::parameters::{MAX_DRUGS, Parameters, Transfer};

pub struct Equations<'a> {
    parameters: &'a Parameters,
    transfers: Vec<Transfer>,
    inflow: ByDrug,
    /// u: 1 from the start of a drug's first dose above zero, and 0 before.
    given: ByDrug,
}

impl<'a> Equations<'a> {
    pub fn new(parameters: &'a Parameters) -> Self {
        let transfer = |drug| parameters.tumor.transfer(drug, 1.0);
        Self {
            parameters,
            transfers: parameters.drugs.iter().map(transfer).collect(),
            inflow: [0.0; MAX_DRUGS],
            given: [0.0; MAX_DRUGS],
        }
    }

    pub fn set_running(&mut self, running: impl Iterator<Item = Infusion>) {
        self.inflow = [0.0; MAX_DRUGS];
        for infusion in running {
            if infusion.amount > 0.0 {
                let days = self.parameters.drugs[infusion.drug].infusion_days;
                self.inflow[infusion.drug] += infusion.amount / days;
                self.given[infusion.drug] = 1.0;
            }
        }
    }

    /// Equations 10 and 11, solved.
    pub fn concentration_after(&self, now: &ByDrug, time: f64) -> ByDrug {
        let mut later = [0.0; MAX_DRUGS];
        for (i, drug) in self.parameters.drugs.iter().enumerate() {
            later[i] = concentration::after(now[i], self.inflow[i], drug.decay_rate, time).max(0.0);
        }
        later
    }

    /// Equation 9, divided by M.
    pub fn marrow_growth(&self, count: f64, concentration: &ByDrug) -> f64 {
        let marrow = &self.parameters.marrow;
        let drugs = self.parameters.drugs.iter().zip(concentration);
        let kill: f64 = drugs.map(|(drug, level)| drug.kill_rate * level).sum();
        marrow.growth_rate * (1.0 - count / marrow.capacity) - kill
    }

    /// Equations 1 to 8, for any number of drugs.
    pub fn tumor_derivative<const CLONES: usize>(
        &self,
        cells: &[ByKind; CLONES],
        concentration: &ByDrug,
    ) -> [ByKind; CLONES] {
        let mut derivative = cells.map(|clone| self.untreated_derivative(clone));
        let drug_count = CLONES.ilog2() as usize;
        for i in 0..drug_count {
            let effect = self.effect_of_drug(i, concentration[i]);
            let resists_drug = 1 << i;
            for sensitive in (0..CLONES).filter(|clone| clone & resists_drug == 0) {
                let resistant = sensitive | resists_drug;
                for kind in 0..2 {
                    derivative[sensitive][kind] -= effect.lost[kind] * cells[sensitive][kind];
                    derivative[resistant][kind] += effect.gained[kind] * cells[sensitive][kind];
                }
            }
        }
        derivative
    }

    fn untreated_derivative(&self, [proliferating, quiescent]: ByKind) -> ByKind {
        let tumor = &self.parameters.tumor;
        let waking = tumor.reactivation_rate * quiescent;
        [
            tumor.net_rate() * proliferating + waking,
            tumor.quiescence_rate * proliferating - waking,
        ]
    }

    fn effect_of_drug(&self, i: usize, concentration: f64) -> DrugEffect {
        let drug = &self.parameters.drugs[i];
        let transfer = &self.transfers[i];
        let kill = drug.kill_rate * concentration;
        let acts_on = drug.acts_on();
        let mut effect = DrugEffect::default();
        for kind in 0..2 {
            let leaving = transfer.leaving[kind] * self.given[i];
            let arriving = transfer.arriving[kind] * self.given[i];
            effect.lost[kind] = acts_on[kind] * (kill + leaving);
            effect.gained[kind] = acts_on[kind] * (transfer.per_kill * kill + arriving);
        }
        effect
    }
}

/// What one drug does in a day, for each cell of a clone that is sensitive to it.
#[derive(Default)]
struct DrugEffect {
    /// By that clone.
    lost: ByKind,
    /// By the clone that also resists the drug.
    gained: ByKind,
}
