//! Why a simulation has no result.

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
    /// Its amount, lag or duration is negative or no number.
    BadDose {
        day: f64,
        drug: usize,
    },
    /// The figure at this place is no number.
    Undefined(usize),
}

impl Failure {
    /// When the solution stopped, if it did.
    pub fn day(self) -> Option<f64> {
        match self {
            Self::Stuck { day }
            | Self::Chatter { day }
            | Self::TooManySteps { day, .. }
            | Self::BadDose { day, .. } => Some(day),
            Self::Undefined(_) => None,
        }
    }
}
