//! The values that a variable takes where amounts are round, and the moves between them.

use super::drug::DrugCoding;

/// With no more amounts than this, a dose can move to any of them.
const FEW_AMOUNTS: usize = 8;
/// Otherwise by so many steps, or to either end. Days move likewise.
const STRIDES: [usize; 2] = [1, 2];

impl DrugCoding {
    /// How many amounts above a skipped dose there are. None if they are not round.
    pub fn levels(&self) -> Option<usize> {
        if !self.amount_can_vary() {
            return Some(1);
        }
        if !self.drug.dose.values.is_empty() {
            return Some(self.drug.dose.values.len());
        }
        Some(((self.most - self.least) / self.drug.dose.step?).round() as usize + 1)
    }

    /// The variable for the amount at this place from the least up.
    pub fn variable_at(&self, level: usize) -> f64 {
        match self.levels() {
            Some(2..) if !self.drug.dose.values.is_empty() => {
                self.variable_for(self.drug.dose.values[level])
            }
            Some(levels @ 2..) => {
                let share = level as f64 / (levels - 1) as f64;
                self.given_from + (1.0 - self.given_from) * share
            }
            _ => 1.0,
        }
    }

    /// None for a dose that is skipped.
    fn level_of(&self, variable: f64) -> Option<usize> {
        let share = (variable - self.given_from) / (1.0 - self.given_from);
        let highest = self.levels()? - 1;
        let listed = self
            .drug
            .dose
            .values
            .iter()
            .position(|&value| value == self.rounded(self.smooth_amount(variable)));
        (share >= 0.0).then(|| listed.unwrap_or((share * highest as f64).round() as usize))
    }

    /// The variable that moves a dose so many days into its window.
    pub fn shift_at(&self, days: usize) -> f64 {
        (days as f64 + 0.5) * self.one_day()
    }

    pub fn days_in_window(&self) -> usize {
        2 * self.drug.window as usize + 1
    }

    /// Puts each of its variables in the middle of those that give the same dose.
    pub fn snap(&self, x: &mut [f64]) {
        self.snap_days(x);
        for variable in &mut x[self.amount_variables.clone()] {
            if *variable < self.given_from {
                *variable = 0.0;
            } else if let Some(level) = self.level_of(*variable) {
                *variable = self.variable_at(level);
            }
        }
    }

    pub fn snap_days(&self, x: &mut [f64]) {
        let mut earliest = self.drug.first_day;
        for (dose, variable) in self.shift_variables.clone().enumerate() {
            let day = self.day(x, dose, earliest);
            earliest = day + self.drug.min_gap;
            let into_window = (day + self.drug.window).saturating_sub(self.drug.days[dose]);
            x[variable] = self.shift_at((into_window as usize).min(self.days_in_window() - 1));
        }
    }

    pub fn neighbours(&self, x: &[f64]) -> Vec<Vec<f64>> {
        let mut neighbours = Vec::new();
        let mut add = |variable: usize, value: f64| {
            let mut neighbour = x.to_vec();
            neighbour[variable] = value;
            neighbours.push(neighbour);
        };
        for variable in self.amount_variables.clone() {
            let level = self.level_of(x[variable]);
            for other in reachable(level, self.levels().unwrap_or(1)) {
                add(variable, self.variable_at(other));
            }
            if self.drug.skippable && level.is_some() {
                add(variable, 0.0);
            }
        }
        for variable in self.shift_variables.clone() {
            let days = (x[variable] / self.one_day()) as usize;
            for other in reachable(Some(days), self.days_in_window()) {
                add(variable, self.shift_at(other));
            }
        }
        neighbours
    }
}

/// The other places among `count` to which one move leads. From none, they lie all over.
fn reachable(from: Option<usize>, count: usize) -> Vec<usize> {
    let last = count - 1;
    let mut places = vec![0, last];
    match from {
        _ if count <= FEW_AMOUNTS => places.extend(0..count),
        Some(from) => {
            for stride in STRIDES {
                places.extend([from.saturating_sub(stride), (from + stride).min(last)]);
            }
        }
        None => places.extend([last / 4, last / 2, last - last / 4]),
    }
    places.sort_unstable();
    places.dedup();
    places.retain(|&place| Some(place) != from);
    places
}
