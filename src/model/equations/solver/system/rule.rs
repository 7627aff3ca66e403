//! The ways in which the solver takes a measure.

use crate::model::equations::definition::{Count, Spell};

/// How a measure is taken. Times are in the model's unit; `probe`, `level` and `curve` are places
/// in the system's lists.
#[derive(Clone, Copy, Debug)]
pub enum Rule {
    At {
        probe: usize,
        time: f64,
    },
    /// The same at a time that differs between patients, and is a probe itself.
    AtIndividualTime {
        probe: usize,
        curve: usize,
        time: usize,
    },
    /// What a probe gains over a span, times `factor`.
    Gain {
        probe: usize,
        span: [f64; 2],
        factor: f64,
    },
    /// The lowest of a curve times `sign`, times `sign` again.
    Extreme {
        curve: usize,
        span: [f64; 2],
        /// The probes of each patient's own span within that, if they differ.
        individual_span: Option<[usize; 2]>,
        sign: f64,
    },
    Spell {
        curve: usize,
        level: usize,
        spell: Spell,
        from: f64,
    },
    BeforeDoses {
        probe: usize,
    },
    Total(usize),
    Cost,
    Duration,
    Count(Count),
}

impl Rule {
    /// Whether there may be nothing to take it from: no dose, or no time that is still to come.
    pub fn may_be_null(self) -> bool {
        match self {
            Self::BeforeDoses { .. } => true,
            Self::Extreme {
                span: [from, to], ..
            } => from >= to,
            _ => false,
        }
    }

    pub fn has_individual_times(self) -> bool {
        matches!(
            self,
            Self::AtIndividualTime { .. }
                | Self::Extreme {
                    individual_span: Some(_),
                    ..
                }
        )
    }

    /// The times at which every lane must stop for it.
    pub fn times(self) -> Vec<f64> {
        match self {
            Self::At { time, .. } | Self::Spell { from: time, .. } => vec![time],
            Self::Gain { span, .. } | Self::Extreme { span, .. } => span.to_vec(),
            _ => Vec::new(),
        }
    }
}
