//! Simulating many regimens, or many patients, at once.
//!
//! A batch is a few tables with a column for each simulation, called a lane. Lanes never mix, so a
//! result does not depend on its neighbours.

use std::ops::{Index, IndexMut};

use super::{Description, Infusion, Patient};

/// The most patients for one call of [`Evaluator::for_patients`]. The fastest of them may set the
/// steps of all, so a cohort is best taken in groups.
pub const GROUP: usize = 64;

/// A model made ready for one set of slots and one patient in each lane.
///
/// It is accurate enough to search with, and never the source of a regimen's own figures.
pub trait Evaluator: Send + Sync {
    /// The number of lanes.
    fn width(&self) -> usize;

    /// The cost of one simulation: its steps, times the equations that each step solves.
    ///
    /// Budgets are counted in this unit. It follows from the model and its doses alone, so making
    /// the arithmetic faster changes no result. A hundred million take about a second of one core.
    fn cost(&self) -> u64;

    /// An evaluator for each [`Evaluator::width`] of `patients`, a patient to a lane. Where they
    /// are too few, they repeat to fill the lanes.
    fn for_patients(&self, patients: &[Patient]) -> Vec<Box<dyn Evaluator>>;

    /// The same for patients who are only a sample. Each need then be solved no more accurately than
    /// a statistic of them is known.
    fn for_sample(&self, patients: &[Patient]) -> Vec<Box<dyn Evaluator>> {
        self.for_patients(patients)
    }

    /// One with the same results, which spends memory to be faster on regimens that begin alike.
    /// None if it would gain nothing.
    fn remembering(&self) -> Option<Box<dyn Evaluator>> {
        None
    }

    /// A faster one, with the same figures under the limits. Its objectives may be off by a few
    /// parts in a thousand, but smoothly, which hardly moves an optimum. None if there is none.
    fn rougher(&self) -> Option<Box<dyn Evaluator>> {
        None
    }

    /// Simulates the amounts of `batch`, and fills in what `task` asks for.
    fn evaluate(&self, task: Task, batch: &mut Batch);

    /// The same for limits or objectives, so that gradients can then be taken. None, with nothing
    /// simulated, if the model has no way to take them.
    fn trace(&self, task: Task, batch: &mut Batch) -> Option<Box<dyn Trace + '_>>;
}

/// What is wanted of a batch, so that the rest can go uncomputed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// The figures under the limits that depend on the patient, and the pieces.
    Limits,
    /// The figures under all limits, the pieces, the objectives and the shortfall.
    Objectives,
    /// The figures under all limits, those that are listed for a cohort, and the outputs.
    Course,
}

pub struct Batch {
    /// A row for each slot.
    pub amounts: Rows,
    /// A row for each figure.
    pub figures: Rows,
    /// Period by period, a row for each piecewise figure: its value within that period.
    pub pieces: Rows,
    /// For day 0 and then for the end of each period, a row for each main output.
    pub outputs: Rows,
    /// How far the soft limits are broken, in the unit of the harm.
    pub shortfall: Vec<f64>,
    /// For each lane, whether its solution failed. Its numbers then mean nothing.
    pub failed: Vec<bool>,
}

impl Batch {
    pub fn new(description: &Description, width: usize, slots: usize, periods: usize) -> Self {
        let outputs = description.main_outputs().len();
        Self {
            amounts: Rows::new(slots, width),
            figures: Rows::new(description.figures.len(), width),
            pieces: Rows::new(periods * description.piecewise.len(), width),
            outputs: Rows::new((periods + 1) * outputs, width),
            shortfall: vec![0.0; width],
            failed: vec![false; width],
        }
    }

    /// Gives every lane the same amounts.
    pub fn give_all(&mut self, amounts: &[f64]) {
        for (slot, &amount) in amounts.iter().enumerate() {
            self.amounts[slot].fill(amount);
        }
    }

    /// The doses of one lane.
    pub fn doses<'a>(
        &'a self,
        slots: &'a [Infusion],
        lane: usize,
    ) -> impl Iterator<Item = Infusion> + 'a {
        slots.iter().enumerate().map(move |(index, slot)| Infusion {
            amount: self.amounts[index][lane],
            ..*slot
        })
    }
}

/// A simulation that has kept what it takes to go back through it.
///
/// That is the adjoint method. It gives the gradient of one weighted sum by every amount, at a few
/// times the cost of the simulation, however many the amounts are.
pub trait Trace {
    /// For each slot, adds to `gradient` that of each lane's weighted sum. `batch` is as the
    /// simulation left it.
    fn add_gradient(&self, batch: &Batch, weights: &Weights, gradient: &mut Rows);
}

/// What each of a batch's results counts for.
pub struct Weights {
    pub figures: Rows,
    pub pieces: Rows,
}

impl Weights {
    /// All zero.
    pub fn for_batch(batch: &Batch) -> Self {
        Self {
            figures: batch.figures.zeroed(),
            pieces: batch.pieces.zeroed(),
        }
    }
}

/// A table that is indexed by row, and then by lane.
pub struct Rows {
    width: usize,
    pub values: Vec<f64>,
}

impl Rows {
    fn new(rows: usize, width: usize) -> Self {
        Self {
            width,
            values: vec![0.0; rows * width],
        }
    }

    /// One of the same shape.
    pub fn zeroed(&self) -> Self {
        Self::new(self.values.len() / self.width, self.width)
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// One lane's value in each row.
    pub fn lane(&self, lane: usize) -> impl Iterator<Item = f64> {
        self.values.iter().skip(lane).step_by(self.width).copied()
    }
}

impl Index<usize> for Rows {
    type Output = [f64];

    fn index(&self, row: usize) -> &[f64] {
        &self.values[row * self.width..][..self.width]
    }
}

impl IndexMut<usize> for Rows {
    fn index_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.values[row * self.width..][..self.width]
    }
}
