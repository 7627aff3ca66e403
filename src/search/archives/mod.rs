//! Bounded stores of good points: the two of Two_Arch2, which TA-MOSSA shares, and a grid.

pub mod convergence;
pub mod diversity;
pub mod grid;
pub mod knees;

use super::{Settings, Solution};

/// The convergence archive (CA) and the diversity archive (DA), which is the front.
#[derive(Default)]
pub struct Archives {
    pub convergence: Vec<Solution>,
    pub diversity: Vec<Solution>,
}

impl Archives {
    /// Updates both archives, side by side.
    pub fn offer(&mut self, newcomers: &[Solution], settings: &Settings) {
        let capacity = settings.constants.convergence_archive;
        let kappa = settings.constants.kappa;
        let (convergence, diversity) = rayon::join(
            || convergence::update(&self.convergence, newcomers, capacity, kappa),
            || diversity::update(&self.diversity, newcomers, settings.population),
        );
        self.convergence = convergence;
        self.diversity = diversity;
    }
}
