//! The kernels' adjoint as a [`Trace`].

use std::array::from_fn;

use super::batch::{Adjoint, LANES, LanePatients, Lanes, Seeds, Stages, StepPlan};
use super::figures::{DAMAGE, Ids, RESISTANT, TUMOR};
use crate::model::{Batch, Description, FigureId, Rows, Trace, Weights};

pub struct Traced<'a> {
    pub plan: &'a StepPlan,
    pub patients: &'a LanePatients,
    pub description: &'a Description,
    pub ids: Ids,
    pub limits_growth: bool,
    pub stages: Stages,
}

impl Traced<'_> {
    /// The weight of each piece, with that of a whole figure added to the piece that it is.
    fn weights_of_pieces(&self, batch: &Batch, weights: &Weights) -> Vec<Lanes> {
        let piecewise = &self.description.piecewise;
        let mut of_pieces = weights.pieces.values.as_chunks().0.to_vec();
        for (place, figure) in piecewise.iter().enumerate() {
            for lane in (0..LANES).filter(|&lane| weights.figures[figure.0][lane] != 0.0) {
                let mut rows = (place..of_pieces.len()).step_by(piecewise.len());
                let whole = batch.figures[figure.0][lane];
                if let Some(row) = rows.find(|&row| batch.pieces[row][lane] == whole) {
                    of_pieces[row][lane] += weights.figures[figure.0][lane];
                }
            }
        }
        of_pieces
    }

    fn add_gradient_of_sums(&self, weights: &Weights, gradient: &mut Rows) {
        let ids = self.ids;
        for (slot, dose) in self.plan.slots().iter().enumerate() {
            let price = self.description.drugs[dose.drug].price;
            for lane in 0..LANES {
                gradient[slot][lane] += weights.figures[ids.total(dose.drug).0][lane];
                gradient[slot][lane] += weights.figures[ids.cost().0][lane] * price.unwrap_or(0.0);
            }
        }
    }
}

impl Trace for Traced<'_> {
    fn add_gradient(&self, batch: &Batch, weights: &Weights, gradient: &mut Rows) {
        let weight = |id: FigureId| -> Lanes { from_fn(|lane| weights.figures[id.0][lane]) };
        let of_pieces = self.weights_of_pieces(batch, weights);
        let mut of_tumor = weight(TUMOR);
        let mut of_sizes = Vec::new();
        if self.limits_growth {
            let [initial, _] = self.patients.initial_tumor_and_marrow(self.plan);
            let periods = of_pieces.chunks(self.description.piecewise.len());
            let of_size = |period: &[Lanes]| -> Lanes {
                from_fn(|lane| period[period.len() - 1][lane] / initial[lane])
            };
            of_sizes.extend(periods.map(of_size));
            for later in of_sizes.split_off(self.plan.periods_of_treatment()) {
                of_tumor = from_fn(|lane| of_tumor[lane] + later[lane]);
            }
        }
        let adjoint = Adjoint {
            plan: self.plan,
            patients: self.patients,
            amounts: batch.amounts.values.as_chunks().0,
            stages: &self.stages,
            seeds: Seeds {
                tumor: of_tumor,
                resistant: weight(RESISTANT),
                damage: weight(DAMAGE),
                damage_with_recovery: weight(self.ids.damage_with_recovery()),
                of_extremes: &of_pieces,
                extremes: batch.pieces.values.as_chunks().0,
                of_sizes: &of_sizes,
            },
        };
        adjoint.add_gradient(gradient.values.as_chunks_mut().0);
        self.add_gradient_of_sums(weights, gradient);
    }
}
