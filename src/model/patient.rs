//! How one patient differs from the scenario's typical one.

use super::{MAX_DRUGS, Scenario};

/// Factors on the scenario's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Patient {
    pub marrow_growth: f64,
    pub tumor_size: f64,
    /// On the four tumor rates together.
    pub tumor_rates: f64,
    pub decay: [f64; MAX_DRUGS],
    pub kill: [f64; MAX_DRUGS],
}

/// One of a patient's factors. The numbers are indices of drugs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    MarrowGrowth,
    TumorSize,
    TumorRates,
    Decay(usize),
    Kill(usize),
}

impl Parameter {
    /// In the order of a row of factors.
    pub fn all(drugs: usize) -> impl Iterator<Item = Self> + Clone {
        let of_drugs = (0..drugs).flat_map(|drug| [Self::Decay(drug), Self::Kill(drug)]);
        [Self::MarrowGrowth, Self::TumorSize, Self::TumorRates]
            .into_iter()
            .chain(of_drugs)
    }

    pub fn label(self, scenario: &Scenario) -> String {
        match self {
            Self::MarrowGrowth => "marrow growth rate".to_owned(),
            Self::TumorSize => "tumor size".to_owned(),
            Self::TumorRates => "tumor rates".to_owned(),
            Self::Decay(drug) => format!("{} decay rate", scenario.drugs[drug].name),
            Self::Kill(drug) => format!("{} kill rate", scenario.drugs[drug].name),
        }
    }

    /// The typical patient's value, where the factor is on a single one.
    pub fn typical(self, scenario: &Scenario) -> Option<f64> {
        match self {
            Self::MarrowGrowth => Some(scenario.marrow.growth_rate),
            Self::TumorSize => Some(scenario.tumor.initial()),
            Self::TumorRates => None,
            Self::Decay(drug) => Some(scenario.drugs[drug].decay_rate),
            Self::Kill(drug) => Some(scenario.drugs[drug].kill_rate),
        }
    }
}

impl Patient {
    pub const TYPICAL: Self = Self {
        marrow_growth: 1.0,
        tumor_size: 1.0,
        tumor_rates: 1.0,
        decay: [1.0; MAX_DRUGS],
        kill: [1.0; MAX_DRUGS],
    };

    /// From factors in the order of [`Parameter::all`]. Any that are left out are 1.
    pub fn from_factors(factors: impl IntoIterator<Item = f64>) -> Self {
        let mut patient = Self::TYPICAL;
        Parameter::all(MAX_DRUGS)
            .zip(factors)
            .for_each(|(parameter, factor)| *patient.factor_mut(parameter) = factor);
        patient
    }

    pub fn factor(mut self, parameter: Parameter) -> f64 {
        *self.factor_mut(parameter)
    }

    fn factor_mut(&mut self, parameter: Parameter) -> &mut f64 {
        match parameter {
            Parameter::MarrowGrowth => &mut self.marrow_growth,
            Parameter::TumorSize => &mut self.tumor_size,
            Parameter::TumorRates => &mut self.tumor_rates,
            Parameter::Decay(drug) => &mut self.decay[drug],
            Parameter::Kill(drug) => &mut self.kill[drug],
        }
    }
}
