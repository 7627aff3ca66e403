//! What patients are fitted with: a scenario, or a model alone.

use super::format2::bare::BareModel;
use super::{DataColumn, Record, Scenario};
use crate::files::InputError;
use crate::fitting::Fit;
use crate::model::equations::specification::Specification;

pub enum Basis {
    Scenario(Box<Scenario>),
    Model(Box<BareModel>),
}

impl Basis {
    pub fn scenario(&self) -> Option<&Scenario> {
        match self {
            Self::Scenario(scenario) => Some(scenario),
            Self::Model(_) => None,
        }
    }

    pub fn specification(&self) -> Result<&Specification, InputError> {
        match self {
            Self::Scenario(scenario) => scenario.equations(),
            Self::Model(model) => Ok(&model.specification),
        }
    }

    pub fn columns(&self) -> &[DataColumn] {
        self.scenario().map_or(&[], |scenario| &scenario.columns)
    }

    pub fn fit(&self, record: &Record) -> Result<Fit, InputError> {
        match self {
            Self::Scenario(scenario) => scenario.fit(record),
            Self::Model(model) => model.fit(record),
        }
    }
}
