//! Why a simulation has no result.

use crate::model::Drug;
use crate::number::{grouped, trimmed};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    /// No step, however short, could be made.
    Stuck {
        day: f64,
    },
    TooManySteps {
        day: f64,
        steps: f64,
    },
    /// A condition switches back as soon as it has switched.
    Chatter {
        day: f64,
    },
    /// A dose is at steady state, and the model has none.
    NoSteadyState {
        day: f64,
    },
    /// Its amount, lag or duration is negative or no number.
    BadDose {
        day: f64,
        drug: usize,
    },
    /// A protocol's formula for it gives no number.
    UndefinedDose {
        day: f64,
        drug: usize,
    },
    /// The figure at this place is no number.
    Undefined(usize),
}

impl Failure {
    /// In words. `figure` gives the name of the solver's figure at a place.
    pub fn explained(self, drugs: &[Drug], figure: impl Fn(usize) -> String) -> String {
        match self {
            Self::Stuck { day } => format!(
                "the solution turns NaN or grows without bound on day {}; look for a division by \
                 zero, or a logarithm or power of a negative number",
                trimmed(day, 4)
            ),
            Self::TooManySteps { day, steps } => format!(
                "the solver has used its {} steps by day {}; look for a condition that switches \
                 back and forth, or a very fast oscillation",
                grouped(steps as u64),
                trimmed(day, 4)
            ),
            Self::Chatter { day } => format!(
                "a condition switches back and forth without end on day {}, since each side of it \
                 drives the model to the other; make it gradual, as with expit()",
                trimmed(day, 4)
            ),
            Self::NoSteadyState { day } => format!(
                "the dose on day {} is at steady state, and the model's states never settle under \
                 it; write the earlier doses out, with ADDL and II",
                trimmed(day, 4)
            ),
            Self::BadDose { day, drug } => format!(
                "the dose of {} on day {} has an amount, lag or duration that is negative or no \
                 number; check f(), alag(), dur() and rate(), which NONMEM calls F, ALAG, D and R",
                drugs[drug].name,
                trimmed(day, 4)
            ),
            Self::UndefinedDose { day, drug } => format!(
                "the protocol's dose of {} on day {} comes out as no number; look for a test that has not been taken by then",
                drugs[drug].name,
                trimmed(day, 4)
            ),
            Self::Undefined(place) => format!("{} comes out as no finite number", figure(place)),
        }
    }

    /// When the solution stopped, if it did.
    pub fn day(self) -> Option<f64> {
        match self {
            Self::Stuck { day }
            | Self::Chatter { day }
            | Self::NoSteadyState { day }
            | Self::TooManySteps { day, .. }
            | Self::UndefinedDose { day, .. }
            | Self::BadDose { day, .. } => Some(day),
            Self::Undefined(_) => None,
        }
    }
}
