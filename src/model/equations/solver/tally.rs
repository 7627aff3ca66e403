//! The measures that follow from one patient's doses and visits, without solving anything.

use smallvec::{SmallVec, smallvec};

use super::system::rule::Rule;
use crate::model::equations::definition::Count;
use crate::model::equations::specification::Specification;

/// One number for each drug.
pub type Amounts = SmallVec<[f64; 2]>;

#[derive(Clone, Debug)]
pub struct Tally {
    /// Without the doses of a real patient's past.
    totals: Amounts,
    /// The whole days of the first and the last of those doses.
    pub dosed_days: Option<[u32; 2]>,
    /// The sum of what is given on that first day.
    pub first_amount: f64,
    pub cycles: u32,
    pub days_delayed: u32,
    pub reductions: u32,
    pub is_stopped: bool,
}

impl Tally {
    pub fn new(drugs: usize) -> Self {
        Self {
            totals: smallvec![0.0; drugs],
            dosed_days: None,
            first_amount: 0.0,
            cycles: 0,
            days_delayed: 0,
            reductions: 0,
            is_stopped: false,
        }
    }

    pub fn add_dose(&mut self, drug: usize, day: u32, amount: f64) {
        self.totals[drug] += amount;
        let [first, last] = self.dosed_days.get_or_insert([day; 2]);
        if day < *first {
            *first = day;
            self.first_amount = 0.0;
        }
        if day == *first {
            self.first_amount += amount;
        }
        *last = day.max(*last);
    }

    /// The value of a measure of the doses or the visits. NaN for any other.
    pub(super) fn measure(&self, rule: Rule, specification: &Specification) -> f64 {
        let history = &specification.history;
        let drugs = &specification.drugs;
        match rule {
            Rule::Total(drug) => history.total(drug) + self.totals[drug],
            Rule::Cost => {
                let prices = drugs.iter().map(|drug| drug.price.unwrap_or(0.0));
                let costs = prices.zip(&self.totals).map(|(price, total)| price * total);
                history.cost(drugs) + costs.sum::<f64>()
            }
            Rule::Duration => {
                let days = self.dosed_days.into_iter().flatten();
                history.duration_with_days(days.map(f64::from))
            }
            Rule::Count(Count::Cycles) => f64::from(self.cycles),
            Rule::Count(Count::DaysDelayed) => f64::from(self.days_delayed),
            Rule::Count(Count::Reductions) => f64::from(self.reductions),
            Rule::Count(Count::Stopped) => f64::from(self.is_stopped),
            _ => f64::NAN,
        }
    }
}
