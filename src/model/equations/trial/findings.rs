//! What a trial finds besides its figures, and the counts that this is made from.

use super::course::Ending;
use crate::model::Description;
use crate::model::equations::solver::Failure;

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub patients: usize,
    /// Whether their tests had errors, where the model has any.
    pub has_errors: bool,
    /// As many independent patients would tell as much.
    pub effective_size: f64,
    /// Those who could not be solved. They are in no statistic.
    pub failed: usize,
    /// Why the first of them could not.
    pub failure: Option<String>,
    /// For each figure, its 95% interval. There are none while a search goes on.
    pub intervals: Vec<[f64; 2]>,
    /// For each rule, the share of the patients in whom it ever acted.
    pub rule_shares: Vec<f64>,
    /// The share whose first dose is the typical patient's, on the same day.
    pub same_first_dose: f64,
    /// The share who keep every limit on a single patient, and each group of those.
    pub safe_share: f64,
    pub group_shares: Vec<f64>,
}

/// Of some patients under one prescription.
#[derive(Default)]
pub struct Counts {
    /// Patient by patient, what each statistic is of. It is NaN in one who failed.
    pub values: Vec<f64>,
    pub failed: usize,
    pub failure: Option<Failure>,
    pub by_rule: Vec<usize>,
    pub same_first_dose: usize,
    pub safe: usize,
    pub safe_by_group: Vec<usize>,
}

impl Counts {
    pub fn new(rules: usize, description: &Description) -> Self {
        Self {
            by_rule: vec![0; rules],
            safe_by_group: vec![0; description.limit_groups.len()],
            ..Self::default()
        }
    }

    /// A patient's `figures` are one for each of so many `statistics`, and then one for each limit
    /// on a single patient.
    pub fn add(
        &mut self,
        (ending, figures): &(Ending, &[f64]),
        statistics: usize,
        description: &Description,
    ) {
        for (rule, count) in self.by_rule.iter_mut().enumerate() {
            *count += (ending.fired >> rule & 1) as usize;
        }
        if ending.failure.is_some() {
            self.values
                .extend(std::iter::repeat_n(f64::NAN, statistics));
            self.failed += 1;
            self.failure = self.failure.or(ending.failure);
            return;
        }
        let (of_statistics, of_limits) = figures.split_at(statistics);
        self.values.extend(of_statistics);
        let mut is_safe = true;
        for ((limit, &value), count) in description
            .patient_limits()
            .zip(of_limits)
            .zip(&mut self.safe_by_group)
        {
            *count += usize::from(limit.holds(value));
            is_safe &= limit.holds(value);
        }
        self.safe += usize::from(is_safe);
    }

    pub fn join(&mut self, other: &Self) {
        self.values.extend(&other.values);
        self.failed += other.failed;
        self.failure = self.failure.or(other.failure);
        self.same_first_dose += other.same_first_dose;
        self.safe += other.safe;
        let counts = self.by_rule.iter_mut().chain(&mut self.safe_by_group);
        for (count, more) in counts.zip(other.by_rule.iter().chain(&other.safe_by_group)) {
            *count += more;
        }
    }
}
