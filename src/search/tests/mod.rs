//! The search on problems whose fronts are known, and the properties of its parts.

mod archives;
mod known_fronts;
mod problems;

use super::{Score, Solution};

pub fn point(objectives: &[f64], violation: f64) -> Solution {
    Solution::new(&[], Score::new(objectives, violation))
}
